import { type DenseMatrix, entryBytes } from "./dense/matrix.js";
import type { Block } from "./workspace.js";

/** As in assembly/dense/multiply.ts: four rows, packed. */
const SLIVER_BYTES = 32 * 256 + 64;
/** In doubles. So many rows, packed, fill about half of a second-level cache. */
const TILE_ROWS = 192;
const TILE_COLUMNS = 512;
/** A tile of fewer multiplications is not worth handing to a thread. */
const LEAST_TILE_WORK = 2 ** 19;

export interface ProductOptions {
  /** Whether A†, or B†, takes the place of the factor. */
  readonly adjointA?: boolean;
  readonly adjointB?: boolean;
}

interface Multiplication extends ProductOptions {
  /** Multiplies the product. Default: 1. */
  readonly scale?: number;
  /** Whether the product is added to the target. Otherwise the target may hold anything before. */
  readonly add?: boolean;
  /** Halves the work, and leaves arbitrary values above the target's diagonal. */
  readonly lowerOnly?: boolean;
  /** A is Hermitian, and only its lower triangle and the 4 × 4 blocks on its diagonal are read. */
  readonly hermitianA?: boolean;
}

const scratchPerThread = (tileRows: number): number => 128 + (1 + tileRows / 4) * SLIVER_BYTES;

/** The linear memory that `multiplyInto` borrows, at most, for a target of so many rows. */
export const multiplyBytes = (threads: number, rows = TILE_ROWS): number =>
  threads * scratchPerThread(Math.min(TILE_ROWS, 2 * rows + 4)) + 1024;

/** target ← A·B. The target is complex if either factor is, and overlaps neither. */
export function multiplyInto(target: DenseMatrix, a: DenseMatrix, b: DenseMatrix, options: Multiplication = {}): void {
  const { workspace, strideBytes: stride } = target;
  const { adjointA = false, adjointB = false, scale = 1, add = false, lowerOnly = false } = options;
  const [height, depth] = adjointA ? [a.columns, a.rows] : [a.rows, a.columns];
  const [terms, columns] = adjointB ? [b.columns, b.rows] : [b.rows, b.columns];
  const fits = height === target.rows && columns === target.columns && depth === terms;
  if (!fits || target.complex !== (a.complex || b.complex)) throw new Error("The shapes of a product do not match.");
  const rows = target.complex ? 2 * height : height;
  if (rows * columns === 0) return;
  if (depth === 0) {
    if (!add) for (let j = 0; j < columns; j++) target.column(j).view(Float64Array).fill(0);
    return;
  }
  const { tileRows, tileColumns, tiles } = chooseTiles(rows, columns, depth, workspace.threads);
  const left = factorRecord(a, !adjointA, adjointA);
  const right = factorRecord(b, adjointB, adjointB);
  const mirror = options.hermitianA ? factorRecord(a, adjointA, !adjointA) : left;
  const perThread = scratchPerThread(tileRows);
  const scratch = workspace.allocate(perThread * (tiles > 1 ? workspace.threads : 1));
  const shape = { stride, rows, columns, depth, tileRows, tileColumns, scratchPerThread: perThread };
  const values = { target: target.block, left, right, mirror, scale, add, lowerOnly, scratch, ...shape };
  workspace.run("multiplyTiles", values, tiles, 1);
  workspace.release(...new Set([left, right, mirror, scratch]));
}

function factorRecord(matrix: DenseMatrix, linesAreRows: boolean, conjugate: boolean): Block {
  const { workspace, block: data, complex } = matrix;
  const steps = [entryBytes(complex), matrix.strideBytes];
  const [lineStep, depthStep] = linesAreRows ? steps : steps.reverse();
  return workspace.record("Factor", { data, lineStep, depthStep, complex, conjugate });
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
