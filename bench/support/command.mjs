// Jobs through the built command of a checkout, as a user would run them.
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { measureNode } from "./measure.mjs";

/** The script that a checkout's package.json names as its command. */
export function commandOf(checkout = ".") {
  const manifest = resolve(checkout, "package.json");
  const script = existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).bin?.eigenlattice;
  if (!script) throw new Error(`${checkout} is no checkout of Eigenlattice: no package.json there names its command.`);
  const path = resolve(checkout, script);
  if (!existsSync(path)) throw new Error(`${checkout} has no ${script}. Run \`npm ci\` there, which builds it.`);
  return path;
}

function measureCommand(verb, job, threads, { checkout, flags = [] }) {
  const words = [commandOf(checkout), verb, "-", "--json", "--threads", threads, ...flags];
  const run = measureNode(words, { input: JSON.stringify(job) });
  return { ...run, result: JSON.parse(run.output) };
}

/** `options` may give another `checkout` than this one, and further `flags`. */
export const measureJob = (job, threads, options = {}) => measureCommand("run", job, threads, options);

/** A sweep that stores every sample, in a new folder, so that it finds none to resume from. */
export function measureSweep(job, threads, { checkout } = {}) {
  const out = mkdtempSync(join(tmpdir(), "eigenlattice-sweep-"));
  try {
    return measureCommand("sweep", job, threads, { checkout, flags: ["--out", out] });
  } finally {
    rmSync(out, { recursive: true });
  }
}
