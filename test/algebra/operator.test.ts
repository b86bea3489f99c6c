import { describe, expect, test } from "vitest";
import { chain, hilbertSpace, honeycomb, lowestEnergies, sector, spin, square, sum, term } from "../../src/index.js";
import { BruteForce, spinSite } from "../support/brute-force.js";
import { expectClose } from "../support/expect.js";

const spectrum = (H) => lowestEnergies(H, sector(H.space), { count: 4096 }).energies;
const written = (operator) => `${operator.unrolled()}`.split("\n");

describe("places", () => {
  test("a periodic length of 2 counts its bond twice, and an open edge drops it", () => {
    const bond = (boundary) => term(hilbertSpace(chain(2, { boundary }), spin()), "Z Z", { neighbors: 1 });
    expectClose(spectrum(bond("periodic")), [-2, -2, 2, 2]);
    expect(written(bond("open"))).toEqual(["1 Z(0) Z(1)"]);
  });

  test("bonds, motifs and sublattices repeat in every cell", () => {
    const space = hilbertSpace(honeycomb([2, 1]), spin());
    expect(written(term(space, "X Y", { bonds: [[1, 0, [1, 0]]] }))).toEqual(["1 X(1) Y(2)", "1 X(3) Y(0)"]);
    expect(written(term(space, "X Z", { sublattices: [1] }))).toEqual(["1 X(1) Z(1)", "1 X(3) Z(3)"]);
    const motif = [
      [0, [0, 0]],
      [1, [0, 0]],
      [1, [-1, 0]],
    ];
    expect(written(term(space, "X Y Z", { motif }))).toEqual(["1 X(0) Y(1) Z(3)", "1 X(2) Y(3) Z(1)"]);
  });

  test("a repeated term needs no size", () => {
    const H = term(hilbertSpace(square(), spin()), "Sz Sz", { neighbors: 1, value: 2 });
    expect(`${H.plus(H)}`).toBe("4 Σr Sz(r+[0, 0]) Sz(r+[1, 0])\n4 Σr Sz(r+[0, 0]) Sz(r+[0, 1])");
    expect(() => H.times(H)).toThrow(/no size/);
  });

  const space = hilbertSpace(chain(4), spin());
  test.each([
    ["Sz Sz", { on: [[3, 4]] }, /on\[0\]\[1\].*0 to 3, not 4/],
    ["Sz Sz", { on: [[1]] }, /on\[0\] gives 1 sites, but there are 2 factors/],
    ["Sz", { neighbors: 1 }, /neighbors gives 2 sites/],
    ["Sz Sz", { neighbors: 1, on: [] }, /on and neighbors/],
    ["Sz Sz", { bonds: [[0, 1, [1]]] }, /bonds\[0\].*0 to 0, not 1/],
    ["Sz", { value: Number.NaN }, /value.*NaN/],
    ["Sz", { neighbours: 1 }, /"neighbors"/],
    ["c+", {}, /"c\+" is no operator of a spin 1\/2 site/],
    ["S.S Sz", {}, /alone/],
    ["", {}, /op must list/],
  ])("%j with %j is refused", (op, options, message) => expect(() => term(space, op, options)).toThrow(message));
});

describe("arithmetic", () => {
  const space = hilbertSpace(3, spin());
  const whole = new BruteForce([0.5, 0.5, 0.5].map(spinSite));
  const terms = [
    {
      op: "S+ Y",
      value: [0.3, -0.8],
      on: [
        [0, 1],
        [2, 2],
      ],
    },
    { op: "Sz X S-", value: [1.1, 0.2], on: [[1, 2, 1]] },
  ];
  const [A, B] = terms.map(({ op, ...options }) => term(space, op, options));
  const [a, b] = terms.map((one) => whole.matrix([one]));

  test("sums, products, multiples and adjoints are those of the matrices", () => {
    const [C, c] = [A.times(B).minus(B.times([0, 2])), a.times(b).plus(b, [0, -2])];
    expectClose(spectrum(C.plus(C.adjoint())), c.plus(c.adjoint()).eigenvalues());
    expectClose(
      spectrum(C.adjoint().times(C).plus(1)),
      c
        .adjoint()
        .times(c)
        .eigenvalues()
        .map((value) => value + 1),
    );
  });

  test("equal products merge, and zeros go", () => {
    expect(sum(space, [A.times(0.1), A.times(0.2), A.times(-0.3)]).products).toEqual([]);
    expectClose(spectrum(A.minus(A)), new Array(8).fill(0));
  });

  test("operators of different spaces do not mix", () => {
    expect(() => A.plus(term(hilbertSpace(4, spin()), "Z"))).toThrow(/different spaces: 3 .* and 4 /);
    expect(A.plus(term(hilbertSpace(3, spin()), "Z")).products.length).toBe(5);
  });
});
