import { expect, test } from "vitest";
import { boson, configurations, electron, hilbertSpace, localMatrix, spin } from "../../src/index.js";
import { bosonSite, Dense, electronSite, fermionSite, spinSite } from "../support/brute-force.js";
import { distance } from "../support/operators.js";

const mixed = configurations(hilbertSpace(3, [spin(1), electron(), boson(11)]));
const spins = configurations(hilbertSpace(10, spin()));

test("digits and values count from site 0", () => {
  const state = 2n + 3n * (1n + 4n * 7n);
  expect(mixed.digits(state)).toEqual([2, 1, 7]);
  expect(mixed.values(state)).toEqual([1, "down", 7]);
  expect(mixed.fromValues([1, "down", 7])).toBe(state);
  expect(mixed.digit(state, 2)).toBe(7);
  expect(mixed.withDigit(state, 0, 0)).toBe(state - 2n);
  expect(mixed.format(state)).toBe("2 1  7");
  expect(spins.format(5)).toBe("1010000000");
});

test("a ladder gives nothing at its limit", () => {
  expect([mixed.increment(2, 0), mixed.decrement(2, 1)]).toEqual([undefined, undefined]);
  expect([mixed.increment(2, 1), mixed.decrement(2, 0)]).toEqual([5n, 1n]);
});

test("counts, flips, relabelling and permutations", () => {
  expect(["all", "even", "odd", [0, 1]].map((sites) => spins.upCount(137, sites))).toEqual([3, 1, 2, 1]);
  expect(spins.count(137, 0)).toBe(7);
  expect(configurations(hilbertSpace(3, electron())).upCount(3 + 4 * 1 + 16 * 2)).toBe(2);
  expect([spins.flip(137), spins.flip(0, "even")]).toEqual([1023n - 137n, 0b0101010101n]);
  expect(mixed.relabel(2, [1, 2, 0], [0])).toBe(0n);
  expect(spins.permute(137, [9, 8, 7, 6, 5, 4, 3, 2, 1, 0])).toBe(580n);
  expect(spins.permute(137, [8, 9, 6, 7, 4, 5, 2, 3, 0, 1])).toBe(392n);
  expect(spins.permute(1, [1, 2, 3, 4, 5, 6, 7, 8, 9, 0])).toBe(2n);
  expect(configurations(hilbertSpace(64, spin())).flip(0)).toBe(2n ** 64n - 1n);
});

test("bad arguments are refused", () => {
  expect(() => spins.digits(1024)).toThrow(/from 0 to 1023/);
  expect(() => spins.flip(0, [1, 1])).toThrow(/twice/);
  expect(() => mixed.permute(0, [1, 0, 2])).toThrow(/another kind/);
  expect(() => mixed.fromValues([0.5, "up", 0])).toThrow(/no single state/);
  expect(() => mixed.upCount(0)).toThrow(/no count of up spins/);
  expect(() => mixed.withDigit(0, 0, 3)).toThrow(/from 0 to 2/);
});

test("local matrices are the textbook ones", () => {
  for (const { type, ops } of [
    spinSite(0.5),
    spinSite(1.5),
    bosonSite(3),
    fermionSite(),
    electronSite(),
    electronSite(false),
  ]) {
    for (const [name, wanted] of Object.entries(ops)) {
      const matrix = localMatrix(type, name);
      expect(
        distance(
          Dense.of(matrix.rows, (i, j) => matrix.at(i, j)),
          wanted,
        ),
        name,
      ).toBeLessThan(1e-14);
    }
  }
});
