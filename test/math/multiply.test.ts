import { expect, test } from "vitest";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { multiplyInto } from "../../bindings/multiply.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { Matrix } from "../../src/math/arrays.js";
import { multiply } from "../../src/math/multiply.js";
import { Random } from "../../src/math/random.js";
import { expectClose } from "./planted.js";

const random = new Random(3);

function noise(rows, columns, complex, adjoint = false) {
  const matrix = adjoint ? new Matrix(columns, rows, complex) : new Matrix(rows, columns, complex);
  matrix.data.set(matrix.data.map(() => random.uniform(-1, 1)));
  return matrix;
}

function entry({ rows, complex, data }, i, j, adjoint) {
  const at = adjoint ? j + rows * i : i + rows * j;
  return complex ? [data[2 * at], adjoint ? -data[2 * at + 1] : data[2 * at + 1]] : [data[at], 0];
}

const flags = [false, true];
const kinds = flags.flatMap((a) => flags.flatMap((b) => flags.flatMap((c) => flags.map((d) => [a, b, c, d]))));
const SHAPES = [
  [1, 1, 1],
  [0, 3, 2],
  [3, 0, 2],
  [4, 4, 4],
  [7, 9, 6],
  [5, 259, 3],
  [195, 10, 5],
  [2, 3, 517],
];

test.each(kinds)("complex: %s, %s; adjoint: %s, %s", (complexA, complexB, adjointA, adjointB) => {
  for (const [rows, depth, columns] of SHAPES) {
    const [a, b] = [noise(rows, depth, complexA, adjointA), noise(depth, columns, complexB, adjointB)];
    const wanted = [];
    for (let j = 0; j < columns; j++) {
      for (let i = 0; i < rows; i++) {
        let [re, im] = [0, 0];
        for (let k = 0; k < depth; k++) {
          const [x, y] = [entry(a, i, k, adjointA), entry(b, k, j, adjointB)];
          re += x[0] * y[0] - x[1] * y[1];
          im += x[0] * y[1] + x[1] * y[0];
        }
        wanted.push(...(complexA || complexB ? [re, im] : [re]));
      }
    }
    expectClose(multiply(a, b, { adjointA, adjointB }).data, wanted, 1e-13);
  }
});

test.each(flags)("a lower triangle is updated within a larger matrix (complex: %s)", (complex) => {
  const [whole, a] = [noise(210, 210, complex), noise(203, 40, complex)];
  const square = multiply(a, a, { adjointB: true });
  const updated = withWorkspace((workspace) => {
    const [target, factor] = [whole, a].map((matrix) => DenseMatrix.from(workspace, matrix));
    const options = { adjointB: true, scale: -2, add: true, lowerOnly: true };
    multiplyInto(target.submatrix(3, 3, 203, 203), factor, factor, options);
    return new Matrix(210, 210, complex, target.read());
  });
  const [found, wanted] = [[], []];
  for (let j = 0; j < 210; j++) {
    for (let i = j; i < 210; i++) {
      const change = j >= 3 && i < 206 ? square.at(i - 3, j - 3) : [0, 0];
      found.push(...updated.at(i, j));
      wanted.push(...whole.at(i, j).map((part, k) => part - 2 * change[k]));
    }
  }
  expectClose(found, wanted, 1e-13);
});

test("shapes that do not match are refused", () => {
  expect(() => multiply(noise(2, 3, false), noise(2, 3, false))).toThrow(/a 2 × 3 matrix by a 2 × 3 matrix/);
});
