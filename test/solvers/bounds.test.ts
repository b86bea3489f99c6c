import { expect, test } from "vitest";
import { withSpace } from "../../bindings/vectors/index.js";
import { runJob } from "../../src/index.js";
import { spectralBounds } from "../../src/solvers/bounds.js";
import { userMap } from "../../src/solvers/user-map.js";

const boundsOf = (levels: number[], rough: boolean) =>
  withSpace(levels.length, false, (space) => {
    const apply = (x: Float64Array, y: Float64Array) => y.set(x.map((entry, i) => entry * levels[i]));
    return spectralBounds(userMap(space, { dimension: levels.length, apply }), { rough });
  });
const band = Array.from({ length: 2000 }, (_, i) => Math.sin(i * i));

test.each([
  ["evenly spaced levels", band.map((_, i) => i / 7 - 30)],
  ["a level just outside a band", [...band.slice(0, 300), 1.03]],
  ["a large constant", band.map((_, i) => 1e6 + i / 2000)],
  ["two values", band.map(Math.sign).slice(1)],
  ["a multiple of the identity", band.map(() => -2.5)],
  ["zero", band.map(() => 0)],
  ["one state", [3]],
])("the bounds enclose %s closely", (_, levels) => {
  const [least, most] = [Math.min(...levels), Math.max(...levels)];
  const norm = Math.max(-least, most, 1);
  for (const rough of [false, true]) {
    const { min, max, safeMin, safeMax, products } = boundsOf(levels, rough);
    expect(safeMin).toBeLessThan(least);
    expect(safeMax).toBeGreaterThan(most);
    expect(safeMax - safeMin).toBeLessThan((most - least) * (rough ? 1.021 : 1.0011) + 1e-9 * norm);
    if (rough) expect(products).toBeLessThan(150);
    else expect(Math.max(Math.abs(min - least), Math.abs(max - most))).toBeLessThan(1e-13 * norm);
  }
});

test("a complex sector in which the terms of H cancel has both ends at 0, which is a valid target", () => {
  const job = {
    lattice: {
      kind: "square",
      size: [
        [2, 2],
        [2, -2],
      ],
    },
    sites: { kind: "spin" },
    terms: [{ op: "S.S", value: 1.908, neighbors: 3 }],
    sector: { sz: -3, momentum: [1, 0] },
  };
  const { min, max } = runJob({ ...job, task: { kind: "bounds" } });
  const { energies } = runJob({ ...job, task: { kind: "interior", target: 0, count: 1 } });
  expect([min, max, ...energies]).toEqual(Array(3).fill(expect.closeTo(0, 13)));
});
