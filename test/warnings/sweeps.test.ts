import { expect, test } from "vitest";
import { runJob } from "../../src/index.js";
import { SweepGrid } from "../../src/jobs/sweep.js";
import { withCautions } from "../../src/sweep/cautions.js";
import { checkSweep } from "../../src/sweep/check.js";
import { Collector } from "../../src/sweep/result.js";
import { Sectors } from "../../src/sweep/sectors.js";

const modulated = (size, q) => ({
  lattice: { kind: "chain", size },
  sites: { kind: "spin" },
  terms: [
    { op: "S.S", neighbors: 1 },
    { op: "Sz", amplitude: { cosine: [q] } },
  ],
  task: { kind: "lowest" },
});

function collected(job, resultAt) {
  const grid = new SweepGrid(job);
  const collector = new Collector(grid);
  for (let item = 0; item < grid.sampleCount; item++) {
    collector.add({ item, result: resultAt(grid.jobAt(Math.floor(item / grid.samples)), item) });
  }
  return withCautions(grid, collector.result());
}

test("a sweep and its check tell a warning with the points at which it arose", async () => {
  const job = {
    ...modulated(4, 0),
    sweep: { values: { "terms.1.amplitude.cosine.0": [0.5, 0.1], "terms.1.value": [1, 2] } },
  };
  const { points, warnings } = collected(job, (single) => runJob(single));
  expect(points.map((point) => point.warnings?.length)).toEqual([undefined, undefined, 1, 1]);
  expect(warnings).toEqual([
    expect.stringMatching(/^At \S+ = 0\.1, \S+ = 1; \S+ = 0\.1, \S+ = 2: terms\[1\]: amplitude/),
  ]);
  expect((await checkSweep(job, async () => ({}))).warnings).toEqual(warnings);
});

test("warnings that vary from sample to sample stay few, and leave the means alone", () => {
  const sweep = { samples: 4, values: { "model.disorder": { from: 1, to: 20, count: 20 } } };
  const job = { model: { name: "xxz", length: 4 }, task: { kind: "lowest" }, sweep };
  const { points, warnings } = collected(job, (_, item) => ({
    x: item,
    ...(item % 2 && { warnings: [`Off by ${item}.`] }),
  }));
  expect(points[1]).toEqual({
    values: { "model.disorder": 2 },
    samples: 4,
    mean: { x: 5.5 },
    error: expect.anything(),
    warnings: ["Off by 5."],
  });
  expect(warnings).toHaveLength(6);
  expect(warnings[5]).toMatch(/and 10 more of the points/);
});

test("sectors that are solved apart give the warnings of one run", () => {
  const job = { ...modulated(4, 0.1), task: { kind: "levels" } };
  job.lattice.twist = 1;
  job.terms[0] = {
    op: "S.S",
    on: [
      [0, 1],
      [2, 3],
    ],
  };
  const sectors = new Sectors(job, {});
  const entries = sectors.costs().map((_, item) => JSON.parse(JSON.stringify({ item, ...sectors.solve(item) })));
  const whole = runJob(job);
  expect(whole.warnings).toHaveLength(2);
  expect(new Sectors(job, {}).result(entries)).toEqual(whole);
});
