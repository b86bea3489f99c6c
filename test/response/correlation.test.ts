import { expect, test } from "vitest";
import {
  allStates,
  autocorrelation,
  CapacityError,
  ConvergenceError,
  chain,
  correlation,
  electron,
  expectationSeries,
  fermion,
  gibbsState,
  hilbertSpace,
  honeycomb,
  MixedState,
  runJob,
  State,
  SymmetryError,
  sector,
  spin,
  square,
  term,
  thermal,
  timeSeries,
  Vector,
  xxz,
} from "../../src/index.js";
import { add } from "../../src/math/complex.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { targetParts } from "../../src/response/target-parts.js";
import { Dense } from "../support/brute-force.js";
import { expectClose } from "../support/expect.js";
import { at } from "../support/operators.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";
import { denseGibbs, denseSeries, exponential, operatorOf } from "../support/response.js";
import { ring } from "../support/sectors.js";

const PROBES = {
  "spin 1/2, even": ["Sx", "S+", "Sz"],
  "spins 1/2 and 1": ["Sy", "S-", "Sz"],
  fermions: ["c", "c+", "n"],
  bosons: ["b+", "b", "n"],
  electrons: ["cdn", "cup+", "Sx"],
};

function problems(name) {
  return [0, 1, 4, 5].flatMap((seed) => {
    const { space, hamiltonian, options, terms, whole } = randomProblem(FAMILIES[name], seed);
    const [first, second] = [0, 1].map((shift) => [
      { op: PROBES[name][seed % 3], value: [0.8, shift * 0.3], on: [[shift]] },
      { op: PROBES[name][(seed + (seed >> 2)) % 3], value: [0.2, (seed % 2) * 0.5], on: [[2]] },
    ]);
    const chosen = sector(space, options);
    if (chosen.dimension === 0) return [];
    const matrix = whole.matrix(terms);
    const forward = exponential(matrix, [0, -1.3]);
    const propagators = [forward, Dense.identity(whole.size), forward.adjoint(), forward.times(forward)];
    return { seed, space, hamiltonian, options, whole, chosen, matrix, propagators, first, second };
  });
}
const times = [1.3, 0, -1.3, 2.6];

test.each(Object.keys(PROBES))("correlators of %s are those of the dense matrices", (name) => {
  for (const { seed, space, hamiltonian, options, whole, chosen, matrix, propagators, first, second } of problems(
    name,
  )) {
    const [A, B] = [first, second].map((terms) => operatorOf(space, terms));
    const [a, b] = [first, second].map((terms) => whole.matrix(terms));
    const projector = whole.projector(options);
    for (const temperature of [0, seed % 2 ? 0.7 : Infinity]) {
      const state = denseGibbs(matrix, projector, temperature);
      const wanted = propagators.map((propagator) => denseSeries(state, b.adjoint(), b, propagator));
      expectClose(correlation(hamiltonian, chosen, B, { times, temperature }).values, wanted, 1e-8);
      if (temperature === Infinity) continue;
      const method = temperature ? "typicality" : "exact";
      const other = correlation(hamiltonian, chosen, B, { times, temperature, method, exactLevels: whole.size });
      expectClose(other.values, wanted, 1e-8);
    }
    const random = new Random(seed);
    const states = [false, true].map((complex) => {
      const data = Float64Array.from(range(chosen.dimension * (complex ? 2 : 1)), () => random.uniform(-1, 1));
      return new State(chosen, new Vector(chosen.dimension, complex, data)).normalized();
    });
    const [pure, other] = states.map((state) => {
      const v = range(whole.size).map((configuration) => state.amplitude(configuration));
      return Dense.of(whole.size, (i, j) => [
        v[i][0] * v[j][0] + v[i][1] * v[j][1],
        v[i][1] * v[j][0] - v[i][0] * v[j][1],
      ]);
    });
    const [mixed, density] = [new MixedState([0.3, 0.7], states), pure.scaled(0.3).plus(other, 0.7)];
    const wanted = [
      propagators.map((propagator) => denseSeries(pure, b.adjoint(), a, propagator)),
      propagators.map((propagator) => denseSeries(density, a.adjoint(), b, propagator)),
      propagators.map((propagator) => denseSeries(density, a, Dense.identity(whole.size), propagator)),
    ];
    for (const method of ["exact", "chebyshev"]) {
      const found = [
        timeSeries(hamiltonian, states[0], B.adjoint(), A, { times, method }),
        timeSeries(hamiltonian, mixed, A.adjoint(), B, { times, method }),
        expectationSeries(hamiltonian, mixed, A, { times, method }),
      ];
      expectClose(found, wanted);
    }
  }
});

