// Triangular factors of real matrices, whose rows may arrive in blocks. The Q of a QR decomposition is never formed.

import { multiplyInto } from "../multiply.js";
import type { Block, Workspace } from "../workspace.js";
import { DenseMatrix } from "./matrix.js";
import { reflectorTriangle } from "./reflectors.js";

/** Columns are cleared in panels of the first width, each panel in panels of the next, and the last by a kernel. */
const PANEL_WIDTHS = [96, 24, 8];
const CHOLESKY_WIDTH = 64;

/** New rows, with arbitrary contents, for a triangular factor to absorb. */
export class RowStack {
  readonly rows: DenseMatrix;
  /** The rows below a spare one, in which a kernel builds its reflectors. */
  private readonly stack: DenseMatrix;

  constructor(workspace: Workspace, rows: number, columns: number) {
    // An odd number of cache lines to a column keeps the columns from competing for the same sets of the cache.
    this.stack = DenseMatrix.allocate(workspace, 8 * (Math.ceil((rows + 1) / 8) | 1), columns, false);
    this.rows = this.stack.submatrix(1, 0, rows, columns);
  }

  /** Replaces R by the triangular factor of R with the rows below it. They are lost. */
  absorbInto(triangle: DenseMatrix): void {
    const [{ stack }, { workspace, rows }] = [this, this.rows];
    const taus = workspace.allocate(8 * triangle.columns);
    const clear = (begin: number, end: number, depth: number): void => {
      if (depth === PANEL_WIDTHS.length) {
        workspace.run("absorbColumns", {
          corner: triangle.submatrix(begin, begin, 1, 1).block,
          triangleStride: triangle.strideBytes,
          panel: stack.submatrix(0, begin, 1, 1).block,
          stride: stack.strideBytes,
          rows,
          width: end - begin,
          taus: taus.part(8 * begin),
        });
        return;
      }
      for (let first = begin; first < end; first += PANEL_WIDTHS[depth]) {
        const next = Math.min(end, first + PANEL_WIDTHS[depth]);
        clear(first, next, depth + 1);
        if (next === end) break;
        const tails = stack.submatrix(1, first, rows, next - first);
        const upper = triangle.submatrix(first, next, next - first, end - next);
        reflectStacked(tails, taus.part(8 * first), upper, stack.submatrix(1, next, rows, end - next));
      }
    };
    clear(0, triangle.columns, 0);
    workspace.release(taus);
  }

  release(): void {
    this.stack.release();
  }
}

/** Applies (1 − V T Vᵀ)ᵀ to `upper` stacked on `lower`, where V is the identity stacked on `tails`. */
function reflectStacked(tails: DenseMatrix, taus: Block, upper: DenseMatrix, lower: DenseMatrix): void {
  const { workspace } = tails;
  const joined = reflectorTriangle(tails, taus);
  const [overlaps, shares] = [0, 1].map(() => DenseMatrix.allocate(workspace, upper.rows, upper.columns, false));
  multiplyInto(overlaps, tails, lower, { adjointA: true });
  addBlock(overlaps, upper, 1);
  multiplyInto(shares, joined, overlaps, { adjointA: true });
  addBlock(upper, shares, -1);
  multiplyInto(lower, tails, shares, { scale: -1, add: true });
  workspace.release(joined.block, overlaps.block, shares.block);
}

function addBlock(target: DenseMatrix, source: DenseMatrix, scale: number): void {
  const strides = { targetStride: target.strideBytes, sourceStride: source.strideBytes };
  const values = { target: target.block, source: source.block, rows: target.rows, scale, ...strides };
  target.workspace.run("addBlock", values, target.columns);
}

/**
 * QR with column pivoting of the leading square of `matrix`, in place, until no column is longer than `negligible`.
 * `order` gives the original place of each column.
 */
export function factorWithPivots(matrix: DenseMatrix, negligible: number): { rank: number; order: Uint32Array } {
  const { workspace, rows: size, columns } = matrix;
  const order = workspace.store(Uint32Array.from({ length: size }, (_, j) => j));
  const norms = workspace.zeros(8 * columns);
  const reflector = workspace.allocate(8 * (size + 1));
  const [entries, squares] = [matrix.block.view(Float64Array), norms.view(Float64Array)];
  for (let j = 0; j < size; j++) for (let i = 0; i < size; i++) squares[j] += entries[j * size + i] ** 2;
  let rank = 0;
  for (; rank < size; rank++) {
    const values = { matrix: matrix.block, size, step: rank, norms, order, reflector };
    if (workspace.run("pivotColumns", values) <= negligible) break;
    workspace.run("reflectRest", values, columns - rank - 1, 2 ** 16 / (size - rank));
  }
  const result = { rank, order: order.view(Uint32Array).slice() };
  workspace.release(order, norms, reflector);
  return result;
}

/** Replaces the lower triangle of a positive matrix A by the L with L Lᵀ = A, a panel of columns at a time. */
export function factorCholesky(square: DenseMatrix): void {
  const { workspace, rows: size } = square;
  for (let first = 0; first < size; first += CHOLESKY_WIDTH) {
    const [rows, width] = [size - first, Math.min(CHOLESKY_WIDTH, size - first)];
    const panel = square.submatrix(first, first, rows, width);
    const [left, top] = [rows, width].map((height) => square.submatrix(first, 0, height, first));
    multiplyInto(panel, left, top, { adjointB: true, scale: -1, add: true });
    workspace.run("choleskyPanel", { corner: panel.block, size, rows, width });
  }
}

/** R⁻¹ b, or R⁻ᵀ b, for an upper triangle R with no gaps between its columns. */
export function solveTriangle(
  { workspace, block, rows }: DenseMatrix,
  b: Float64Array,
  transposed = false,
): Float64Array {
  const x = workspace.store(b);
  workspace.run("solveTriangle", { triangle: block, size: rows, transposed, x });
  const solution = x.view(Float64Array).slice();
  workspace.release(x);
  return solution;
}
