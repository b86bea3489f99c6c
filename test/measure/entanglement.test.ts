import { expect, test } from "vitest";
import {
  CapacityError,
  chain,
  electron,
  entanglementEntropy,
  entanglementSpectrum,
  entropyProfile,
  expectation,
  fermion,
  hilbertSpace,
  InputError,
  lowestStates,
  MixedState,
  participationEntropy,
  projectState,
  reducedDensityMatrix,
  renyiEntropy,
  State,
  sector,
  term,
  Vector,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { BruteForce, bosonSite, electronSite, fermionSite, spinSite } from "../support/brute-force.js";
import { expectClose } from "../support/expect.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";
import { ring } from "../support/sectors.js";
import { entriesOf, randomState, tracedOut, wholeVector } from "../support/states.js";

const shannon = (values) => values.reduce((total, p) => (p > 1e-14 ? total - p * Math.log(p) : total), 0);
const powerSum = (values, order) => values.reduce((total, p) => total + p ** order, 0);

function expectReduced(state, sites, dense) {
  expectClose(entriesOf(reducedDensityMatrix(state, sites)), entriesOf(dense), 1e-12);
  const values = dense
    .eigenvalues()
    .filter((p) => p > 1e-14)
    .reverse();
  expectClose(entanglementSpectrum(state, sites).probabilities, values, 1e-12);
  expectClose(
    [entanglementEntropy(state, sites), ...[2, 0.5, 0, Infinity].map((order) => renyiEntropy(state, sites, order))],
    [
      shannon(values),
      -Math.log(powerSum(values, 2)),
      2 * Math.log(powerSum(values, 0.5)),
      Math.log(values.length),
      -Math.log(values[0]),
    ],
  );
}

function expectAllCuts(chosen, whole, seed) {
  const random = new Random(seed);
  const state = randomState(chosen, seed, seed % 2 === 0);
  const count = whole.sites.length;
  for (const length of [0, 1, 2, count - 1]) {
    const shuffled = range(count)
      .map((site) => [random.uniform(0, 1), site])
      .sort(([a], [b]) => a - b);
    const sites = shuffled.slice(0, length).map(([, site]) => site);
    expectReduced(state, sites, tracedOut(state, whole, sites));
  }
  const shares = wholeVector(state, whole).map(([x, y]) => x * x + y * y);
  expectClose(
    [1, 2, Infinity].map((order) => participationEntropy(state, { order })),
    [shannon(shares), -Math.log(powerSum(shares, 2)), -Math.log(Math.max(...shares))],
  );
}

test.each(Object.keys(FAMILIES))("reduced states of %s are those of the whole vector", (name) => {
  const problems = range(8).map((seed) => randomProblem(FAMILIES[name], seed));
  const filled = problems.filter(({ space, options }) => sector(space, options).dimension > 0);
  expect(filled.length).toBeGreaterThan(2);
  for (const [seed, { space, options, whole }] of filled.entries()) expectAllCuts(sector(space, options), whole, seed);
});

test.each([
  ["a twist on fermions", fermionSite(), 6, { particles: 3, momentum: [1] }, 0.7],
  ["a twist with real characters", bosonSite(2), 4, { particles: 3, momentum: [0] }, 1.9],
  ["a twist on electrons", electronSite(), 3, { up: 2, down: 1, momentum: [2] }, -0.4],
  ["an exclusion", spinSite(0.5), 7, { exclude: [{ pattern: [0.5, 0.5], neighbors: 1 }], momentum: [2] }],
  [
    "a predicate",
    spinSite(1),
    4,
    { where: (digits) => digits[0] !== digits[2] || digits[1] !== digits[3], momentum: [1] },
  ],
  ["a parity", fermionSite(), 6, { parity: -1, reflection: -1 }],
  ["particle-hole symmetry", fermionSite(), 6, { particles: 3, particleHole: 1, momentum: [0] }],
  ["a dipole", spinSite(1), 4, { sz: 0, multipoles: [{ weights: [0.1, 0.2, 0.3, 0.4], value: 0 }] }],
  ["a loose multipole", spinSite(0.5), 6, { multipoles: [{ weights: [1, 2, 3, 4, 5, 6], value: 0, atol: 2 }] }],
])("reduced states are right with %s", (_, site, length, options, twist = 0) => {
  const chosen = sector(hilbertSpace(chain(length, { twist }), site.type), options);
  for (const seed of [1, 2]) expectAllCuts(chosen, new BruteForce(new Array(length).fill(site)), seed);
});

test("the reduced state of fermions gives their correlations, in any order of the sites", () => {
  const space = ring(6, fermion());
  const state = randomState(sector(space, { parity: 1 }), 3);
  const rho = reducedDensityMatrix(state, [4, 1]);
  expectClose(rho.at(2, 1), expectation(term(space, "c+ c", { on: [[4, 1]] }), state));
  expectClose(rho.at(0, 3), expectation(term(space, "c+ c+", { on: [[4, 1]] }), state));
});

test("a mixture of sectors has the weighted sum of their reduced states", () => {
  const [space, whole] = [ring(6, fermion()), new BruteForce(new Array(6).fill(fermionSite()))];
  const options = [{ particles: 3, momentum: [1] }, { particles: 3, momentum: [1] }, { particles: 2 }, { parity: 1 }];
  const states = options.map((stated, seed) => randomState(sector(space, stated), seed, seed < 2));
  for (const weights of [
    [0.25, 0.75, 0, 0],
    [0.1, 0.2, 0.7, 0],
    [0.1, 0.2, 0.3, 0.4],
  ]) {
    const parts = states.map((state, n) => tracedOut(state, whole, [5, 0, 2]).scaled(weights[n]));
    expectReduced(
      new MixedState(weights, states),
      [5, 0, 2],
      parts.reduce((a, b) => a.plus(b)),
    );
  }
});

test.each([
  [8, 1.0511658766],
  [12, 1.1842237418],
])("the Heisenberg ring of %i has its half-chain entropy", (length, entropy) => {
  const space = ring(length);
  const chosen = sector(space, { sz: 0, momentum: [0], reflection: 1, spinInversion: 1 });
  const [ground] = lowestStates(term(space, "S.S", { neighbors: 1 }), chosen).states;
  expectClose([entanglementEntropy(ground, range(length / 2))], [entropy]);
  expectClose(
    [1 - 1e-12, 1 + 1e-12].map((order) => renyiEntropy(ground, range(length / 2), order)),
    [entropy, entropy],
  );
  // The singlet's levels come in multiplets of the half chain's spin.
  const { blocks } = entanglementSpectrum(ground, range(length / 2));
  expect(blocks.map(({ charges }) => charges.sz)).toEqual(range(length / 2 + 1).map((up) => up - length / 4));
  const [zero, one] = blocks.slice(length / 4);
  expectClose([zero.probabilities[1]], [one.probabilities[0]]);
});

test("a product state with complex amplitudes has no entropy, whatever its norm", () => {
  const state = new State(sector(ring(2)), new Vector(4, true, Float64Array.of(1, 0, 0, 1, 0, 1, -1, 0)));
  expectClose(entropyProfile(state), [0, 0, 0], 1e-14);
  expectClose(entriesOf(reducedDensityMatrix(state, [0])), [2, 0, 0, -2, 0, 2, 2, 0]);
});

test.each([60, 64])("one fermion on %i sites is cut without the whole space", (length) => {
  const space = ring(length, fermion());
  const uneven = randomState(sector(space, { particles: 1 }), 5, false);
  const weight = (end) => powerSum([...uneven.amplitudes.data.slice(0, end)], 2);
  expectClose(
    entropyProfile(uneven),
    range(length + 1).map((end) => shannon([weight(end), 1 - weight(end)])),
  );
  const wave = randomState(sector(space, { particles: 1, momentum: [7] }), 5);
  expectClose([entanglementEntropy(wave, "odd"), participationEntropy(wave)], [Math.LN2, Math.log(length)]);
  expect(participationEntropy(wave, { basis: "sector" })).toBeCloseTo(0, 12);
  expect(() => reducedDensityMatrix(wave, "odd")).toThrow(CapacityError);
});

test("a large state has the same entropy on both sides, and without its group", () => {
  const space = ring(18);
  const state = randomState(sector(space, { sz: 0, momentum: [5] }), 1);
  const plain = projectState(state, sector(space, { sz: 0 }));
  const sites = [0, 1, 3, 4, 8, 9, 13, 17];
  const rest = range(18).filter((site) => !sites.includes(site));
  const entropy = entanglementEntropy(state, sites);
  expect(entropy).toBeGreaterThan(5);
  expectClose([entanglementEntropy(plain, sites), entanglementEntropy(state, rest)], [entropy, entropy]);
});

test("blocks name every charge", () => {
  const state = randomState(sector(ring(2, electron()), { up: 1, down: 1 }), 1);
  const { blocks } = entanglementSpectrum(state, [1]);
  expect(blocks.map(({ charges }) => [charges.up, charges.down])).toEqual([
    [0, 0],
    [0, 1],
    [1, 0],
    [1, 1],
  ]);
  expectClose(
    blocks.map(({ probabilities }) => probabilities),
    range(4).map((row) => reducedDensityMatrix(state, [1]).at(row, row)[0]),
  );
});

test("bad input is refused", () => {
  const chosen = sector(ring(4), { sz: 0 });
  const state = randomState(chosen, 1);
  expect(() => entanglementEntropy(state, [0, 4])).toThrow(/sites\[1\] must be an integer from 0 to 3/);
  expect(() => entanglementEntropy(state, [1, 1])).toThrow(/twice/);
  expect(() => entanglementEntropy(state)).toThrow(InputError);
  expect(() => entanglementEntropy(state.amplitudes, [0])).toThrow(/State or a MixedState/);
  expect(() => renyiEntropy(state, [0], -1)).toThrow(/order/);
  expect(() => entanglementEntropy(new State(chosen, new Vector(6, false)), [0])).toThrow(/norm 0/);
});