test("one spin in a field: e^{2it} when up, and cos 2t − i tanh β sin 2t when warm", () => {
  const space = hilbertSpace(1, spin());
  const [H, X, whole] = [term(space, "Z"), term(space, "X"), sector(space)];
  const up = new State(whole, new Vector(2, false, Float64Array.of(0, 1)));
  const series = (polarization) => times.map((t) => [Math.cos(2 * t), polarization * Math.sin(2 * t)]);
  for (const method of ["exact", "chebyshev"]) {
    expectClose(autocorrelation(H, up, X, { times, method }), series(1));
    expectClose(autocorrelation(H, gibbsState(allStates(H, whole), 2), X, { times, method }), series(-Math.tanh(0.5)));
  }
  expectClose(correlation(H, whole, X, { times, temperature: 2 }).values, series(-Math.tanh(0.5)));
  expectClose(correlation(H, whole, X, { times, temperature: 1e-300 }).values, series(-1));
  expectClose(correlation(H, whole, X, { times }).values, series(-1));
});

test("detailed balance: adding and removing a fermion of energy ε differ by e^{−ε/T}", () => {
  const space = ring(6, fermion());
  const H = term(space, "c+ c", { neighbors: 1, value: -1, hc: true });
  const wave = (x) => [Math.cos((Math.PI * x) / 3) / Math.sqrt(6), Math.sin((Math.PI * x) / 3) / Math.sqrt(6)];
  const c = operatorOf(
    space,
    range(6).map((x) => ({ op: "c", on: [[x]], value: wave(x) })),
  );
  const [energy, temperature] = [-1, 0.6];
  const [removal, addition] = [c, c.adjoint()].map(
    (O) => correlation(H, sector(space), O, { times, temperature }).values,
  );
  const filling = 1 / (Math.exp(energy / temperature) + 1);
  const turning = (size, rate) => times.map((t) => [size * Math.cos(rate * t), size * Math.sin(rate * t)]);
  expectClose(removal, turning(filling, energy));
  expectClose(addition, turning(filling * Math.exp(energy / temperature), -energy));
});

test("a local operator is followed through each magnetization and momentum that it reaches", () => {
  const space = ring(12);
  const H = term(space, "S.S", { neighbors: 1 });
  const [chosen, O] = [sector(space, { sz: 0, momentum: [0], spinInversion: 1 }), at(space, "Sx", 3)];
  const parts = targetParts(O, chosen, 200);
  expect([parts.length, parts.reduce((sum, { dimension }) => sum + dimension, 0)]).toEqual([24, 2 * 792]);
  const [exact, lanczos] = ["exact", "lanczos"].map((method) => correlation(H, chosen, O, { times, method }).values);
  expectClose(exact, lanczos);
  // The ground state is a singlet, so S^x and S^z are alike.
  expectClose(exact, correlation(H, chosen, at(space, "Sz", 0), { times }).values);
});

test("long times: Lanczos agrees with the eigenbasis, and gives up rather than guess", () => {
  const { hamiltonian, sector: chosen, space } = xxz({ length: 8, disorder: 1 });
  const run = (options) => correlation(hamiltonian, chosen, at(space, "Sz", 2), options);
  for (const time of [40, 1e5]) {
    expectClose(run({ times: [time], method: "lanczos" }).values, run({ times: [time], method: "exact" }).values, 1e-8);
  }
  expect(run({ times: [1e9] }).method).toBe("exact");
  expect(() => run({ times: [40], method: "lanczos", maxSteps: 10 })).toThrow(ConvergenceError);
  expect(() => run({ times: [1e18] })).toThrow(CapacityError);
});

test.each([0.3, 2, "infinite"])("typical values at T = %s lie within their error bars as often as they should", (T) => {
  const { hamiltonian, sector: chosen, space } = xxz({ length: 8, disorder: 1 });
  const run = (options) =>
    correlation(hamiltonian, chosen, at(space, "S+", 2), { times: [1.5], temperature: T, ...options });
  const [exact] = run({}).values;
  const scores = range(40).flatMap((seed) => {
    const { values, errors } = run({ method: "typicality", samples: 16, exactLevels: 2, seed });
    return [0, 1].map((part) => (values[0][part] - exact[part]) / errors[0][part]);
  });
  const spread = Math.hypot(...scores) / Math.sqrt(scores.length);
  expect(spread).toBeGreaterThan(0.75);
  expect(spread).toBeLessThan(1.45);
});

