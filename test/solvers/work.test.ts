// What the solver spends, and how it behaves at the edge of its memory.

import { afterAll, expect, test } from "vitest";
import { configure, engine } from "../../bindings/engine.js";
import { vectorBytes, withSpace } from "../../bindings/vectors/index.js";
import { CapacityError, ConvergenceError } from "../../src/errors.js";
import { range } from "../../src/math/integers.js";
import { lowestEigenpairs } from "../../src/solvers/lowest.js";
import { lowestBytes } from "../../src/solvers/lowest-budget.js";
import { lowestSettings } from "../../src/solvers/lowest-options.js";
import { lowestEigenvalues, lowestEigenvectors, userMap } from "../../src/solvers/user-map.js";
import { expectClose, plantedMap } from "../math/planted.js";

afterAll(() => configure({ threads: undefined, memoryLimit: undefined, sharedMemory: undefined }));

const LOW = [-4, -3, -3, -2.5, -2, -2, -1.5, -1, -1, -0.5];
const gapped = (size, complex = false) =>
  plantedMap(
    Float64Array.from(range(size), (i) => LOW[i] ?? (10 * i) / size),
    complex,
    1,
  );

/** Solves with exactly the planned bytes free. */
function solveInPlan(map, count, withVectors) {
  return withSpace(map.dimension, map.complex, (space) => {
    const checked = userMap(space, map);
    const ballast = space.availableBytes - lowestBytes(map.dimension, map.complex, count, withVectors) - 64;
    space.like(Math.floor(ballast / 8), false).allocate();
    const before = space.availableBytes;
    const result = lowestEigenpairs(checked, lowestSettings({ count }), withVectors);
    expect(space.availableBytes).toBe(before);
    return result;
  });
}

test("one energy is planned with two vectors, and its state with three", () => {
  const vector = vectorBytes(1.7e8, false);
  expect(lowestBytes(1.7e8, false, 1, false) / vector).toBeCloseTo(2, 2);
  expect(lowestBytes(1.7e8, false, 1, true) / vector).toBeCloseTo(3, 2);
  expect(lowestBytes(1.7e8, false, 1, true)).toBeLessThan(2 ** 32);
  expect(lowestBytes(50, true, 1e9, true)).toBe(lowestBytes(50, true, 50, true));
});

test.each([
  [30_000, 1, false, false],
  [30_000, 1, true, true],
  [30_000, 10, true, false],
  [200, 40, true, true],
])(
  "%i dimensions and %i levels fit the plan, with the same bits as in ample memory",
  (size, count, withVectors, complex) => {
    const map = gapped(size, complex);
    configure({ memoryLimit: 2 ** 30 });
    const ample = (withVectors ? lowestEigenvectors : lowestEigenvalues)(map, { count });
    configure({ memoryLimit: 2 ** 24 });
    const tight = solveInPlan(map, count, withVectors);
    configure({ memoryLimit: undefined });
    expectClose(tight.energies.slice(0, 10), LOW.slice(0, count), 1e-12);
    expect(tight.energies).toEqual(ample.energies);
    expect(tight.residuals).toEqual(ample.residuals);
    if ("vectors" in ample)
      expectClose(tight.vectors[count - 1].data, (ample.vectors as typeof tight.vectors)[count - 1].data, 0);
  },
);

test("any number of threads, and either build, gives the same bits", () => {
  const map = gapped(40_000, true);
  const [first, ...others] = [{ threads: 1 }, { threads: 2 }, { threads: 5 }, { sharedMemory: false }].map(
    (settings) => {
      configure(settings);
      engine().pool.awaitWorkers();
      return lowestEigenvectors(map, { count: 3 });
    },
  );
  configure({ threads: undefined, sharedMemory: undefined });
  for (const other of others) {
    expect(other.energies).toEqual(first.energies);
    expectClose(other.vectors[2].data, first.vectors[2].data, 0);
  }
});

test("one energy stops at the first step that converges", () => {
  const map = gapped(2000);
  const steps = withSpace(
    2000,
    false,
    (space) => lowestEigenpairs(userMap(space, map), lowestSettings({}), false).products,
  );
  expectClose(lowestEigenvalues(map, { maxSteps: steps }).energies, [-4], 1e-13);
  expect(() => lowestEigenvalues(map, { maxSteps: steps - 1 })).toThrow(ConvergenceError);
});

test("a small problem gets its state for one more product", () => {
  const map = gapped(2000);
  expect(lowestEigenvectors(map).products).toBe(lowestEigenvalues(map).products + 1);
});

test("the levels just above the wanted ones need not be resolved", () => {
  // The eleventh level is the edge of a dense band, which takes hundreds of steps to converge.
  const band = plantedMap(range(2000).map((i) => (10 * i) / 2000));
  expect(() => lowestEigenvalues(band, { maxSteps: 150 })).toThrow(ConvergenceError);
  expectClose(lowestEigenvalues(gapped(2000), { count: 10, maxSteps: 150 }).energies, LOW, 1e-12);
});

test("a problem that cannot fit is refused before the map is applied", () => {
  const apply = () => expect.unreachable();
  expect(() => lowestEigenvalues({ dimension: 1e12, apply })).toThrow(CapacityError);
  expect(() => lowestEigenvectors({ dimension: 1e6, apply }, { count: 1e6 })).toThrow(/1,000,000 levels.*TiB/);
});

test("many small solves run in flat memory", () => {
  const map = gapped(60);
  lowestEigenvectors(map, { count: 2 });
  const { arena } = engine();
  const before = [arena.freeBytes, arena.memory.buffer.byteLength];
  for (const seed of range(200)) lowestEigenvectors(map, { count: 2, seed });
  expect([arena.freeBytes, arena.memory.buffer.byteLength]).toEqual(before);
});
