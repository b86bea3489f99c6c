import { describe, expect, test } from "vitest";
import {
  boson,
  CapacityError,
  chain,
  electron,
  fermion,
  hilbertSpace,
  InputError,
  SymmetryError,
  sector,
  spin,
  square,
} from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../support/expect.js";

const ring = (length, site = spin()) => hilbertSpace(chain(length), site);
const shift = (length, step, k) => ({ map: range(length).map((i) => (i + step) % length), k });
const listed = (chosen) => [...chosen.states()].map(Number);

describe("known dimensions", () => {
  test.each([
    [ring(8), { momentum: [1] }, 30],
    [ring(8), { permutations: [shift(8, 2, 1)] }, 60],
    [ring(8), { up: 3, momentum: [2] }, 7],
    [ring(3, spin(1)), { momentum: [0] }, 11],
    [ring(3, spin(1)), { momentum: [1] }, 8],
    [ring(2, spin(2)), { reflection: -1 }, 10],
    [ring(2, spin(1)), { sz: 0, spinInversion: 1 }, 2],
    [ring(2, spin(1)), { sz: 0, spinInversion: -1 }, 1],
    [ring(10), { exclude: [{ pattern: [0.5, 0.5], neighbors: 1 }] }, 123],
    [hilbertSpace(chain(10, { boundary: "open" }), spin()), { exclude: [{ pattern: [0.5, 0.5], neighbors: 1 }] }, 144],
    [ring(7), { sz: 0 }, 0],
    [ring(12), { sz: 6, momentum: [1] }, 0],
  ])("%s with %j", (space, options, dimension) => {
    expect(sector(space, options).dimension).toBe(dimension);
    expect(sector(space, options).states().length).toBe(dimension);
  });

  test.each([
    [ring(8), { sz: 0 }, [70, 10, 8]],
    [ring(16), { sz: 0 }, [12870, 810, 440]],
    [ring(8, fermion()), { particles: 4 }, [70, 9, 6]],
    [ring(12, fermion()), { particles: 6 }, [924, 76, 33]],
    [ring(16, fermion()), { particles: 8 }, [12870, 809, 422]],
    [ring(4, electron()), { up: 2, down: 2 }, [36, 10, 6]],
    [ring(8, electron()), { up: 4, down: 4 }, [4900, 618, 318]],
    [ring(6, boson(2)), { particles: 6 }, [141, 26, 18]],
    [ring(12, boson(2)), { particles: 12 }, [73789, 6166, 3179]],
  ])("%s with %j, then k = 0, then a reflection", (space, charges, dimensions) => {
    const steps = [{}, { momentum: [0] }, { momentum: [0], reflection: 1 }];
    expect(steps.map((step) => sector(space, { ...charges, ...step }).dimension)).toEqual(dimensions);
  });

  test("sectors far too large to list are counted exactly", () => {
    expect(sector(ring(64), { sz: 0 }).exactDimension).toBe(1832624140942590534n);
    expect(sector(ring(64)).exactDimension).toBe(2n ** 64n);
    // On a ring of prime length, every orbit but the two uniform ones is whole.
    expect(sector(ring(61), { momentum: [5] }).exactDimension).toBe((2n ** 61n - 2n) / 61n);
    expect(sector(ring(32), { sz: 0, momentum: [0], reflection: 1, spinInversion: 1 }).dimension).toBe(4707969);
    expect(() => sector(ring(60), { sz: 0 }).states()).toThrow(CapacityError);
  });
});

