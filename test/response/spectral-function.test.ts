import { expect, test } from "vitest";
import {
  allStates,
  ConvergenceError,
  expectation,
  fermion,
  formatResult,
  lowestStates,
  runJob,
  sector,
  spectralFunction,
  term,
  xxz,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../support/expect.js";
import { at } from "../support/operators.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";
import { operatorOf } from "../support/response.js";
import { ring } from "../support/sectors.js";

const frequencies = [-1, 0, 0.3, 1, 2.2, 4];
const lorentzians = (poles, broadening) =>
  frequencies.map((omega) =>
    poles.reduce(
      (sum, [pole, weight]) => sum + (weight * broadening) / Math.PI / ((omega - pole) ** 2 + broadening ** 2),
      0,
    ),
  );
const PROBES = { "spin 1/2": "Sx", "spin 1": "S+", fermions: "c", bosons: "b+", electrons: "cup+", "t-J": "cdn" };

test.each(Object.keys(PROBES))("the spectrum of %s is the Lehmann sum over the whole space", (name) => {
  for (const seed of range(8)) {
    const { space, hamiltonian, options, whole } = randomProblem(FAMILIES[name], seed);
    const count = whole.sites.length;
    const wave = (x) => [Math.cos((2 * Math.PI * x) / count), Math.sin((2 * Math.PI * x) / count)];
    const terms = range(seed % 2 ? count : 1).map((x) => ({ op: PROBES[name], on: [[x]], value: wave(x) }));
    const chosen = sector(space, options);
    const [own, all] = [chosen, sector(space)].map((where) => allStates(hamiltonian, where));
    const ground = own.states.filter((_, n) => own.energies[n] < own.energies[0] + 1e-9);
    const matrix = whole.matrix(terms);
    const poles = ground.flatMap((state) => {
      const image = matrix.apply(range(whole.size).map((configuration) => state.amplitude(configuration)));
      return all.states.map(({ amplitudes }, m) => {
        let [re, im] = [0, 0];
        for (const [i, [x, y]] of image.entries()) {
          const [a, b] = amplitudes.at(i);
          [re, im] = [re + a * x + b * y, im + a * y - b * x];
        }
        return [all.energies[m] - own.energies[0], (re ** 2 + im ** 2) / ground.length];
      });
    });
    const found = spectralFunction(hamiltonian, chosen, operatorOf(space, terms), { frequencies, broadening: 0.1 });
    expect(found.degeneracy).toBe(ground.length);
    expectClose(found.values, ground.length > 0 ? lorentzians(poles, 0.1) : [], 1e-7);
  }
});

test("the poles give the values, the static structure factor and the f-sum rule", () => {
  const [length, q] = [14, (2 * Math.PI * 3) / 14];
  const space = ring(length);
  const [H, chosen] = [term(space, "S.S", { neighbors: 1 }), sector(space, { sz: 0, momentum: [7] })];
  const wave = (x) => [Math.cos(q * x), Math.sin(q * x)].map((part) => part / Math.sqrt(length));
  const O = operatorOf(
    space,
    range(length).map((x) => ({ op: "Sz", on: [[x]], value: wave(x) })),
  );
  const { values, poles, weights, totalWeight, groundEnergy } = spectralFunction(H, chosen, O, {
    frequencies,
    broadening: 0.05,
  });
  const moment = (power) => weights.reduce((sum, weight, j) => sum + weight * poles[j] ** power, 0);
  const [structure] = expectation(O.adjoint().times(O), lowestStates(H, chosen).states[0]);
  expectClose([moment(0), totalWeight], [structure, structure]);
  expectClose([moment(1)], [((-2 * groundEnergy) / 3 / length) * (1 - Math.cos(q))]);
  expectClose(
    values,
    lorentzians(
      [...poles].map((pole, j) => [pole, weights[j]]),
      0.05,
    ),
  );
});

test("the tolerance bounds the relative error of each value, or the call fails", () => {
  const { hamiltonian, sector: chosen, space } = xxz({ length: 12, disorder: 1 });
  const run = (options) =>
    spectralFunction(hamiltonian, chosen, at(space, "Sz", 0), { frequencies, broadening: 0.05, ...options });
  const [tight, loose] = [run({ tolerance: 1e-13 }), run({ tolerance: 1e-3 })];
  expect(loose.steps).toBeLessThan(tight.steps);
  expectClose(
    loose.values.map((value, i) => value / tight.values[i]),
    Array(6).fill(1),
    1e-3,
  );
  expect(() => run({ maxSteps: 20 })).toThrow(ConvergenceError);
  expect(() => run({ broadening: 0 })).toThrow(/broadening/);
});

test("a ferromagnet's whole multiplet is averaged over, in any units", () => {
  const space = ring(10);
  for (const unit of [1, 1e-20, 1e20]) {
    const H = term(space, "S.S", { neighbors: 1, value: -unit });
    const found = spectralFunction(H, sector(space), term(space, "Sz"), { frequencies: [0], broadening: 0.1 * unit });
    expect(found.degeneracy).toBe(11);
    expectClose([found.values[0] * unit, found.totalWeight], [10 / (0.1 * Math.PI), 10], 1e-7);
  }
});

test("an annihilated ground state, an empty target, an exhausted Krylov space and an empty sector", () => {
  const space = ring(4);
  const H = term(space, "S.S", { neighbors: 1 });
  const run = (sz, O) => spectralFunction(H, sector(space, { sz }), O, { frequencies, broadening: 0.1 });
  expectClose(run(0, term(space, "Sz")).values, Array(6).fill(0), 1e-20);
  expectClose(run(0, term(space, "S+")).values, Array(6).fill(0), 1e-20);
  expectClose(run(2, term(space, "S+")).values, Array(6).fill(0), 0);
  const magnon = run(2, at(space, "S-", 0));
  expectClose([magnon.poles, magnon.weights, [magnon.steps]], [[-2, -1, 0], [0.25, 0.5, 0.25], [3]]);
  expect(run(3, term(space, "S-")).values).toHaveLength(0);
});

test("the task prints its values", () => {
  const task = { kind: "spectralFunction", operator: [{ op: "Sz", on: [[0]] }], frequencies: [1], broadening: 0.5 };
  const result = runJob({ model: { name: "xxz", length: 2, boundary: "open" }, task });
  expectClose([result.values, result.poles], [[0.25 / (0.5 * Math.PI)], [1]]);
  expect(formatResult(result)).toMatch(/1 +0\.159154943092/);
});

test("a particle added to the vacuum has the band's energies, in joules too", () => {
  const [space, t] = [ring(4, fermion()), 1.6e-22];
  const H = term(space, "c+ c", { value: -t, neighbors: 1, hc: true });
  const found = spectralFunction(H, sector(space, { particles: 0 }), at(space, "c+", 0), {
    frequencies: [0],
    broadening: t / 10,
  });
  expectClose(
    found.poles.map((pole) => pole / t),
    [-2, 0, 2],
  );
  expectClose(found.weights, [0.25, 0.5, 0.25]);
});
