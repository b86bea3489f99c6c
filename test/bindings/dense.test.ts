import { expect, test } from "vitest";
import { tridiagonalPair } from "../../bindings/dense/tridiagonal.js";
import { range } from "../../src/math/integers.js";
import { expectClose } from "../math/planted.js";

const pair = (diagonal, offDiagonal, index) => tridiagonalPair({ diagonal, offDiagonal }, index);

test.each([1, 1e-200, 1e200])("each standing wave of a chain with hopping %d", (hopping) => {
  for (const size of [1, 2, 9, 40]) {
    for (const index of range(size)) {
      const { value, vector } = pair(new Array(size).fill(0), new Array(size - 1).fill(-hopping), index);
      const momentum = (Math.PI * (index + 1)) / (size + 1);
      const amplitude = Math.sign(vector[0]) * Math.sqrt(2 / (size + 1));
      expectClose([value / hopping], [-2 * Math.cos(momentum)], 4e-15);
      expectClose(
        vector,
        range(size).map((site) => amplitude * Math.sin(momentum * (site + 1))),
        1e-13,
      );
    }
  }
});

test("the far tail of a bound state has correct digits", () => {
  // An end potential of −4 binds ψ_i ∝ 4^−i at the energy −4 − 1/4.
  const { value, vector } = pair([-4, ...new Array(199).fill(0)], new Array(199).fill(-1), 0);
  expect(value).toBeCloseTo(-4.25, 14);
  expect((vector[150] / vector[0]) * 4 ** 150).toBeCloseTo(1, 12);
});

test("a matrix that falls apart", () => {
  expectClose(
    range(3).map((index) => pair([2, 0, 1], [0, 0], index).value),
    [0, 1, 2],
    1e-15,
  );
  expectClose(pair([2, 0, 1], [0, 0], 1).vector.map(Math.abs), [0, 0, 1], 1e-15);
});