describe("representatives", () => {
  test("are the smallest of their orbits, with the orbits' sizes", () => {
    const chosen = sector(ring(4), { momentum: [0] });
    expect(listed(chosen)).toEqual([0, 1, 3, 5, 7, 15]);
    expect(listed(chosen).map((state) => chosen.locate(state).orbitSize)).toEqual([1, 4, 4, 2, 4, 1]);
    expect(listed(sector(ring(4), { momentum: [1] }))).toEqual([1, 3, 7]);
    const ternary = listed(sector(ring(4, spin(1)), { sz: 0, momentum: [0], reflection: 1 }));
    expect(ternary.map((state) => state.toString(3).padStart(4, "0"))).toEqual([
      "0022",
      "0112",
      "0121",
      "0202",
      "1111",
    ]);
  });

  test("a configuration is located with its phase", () => {
    const chosen = sector(ring(4), { momentum: [1] });
    // Three steps take site 1 to site 0, and each has the weight e^{2πi/4}.
    const { phase, ...place } = chosen.locate(0b0010);
    expect(place).toEqual({ representative: 1n, index: 0, orbitSize: 4 });
    expectClose(phase, [0, -1]);
    expect(chosen.locate(0b0101)).toBeUndefined();
    expect(() => chosen.locate(16)).toThrow(/from 0 to 15/);
  });

  test("with no group, the index comes from counting", () => {
    const chosen = sector(ring(50), { up: 25 });
    expect(chosen.locate((2n ** 25n - 1n) << 25n).index).toBe(chosen.dimension - 1);
    expect(chosen.locate(1)).toBeUndefined();
  });

  test("images that agree in their top 32 bits are told apart", () => {
    const turn = (word, steps) => BigInt.asUintN(64, (word << steps) | (word >> (64n - steps)));
    const least = (word) => BigUint64Array.from(range(64), (steps) => turn(word, BigInt(steps))).sort()[0];
    const words = sector(ring(64), { up: 3 }).states();
    const chosen = sector(ring(64), { up: 3, momentum: [0] });
    const sample = [...words].filter((word) => word & 1n);
    expect(chosen.states()).toEqual(BigUint64Array.from(new Set(sample.map(least))).sort());
    for (const word of words.filter((_, i) => i % 97 === 0))
      expect(chosen.locate(word).representative).toBe(least(word));
  });
});

describe("refusals", () => {
  const transposition = { map: [1, 0, ...range(12).slice(2)], k: 0 };
  test.each([
    [{ sz: 0, momentum: [1], reflection: 1 }, SymmetryError, /momentum = \[1\] and reflection = 1 contradict/],
    [{ sz: 1, spinInversion: 1 }, SymmetryError, /spinInversion = 1 and sz = 1 contradict/],
    [{ momentum: [1], permutations: [shift(12, 1, 2)] }, SymmetryError, /momentum.*permutations\[0\]/],
    [{ momentum: [0], exclude: [{ pattern: [0.5], on: [[3]] }] }, SymmetryError, /exclude\[0\]/],
    [{ permutations: [{ map: range(12).fill(0), k: 0 }] }, InputError, /no permutation.*site 0 twice/],
    [{ momentum: [0], permutations: [transposition] }, CapacityError, /20,000/],
    [{ momentum: [0, 0] }, InputError, /momentum must have 1 entry/],
    [{ sz: 0.3 }, InputError, /0\.3/],
    [{ sz: Number.NaN }, InputError, /NaN/],
    [{ particles: 2 }, InputError, /particles/],
    [{ reflection: 0 }, InputError, /reflection must be one of 1, -1/],
    [{ momentun: [0] }, InputError, /"momentum"/],
  ])("%j", (options, kind, message) => {
    expect(() => sector(ring(12), options)).toThrow(kind);
    expect(() => sector(ring(12), options)).toThrow(message);
  });

  test("of what the lattice cannot have", () => {
    const ladder = hilbertSpace(square([6, 2], { boundary: ["periodic", "open"] }), spin());
    expect(listed(sector(ladder, { momentum: [1] }))).toEqual(listed(sector(ladder, { momentum: [1, 0] })));
    expect(() => sector(ladder, { momentum: [1, 1] })).toThrow(/open/);
    expect(() => sector(ladder, { reflection: 1 })).toThrow(/chains/);
    expect(() => sector(hilbertSpace(4, spin()), { momentum: [0] })).toThrow(/periodic/);
    expect(() => sector(hilbertSpace(chain(), spin()))).toThrow(/no size/);
    expect(() => sector(ring(65))).toThrow(/65 bits/);
  });
});
