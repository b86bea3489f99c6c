import { expect, test } from "vitest";
import { engine } from "../../bindings/engine.js";
import { ConvergenceError, InputError, SymmetryError } from "../../src/errors.js";
import { range } from "../../src/math/integers.js";
import { lowestEigenvalues, lowestEigenvectors } from "../../src/solvers/user-map.js";
import { ascending, expectClose, plantedMap } from "../math/planted.js";

const ladder = (size = 100, complex = false) => plantedMap(range(size), complex);

function changed(map, change) {
  return {
    ...map,
    apply(x, y) {
      map.apply(x, y);
      change(x, y);
    },
  };
}

test("every call of the map is counted, and finds y zero", () => {
  const map = ladder();
  let calls = 0;
  const apply = (x, y) => {
    calls++;
    expect(y.some(Boolean)).toBe(false);
    map.apply(x, y);
  };
  expect(lowestEigenvectors({ ...map, apply }, { count: 3 }).products).toBe(calls);
});

test("the map may overwrite x, and may itself call the solver", () => {
  const map = changed(ladder(), (x) => {
    x.fill(Number.NaN);
    expectClose(lowestEigenvalues(ladder(4)).energies, [0], 1e-14);
  });
  expectClose(lowestEigenvectors(map, { count: 2 }).energies, [0, 1], 1e-12);
});

test("a seed fixes the result", () => {
  const state = (seed) => lowestEigenvectors(ladder(), { seed }).vectors[0].data;
  expect(state(5)).toEqual(state(5));
  expect(state(5)).not.toEqual(state(6));
});

test.each([1, 4])("progress for %i levels rises to 1", (count) => {
  const fractions: number[] = [];
  lowestEigenvalues(ladder(300), {
    count,
    onProgress({ stage, fraction }) {
      expect(stage).toBe("solver");
      fractions.push(fraction);
    },
  });
  expectClose(fractions, ascending(fractions), 0);
  expect(fractions[0]).toBeGreaterThanOrEqual(0);
  expect(fractions.filter((fraction) => fraction > 0.2 && fraction < 0.8).length).toBeGreaterThan(5);
  expect(fractions.at(-1)).toBe(1);
});

test("a listener cancels by throwing, and the memory comes back", () => {
  const before = engine().arena.freeBytes;
  const onProgress = ({ fraction }) => {
    if (fraction > 0.3) throw new RangeError("cancelled");
  };
  expect(() => lowestEigenvectors(ladder(), { count: 3, onProgress })).toThrow("cancelled");
  expect(engine().arena.freeBytes).toBe(before);
});

test("giving up throws, with the best level so far", () => {
  expect.assertions(4);
  try {
    lowestEigenvectors(ladder(), { maxSteps: 20 });
  } catch (error) {
    const { best, message } = error as ConvergenceError<{ energies: number[]; residuals: number[] }>;
    expect(error).toBeInstanceOf(ConvergenceError);
    expect(message).toMatch(/20 steps.*maxSteps/);
    expect(best.residuals[0]).toBeGreaterThan(1e-8);
    expect(Math.abs(best.energies[0])).toBeLessThan(best.residuals[0]);
  }
});

test("a map that is not Hermitian is refused", () => {
  for (const size of [3, 5000]) {
    const lopsided = changed(ladder(size), (x, y) => {
      y[0] += 1e-4 * size * x[1];
    });
    const lossy = changed(ladder(size, true), (x, y) => {
      y[0] -= x[1];
      y[1] += x[0];
    });
    expect(() => lowestEigenvalues(lopsided)).toThrow(SymmetryError);
    expect(() => lowestEigenvalues(lossy)).toThrow(/not Hermitian/);
  }
});

test.each([10, 100])("NaN is refused in %i dimensions, whenever it appears", (size) => {
  for (const first of [0, 5, size === 10 ? 12 : 30]) {
    let calls = 0;
    const map = changed(ladder(size), (_, y) => {
      if (calls++ >= first) y[7] = Number.NaN;
    });
    expect(() => lowestEigenvalues(map)).toThrow(/NaN to y\[7\]/);
  }
});

test.each([
  [null, /linear map must be an object/],
  [() => 0, /linear map must be an object/],
  [{ dimension: 3 }, /apply/],
  [{ ...ladder(), dimension: -1 }, /dimension.*-1/],
  [{ ...ladder(), complex: "yes" }, /complex.*"yes"/],
  [{ dimension: 3, apply: (x) => x.map((entry) => 2 * entry) }, /write its result to y/],
  [{ dimension: 3, apply: async () => 0 }, /asynchronous/],
])("the bad map %# is refused", (map, message) => {
  expect(() => lowestEigenvalues(map as never)).toThrow(message);
});

test.each([
  [{ count: 0 }, /count.*not 0/],
  [{ count: 1.5 }, /count.*1\.5/],
  [{ tolerance: 0 }, /tolerance.*not 0/],
  [{ tolerance: Number.NaN }, /tolerance.*NaN/],
  [{ seed: "a" }, /seed/],
  [{ maxSteps: -1 }, /maxSteps/],
  [{ onProgress: 1 }, /onProgress/],
  [{ cuont: 2 }, /Did you mean "count"/],
])("the options %o are refused", (options, message) => {
  expect(() => lowestEigenvalues(ladder(), options as never)).toThrow(InputError);
  expect(() => lowestEigenvalues(ladder(), options as never)).toThrow(message);
});