test("empty sectors, annihilated states and bad input", () => {
  const space = ring(4);
  const [H, O] = [term(space, "S.S", { neighbors: 1 }), term(space, "S+")];
  for (const options of [{}, { temperature: 1 }, { temperature: "infinite", method: "typicality" }]) {
    expect(correlation(H, sector(space, { sz: 3 }), O, { times, ...options }).values).toEqual([]);
    expectClose(correlation(H, sector(space, { sz: 2 }), O, { times, ...options }).values, Array(8).fill(0), 0);
  }
  expect(() => correlation(H, sector(space), O, { times, temperature: -1 })).toThrow(/temperature cannot be negative/);
  expect(() => correlation(H, sector(space), O, { times: [Number.NaN] })).toThrow(/times\[0\]/);
  expect(() => correlation(term(space, "Sx"), sector(space, { sz: 0 }), O, { times })).toThrow(SymmetryError);
  const task = { kind: "correlation", operator: [{ op: "Sz", on: [[0]] }], times: [0], temperature: "infinite" };
  expect(() => runJob({ model: { name: "xxz", length: 24 }, task })).toThrow(/memory.*typicality/);
  expectClose(runJob({ model: { name: "xxz", length: 4 }, task }).values, [[0.25, 0]]);
});

test.each([
  [
    "electrons with a twist",
    hilbertSpace(chain(5, { twist: 0.7 }), electron()),
    { up: 2, down: 2 },
    "cup+ cup",
    "nup ndn",
    "cdn+",
  ],
  ["fermions", ring(10, fermion()), { particles: 4 }, "c+ c", "n", "c+"],
  ["blocked spins", ring(10), { exclude: [{ pattern: [0.5, 0.5], neighbors: 1 }], up: 3 }, "S+ S-", "Sz", "S+"],
])(
  "at infinite temperature, the momenta of %s add up to their whole sector",
  (_, space, options, hop, local, probe) => {
    const H = term(space, hop, { neighbors: 1, hc: true }).plus(term(space, local, { value: 2 }));
    const trace = (chosen) =>
      correlation(H, chosen, at(space, probe, 1), { times, temperature: "infinite" })
        .values.flat()
        .map((part) => part * chosen.dimension);
    const traces = range(space.layout.sites.length).map((k) => trace(sector(space, { ...options, momentum: [k] })));
    const total = traces.reduce((sum, one) => sum.map((part, i) => part + one[i]));
    expectClose(total, trace(sector(space, options)));
  },
);

test("one partner of an irrep stands for all if the operator is symmetric", () => {
  const space = hilbertSpace(square([3, 3]), spin());
  const [H, O] = [term(space, "S.S", { neighbors: 1 }), term(space, "Sz Sz", { neighbors: 1 })];
  const trace = (irrep) => {
    const chosen = sector(space, { sz: 0.5, momentum: [0, 0], ...(irrep && { irrep }) }, H);
    const { values } = correlation(H, chosen, O, { times: [1.3], temperature: "infinite" });
    return (values[0] ?? [0, 0]).map((part) => part * chosen.dimension * chosen.multiplicity);
  };
  expectClose(["A1", "A2", "B1", "B2", "E"].map(trace).reduce(add), trace());
});

test("a chain does not end where the longest time just meets the degree of its rule", () => {
  const one = hilbertSpace(1, spin());
  const [H, O] = [term(one, "Z", { value: -1 }), term(one, "X").plus(term(one, "Z"))];
  for (const ulps of range(40)) {
    const time = 2 - ulps ** 2 * Number.EPSILON;
    const { values } = correlation(H, sector(one), O, { times: [time], method: "lanczos" });
    expectClose(values[0], [1 + Math.cos(2 * time), -Math.sin(2 * time)]);
  }
});

test.each(["exact", "lanczos"])(
  "%s: a sector in which the terms of H cancel is one level, despite rounding",
  (method) => {
    const pairs = hilbertSpace(
      honeycomb([
        [1, 1],
        [-1, 2],
      ]),
      spin(),
    );
    const hopping = term(pairs, "S+ S-", { neighbors: 1, hc: true, value: -2 });
    const blocked = sector(pairs, { momentum: [1, 0], exclude: [{ pattern: [-0.5, -0.5], neighbors: 1 }] });
    const line = ring(6);
    const field = term(line, "Sz", { value: 0.1 });
    // The blocked sector has one spin down in two of its states, and two in the others.
    for (const [H, chosen, down] of [
      [hopping, blocked, 1.5],
      [field, sector(line, { sz: 0 }), 3],
    ]) {
      const found = range(6).map((site) => correlation(H, chosen, at(H.space, "S+", site), { times: [0], method }));
      expect(found[0].degeneracy).toBe(chosen.dimension);
      expectClose(found.map(({ values }) => values[0]).reduce(add), [down, 0]);
      expectClose(thermal(H, chosen, { temperatures: [0], method }).entropy, [Math.log(chosen.dimension)]);
    }
  },
);
