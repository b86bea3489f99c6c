import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, SymmetryError } from "../../src/errors.js";
import { Matrix } from "../../src/math/arrays.js";
import { eigensystem, eigenvalues } from "../../src/math/eigensolver.js";
import { range } from "../../src/math/integers.js";
import {
  ascending,
  expectClose,
  expectOrthonormal,
  hermitian,
  largest,
  matrixOf,
  overlap,
  plantedMap,
  residualOf,
} from "./planted.js";

/** Entry i of Ax is ⟨column i|x⟩ for a Hermitian A. */
const mapOf = (matrix) => ({
  apply(x, y) {
    for (const i of range(matrix.rows)) {
      const entry = overlap(matrix.column(i).data, x, matrix.complex);
      if (matrix.complex) y.set(entry, 2 * i);
      else y[i] = entry[0];
    }
  },
});

function expectDecomposition(matrix) {
  const before = matrix.data.slice();
  const { values, vectors } = eigensystem(matrix);
  const columns = range(matrix.rows).map((i) => vectors.column(i));
  expect(matrix.data).toEqual(before);
  expect(eigenvalues(matrix)).toEqual(values);
  expectClose(values, ascending(values), 0);
  expectOrthonormal(columns);
  const residuals = columns.map((column, i) => residualOf(mapOf(matrix), values[i], column));
  expect(largest(residuals)).toBeLessThanOrEqual(3e-14 * largest(values) + 1e-320);
  return values;
}

describe.each([false, true])("complex: %s", (complex) => {
  test.each([0, 1, 2, 3, 4, 7, 33, 90])("a planted, degenerate spectrum of size %i", (size) => {
    const spectrum = range(size).map((i) => ((i * 7) % 11) - 4);
    expectClose(expectDecomposition(matrixOf(plantedMap(spectrum, complex, 5))), ascending(spectrum), 1e-13);
  });

  test.each([1e-300, 1e-160, 1e160, 1e300])("entries of size %d", (scale) => {
    const spectrum = range(12).map((i) => (i - 3) * scale);
    expectClose(expectDecomposition(matrixOf(plantedMap(spectrum, complex))), spectrum, 1e-13 * scale);
  });

  test("zero and diagonal matrices are exact", () => {
    expectClose(expectDecomposition(new Matrix(5, 5, complex)), [0, 0, 0, 0, 0], 0);
    const entries = [3, -1e-30, 0.1, 7, 0.1];
    const matrix = hermitian(5, complex, (row, column) => [row === column ? entries[row] : 0]);
    expectClose(expectDecomposition(matrix), ascending(entries), 0);
  });

  test("a matrix of rank one", () => {
    expectClose(expectDecomposition(hermitian(60, complex, () => [1])), [...new Array(59).fill(0), 60], 1e-12);
  });

  test("graded matrices, either way round", () => {
    expectDecomposition(hermitian(30, complex, (i, j) => [10 ** (-5 * (i + j)), 10 ** (-6 * (i + j))]));
    expectDecomposition(hermitian(30, complex, (i, j) => [10 ** (5 * (i + j - 58)), 10 ** (6 * (i + j - 58))]));
  });

  test("any sparse or badly scaled matrix is decomposed", () => {
    const part = fc.oneof(
      fc.constant(0),
      fc.integer({ min: -2, max: 2 }),
      fc.double({ min: -1e3, max: 1e3, noNaN: true }),
    );
    const entries = fc.array(fc.tuple(part, part), { minLength: 81, maxLength: 81 });
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 9 }), entries, (size, list) => {
        expectDecomposition(hermitian(size, complex, (row, column) => list[9 * row + column]));
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

test("a ring with a flux has the levels 2 cos(k + φ)", () => {
  const [size, flux] = [17, 0.3];
  const matrix = hermitian(size, true, (row, column) => {
    if (row - column === 1) return [Math.cos(flux), Math.sin(flux)];
    return row - column === size - 1 ? [Math.cos(flux), -Math.sin(flux)] : [0, 0];
  });
  const levels = range(size).map((k) => 2 * Math.cos((2 * Math.PI * k) / size + flux));
  expectClose(expectDecomposition(matrix), ascending(levels), 1e-14);
});

test("Wilkinson's W21+ has its nearly equal pair", () => {
  const values = expectDecomposition(
    hermitian(21, false, (i, j) => [i === j ? Math.abs(i - 10) : Number(i - j === 1)]),
  );
  expectClose(values.slice(19), [10.746194182903322, 10.746194182903393], 2e-14);
});

test("bad matrices are refused", () => {
  const real = (...entries) => new Matrix(2, 2, false, Float64Array.from(entries));
  expect(() => eigenvalues(new Matrix(2, 3, false))).toThrow(/square, but is 2 × 3/);
  expect(() => eigenvalues([[1]] as never)).toThrow(InputError);
  expect(() => eigenvalues(real(1, 0, Number.NaN, 1))).toThrow(/Entry \(0, 1\).*NaN/);
  expect(() => eigensystem(real(1, 0, 0, Infinity))).toThrow(/Entry \(1, 1\).*Infinity/);
  expect(() => eigenvalues(real(1e308, 1e308, 1e308, 1e308))).toThrow(/too large/);
  expect(() => eigensystem(real(1, 2, 3, 1))).toThrow(/entry \(1, 0\) is 2, but entry \(0, 1\) is 3/);
  expect(() => eigenvalues(new Matrix(1, 1, true, Float64Array.of(1, 1)))).toThrow(/not real/);
  expect(() => eigenvalues(new Matrix(2, 2, true, Float64Array.of(0, 0, 0, 1, 0, 1, 0, 0)))).toThrow(SymmetryError);
});
