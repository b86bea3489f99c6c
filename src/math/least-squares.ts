import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { factorWithPivots, RowStack, solveTriangle } from "../../bindings/dense/triangles.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { euclideanNorm, Matrix } from "./arrays.js";
import { multiply } from "./multiply.js";
import { DEFAULT_SEED, Random } from "./random.js";

/** Rows of a triangle are absorbed so many at a time, each block from its first column on. */
const TRIANGLE_ROWS = 192;
const INVERSE_ITERATIONS = 4;
/** Inverse iteration overestimates the least singular value, but not by this factor. */
const ESTIMATE_MARGIN = 100;

export interface LeastSquaresSolution {
  readonly solution: Float64Array;
  readonly rank: number;
}

/** The upper triangle R with RᵀR = AᵀA, for a real A, by Householder reflections. */
export function triangularFactor(matrix: Matrix): Matrix {
  const { rows, columns: size } = matrix;
  return withWorkspace((workspace) => {
    const triangle = DenseMatrix.zeros(workspace, size, size, false);
    const stack = new RowStack(workspace, rows, size);
    stack.rows.write(matrix.data);
    stack.absorbInto(triangle);
    return new Matrix(size, size, false, triangle.read());
  });
}

/** Absorbs the first `count` rows of a triangle. `write` puts its column j, from row `first` on, into zeros. */
function absorbTriangle(
  triangle: DenseMatrix,
  count: number,
  write: (part: Float64Array, first: number, j: number) => void,
): void {
  for (let first = 0; first < count; first += TRIANGLE_ROWS) {
    const [rows, columns] = [Math.min(TRIANGLE_ROWS, count - first), triangle.columns - first];
    const stack = new RowStack(triangle.workspace, rows, columns);
    stack.rows.withEntries((entries, stride) => {
      entries.fill(0);
      for (let j = 0; j < columns; j++) write(entries.subarray(j * stride, j * stride + rows), first, first + j);
    });
    stack.absorbInto(triangle.submatrix(first, first, columns, columns));
    stack.release();
  }
}

/** The triangular factor of one upper triangle stacked on another, for a third of the work of as many full rows. */
export function joinedFactor(upper: Matrix, lower: Matrix): Matrix {
  const size = upper.rows;
  return withWorkspace((workspace) => {
    const triangle = DenseMatrix.from(workspace, upper);
    absorbTriangle(triangle, size, (part, first, j) =>
      part.set(lower.data.subarray(j * size + first, j * size + first + part.length)),
    );
    return new Matrix(size, size, false, triangle.read());
  });
}

/** (RᵀR)⁻¹ b for an upper triangle R. */
const solveSquared = (triangle: DenseMatrix, b: Float64Array): Float64Array =>
  solveTriangle(triangle, solveTriangle(triangle, b, true));

/** A·x, or Aᵀ·x, for a real A. */
export const applyReal = (matrix: Matrix, x: Float64Array, transposed = false): Float64Array =>
  multiply(matrix, new Matrix(x.length, 1, false, x), { adjointA: transposed }).data;

/** An estimate from above. It is 0 or NaN for a singular triangle. */
export function leastSingularValue(triangle: DenseMatrix): number {
  const random = new Random(DEFAULT_SEED);
  let x: Float64Array = Float64Array.from({ length: triangle.rows }, () => random.uniform(-1, 1));
  for (let step = 0; step < INVERSE_ITERATIONS; step++) {
    const norm = euclideanNorm(x);
    for (let i = 0; i < x.length; i++) x[i] /= norm;
    x = solveSquared(triangle, x);
  }
  return euclideanNorm(x) ** -0.5;
}

/**
 * The shortest x that minimizes ‖R x − b‖ for an upper triangle R. Directions in which R is no larger than
 * `negligible` count as null. Takes O(n²) time if R is far from singular, and O(n³) otherwise.
 */
export function solveLeastSquares(triangle: Matrix, b: Float64Array, negligible: number): LeastSquaresSolution {
  const size = triangle.rows;
  return withWorkspace((workspace) => {
    const bordered = DenseMatrix.allocate(workspace, size, size + 1, false);
    bordered.write(triangle.data);
    bordered.write(b, size);
    const square = bordered.columnRange(0, size);
    if (size === 0 || leastSingularValue(square) > ESTIMATE_MARGIN * negligible)
      return { solution: solveTriangle(square, b), rank: size };

    const { rank, order } = factorWithPivots(bordered, negligible);
    if (rank === 0) return { solution: new Float64Array(size), rank };
    const kept = new Matrix(size, rank, false);
    square.withEntries((entries) => {
      for (let j = 0; j < size; j++)
        for (let i = 0; i < rank; i++) kept.data[order[j] + size * i] = entries[i + size * j];
    });
    const target = bordered.submatrix(0, size, rank, 1).read();
    bordered.release();
    // With the kept rows as Kᵀ, x = K (KᵀK)⁻¹ b. For a shortest solution this does not square the condition number.
    const factor = DenseMatrix.from(workspace, triangularFactor(kept));
    return { solution: applyReal(kept, solveSquared(factor, target)), rank };
  });
}

/** The x that minimizes ‖R x − b‖² + shift · ‖x‖², for an upper triangle R and a positive shift, by reflections. */
export function solveDamped(triangle: Matrix, b: Float64Array, shift: number): Float64Array {
  const size = triangle.rows;
  const joined = new Matrix(size + 1, size + 1, false);
  for (let j = 0; j < size; j++) joined.column(j).data.set(triangle.column(j).data);
  joined.column(size).data.set(b);
  return withWorkspace((workspace) => {
    const factor = DenseMatrix.from(workspace, joined);
    absorbTriangle(factor, size, (part, first, j) => part.fill(Math.sqrt(shift), j - first, j - first + 1));
    // The bordered system [R c; 0 1] (x, −1) = (0, −1) says that R x = c.
    factor.submatrix(size, size, 1, 1).write(Float64Array.of(1));
    return solveTriangle(factor, new Float64Array(size + 1).fill(-1, size)).slice(0, size);
  });
}
