// The triangular factor R of a real matrix whose rows arrive in blocks. Q is never formed.
import { allocateMatrix, type MatrixBlock, multiplyBlocks, submatrix } from "../multiply.js";
import type { Block, Workspace } from "../workspace.js";
import { reflectorTriangle } from "./reflectors.js";

/** Columns are cleared in panels of the first width, each panel in panels of the next, and the last by a kernel. */
const PANEL_WIDTHS = [96, 24, 8];

const strideOf = (matrix: MatrixBlock): number => 8 * (matrix.stride ?? matrix.rows);

/** Room for `rows` new rows, with arbitrary contents. They begin at row 1: `absorbRows` needs a spare one on top. */
export function allocateRows(workspace: Workspace, rows: number, columns: number): MatrixBlock {
  // An odd number of cache lines to a column keeps the columns from competing for the same sets of the cache.
  const stride = 8 * (Math.ceil((rows + 1) / 8) | 1);
  return { ...allocateMatrix(workspace, stride, columns, false), rows: rows + 1, stride };
}

/** Replaces R by the triangular factor of R with the rows of `stack` below it, but for the first. They are lost. */
export function absorbRows(workspace: Workspace, triangle: MatrixBlock, stack: MatrixBlock): void {
  const taus = workspace.allocate(8 * triangle.columns);
  const rows = stack.rows - 1;
  const clear = (begin: number, end: number, depth: number): void => {
    if (depth === PANEL_WIDTHS.length) {
      workspace.run("absorbColumns", {
        corner: submatrix(triangle, begin, begin, 1, 1).block,
        triangleStride: strideOf(triangle),
        panel: submatrix(stack, 0, begin, 1, 1).block,
        stride: strideOf(stack),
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
      const tails = submatrix(stack, 1, first, rows, next - first);
      const upper = submatrix(triangle, first, next, next - first, end - next);
      reflectStacked(workspace, tails, taus.part(8 * first), upper, submatrix(stack, 1, next, rows, end - next));
    }
  };
  clear(0, triangle.columns, 0);
  workspace.release(taus);
}

/** Applies (1 − V T Vᵀ)ᵀ to `upper` stacked on `lower`, where V is the identity stacked on `tails`. */
function reflectStacked(
  workspace: Workspace,
  tails: MatrixBlock,
  taus: Block,
  upper: MatrixBlock,
  lower: MatrixBlock,
): void {
  const joined = reflectorTriangle(workspace, tails, taus);
  const [overlaps, shares] = [0, 1].map(() => allocateMatrix(workspace, upper.rows, upper.columns, false));
  multiplyBlocks(workspace, overlaps, tails, lower, { adjointA: true });
  addBlock(workspace, overlaps, upper, 1);
  multiplyBlocks(workspace, shares, joined, overlaps, { adjointA: true });
  addBlock(workspace, upper, shares, -1);
  multiplyBlocks(workspace, lower, tails, shares, { scale: -1, add: true });
  workspace.release(joined.block, overlaps.block, shares.block);
}

function addBlock(workspace: Workspace, target: MatrixBlock, source: MatrixBlock, scale: number): void {
  const strides = { targetStride: strideOf(target), sourceStride: strideOf(source) };
  const values = { target: target.block, source: source.block, rows: target.rows, scale, ...strides };
  workspace.run("addBlock", values, target.columns);
}

/**
 * QR with column pivoting of the leading square of `matrix`, in place, until no column is longer than `negligible`.
 * `order` gives the original place of each column.
 */
export function factorWithPivots(
  workspace: Workspace,
  matrix: MatrixBlock,
  negligible: number,
): { rank: number; order: Uint32Array } {
  const { rows: size, columns } = matrix;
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
