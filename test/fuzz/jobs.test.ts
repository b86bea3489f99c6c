import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CapacityError, configure, parseJob } from "../../src/index.js";
import { ALL_TASKS } from "../../src/jobs/all-tasks.js";
import { GALLERY } from "../../src/jobs/gallery.js";
import { drawn } from "./jobs/dice.js";
import { mutated } from "./jobs/mutations.js";
import { runAndPresent } from "./jobs/oracle.js";
import { KINDS, randomJob } from "./jobs/tasks.js";
import { fuzz } from "./support.js";

// A slip can make a sound job of any size. This refuses most of those.
configure({ memoryLimit: 2 ** 24 });

/** Ends a job that is at work, as Ctrl-C would. One that falls silent runs into the deadline for a hang. */
function impatience(milliseconds) {
  const end = performance.now() + milliseconds;
  let reports = 0;
  return () => {
    // The smallest jobs finish however loaded the machine is.
    if (++reports > 10 && performance.now() > end) throw new CapacityError("task: Stopped while at work.");
  };
}

test("there are random jobs of every task", () => {
  expect(KINDS.toSorted()).toEqual(ALL_TASKS.kinds.toSorted());
});

test("a random small job gives a result in every form, or a refusal that names a key", () => {
  const solved = new Set();
  let runs = 0;
  const work = (job) => solved.add(runAndPresent(job, { draw: ++runs % 16 === 0 }).task);
  const { results, refusals } = fuzz(drawn(randomJob), work, { runs: 150 });
  expect(solved.size).toBeGreaterThan(KINDS.length - 3);
  expect(results).toBeGreaterThan(2 * refusals);
});

test("so does one with slips and extreme values", () => {
  const jobs = drawn((dice) => mutated(dice, randomJob(dice), randomJob(dice)));
  fuzz(jobs, (job) => runAndPresent(job, { onProgress: impatience(100) }), { runs: 250 });
});

test("so does an example with them", () => {
  const files = readdirSync("examples").filter((name) => name.endsWith(".toml"));
  const texts = [...files.map((name) => readFileSync(`examples/${name}`)), ...GALLERY.map(({ job }) => job)];
  const examples = texts.map((text) => parseJob(text)).filter((job) => !job.sweep);
  const jobs = drawn((dice) => mutated(dice, dice.pick(...examples), dice.pick(...examples)));
  fuzz(jobs, (job) => runAndPresent(job, { onProgress: impatience(30) }), { runs: 40 });
});
