import { expect, test } from "vitest";
import { resultPlot, resultTable, runJob } from "../../src/index.js";

const second = [
  [1, 0],
  [-1, 1],
  [0, -1],
];
const kaneMele = (task) => ({
  lattice: {
    vectors: [
      [1, 0],
      [0.5, Math.sqrt(3) / 2],
    ],
    positions: [
      [1 / 3, 1 / 3],
      [2 / 3, 2 / 3],
    ],
  },
  sites: { kind: "electron" },
  terms: ["cup+ cup", "cdn+ cdn"].flatMap((op, spin) => [
    { op, value: -1, neighbors: 1, hc: true },
    ...[0, 1].map((a) => ({
      op,
      value: [0, a === spin ? 0.1 : -0.1],
      bonds: second.map((cell) => [a, a, cell]),
      hc: true,
    })),
  ]),
  task: { grid: [12, 8], ...task },
});

test.each([
  [{ kind: "chern", bands: [0, 1] }, { chern: 0 }, 1],
  [{ kind: "z2", filled: 2 }, { z2: 1, timeReversalDeviation: 0 }, 1],
  [{ kind: "berryCurvature", bands: [0, 1] }, { chern: 0 }, 96],
  [{ kind: "wilsonLoop", bands: [0, 1], along: 1 }, { gapProven: true }, 13],
])("%j gives a result, a table and a plot", (task, expected, rows) => {
  const job = kaneMele(task);
  const result = runJob(job);
  expect(JSON.parse(JSON.stringify(result))).toMatchObject(expected);
  expect(resultTable(result, job).rows).toHaveLength(rows);
  expect(JSON.stringify(resultPlot(result, job))).not.toMatch(/null|undefined/);
});

test("a job's own time reversal replaces the default", () => {
  const timeReversal = [
    [0, 0, 1, 0],
    [0, 0, 0, 1],
    [-1, 0, 0, 0],
    [0, -1, 0, 0],
  ];
  expect(() => runJob(kaneMele({ kind: "z2", filled: 2, timeReversal }))).toThrow(/breaks time reversal/);
});
