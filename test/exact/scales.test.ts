// Scales that lie far apart. The references are limits in closed form, or the same model without the large term.
import { describe, expect, test } from "vitest";
import {
  allEnergies,
  allStates,
  chain,
  correlation,
  electron,
  energyBounds,
  expectation,
  gapRatio,
  gibbsState,
  hilbertSpace,
  interiorEnergies,
  kagome,
  levels,
  lowestEnergies,
  lowestStates,
  runJob,
  sector,
  spectralFunction,
  spin,
  term,
  thermal,
  xxz,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../support/expect.js";

function hubbard(length, U) {
  const space = hilbertSpace(chain(length), electron());
  const hop = (op) => term(space, op, { value: -1, neighbors: 1, hc: true });
  const H = hop("cup+ cup")
    .plus(hop("cdn+ cdn"))
    .plus(term(space, "nup ndn", { value: U }));
  return { space, H, half: sector(space, { up: length / 2, down: length / 2 }), J: 4 / U };
}

/** Of the Heisenberg ring of 6: its singlet, and its triplet. The Hubbard ring has J times these, less J/4 a bond. */
const [SINGLET, TRIPLET] = [-1 - Math.sqrt(13) / 2, -1 - Math.sqrt(5) / 2];

describe.each([1e4, 1e5, 1e6])("the half-filled Hubbard ring at U = %d is the Heisenberg ring", (U) => {
  const { space, H, half, J } = hubbard(6, U);
  const inJ = (energies) => Array.from(energies, (energy) => energy / J + 6 / 4);
  const staggered = term(space, "Sz", { amplitude: { wave: [0.5] } });

  test.each([1, 2, 3])("in its levels and its bond, from the seed %i", (seed) => {
    expectClose(inJ(lowestEnergies(H, half, { seed }).energies), [SINGLET], 1e-3);
    const { energies, states, warnings } = lowestStates(H, half, { seed, count: 2 });
    expectClose(inJ(energies), [SINGLET, TRIPLET], 1e-6);
    expect(expectation(term(space, "S.S", { on: [[0, 1]] }), states[0])[0]).toBeCloseTo(SINGLET / 6, 3);
    expect(warnings).toBeUndefined();
  });

  test("in its spins and its lower bound", () => {
    const { energies, totalSpins } = levels(H, { sector: half, count: 2 });
    expectClose(inJ(energies), [SINGLET, TRIPLET], 1e-3);
    expect(totalSpins).toEqual([0, 1]);
    expectClose(inJ([energyBounds(H, half).min]), [SINGLET], 1e-2);
  });

  test("in all that is averaged over the ground level", () => {
    const ring = xxz({ length: 6 });
    const [frequency, broadening] = [TRIPLET - SINGLET, 0.1];
    const along = term(ring.hamiltonian.space, "Sz", { amplitude: { wave: [0.5] } });
    const [wanted] = spectralFunction(ring.hamiltonian, ring.sector, along, {
      frequencies: [frequency],
      broadening,
    }).values;
    const found = spectralFunction(H, half, staggered, { frequencies: [J * frequency], broadening: J * broadening });
    expect([found.degeneracy, found.warnings]).toEqual([1, undefined]);
    expect((J * found.values[0]) / wanted).toBeCloseTo(1, 2);
    for (const method of ["exact", "lanczos"]) {
      expectClose(thermal(H, half, { temperatures: [0, J / 100], method }).entropy, [0, 0], 1e-6);
      expect(correlation(H, half, staggered, { times: [0], method }).degeneracy).toBe(1);
    }
    expect(gibbsState(allStates(H, half), 0).weights[0]).toBe(1);
  });
});

test("where double precision cannot decide, each result says so", () => {
  const { space, H, half } = hubbard(4, 1e9);
  const operator = term(space, "Sz", { on: [[0]] });
  for (const { warnings } of [
    lowestEnergies(H, half),
    allEnergies(H, half),
    interiorEnergies(H, half, { target: 0 }),
    levels(H),
    thermal(H, half, { temperatures: [0] }),
    correlation(H, half, operator, { times: [0] }),
    spectralFunction(H, half, operator, { frequencies: [0], broadening: 1 }),
  ]) {
    expect(warnings[0]).toMatch(/sizes 1 and 1e\+9.*cannot be told apart/);
  }
});

test("a large constant merges no levels", () => {
  const { hamiltonian, sector: half } = xxz({ length: 8, disorder: 0.01 });
  const shifted = hamiltonian.plus(1e9);
  const [plain, moved] = [hamiltonian, shifted].map((H) => thermal(H, half, { temperatures: [0, 0.1] }).entropy);
  expectClose(moved, plain, 1e-5);
  expect(gapRatio([0, 1, 3].map((level) => 1e9 + level / 4096))).toBe(0.5);
});

test("a field that cancels against a constant leaves exactly nothing", () => {
  const { energy } = runJob({
    lattice: { kind: "triangular", size: [2, 2] },
    sites: { kind: "boson", maxOccupation: 2 },
    terms: [
      { op: "n", value: -1e9 },
      { op: "I", value: 4e9, on: [[0]] },
    ],
    sector: { particles: 4 },
    task: { kind: "evolve", initial: [1, 0, 1, 2], times: [0.3], method: "chebyshev" },
  });
  expect(Math.abs(energy[0])).toBe(0);
});

test("a doublet that is barely split keeps its symmetry, and is a close call at T = 0", () => {
  const space = hilbertSpace(chain(10, { boundary: "open" }), spin(0.5));
  const ising = (field) => term(space, "Z Z", { value: -1, neighbors: 1 }).plus(term(space, "X", { value: field }));
  // The splitting is 2(1 − h²)h¹⁰: 2e-7 and 2e-10.
  for (const seed of range(6)) {
    const [state] = lowestStates(ising(0.2), sector(space), { seed }).states;
    expect(Math.abs(expectation(term(space, "Z", { on: [[0]] }), state)[0])).toBeLessThan(1e-6);
  }
  const { entropy, warnings } = thermal(ising(0.1), sector(space), { temperatures: [0] });
  expect(entropy[0]).toBeCloseTo(Math.LN2, 12);
  expect(warnings).toEqual([expect.stringMatching(/2e-10 above the lowest is counted in the ground level/)]);
});

test("phases that rounding has blurred are warned of", () => {
  const { hamiltonian, sector: half } = xxz({ length: 4 });
  const at = (time) => correlation(hamiltonian, half, hamiltonian, { times: [time], method: "exact" }).warnings;
  expect(at(1e6)).toBeUndefined();
  expect(at(1e12)[0]).toMatch(/phases at the time 1000000000000 uncertain/);
});

describe("the entropy of hundreds of ground states", () => {
  const space = hilbertSpace(kagome([2, 2]), spin(0.5));
  const frustrated = (op) => term(space, op, { neighbors: 1 });
  const { energies } = allEnergies(frustrated("Sz Sz"), sector(space, { sz: 0 }));
  const countOf = (levels) => levels.filter((energy) => energy < levels[0] + 0.1).length;

  test("is exact for a diagonal H", () => {
    const { entropy } = thermal(frustrated("Sz Sz"), sector(space, { sz: 0 }), { temperatures: [0], samples: 2 });
    expect(countOf(energies)).toBeGreaterThan(200);
    expect(entropy[0]).toBeCloseTo(Math.log(countOf(energies)), 12);
  });

  test("is sampled for any other, within its error", () => {
    const whole = (op) => thermal(frustrated(op), sector(space), { temperatures: [0], samples: 32 });
    const [exact, sampled] = [whole("Sz Sz"), whole("Sx Sx")];
    expect(sampled.errors.entropy[0]).toBeGreaterThan(1e-4);
    expect(sampled.errors.entropy[0]).toBeLessThan(0.02);
    expect(Math.abs(sampled.entropy[0] - exact.entropy[0])).toBeLessThan(3 * sampled.errors.entropy[0]);
  });
});

test("on clustered levels, the automatic choice leaves POLFED for the dense solver in time", () => {
  const space = hilbertSpace(chain(11), spin(0.5));
  const H = term(space, "Sz Sz", { neighbors: 1, value: -1 }).plus(term(space, "Sx", { value: 1e-4 }));
  const { method, products } = interiorEnergies(H, sector(space), { count: 10, target: 0.2501 });
  expect(method).toBe("dense");
  expect(products).toBeLessThan(300_000);
});
