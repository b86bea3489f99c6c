import { expect, test } from "vitest";
import { formatResult, runJob } from "../../src/index.js";
import { expectClose } from "../math/planted.js";

/** Free spins in fields 1, 3 and 9, whose gaps are 1, 2, 1, 5, 1, 2, 1. */
const fields = {
  sites: { kind: "spin", count: 3 },
  terms: [1, 3, 9].map((value, site) => ({ op: "Sx", value, on: [[site]] })),
  task: { kind: "spectrum" },
};

test("all levels come with their gap ratio", () => {
  const result = runJob(fields);
  expectClose(result.energies, [-6.5, -5.5, -3.5, -2.5, 2.5, 3.5, 5.5, 6.5], 1e-13);
  expect(result.gapRatio).toBeCloseTo(0.4, 12);
  expect(result.degeneracies).toBe(0);
  expect(formatResult(result)).toMatch(/gap ratio\s+0\.400000/);
});

test("every state is measured", () => {
  const { expectations } = runJob({ ...fields, measure: { expectations: { middle: [{ op: "X", on: [[1]] }] } } });
  expectClose(expectations.middle, [-1, -1, 1, 1, -1, -1, 1, 1], 1e-13);
});

test("two levels have no gap ratio", () => {
  const result = runJob({ sites: { kind: "spin", count: 1 }, terms: [{ op: "Y" }], task: { kind: "spectrum" } });
  expectClose(result.energies, [-1, 1], 1e-15);
  expect(result.gapRatio).toBeNull();
  expect(formatResult(result)).toMatch(/needs 3 levels/);
});
