// biome-ignore-all lint/suspicious/noExplicitAny: each example has a result of another shape
import { describe, expect, test } from "vitest";
import { parseJob, runJob } from "../../src/index.js";
import { ALL_TASKS, planJob, shortfallOf } from "../../src/jobs/all-tasks.js";
import { GALLERY } from "../../src/jobs/gallery.js";

test("the gallery has an example of every task, each under its own id", () => {
  expect(new Set(GALLERY.map(({ job }) => parseJob(job).task.kind))).toEqual(new Set(ALL_TASKS.kinds));
  expect(new Set(GALLERY.map(({ id }) => id)).size).toBe(GALLERY.length);
});

describe.each(GALLERY)("$id", ({ id, job: text, controls }) => {
  test("its controls start on a step within their range", () => {
    for (const { key, min, max, step } of controls) {
      const value = key.split(".").reduce((table: any, name) => table?.[name], parseJob(text));
      expect(value, key).toBeGreaterThanOrEqual(min);
      expect(value, key).toBeLessThanOrEqual(max);
      expect((value - min) / step, key).toBeCloseTo(Math.round((value - min) / step), 9);
    }
  });

  test("it runs, and shows what its blurb says", () => {
    const result = runJob(parseJob(text));
    expect(shortfallOf(result)).toBeUndefined();
    expect(planJob(parseJob(text)).dimension).toBe("dimension" in result ? result.dimension : undefined);
    const { numbers = [], lists = [], over = [] } = ALL_TASKS.get(result.task).headlines;
    const missing = (found) => (path) => !(path.split(".")[0] in found);
    let unseen = [...numbers, ...lists, over].flat().filter(missing(result));
    // A main number may belong to some jobs only, such as the weak indices to crystals. Another example then has it.
    for (const other of GALLERY.map(({ job }) => parseJob(job)).filter(({ task }) => task.kind === result.task))
      if (unseen.length > 0) unseen = unseen.filter(missing(runJob(other)));
    expect(unseen).toEqual([]);
    CLAIMS[id]?.(result);
  });
});

const peaks = (values: number[]) => values.filter((value, i) => value > values[i - 1] && value > values[i + 1]);

const CLAIMS: Record<string, (result: any) => void> = {
  heisenberg: ({ energies, correlations }) => {
    expect(energies[0]).toBeCloseTo(-11.228483, 6);
    expect(correlations.spin[0][0][1]).toBeCloseTo(-11.228483 / 32, 6);
  },
  dimers: ({ correlations: { spin } }) => {
    expect(spin[0][0][1]).toBeCloseTo(-0.75, 7);
    expect(spin[0][1][2]).toBeCloseTo(0, 7);
  },
  "level-statistics": ({ gapRatio }) => expect(gapRatio).toBeCloseTo(0.53, 1),
  "density-of-states": ({ dimension }) => expect(dimension).toBe(48620),
  bounds: ({ min, max }) => {
    expect(max).toBeCloseTo(9, 6);
    expect(min / 18).toBeCloseTo(-0.45, 2);
  },
  dimension: ({ dimension }) => expect(dimension).toBe(15_804_956),
  thermal: ({ specificHeat }) => expect(peaks(specificHeat)).toHaveLength(2),
  chern: ({ chern }) => expect(Math.abs(chern)).toBe(1),
  z2: ({ z2 }) => expect(z2).toBe(1),
  "z2-crystal": ({ indices }) => expect(indices).toEqual([1, 0, 0, 0]),
  "superconducting-gap": ({ nambu, bands }) => {
    expect(nambu).toBe(true);
    expect(Math.min(...bands.flat().map(Math.abs))).toBeGreaterThan(0.3);
  },
  antiferromagnet: ({ order: { sites } }) => {
    expect(Math.hypot(...sites[0].moment)).toBeGreaterThan(0.3);
    for (const axis of [0, 1, 2]) expect(sites[0].moment[axis] + sites[1].moment[axis]).toBeCloseTo(0, 6);
  },
  "gap-kernel": ({ eigenvectors: [leading], slots, singletWeights }) => {
    const sum = (axis: number) =>
      slots.reduce((total: number, { cell }: any, i: number) => total + (cell[axis] ? leading[i][0] ** 2 : 0), 0);
    expect(singletWeights[0]).toBeCloseTo(1, 6);
    // Only d-wave has no part on the site itself.
    expect(sum(0) + sum(1)).toBeCloseTo(1, 6);
  },
};
