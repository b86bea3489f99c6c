import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";
import { CLI } from "../support/command.js";
import { chain } from "../sweep/support.js";

export const SWEEP = chain({ samples: 30, values: { "model.disorder": [1, 3] } }, { length: 12 });

export const LEVELS = {
  lattice: { kind: "chain", size: [12] },
  sites: { kind: "spin" },
  terms: [{ op: "S.S", neighbors: 1 }],
  sector: { sz: 0 },
  task: { kind: "levels", count: 2 },
};

/** Everything that the shell, sbatch or a pattern for file names could take for more than text. */
export const AWKWARD = `a b'c"d $HOME \`e\` $(f) %j #g;é`;

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "eigenlattice-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The running program, what it has printed so far, and a promise of how it ends. */
export function start(program, words, { input = "", ...options } = {}) {
  const child = spawn(program, words, options);
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => (printed[name] += text));
  child.stdin.on("error", () => undefined).end(typeof input === "string" ? input : JSON.stringify(input));
  const ended = new Promise((done) => child.on("close", (status, signal) => done({ status, signal, ...printed })));
  return { child, printed, ended };
}

export const startCommand = (words, options) => start(process.execPath, [CLI, ...words], options);
export const command = (words, options) => startCommand(words, options).ended;
