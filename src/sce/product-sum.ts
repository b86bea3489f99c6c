// Rows [A | b] added to a triangular factor through AᵀA, for half the arithmetic of reflections. Two things keep the
// accuracy. It is only done for columns that are far from dependent. And b is replaced by its residual for the solution
// x₀ of the rows so far, so that the squared condition number multiplies only x − x₀, which is the noise of the data.
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { factorCholesky, solveTriangle } from "../../bindings/dense/triangles.js";
import { multiplyInto } from "../../bindings/multiply.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { euclideanNorm, Matrix } from "../math/arrays.js";
import { applyReal, leastSingularValue } from "../math/least-squares.js";

/** Of A with columns of unit length. Rounding then changes x − x₀ by about 10⁻¹⁰ of itself at most. */
const LEAST_SINGULAR_VALUE = 1e-3;

/**
 * The least-squares solution that a factor of [A | b] holds, followed by 0, or nothing if A is ill conditioned.
 * The first column may vanish, as that of j0 does when energies have no weight.
 */
function safeSolution(size: number, column: (j: number) => Float64Array): Float64Array | undefined {
  return withWorkspace((workspace) => {
    const scaled = DenseMatrix.zeros(workspace, size - 1, size - 1, false);
    const lengths = new Float64Array(size - 1);
    scaled.withEntries((entries, stride) => {
      for (let j = 0; j < size - 1; j++) {
        const upper = column(j).subarray(0, j + 1);
        lengths[j] = euclideanNorm(upper) || 1;
        for (let i = 0; i <= j; i++) entries[j * stride + i] = upper[i] / lengths[j];
      }
      entries[0] ||= 1;
    });
    if (!(leastSingularValue(scaled) >= LEAST_SINGULAR_VALUE)) return undefined;
    const x = solveTriangle(scaled, column(size - 1).subarray(0, -1));
    return Float64Array.from({ length: size }, (_, j) => (j < size - 1 ? x[j] / lengths[j] : 0));
  });
}

export class ProductSum {
  private readonly shift: DenseMatrix;

  /** Takes over the memory of `triangle`, unless that is too ill conditioned. */
  static from(triangle: DenseMatrix): ProductSum | undefined {
    const start = safeSolution(triangle.rows, (j) => triangle.read(j, 1));
    return start && new ProductSum(triangle, start);
  }

  private constructor(
    private readonly products: DenseMatrix,
    private readonly start: Float64Array,
  ) {
    const { workspace, rows: size } = products;
    this.shift = DenseMatrix.from(workspace, new Matrix(size - 1, 1, false, start.slice(0, -1)));
    const rows = DenseMatrix.allocate(workspace, size, size, false);
    products.withEntries((entries) => {
      rows.write(entries);
      entries.fill(0);
    });
    this.add(rows);
    rows.release();
  }

  /** Their last column is lost. */
  add(rows: DenseMatrix): void {
    const last = rows.columns - 1;
    const [a, b] = [rows.columnRange(0, last), rows.columnRange(last, 1)];
    multiplyInto(b, a, this.shift, { scale: -1, add: true });
    multiplyInto(this.products, rows, rows, { adjointA: true, add: true, lowerOnly: true });
  }

  /** The factor of all rows, or nothing if the later ones have made it too ill conditioned. */
  finish(): Matrix | undefined {
    const size = this.products.rows;
    const factor = new Matrix(size, size, false);
    factorCholesky(this.products);
    this.products.withEntries((lower) => {
      for (let j = 0; j < size; j++) for (let i = 0; i <= j; i++) factor.data[i + size * j] = lower[j + size * i];
    });
    for (const [i, value] of applyReal(factor, this.start).entries()) factor.data[i + size * (size - 1)] += value;
    return safeSolution(size, (j) => factor.column(j).data) && factor;
  }
}
