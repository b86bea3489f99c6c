// The trial is a yardstick kept outside this repository: WebAssembly kernels for the Heisenberg model alone, with no
// checks. It runs when EIGENLATTICE_TRIAL names its folder.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { measureNode } from "./measure.mjs";

const COVERED = ["chain24", "chain28", "chain32sym", "square32", "square36"];
const FLAGS =
  "-O3 --noAssert --runtime stub --enable simd,threads --importMemory --sharedMemory --initialMemory 1 --maximumMemory 65536";

let binary;

function compile(folder) {
  const cwd = mkdtempSync(join(tmpdir(), "trial-"));
  process.on("exit", () => rmSync(cwd, { recursive: true }));
  const args = [join(folder, "kernels.ts"), "-o", "kernels.wasm", ...FLAGS.split(" ")];
  execFileSync(process.execPath, [resolve("node_modules/assemblyscript/bin/asc.js"), ...args], {
    cwd,
    stdio: "ignore",
  });
  return join(cwd, "kernels.wasm");
}

/** A contender, or nothing if the trial is absent or does not cover the workload. */
export function trial(workload, threads) {
  if (!process.env.EIGENLATTICE_TRIAL || !COVERED.includes(workload)) return undefined;
  const folder = resolve(process.env.EIGENLATTICE_TRIAL);
  binary ??= compile(folder);
  return () => {
    const run = measureNode([join(folder, "run.mjs"), binary, workload, threads]);
    return { ...run, energy: Number(run.output.match(/converged: E = (\S+),/)[1]) };
  };
}
