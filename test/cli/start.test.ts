// What keeps the start of the built command short. bench/support/scaling/start.mjs times it.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI } from "../support/command.js";
import { partsIn } from "../support/heavy-parts.js";
import { scratchFolders } from "../support/python.js";

const scratch = scratchFolders();
const ring = (length) => JSON.stringify({ model: { name: "xxz", length }, task: { kind: "lowest", tolerance: 1e-3 } });

/** Which heavy parts a run has loaded, by V8's list of covered scripts, and whether it has started a thread. */
function watch(job, ...flags) {
  const [coverage, spy] = [scratch(), join(scratch(), "spy.cjs")];
  writeFileSync(spy, 'process.on("worker", () => process.stderr.write("a thread"));');
  const { status, stderr } = spawnSync(process.execPath, ["-r", spy, CLI, "run", "-", "--threads", "2", ...flags], {
    input: job,
    env: { ...process.env, NODE_V8_COVERAGE: coverage },
  });
  expect(status).toBe(0);
  const scripts = readdirSync(coverage)
    .flatMap((name) => JSON.parse(readFileSync(join(coverage, name), "utf8")).result)
    .flatMap(({ url }) =>
      url.startsWith("file:") && url.includes("/dist/") ? readFileSync(new URL(url), "utf8") : [],
    );
  return { parts: partsIn(scripts), hasThreads: stderr.includes("a thread") };
}

test("a small job loads the kernels alone, and starts no thread", () => {
  expect(watch(ring(8))).toEqual({ parts: ["kernels"], hasThreads: false });
});

test("a plot loads the renderer", () => {
  expect(watch(ring(8), "--plot", join(scratch(), "levels.svg")).parts).toEqual(["kernels", "plots"]);
});

test("a large job starts threads", () => {
  expect(watch(ring(19)).hasThreads).toBe(true);
});
