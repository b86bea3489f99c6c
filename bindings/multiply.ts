import type { DenseMatrix } from "./dense/matrix.js";
import type { Block, Workspace } from "./workspace.js";

/** As in assembly/dense/multiply.ts: four rows, packed. */
const SLIVER_BYTES = 32 * 256 + 64;
/** In doubles. So many rows, packed, fill about half of a second-level cache. */
const TILE_ROWS = 192;
const TILE_COLUMNS = 512;
/** A tile of fewer multiplications is not worth handing to a thread. */
const LEAST_TILE_WORK = 2 ** 19;

/** A matrix in linear memory, stored by columns. For a part of one, take `block.part(…)` and keep the stride. */
export interface MatrixBlock {
  readonly block: Block;
  readonly rows: number;
  readonly columns: number;
  readonly complex: boolean;
  /** Entries from one column to the next. Default: `rows`. */
  readonly stride?: number;
}

export interface ProductOptions {
  /** Whether A†, or B†, takes the place of the factor. */
  readonly adjointA?: boolean;
  readonly adjointB?: boolean;
}

export interface BlockProductOptions extends ProductOptions {
  /** Multiplies the product. Default: 1. */
  readonly scale?: number;
  /** Whether the product is added to the target. Otherwise the target may hold anything before. */
  readonly add?: boolean;
  /** Halves the work, and leaves arbitrary values above the target's diagonal. */
  readonly lowerOnly?: boolean;
  /** A is Hermitian, and only its lower triangle and the 4 × 4 blocks on its diagonal are read. */
  readonly hermitianA?: boolean;
}

const entryBytes = (matrix: MatrixBlock): number => (matrix.complex ? 16 : 8);
const strideBytes = (matrix: MatrixBlock): number => (matrix.stride ?? matrix.rows) * entryBytes(matrix);
const scratchPerThread = (tileRows: number): number => 128 + (1 + tileRows / 4) * SLIVER_BYTES;

/** The linear memory that `multiplyBlocks` borrows, at most, for a target of so many rows. */
export const multiplyBytes = (threads: number, rows = TILE_ROWS): number =>
  threads * scratchPerThread(Math.min(TILE_ROWS, 2 * rows + 4)) + 1024;

/** A matrix with arbitrary contents. */
export function allocateMatrix(workspace: Workspace, rows: number, columns: number, complex: boolean): MatrixBlock {
  return { block: workspace.allocate(rows * columns * (complex ? 16 : 8)), rows, columns, complex };
}

/** The rows from `row` and the columns from `column`, which share the matrix's memory. */
export function submatrix(
  matrix: MatrixBlock,
  row: number,
  column: number,
  rows: number,
  columns: number,
): MatrixBlock {
  const block = matrix.block.part(row * entryBytes(matrix) + column * strideBytes(matrix));
  return { block, rows, columns, complex: matrix.complex, stride: matrix.stride ?? matrix.rows };
}

/** target ← A·B. The target is complex if either factor is, and overlaps neither. */
export function multiplyInto(target: DenseMatrix, a: DenseMatrix, b: DenseMatrix, options?: BlockProductOptions): void {
  multiplyBlocks(target.workspace, target, a, b, options);
}

export function multiplyBlocks(
  workspace: Workspace,
  target: MatrixBlock,
  a: MatrixBlock,
  b: MatrixBlock,
  options: BlockProductOptions = {},
): void {
  const { adjointA = false, adjointB = false, scale = 1, add = false, lowerOnly = false } = options;
  const [height, depth] = adjointA ? [a.columns, a.rows] : [a.rows, a.columns];
  const [terms, columns] = adjointB ? [b.columns, b.rows] : [b.rows, b.columns];
  const fits = height === target.rows && columns === target.columns && depth === terms;
  if (!fits || target.complex !== (a.complex || b.complex)) throw new Error("The shapes of a product do not match.");
  const rows = target.complex ? 2 * height : height;
  if (rows * columns === 0) return;
  const stride = strideBytes(target);
  if (depth === 0) {
    if (!add)
      for (let j = 0; j < columns; j++) target.block.view(Uint8Array).fill(0, j * stride, j * stride + 8 * rows);
    return;
  }
  const { tileRows, tileColumns, tiles } = chooseTiles(rows, columns, depth, workspace.threads);
  const left = factorRecord(workspace, a, !adjointA, adjointA);
  const right = factorRecord(workspace, b, adjointB, adjointB);
  const mirror = options.hermitianA ? factorRecord(workspace, a, adjointA, !adjointA) : left;
  const perThread = scratchPerThread(tileRows);
  const scratch = workspace.allocate(perThread * (tiles > 1 ? workspace.threads : 1));
  const shape = { stride, rows, columns, depth, tileRows, tileColumns, scratchPerThread: perThread };
  const values = { target: target.block, left, right, mirror, scale, add, lowerOnly, scratch, ...shape };
  workspace.run("multiplyTiles", values, tiles, 1);
  workspace.release(...new Set([left, right, mirror, scratch]));
}

function factorRecord(workspace: Workspace, matrix: MatrixBlock, linesAreRows: boolean, conjugate: boolean): Block {
  const steps = [entryBytes(matrix), strideBytes(matrix)];
  const [lineStep, depthStep] = linesAreRows ? steps : steps.reverse();
  return workspace.record("Factor", { data: matrix.block, lineStep, depthStep, complex: matrix.complex, conjugate });
}

/** Tiles change no bit of the result, so they may follow the threads: large, but several for each. */
function chooseTiles(
  rows: number,
  columns: number,
  depth: number,
  threads: number,
): { tileRows: number; tileColumns: number; tiles: number } {
  const side = (length: number, parts: number): number => 4 * Math.ceil(length / parts / 4);
  const wanted = threads === 1 ? 1 : Math.min(4 * threads, Math.floor((rows * columns * depth) / LEAST_TILE_WORK));
  let [down, across] = [Math.ceil(rows / TILE_ROWS), Math.ceil(columns / TILE_COLUMNS)];
  while (down * across < wanted && Math.max(rows / down, columns / across) > 16) {
    if (rows / down > columns / across) down *= 2;
    else across *= 2;
  }
  const [tileRows, tileColumns] = [side(rows, down), side(columns, across)];
  return { tileRows, tileColumns, tiles: Math.ceil(rows / tileRows) * Math.ceil(columns / tileColumns) };
}
