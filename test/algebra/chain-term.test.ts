import { expect, test } from "vitest";
import {
  chain,
  chainTerm,
  fermion,
  hilbertSpace,
  InputError,
  lowestEnergies,
  runJob,
  sameOperator,
  sector,
  spin,
  square,
  term,
  toText,
} from "../../src/index.js";
import { expectClose } from "../support/expect.js";
import { at, matrixByAction } from "../support/operators.js";

const ring = hilbertSpace(chain(4), spin());
const open = hilbertSpace(chain(4, { boundary: "open" }), spin());

test("the transverse-field ring of four has its known matrix", () => {
  const h = matrixByAction(chainTerm(ring, "ZZ", { value: 2 }).plus(chainTerm(ring, "X")));
  expect(h.re.filter(Boolean).length).toBe(68);
  expect(h.at(0, 0)).toEqual([8, 0]);
  expectClose(h.eigenvalues().slice(0, 3), [-8.54311682, -8.47213595, -2.64861379], 1e-8);
});

test("XY − YX pins the sign of Y and the direction of k", () => {
  const h = chainTerm(ring, "XY").minus(chainTerm(ring, "YX"));
  expectClose(lowestEnergies(h, sector(ring, { up: 1, momentum: [1] })).energies, [-4]);
});

test("+ and − have the element 1", () => {
  const flips = chainTerm(ring, "+-", { value: 2, hc: true });
  expect(sameOperator(flips, chainTerm(ring, "XX").plus(chainTerm(ring, "YY")))).toBe(true);
});

test.each([
  [ring, "XZ", {}, "X(0) Z(1) + X(1) Z(2) + X(2) Z(3) + X(3) Z(0)"],
  [hilbertSpace(3, spin()), "XZ", {}, "X(0) Z(1) + X(1) Z(2) + X(2) Z(0)"],
  [ring, "XZ", { boundary: "open" }, "X(0) Z(1) + X(1) Z(2) + X(2) Z(3)"],
  [ring, "XZ", { start: 1 }, "X(1) Z(2)"],
  [ring, "XZ", { start: 1, period: 2 }, "X(1) Z(2) + X(3) Z(0)"],
  [ring, "Z", { start: 2, period: 1 }, "Z(2) + Z(3)"],
  [ring, "IZ", {}, "Z(1) + Z(2) + Z(3) + Z(0)"],
  [open, "Z1", {}, "Z(0) + Z(1) + Z(2)"],
  [open, "II", { value: 0.5 }, "1.5"],
  [ring, { 2: "Z", 0: "X" }, {}, "X(0) Z(2)"],
  [
    open,
    new Map([
      [0, "X"],
      [2, "Z"],
    ]),
    { period: 1 },
    "X(0) Z(2) + X(1) Z(3)",
  ],
  [
    ring,
    [
      [2, "Z"],
      [0, "X"],
    ],
    { value: 1e-20 },
    "1e-20 Z(2) X(0)",
  ],
  [hilbertSpace(chain(), spin()), "XIZ", {}, "Σr X(r) Z(r+[2])"],
])("copies: case %#", (space, letters, options, text) => {
  expect(toText(chainTerm(space, letters, options))).toBe(text);
});

test("a ring of two counts its bond twice", () => {
  const pair = hilbertSpace(chain(2), spin());
  expect(sameOperator(chainTerm(pair, "ZZ"), at(pair, "Z Z", 0, 1).times(2))).toBe(true);
});

test("fermion letters feel the twist", () => {
  const space = hilbertSpace(chain(5, { twist: 0.4 }), fermion());
  expect(sameOperator(chainTerm(space, "DC"), term(space, "c+ c", { neighbors: 1 }))).toBe(true);
  expect(sameOperator(chainTerm(space, "N"), term(space, "n"))).toBe(true);
});

test.each([
  [ring, "XQ", {}, /A letter must be one of/],
  [ring, "", {}, /1 to 256 letters/],
  [ring, "DC", {}, /stands for c\+/],
  [ring, "XX", { start: 3 }, /reach site 4/],
  [ring, "XX", { period: -1 }, /period/],
  [ring, { a: "X" }, {}, /must be a number/],
  [ring, { 0: "X" }, { start: 1 }, /start goes with a string/],
  [open, "XX", { boundary: "periodic" }, /open chain/],
  [hilbertSpace(square([2, 2]), spin()), "X", {}, /need a chain/],
  [hilbertSpace(chain(), spin()), "X", { period: 2 }, /same in every cell/],
])("refusals: case %#", (space, letters, options, message) => {
  expect(() => chainTerm(space, letters, options)).toThrow(InputError);
  expect(() => chainTerm(space, letters, options)).toThrow(message);
});

test("a job can give letters in place of op", () => {
  const run = (...terms) => runJob({ sites: { kind: "spin", count: 4 }, terms, task: { kind: "lowest" } }).energies;
  expectClose(run({ letters: "ZZ", value: 2 }, { letters: { 0: "X" }, period: 1 }), [-8.54311682], 1e-8);
  expect(() => run({ letters: "ZZ", op: "Z Z" })).toThrow(/no key "letters"/);
  expect(() => run({ letters: "ZZ", neighbors: 1 })).toThrow(/no key "neighbors"/);
  expect(() => run({ op: "Z", period: 2 })).toThrow(/no key "period"/);
});
