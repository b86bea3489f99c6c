import { spawn, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { CLI } from "../support/command.js";

export const COMMAND = [CLI, "sweep", "-"];

export const chain = (sweep, model = {}, task = {}) => ({
  model: { name: "xxz", length: 6, disorder: 2, seed: 5, ...model },
  task: { kind: "lowest", count: 2, ...task },
  sweep,
});

export const sweepCommand = (job, ...flags) =>
  spawnSync(process.execPath, [...COMMAND, ...flags], {
    encoding: "utf8",
    input: typeof job === "string" ? job : JSON.stringify(job),
  });

/** The running command, and a promise of how it ends. */
export function startSweep(job, ...flags) {
  const child = spawn(process.execPath, [...COMMAND, ...flags]);
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (text) => (printed[name] += text));
  child.stdin.on("error", () => undefined).end(JSON.stringify(job));
  const ended = new Promise((done) => child.on("close", (status, signal) => done({ status, signal, ...printed })));
  return { child, ended };
}

/** Every file of a folder, hidden ones too, with its text. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(join(folder, name)).isFile())
      .sort()
      .map((name) => [name, readFileSync(join(folder, name), "latin1")]),
  );

/** The textbook's two passes. */
export function meanAndError(values) {
  const mean = values.reduce((sum, x) => sum + x) / values.length;
  const variance = values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / (values.length - 1);
  return [mean, Math.sqrt(variance / values.length)];
}
