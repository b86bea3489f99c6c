import { describe, expect, test } from "vitest";
import { withSpace } from "../../bindings/vectors/index.js";
import { CapacityError, ConvergenceError, Vector } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { besselSequence, exponentialSeries } from "../../src/solvers/bessel.js";
import { boundedMap, Propagator } from "../../src/solvers/propagator.js";
import { userMap } from "../../src/solvers/user-map.js";
import { expectClose } from "../support/expect.js";

const LEVELS = [-1, -0.625, 0, 0.125, 0.125, 0.75, 1.5];
const MIXED = range(14).map((i) => Math.sin(1 + i * i) / 3);
const REAL = MIXED.map((value, i) => (i % 2 ? 0 : value));

function withDiagonal(levels, complex, work) {
  const apply = (x, y) => y.set(x.map((value, i) => value * levels[complex ? i >> 1 : i]));
  return withSpace(levels.length, complex, (space) => {
    const map = userMap(space, { dimension: levels.length, complex, apply });
    const propagator = new Propagator(boundedMap(map));
    return work(
      propagator,
      (values) => propagator.space.load(new Vector(levels.length, true, Float64Array.from(values))),
      map,
    );
  });
}

const exact = (levels, start, t) =>
  levels.flatMap((level, i) => {
    const [c, s, re, im] = [Math.cos(level * t), Math.sin(level * t), start[2 * i], start[2 * i + 1]];
    return [c * re + s * im, c * im - s * re];
  });

test("Bessel functions have their tabulated values, and the series its stated tail", () => {
  expectClose(besselSequence(1).slice(0, 2), [0.7651976865579666, 0.4400505857449335], 1e-15);
  expectClose(besselSequence(10).slice(0, 2), [-0.2459357644513483, 0.04347274616886144], 1e-15);
  for (const z of [0, 1e-40, 1e-29, 1e-8, 0.3, 2.404825557695773, 50, 60_000]) {
    const { coefficients, tail } = exponentialSeries(z, 1e-9);
    const cosine = coefficients.reduce((sum, value, k) => sum + [1, 0, -1, 0][k % 4] * value, 0);
    expect(Math.abs(cosine - Math.cos(z))).toBeLessThanOrEqual(tail + 1e-15 * (1 + z));
    expect(tail).toBeLessThanOrEqual(1e-9);
  }
});

describe.each([false, true])("with a map that is complex: %s", (complex) => {
  test.each([0, 1e-12, 0.4, -7, 1e4, -6e4])("the error at time %s is within the bound", (t) => {
    withDiagonal(LEVELS, complex, (propagator, store) => {
      const x = store(MIXED);
      propagator.advance(x, t);
      expect(propagator.errorBound).toBeLessThan(1e-10);
      expectClose(propagator.space.read(x), exact(LEVELS, MIXED, t), propagator.errorBound);
    });
  });

  test.each([
    [0, 0, 1e300],
    [0, 3, 1000],
    [1, 2 ** 20, 30],
    [1e-200, 0, 5e200],
    [1e200, 0, -5e-200],
  ])("a scale of %s and a constant of %s", (factor, constant, t) => {
    const levels = LEVELS.map((level) => factor * level + constant);
    withDiagonal(levels, complex, (propagator, store) => {
      const x = store(MIXED);
      propagator.advance(x, t);
      expectClose(propagator.space.read(x), exact(levels, MIXED, t), propagator.errorBound);
      expect(propagator.errorBound).toBeLessThan(1e-7);
      expect(propagator.products).toBeLessThan(100);
    });
  });

  test.each([[MIXED], [REAL]])("a sweep visits times of any order and sign once each", (start) => {
    const times = [3, 0, -2, 3, 500, -0.1, 0, ...range(40).map((i) => 0.1 * i - 1)];
    withDiagonal(LEVELS, complex, (propagator, store) => {
      const [x, found] = [store(start), []];
      propagator.sweep(x, times, (vector, index) => found.push([index, propagator.space.read(vector)]));
      expect(found.map(([index]) => index).sort((a, b) => a - b)).toEqual(range(times.length));
      for (const [index, vector] of found) expectClose(vector, exact(LEVELS, start, times[index]), 2e-12);
      expect([...propagator.space.read(x)]).toEqual(start);
    });
  });
});

test("a real map costs one product a term on a real vector, and two on a complex one", () => {
  const calls = [REAL, MIXED].map((start) =>
    withDiagonal(LEVELS, false, (propagator, store, map) => {
      const before = map.products;
      propagator.advance(store(start), 20);
      return (map.products - before) / propagator.products;
    }),
  );
  expect(calls).toEqual([1, 2]);
});

test("absurd times are refused, and wrong bounds are noticed", () => {
  withDiagonal(LEVELS, false, (propagator, store) => {
    for (const t of [1e300, -1e9]) expect(() => propagator.advance(store(MIXED), t)).toThrow(CapacityError);
    expect(propagator.products).toBe(0);
    propagator.generator = { ...propagator.generator, radius: 1 };
    expect(() => propagator.advance(store(MIXED), 100)).toThrow(ConvergenceError);
  });
});
