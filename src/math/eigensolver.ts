import { diagonalize, diagonalizeBytes } from "../../bindings/dense/eigensolver.js";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { InputError, quote, SymmetryError } from "../errors.js";
import { largestMagnitude, Matrix } from "./arrays.js";
import { formatComplex } from "./complex.js";

/** Mirrored entries may differ by this share of the largest entry, as rounding leaves them after a few products. */
const HERMITIAN_TOLERANCE = 1e-12;

export interface Eigensystem {
  /** Ascending; a degenerate value appears once for each of its vectors. */
  readonly values: Float64Array;
  /** Orthonormal columns, in the order of `values`. */
  readonly vectors: Matrix;
}

/**
 * All eigenvalues of a real symmetric or complex Hermitian matrix, ascending, each within a small multiple of ε‖A‖.
 * Takes O(n³) time and one copy of the matrix.
 * @throws {InputError} if the matrix is not square, or an entry is not finite.
 * @throws {SymmetryError} if it is not Hermitian.
 * @throws {CapacityError} if the copy does not fit in memory.
 */
export function eigenvalues(matrix: Matrix): Float64Array {
  return solve(matrix, false).values;
}

/** Like `eigenvalues`, with the eigenvectors, for about three times the time and memory. */
export function eigensystem(matrix: Matrix): Eigensystem {
  const { values, data } = solve(matrix, true);
  return { values, vectors: new Matrix(matrix.rows, matrix.rows, matrix.complex, data) };
}

/**
 * The floating-point operations that `eigensystem` takes, for choosing between methods. They run from the cache,
 * several times as fast as those of a sparse product.
 */
export const denseFlops = (size: number, complex: boolean): number =>
  ((complex ? 4 : 1) * (10 / 3) + 4 / 3) * size ** 3 + 100 * size ** 2;

function solve(matrix: Matrix, withVectors: boolean): { values: Float64Array; data?: Float64Array } {
  requireHermitian(matrix);
  const { rows: size, complex } = matrix;
  return withWorkspace((workspace) => {
    workspace.requireBytes(diagonalizeBytes(size, complex, withVectors), `Diagonalizing a ${size} × ${size} matrix`);
    const square = DenseMatrix.from(workspace, matrix);
    const values = diagonalize(square, { withVectors });
    if (!values.every(Number.isFinite)) throw new InputError("The matrix has an eigenvalue too large for a double.");
    return { values, data: withVectors ? square.read() : undefined };
  });
}

function requireHermitian(matrix: Matrix): void {
  if (!(matrix instanceof Matrix)) throw new InputError(`matrix must be a Matrix, not ${quote(matrix)}.`);
  const { rows, columns, complex, data } = matrix;
  if (rows !== columns) throw new InputError(`The matrix must be square, but is ${rows} × ${columns}.`);
  const width = complex ? 2 : 1;
  const allowed = HERMITIAN_TOLERANCE * largestEntry(matrix);
  for (let column = 0; column < rows; column++) {
    for (let row = column; row < rows; row++) {
      const lower = width * (row + rows * column);
      const upper = width * (column + rows * row);
      const imaginary = complex ? Math.abs(data[lower + 1] + data[upper + 1]) : 0;
      if (Math.abs(data[lower] - data[upper]) <= allowed && imaginary <= allowed) continue;
      const mirror =
        row === column ? "not real" : `entry (${column}, ${row}) is ${formatComplex(matrix.at(column, row), 15)}`;
      throw new SymmetryError(
        `The matrix is not Hermitian: entry (${row}, ${column}) is ${formatComplex(matrix.at(row, column), 15)}, ` +
          `${row === column ? "which is" : "but"} ${mirror}.`,
      );
    }
  }
}

function largestEntry({ rows, complex, data }: Matrix): number {
  const largest = largestMagnitude(data);
  if (largest < Infinity) return largest;
  const at = data.findIndex((part) => !Number.isFinite(part));
  const entry = complex ? Math.floor(at / 2) : at;
  throw new InputError(
    `Entry (${entry % rows}, ${Math.floor(entry / rows)}) of the matrix must be finite, not ${data[at]}.`,
  );
}
