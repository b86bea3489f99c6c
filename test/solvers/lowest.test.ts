import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { lowestEigenvalues, lowestEigenvectors } from "../../src/solvers/user-map.js";
import { ascending, expectClose, expectOrthonormal, largest, plantedMap, residualOf } from "../math/planted.js";

/** Holds both entry points to everything that they promise. */
function expectLowest(map, spectrum, options, energyError = 1e-10 * largest(spectrum)) {
  const { count = 1, tolerance = 1e-10 } = options;
  const expected = ascending(spectrum).slice(0, count);
  const norm = largest(spectrum);
  const values = lowestEigenvalues(map, options);
  const pairs = lowestEigenvectors(map, options);
  for (const result of [values, pairs]) {
    expectClose(result.energies, expected, energyError);
    expectClose(result.energies, ascending(result.energies), 0);
    expect(largest(result.residuals)).toBeLessThanOrEqual(tolerance * norm);
    expect(result.norm).toBeLessThanOrEqual(norm * (1 + 1e-10));
    expect(result.norm).toBeGreaterThanOrEqual(norm * 0.8);
  }
  expectOrthonormal(pairs.vectors);
  const residuals = pairs.vectors.map((vector, i) => residualOf(map, pairs.energies[i], vector));
  expectClose(pairs.residuals, residuals, 1e-14 * norm);
}

/** `low`, followed by levels spread evenly over [1, 10]. */
const withBulk = (low, size = 400) => [...low, ...range(size).map((i) => 1 + (9 * i) / size)];
const repeated = (value, times) => new Array(times).fill(value);

describe.each([false, true])("complex: %s", (complex) => {
  const check = (spectrum, options, error?) => expectLowest(plantedMap(spectrum, complex), spectrum, options, error);

  test.each([0, 1, 2, 5, 38, 39, 51, 120])("dimension %i", (size) => {
    for (const count of [1, 3, 200])
      check(
        range(size).map((i) => Math.sin(i + 1)),
        { count },
      );
  });

  test.each([1, 2, 4, 5, 6, 9, 14])("%i levels of a degenerate spectrum", (count) => {
    check(withBulk([...repeated(-2, 5), -1, ...repeated(-0.5, 3), 0, 0]), { count });
  });

  test.each([1e-4, 1e-7, 1e-9, 3e-10, 1e-11, 1e-13])("clusters with gaps of %d", (gap) => {
    const spectrum = withBulk([0, gap, 2 * gap, 2 * gap, 0.5, 0.5 + gap]);
    for (const count of [1, 3, 7]) check(spectrum, { count });
  });

  test.each([
    ["zero", repeated(0, 200)],
    ["a constant", repeated(-3.3, 200)],
    ["a projector", range(200).map((i) => i % 2)],
    ["rank one", [-1, ...repeated(0, 199)]],
    ["few distinct levels", range(200).map((i) => Math.floor(Math.sqrt(i)) - 4)],
    ["far outliers", withBulk([-1e4, -300, 1e3])],
  ])("%s", (_, spectrum) => {
    for (const count of [1, 6]) {
      check(spectrum, { count });
      expectLowest(plantedMap(spectrum, complex, 0), spectrum, { count });
    }
  });

  test.each([1e-250, 1e-120, 1e-9, 1e120, 1e250])("a norm of %d", (scale) => {
    for (const size of [10, 200]) {
      for (const count of [1, 3])
        check(
          withBulk([-1, -1, 0], size).map((level) => level * scale),
          { count },
        );
    }
  });

  test.each([1e4, -1e7, 1e10])("a constant of %d does not blur the levels", (shift) => {
    const spectrum = withBulk([0, 0, 0.01, 0.5]).map((level) => level + shift);
    for (const count of [1, 5]) check(spectrum, { count }, 1e-14 * Math.abs(shift));
  });

  test.each([1e-2, 1e-6, 1e-13, 1e-14])("a tolerance of %d", (tolerance) => {
    for (const count of [1, 6]) check(withBulk([-1, -1, 0, 0.2, 0.2]), { count, tolerance }, 10 * tolerance);
  });

  test("more levels than one run harvests", () => {
    check(
      range(500).map((i) => Math.sqrt(i - (i % 3 === 1 ? 1 : 0))),
      { count: 60 },
    );
  });

  test("any mixture of degenerate and clustered levels", () => {
    const gap = fc.oneof(
      fc.constant(0),
      fc.integer({ min: 0, max: 30 }).map((power) => 10 ** (-power / 2)),
    );
    const problem = fc.record({
      gaps: fc.array(gap, { maxLength: 14 }),
      bulk: fc.integer({ min: 100, max: 250 }),
      distinct: fc.constantFrom(1, 2, 5, 20, 1e6),
      count: fc.integer({ min: 1, max: 10 }),
      seed: fc.integer(),
    });
    fc.assert(
      fc.property(problem, ({ gaps, bulk, distinct, count, seed }) => {
        const random = new Random(seed);
        const spectrum = [-1];
        for (const step of gaps) spectrum.push(spectrum[spectrum.length - 1] + step);
        for (const _ of range(bulk)) spectrum.push((8 * Math.ceil(random.uniform(0, distinct))) / distinct);
        check(spectrum, { count, seed });
      }),
      { seed: 2, numRuns: 40 },
    );
  });
});

test("a particle on a square torus has its fourfold and eightfold levels", () => {
  const side = 24;
  const at = (i, j) => ((i + side) % side) + side * ((j + side) % side);
  const map = {
    dimension: side * side,
    apply(x, y) {
      for (let site = 0; site < x.length; site++) {
        const [i, j] = [site % side, Math.floor(site / side)];
        y[site] = -x[at(i + 1, j)] - x[at(i - 1, j)] - x[at(i, j + 1)] - x[at(i, j - 1)];
      }
    },
  };
  const band = range(side).map((k) => -2 * Math.cos((2 * Math.PI * k) / side));
  expectLowest(
    map,
    band.flatMap((first) => band.map((second) => first + second)),
    { count: 22 },
    1e-13,
  );
});

test("a long open chain, whose gaps are tiny", () => {
  const size = 1500;
  const map = {
    dimension: size,
    apply(x, y) {
      for (let i = 0; i < size; i++) y[i] = 2 * x[i] - (i > 0 ? x[i - 1] : 0) - (i + 1 < size ? x[i + 1] : 0);
    },
  };
  const levels = range(size).map((k) => 2 - 2 * Math.cos((Math.PI * (k + 1)) / (size + 1)));
  for (const count of [1, 3]) expectLowest(map, levels, { count }, 1e-13);
});
