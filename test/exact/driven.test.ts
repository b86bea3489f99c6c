import { describe, expect, test } from "vitest";
import {
  CapacityError,
  ConvergenceError,
  evolve,
  hilbertSpace,
  productState,
  SymmetryError,
  sector,
  spin,
  term,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { magnusStep } from "../../src/solvers/magnus-step.js";
import { BruteForce, Dense, spinSite } from "../support/brute-force.js";
import { distance, embedded, exponential, randomState, rungeKutta } from "../support/evolution.js";
import { expectClose } from "../support/expect.js";
import { around, ring } from "../support/sectors.js";

const one = hilbertSpace(1, spin());
const [Sx, Sy, Sz] = ["Sx", "Sy", "Sz"].map((name) => term(one, name));
const { ops } = spinSite(0.5);
const up = productState(sector(one), [0.5]);

/** Under f(t)·Sz the state gains the phase −∫f/2, from which this reads the integral. */
const integrals = (driven, times, options) =>
  evolve([{ operator: Sz, ...driven }], up, times, options).states.map((state) => {
    const [re, im] = state.amplitude(1);
    return -2 * Math.atan2(im, re);
  });

test("a step is of order six", () => {
  const functions = [(t) => Math.cos(2 * t), (t) => 1 + t * t, (t) => Math.sin(t)];
  const mixed = (weights) => [ops.X, ops.Y, ops.Z].reduce((sum, m, k) => sum.plus(m, weights[k]), new Dense(2));
  const errors = [0.2, 0.1].map((h) => {
    const { whole } = magnusStep(functions, 0.5 - h / 2, h);
    const found = whole.reduce((x, e) => exponential(mixed(e.weights), e.duration).apply(x), embedded(up, 2));
    const wanted = rungeKutta((t) => mixed(functions.map((f) => f(t))), embedded(up, 2), 0.5 - h / 2, 0.5 + h / 2, 400);
    return distance(found, wanted);
  });
  expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(7, 0);
});

test.each([1e-4, 1e-7, 1e-10])("Rabi's solution is met within the bound at tolerance %s", (tolerance) => {
  const [field, omega, rabi] = [2, 1.7, 0.9];
  const H = [
    Sz.times(field),
    { operator: Sx, drive: { kind: "cosine", omega, amplitude: rabi } },
    { operator: Sy, drive: { kind: "sine", omega, amplitude: rabi } },
  ];
  const times = [6, -2.5, 1];
  const { states, errorBound, method } = evolve(H, up, times, { tolerance });
  expect(method).toBe("magnus");
  expect(errorBound).toBeLessThan(tolerance + 2e-11);
  for (const [i, t] of times.entries()) {
    const rotating = exponential(ops.Sz.scaled(field - omega).plus(ops.Sx, rabi), t);
    const wanted = exponential(ops.Sz, omega * t)
      .times(rotating)
      .apply(embedded(up, 2));
    expect(distance(embedded(states[i], 2), wanted)).toBeLessThan(errorBound);
  }
});

test("a slow sweep leaves Landau and Zener's share in the upper level", () => {
  const [gap, end] = [0.8, 16];
  const H = [Sx.times(gap), { operator: Sz, drive: { kind: "ramp", times: [-end, end], values: [-end, end] } }];
  // Turning by the mixing angle goes between the levels at the ends and the states of Sz.
  const turn = (state) => evolve(Sy, state, [-Math.atan(gap / end)]).states[0];
  const [last] = evolve(H, turn(up), [end], { start: -end, tolerance: 1e-5 }).states;
  expect(Math.hypot(...turn(last).amplitude(1)) ** 2).toBeCloseTo(Math.exp((-Math.PI * gap ** 2) / 2), 3);
});

test.each([{}, { momentum: [1] }])("a driven ring agrees with Runge-Kutta steps in the sector %j", (options) => {
  const space = ring(4);
  const whole = new BruteForce(range(4).map(() => spinSite(0.5)));
  const terms = [around(4, "Sz Sz", 0.6), around(4, "Sx", 0.4), around(4, "Sx Sz Sy", 0.7)];
  const [A, B, C] = terms.map(({ op, ...rest }) => term(space, op, rest));
  const [a, b, c] = terms.map((each) => whole.matrix([each]));
  const [f, g] = [(t) => 0.2 + Math.sin(3 * t + 1), (t) => Math.exp(-t * t)];
  const H = [A, { operator: B, drive: { kind: "sine", omega: 3, phase: 1, offset: 0.2 } }, { operator: C, drive: g }];
  const state = randomState(sector(space, options), 1);
  const wanted = rungeKutta((t) => a.plus(b, f(t)).plus(c, g(t)), embedded(state, 16), 0, 2, 600);
  const [last] = evolve(H, state, [2]).states;
  expectClose(embedded(last, 16), wanted, 2e-9);
  expectClose(embedded(evolve(H, last, [0], { start: 2 }).states[0], 16), embedded(state, 16), 2e-9);
});

test("steps are exact at any tolerance that the series meet, forwards and backwards", () => {
  const drive = (values) => ({ kind: "steps", times: [0.1], values, period: 0.3 });
  const H = [
    { operator: Sx, drive: drive([5, 0]) },
    { operator: Sz, drive: drive([1, -2]) },
  ];
  const cycle = exponential(ops.Sz, -0.4).times(exponential(ops.Sz.plus(ops.Sx, 5), 0.1));
  const after = (matrix) => range(50).reduce((x) => matrix.apply(x), embedded(up, 2));
  const { states, products } = evolve(H, up, [15, -15], { tolerance: 1e-13 });
  expectClose(
    states.map((state) => embedded(state, 2)),
    [after(cycle), after(cycle.adjoint())],
    1e-12,
  );
  expect(products).toBeLessThan(200 * 13);
});

describe("the integral of a drive", () => {
  test("follows steps and ramps before, between and after their times", () => {
    expectClose(
      integrals({ drive: { kind: "steps", times: [1, 2], values: [1, -3, 2] } }, [-1, 1.5, 3]),
      [-1, -0.5, 0],
    );
    expectClose(integrals({ drive: { kind: "ramp", times: [1, 3], values: [1, 2] } }, [-1, 2, 4]), [-1, 2.25, 6]);
    const saw = { kind: "ramp", times: [0, 0.7], values: [0, 1], period: 0.7 };
    expectClose(integrals({ drive: saw }, [7, -1.05]), [3.5, -0.6125]);
  });

  test("is right for a function with jumps, declared or not", () => {
    for (const jump of [0.3, 1.0001, 1.99999]) {
      const drive = (t) => (t < jump ? 1 : 2);
      expectClose(integrals({ drive, breaks: [jump] }, [2]), [4 - jump], 1e-11);
      expectClose(integrals({ drive }, [2]), [4 - jump], 1e-9);
    }
  });

  test("includes a narrow pulse", () => {
    const pulse = (width) => (t) => Math.exp(-(((t - 37.3) / width) ** 2)) / width / Math.sqrt(Math.PI);
    expectClose(integrals({ drive: pulse(0.1) }, [100]), [1]);
    expectClose(integrals({ drive: pulse(1e-4), breaks: [37.301, 37.299] }, [100]), [1]);
  });
});

test("bad drives are refused by name", () => {
  const run =
    (drive, times = [1], options = {}) =>
    () =>
      evolve([Sx, { operator: Sz, drive }], up, times, options);
  expect(run("cos(t)")).toThrow(/hamiltonian\[1\].drive must be a function/);
  expect(run({ kind: "cos", omega: 1 })).toThrow(/Did you mean "cosine"/);
  expect(run({ kind: "sine" })).toThrow(/drive.omega/);
  expect(run({ kind: "steps", times: [1], values: [1] })).toThrow(/must have 2 entries/);
  expect(run({ kind: "ramp", times: [1, 1], values: [1, 2] })).toThrow(/must ascend/);
  expect(run({ kind: "ramp", times: [0, 3], values: [1, 2], period: 2 })).toThrow(/from 0 to the period/);
  expect(run(() => [0, 1])).toThrow(/drive at t = .* must be a finite number/);
  expect(run(Math.cos, [1], { method: "chebyshev" })).toThrow(/constant Hamiltonian/);
  expect(run({ kind: "sine", omega: 1e12 })).toThrow(CapacityError);
  expect(run({ kind: "steps", times: [], values: [1], period: 1e-300 })).toThrow(CapacityError);
  expect(run(Math.cos, [1e300])).toThrow(CapacityError);
  const random = new Random(1);
  expect(run(() => random.uniform(0, 1))).toThrow(ConvergenceError);
  const fixed = productState(sector(one, { sz: 0.5 }), [0.5]);
  expect(() => evolve([Sz, { operator: Sx, drive: Math.cos }], fixed, [1])).toThrow(SymmetryError);
});
