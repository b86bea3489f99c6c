import { expect, test } from "vitest";
import {
  allStates,
  chain,
  correlationMatrix,
  densityMatrix,
  electron,
  expectation,
  expectations,
  fermion,
  gapRatio,
  gibbsState,
  hilbertSpace,
  honeycomb,
  levelStatistics,
  lowestStates,
  Matrix,
  MixedState,
  sector,
  spin,
  structureFactor,
  term,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { OperatorFamily } from "../../src/measure/operator-family.js";
import { BruteForce, Dense, electronSite, fermionSite } from "../support/brute-force.js";
import { expectClose } from "../support/expect.js";
import { FAMILIES, randomProblem } from "../support/random-models.js";
import { ring } from "../support/sectors.js";
import { entriesOf, randomState, sandwich, wholeVector } from "../support/states.js";

function expectCorrelations(state, whole, op) {
  const [vector, sites] = [wholeVector(state, whole), range(whole.sites.length)];
  const pairs = op === "S.S" ? ["Sx", "Sy", "Sz"].map((name) => [name, name]) : [op];
  const local = (names, site) => whole.matrix([{ op: names, on: [names.split(" ").map(() => site)] }]);
  const factors = pairs.map((pair) => pair.map((names) => sites.map((site) => local(names, site))));
  const centred = (matrix) =>
    matrix.plus(
      Dense.identity(whole.size),
      sandwich(matrix, vector).map((x) => -x),
    );
  for (const connected of [false, true]) {
    const used = connected ? factors.map((pair) => pair.map((list) => list.map(centred))) : factors;
    const wanted = sites.map((i) =>
      sites.map((j) =>
        sandwich(
          used.map(([a, b]) => a[i].times(b[j])).reduce((x, y) => x.plus(y)),
          vector,
        ),
      ),
    );
    expectClose(entriesOf(correlationMatrix(state, op, { connected })), wanted);
  }
}

test.each(Object.keys(FAMILIES))("expectations and correlations of %s are those of dense matrices", (name) => {
  const family = FAMILIES[name];
  const problems = range(6).map((seed) => randomProblem(family, seed));
  const filled = problems.filter(({ space, options }) => sector(space, options).dimension > 0).slice(0, 3);
  expect(filled).toHaveLength(3);
  const ops = [...family.conserving, ...family.breaking].filter((op) => op.length < 12);
  const pairs = ops.map((op) => op.split(" ")).filter(({ length }) => length === 2);
  for (const [seed, { space, options, whole }] of filled.entries()) {
    const states = [false, true].map((complex) => randomState(sector(space, options), seed, complex));
    for (const op of ops) {
      const placed = { value: [0.3, -0.8], on: [op.split(" ").map((_, i) => (2 * i + seed) % whole.sites.length)] };
      const wanted = states.map((state) => sandwich(whole.matrix([{ op, ...placed }]), wholeVector(state, whole)));
      const operator = term(space, op, placed);
      expectClose(expectations(operator, states), wanted);
      expectClose(
        expectation(operator, new MixedState([0.25, 0.75], states)),
        [0, 1].map((part) => 0.25 * wanted[0][part] + 0.75 * wanted[1][part]),
      );
    }
    expectCorrelations(states[1], whole, pairs[(2 * seed) % pairs.length]);
  }
});

test("correlations are right under a twist, particle-hole symmetry and spin inversion", () => {
  const fermions = new BruteForce(new Array(4).fill(fermionSite()));
  const twisted = hilbertSpace(chain(4, { twist: 0.9 }), fermion());
  expectCorrelations(randomState(sector(twisted, { particles: 2, momentum: [1] }), 1), fermions, ["c+", "c"]);
  const selfConjugate = randomState(sector(ring(4, fermion()), { particleHole: 1, reflection: 1 }), 2);
  for (const op of [
    ["c+", "c"],
    ["n", "n"],
    ["c", "c"],
  ])
    expectCorrelations(selfConjugate, fermions, op);
  const electrons = randomState(sector(ring(3, electron()), { spinInversion: -1, momentum: [1] }), 3);
  for (const op of ["S.S", ["cup+ cdn+", "cdn cup"], ["Sy", "nup"]]) {
    expectCorrelations(electrons, new BruteForce(new Array(3).fill(electronSite())), op);
  }
});

test("a ring measures one pair for each distance", () => {
  const space = hilbertSpace(chain(8, { twist: 0.4 }), fermion());
  const family = new OperatorFamily(
    range(64).map((n) => [n % 8, n >> 3]),
    (sites) => term(space, "c+ c", { on: [sites] }),
  );
  const relations = family.relations(sector(space, { particles: 3, momentum: [1] }));
  expect(new Set(relations.map(({ source }) => source)).size).toBe(5);
});

test("the structure factor of c+ c is the occupation of each momentum", () => {
  const wave = randomState(sector(ring(6, fermion()), { particles: 1, momentum: [1] }), 1);
  expectClose(
    structureFactor(
      wave,
      "c+ c",
      range(6).map((m) => [m / 6]),
    ),
    range(6).map((m) => [Number(m === 1), 0]),
  );
});

test("a singlet on the honeycomb has no uniform moment, and its staggered one lies outside the first zone", () => {
  const space = hilbertSpace(honeycomb([2, 2]), spin());
  const [ground] = lowestStates(term(space, "S.S", { neighbors: 1 }), sector(space, { sz: 0 })).states;
  const staggered = term(space, "Sz", { sublattices: [0] }).minus(term(space, "Sz", { sublattices: [1] }));
  // Between the sublattices, q = (1, 0) has the phase 2π/3: the weight of the staggered moment is sin²(π/3).
  const [moment] = expectation(staggered.power(2), ground);
  expectClose(
    structureFactor(ground, "S.S", [
      [0, 0],
      [1, 0],
    ]),
    [0, 0, (3 * 0.75 * moment) / 8, 0],
  );
});

test("the Gibbs state of one spin follows tanh at any temperature", () => {
  const space = hilbertSpace(1, spin());
  const field = term(space, "Y");
  const levels = allStates(field.plus(1e4), sector(space));
  for (const temperature of [0, 1e-300, 0.7, Infinity]) {
    const [thermal, mean] = [gibbsState(levels, temperature), -Math.tanh(1 / temperature)];
    expectClose(expectation(field, thermal), [mean, 0]);
    // Row 1 is up, and ⟨↓|Y|↑⟩ = i.
    expectClose(entriesOf(densityMatrix(thermal)), [0.5, 0, 0, mean / 2, 0, -mean / 2, 0.5, 0]);
    expectClose(expectation(field, MixedState.fromMatrix(sector(space), densityMatrix(thermal))), [mean, 0]);
  }
  expect(() => gibbsState(levels, -1)).toThrow(/temperature/);
  expect(() => MixedState.fromMatrix(sector(space), new Matrix(2, 2, false, Float64Array.of(1, 2, 2, 1)))).toThrow(
    /negative/,
  );
  expect(() => new MixedState([1, -1], levels.states)).toThrow(/weights\[1\]/);
});

test("a connected correlation in a mixture subtracts the means of the whole mixture", () => {
  const space = ring(3);
  const mixed = new MixedState(
    [0.5, 0.5],
    [1.5, -1.5].map((sz) => randomState(sector(space, { sz }), 1)),
  );
  expectClose(
    entriesOf(correlationMatrix(mixed, "Z Z", { connected: true, sites: [2, 0] })),
    range(4).map(() => [1, 0]),
  );
  expect(() => correlationMatrix(mixed, "Z")).toThrow(/two operators/);
  expect(() => densityMatrix(mixed)).toThrow(/one sector/);
  expectClose(densityMatrix(new MixedState([0, 1], mixed.states)).at(0, 0), [1, 0]);
});

test("equal gaps give 1, zero gaps give 0, and degeneracies are counted", () => {
  expect(gapRatio([3, 0, 1])).toBe(0.5);
  expect(gapRatio(Float64Array.of(0, 10, 20, 30))).toBe(1);
  const { ratios, degeneracies } = levelStatistics([1, 1 + 2e-16, 1 + 7e-16, 2, 4]);
  expectClose([ratios, degeneracies], [0, 0, 0.5, 2]);
  expect(levelStatistics([1, 1])).toMatchObject({ gapRatio: null, degeneracies: 1 });
  expect(levelStatistics([]).gapRatio).toBeNull();
  expect(() => gapRatio([0, 1])).toThrow(/at least 3 levels, not 2/);
  expect(() => gapRatio([0, 1, Number.NaN])).toThrow(/energies\[2\]/);
});
