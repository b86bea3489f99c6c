// NumPy, SciPy and Python's own parsers as independent readers of what we write.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

const PYTHON = "/usr/bin/python3";
export const hasSciPy = spawnSync(PYTHON, ["-c", "import scipy"]).status === 0;

/** Runs `code` in `cwd`, and returns the JSON of its variable `out`. */
export function python(cwd, code) {
  const program = `import json, numpy as np\n${code}\nprint(json.dumps(out))`;
  return JSON.parse(execFileSync(PYTHON, ["-c", program], { cwd, encoding: "utf8" }));
}

/** Gives a function that makes empty folders, which are removed after the file's tests. */
export function scratchFolders() {
  const root = mkdtempSync(join(tmpdir(), "eigenlattice-output-"));
  afterAll(() => rmSync(root, { recursive: true }));
  return () => mkdtempSync(join(root, "a folder "));
}
