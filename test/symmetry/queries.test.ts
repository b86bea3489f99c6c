import { describe, expect, test } from "vitest";
import { boson, chain, electron, fermion, hilbertSpace, sector, spin, symmetriesCommute } from "../../src/index.js";
import { multiply } from "../../src/math/complex.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../support/expect.js";
import { listed, ring } from "../support/sectors.js";

const norms = (chosen) => listed(chosen).map((state) => chosen.orbit(state).norm);

describe("known answers of SymBasis.jl and ED_sectors", () => {
  test("with a unit cell", () => {
    expect(sector(ring(8), { shift: { cell: 2, k: 1 } }).dimension).toBe(60);
    const charges = [{ of: "up", sites: "even", value: 2 }];
    expect(listed(sector(ring(4), { charges, shift: { cell: 2, k: 0 } }))).toEqual([5, 7, 15]);
    const reversed = (cell) => sector(ring(10), { reversal: { cell, value: 1 } }).orbit(137).configurations;
    expect([1, 2].map(reversed)).toEqual([
      [137n, 580n],
      [137n, 392n],
    ]);
    const flips = ["even", "odd"].map((sites) => ({ sites, value: -1 }));
    const chosen = sector(ring(12), { flips, shift: { cell: 2, k: 1 } });
    expect([chosen.orbit(5).configurations.length, chosen.dimension]).toEqual([24, 170]);
  });

  test("norms", () => {
    expect(norms(sector(ring(4), { momentum: [0] }))).toEqual([16, 4, 4, 8, 4, 16]);
    expect(norms(sector(ring(4), { momentum: [1] }))).toEqual([4, 4, 4]);
    expect(norms(sector(ring(4, spin(1)), { sz: 0, momentum: [0], reflection: 1 }))).toEqual([16, 8, 16, 32, 64]);
    expect(sector(ring(4), { momentum: [1] }).orbit(5).norm).toBe(0);
    expect(sector(ring(4), { sz: 0, momentum: [0] }).orbit(1).norm).toBe(0);
  });

  test("dimensions", () => {
    const size = (k, spinInversion) => sector(ring(8), { sz: 0, momentum: [k], spinInversion }).dimension;
    expect(range(8).map((k) => size(k, 1) + size(k, -1))).toEqual([10, 8, 9, 8, 10, 8, 9, 8]);
    const steps = (space, charges) =>
      [{}, { momentum: [0] }, { momentum: [0], reflection: 1 }].map(
        (step) => sector(space, { ...charges, ...step }).dimension,
      );
    expect(steps(ring(12), { sz: 0 })).toEqual([924, 80, 50]);
    expect(steps(ring(6, electron()), { up: 3, down: 3 })).toEqual([400, 68, 38]);
    expect(steps(ring(8, boson(2)), { particles: 8 })).toEqual([1107, 142, 84]);
    const full = { sz: 0, momentum: [0], reflection: 1, spinInversion: 1 };
    expect([8, 12].map((length) => sector(ring(length), full).dimension)).toEqual([7, 35]);
  });

  test("multipoles", () => {
    const states = (rank, value) => listed(sector(ring(4), { multipoles: [{ weights: [1, 2, 3, 4], rank, value }] }));
    expect([states(1, 0), states(2, 1)]).toEqual([[6, 9], [8]]);
  });
});

test.each([0, 0.7])("an orbit's phases are the amplitudes of its basis state, with the twist %d", (twist) => {
  const chosen = sector(hilbertSpace(chain(6, { twist }), fermion()), { momentum: [2] });
  for (const configuration of range(64)) {
    const { configurations, phases, norm } = chosen.orbit(configuration);
    const location = chosen.locate(configuration);
    expect(norm).toBe(location ? 36 / location.orbitSize : 0);
    if (!location) continue;
    expect(configurations[0]).toBe(location.representative);
    for (const [i, image] of configurations.entries())
      expectClose(multiply(phases[i], chosen.locate(image).phase), location.phase);
  }
});

test("the quantum numbers are data", () => {
  expect(sector(ring(4), { sz: 0, parity: 1, momentum: [1] }).quantumNumbers).toEqual({
    charges: [
      { name: "sz", value: 0 },
      { name: "parity", value: 0, modulus: 2 },
    ],
    generators: [{ name: "momentum", map: [1, 2, 3, 0], eigenvalue: [0, -1] }],
  });
});

test("symmetries commute or not, signs included", () => {
  expect(symmetriesCommute(ring(6), { momentum: [1] }, { spinInversion: 1, sz: 0 })).toBe(true);
  expect(symmetriesCommute(ring(6), { momentum: [0] }, { reflection: 1 })).toBe(false);
  expect(symmetriesCommute(ring(6), { sz: 1 }, { spinInversion: 1 })).toBe(false);
  const tests = [(d) => d[0] === d[5], (d) => d[0] === d[4]];
  expect(tests.map((where) => symmetriesCommute(ring(6), { where }, { reflection: 1 }))).toEqual([true, false]);
  const withHoles = (length) =>
    symmetriesCommute(hilbertSpace(length, electron()), { spinInversion: 1 }, { particleHole: 1 });
  expect([2, 3].map(withHoles)).toEqual([true, false]);
});

test("sectors are equal if their bases are, however they were stated", () => {
  const same = (a, b) => sector(ring(6), a).equals(sector(ring(6), b));
  const where = (digits) => digits[0] === 1;
  expect(same({ sz: 0, momentum: [1] }, { up: 3, shift: { cell: 1, k: 7 } })).toBe(true);
  expect(same({ where }, { where })).toBe(true);
  expect([same({ sz: 1 }, { sz: -1 }), same({ momentum: [1] }, { momentum: [5] }), same({ where }, {})]).toEqual([
    false,
    false,
    false,
  ]);
  expect(sector(ring(6)).equals(sector(ring(6, fermion())))).toBe(false);
});

test.each([
  [32, 2],
  [21, 4],
  [21, 6],
])("states of %i sites of at most %i bosons are exact beyond 32 bits", (length, most) => {
  const powers = range(length).map((site) => BigInt(most + 1) ** BigInt(site));
  expect([...sector(ring(length, boson(most)), { particles: 1 }).states()]).toEqual(powers);
  const where = (digits) => digits[10] + digits[length - 1] === 1;
  expect([...sector(ring(length, boson(most)), { particles: 1, where }).states()]).toEqual([powers[10], powers.at(-1)]);
});
