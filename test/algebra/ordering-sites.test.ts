import { expect, test } from "vitest";
import {
  boson,
  chain,
  commutator,
  compositeSite,
  customSite,
  electron,
  hilbertSpace,
  metric,
  normalOrdered,
  oneParticleMatrix,
  ordered,
  phonon,
  sameOperator,
  spin,
  term,
  toLatex,
  toText,
  twistedBoundary,
  wrapped,
} from "../../src/index.js";
import { at, distance, matrixByAction } from "../support/operators.js";

test("bosons with no cut-off obey the canonical relation", () => {
  const space = hilbertSpace(2, boson());
  const n = at(space, "n", 0);
  expect(toText(normalOrdered(n.power(2)), { boson: { subscripts: [] } })).toBe("b†^2 b^2 + b† b");
  expect(sameOperator(at(space, "b b+", 0, 0), n.plus(1))).toBe(true);
  expect(sameOperator(at(space, "b b+", 0, 0), n)).toBe(false);
  expect(sameOperator(at(space, "n", 1), n)).toBe(false);
  const ring = hilbertSpace(chain(2, { twist: Math.PI / 2 }), boson());
  expect(wrapped(term(ring, "b+ b", { neighbors: 1 })).products.map(({ value }) => value)).toEqual([
    [1, 0],
    [0, 1],
  ]);
});

test("phonons obey [u, p] = i in each direction, and cannot be twisted", () => {
  const space = hilbertSpace(chain(2), phonon({ directions: 2 }));
  const [ux, px, py] = ["ux", "px", "py"].map((name) => at(space, name, 0));
  expect([px, py].map((p) => toText(ordered(commutator(ux, p), metric())))).toEqual(["i", "0"]);
  expect(sameOperator(ux.power(2).plus(px.power(2)).times(0.5), at(space, "nx", 0).plus(0.5))).toBe(true);
  expect(toLatex(px.power(2))).toBe("(p^{x}_{0})^2");
  expect(() => twistedBoundary({ a: 1 }).apply(term(space, "ux ux", { neighbors: 1 }))).toThrow(
    /phonon.*cannot be twisted/,
  );
  const lowering = at(hilbertSpace(1, phonon({ maxOccupation: 3 })), "ax", 0);
  expect(distance(matrixByAction(wrapped(lowering)), matrixByAction(lowering))).toBeLessThan(1e-14);
});

test("ordering keeps the matrix on composite sites", () => {
  const space = hilbertSpace(1, compositeSite([electron(), spin(), spin(1)]));
  const operator = at(space, "cup Sx Y S+@2 cup+ Sz cdn", 0, 0, 0, 0, 0, 0, 0);
  for (const form of [normalOrdered(operator), ordered(operator, metric())]) {
    expect(distance(matrixByAction(form), matrixByAction(operator))).toBeLessThan(1e-12);
  }
  expect(matrixByAction(operator).largest).toBeGreaterThan(0.1);
});

test("each orbital has its row in a one-particle matrix", () => {
  const { matrix, orbitals } = oneParticleMatrix(term(hilbertSpace(3, electron({ orbitals: 2 })), "n"));
  expect(orbitals.length).toBe(12);
  expect(orbitals.map((_, i) => matrix.at(i, i)[0])).toEqual(orbitals.map(() => 1));
});

test("a user's factors are exchanged between sites, and their names stay text", () => {
  const site = customSite({
    states: ["0", "1"],
    odd: ["1"],
    operators: {
      "\\a_%}": [
        [0, 1],
        [1, 0],
      ],
    },
  });
  const product = at(hilbertSpace(2, site), "\\a_%} \\a_%}", 0, 1);
  const name = "\\text{\\textbackslash{}a\\_\\%\\}}";
  expect(toLatex(ordered(product, metric()))).toBe(`-${name}_{1} ${name}_{0}`);
  expect(sameOperator(normalOrdered(product.power(2)), product.power(0).times(-1))).toBe(true);
});
