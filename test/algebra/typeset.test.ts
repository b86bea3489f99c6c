import { expect, test } from "vitest";
import { boson, electron, hilbertSpace, spin, square, term, toLatex, toText } from "../../src/index.js";
import { at } from "../support/operators.js";

const space = hilbertSpace(3, [spin(), boson(2), electron()]);

test("each kind has its usual form", () => {
  expect(toLatex(at(space, "S+ b cdn+", 0, 1, 2))).toBe("S^{+}_{0} b_{1, 0} c^{\\dagger}_{2, 0, \\downarrow}");
  expect(toLatex(at(space, "X nup", 0, 2))).toBe("X_{0} \\text{nup}_{2}");
  expect(toLatex(at(space, "Sz Sz Sx", 0, 0, 0))).toBe("(S^{z}_{0})^2 S^{x}_{0}");
  expect(toText(at(space, "cup+ cup", 2, 2))).toBe("c†(2, 0, ↑) c(2, 0, ↑)");
});

test.each([
  [1, "X_{0}"],
  [-1, "-X_{0}"],
  [1 / 3, "0.33333 X_{0}"],
  [[0, -1], "-i X_{0}"],
  [[1, -2], "(1 - 2i) X_{0}"],
  [2e-9, "2 \\times 10^{-9} X_{0}"],
  [0, "0"],
])("the coefficient %s", (value, text) => {
  expect(toLatex(at(space, "X", 0).times(value))).toBe(text);
});

test("formats can be changed, and show coordinates", () => {
  const bond = term(hilbertSpace(square(), spin()), "Sz", { motif: [[0, [1, 0]]] });
  expect(toLatex(bond.minus(1))).toBe("\\sum_{r} S^{z}_{r+[1, 0]} - 1");
  const spinFormat = { body: "\\sigma", subscripts: ["position", "translation", "cell"] };
  expect(toLatex(bond, { spin: spinFormat })).toBe("\\sum_{r} \\sigma^{z}_{[1, 0], [1, 0], [1, 0]}");
  expect(() => toLatex(bond, { spin: { subscripts: ["sites"] } })).toThrow(/Did you mean "site"/);
});
