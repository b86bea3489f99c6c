// A = Q T Q† for a large matrix, a panel of columns at a time until the rest fits in the cache.
// The kernels are in assembly/dense/panel.ts and sweep.ts.

import { multiplyInto } from "../multiply.js";
import { vectorBytes } from "../vectors/ket.js";
import type { Block, Workspace } from "../workspace.js";
import { DenseMatrix, entryBytes } from "./matrix.js";

const PANEL_WIDTH = 32;
const MAX_STRIPS = 32;
/** A column of this many bytes earns the product another strip. */
const BYTES_PER_STRIP = 2048;
const GATHER_BYTES = 4096;
/** A square of at most so many bytes is reduced without panels, and one of the second size by a single thread. */
const [SWEPT_BYTES, UNSHARED_BYTES] = [2 ** 24, 2 ** 19];

export interface Reduction {
  readonly diagonal: Block;
  readonly offDiagonal: Block;
  /** The factors of the reflectors, if their vectors are left below the matrix's diagonal. */
  readonly taus?: Block;
}

export const reductionBytes = (size: number, complex: boolean): number =>
  (3 * PANEL_WIDTH + MAX_STRIPS + 4) * vectorBytes(size, complex);

/** Reduces the lower triangle of a matrix of unit size. `report` gets the share of the work that is done. */
export function reduceToTridiagonal(
  square: DenseMatrix,
  report: (done: number) => void,
  sweptBytes = SWEPT_BYTES,
): Reduction {
  const { workspace, rows: size, complex } = square;
  const entry = entryBytes(complex);
  const [diagonal, offDiagonal, taus] = [8, 8, entry].map((bytes) => workspace.zeros(bytes * size));
  const all = DenseMatrix.allocate(workspace, size, 3 * PANEL_WIDTH, complex);
  const vectors = all.block;
  const shares = workspace.allocate(MAX_STRIPS * size * entry);
  const overlaps = workspace.allocate(2 * PANEL_WIDTH * entry);
  const fixed = { matrix: square.block, size, complex, diagonal, offDiagonal, taus, vectors, shares, overlaps };
  const bytesFrom = (column: number): number => (size - column) ** 2 * entry;
  let firstColumn = 0;
  for (const width = PANEL_WIDTH; bytesFrom(firstColumn) > sweptBytes; firstColumn += width) {
    const next = firstColumn + width;
    const panel = workspace.record("Panel", { ...fixed, firstColumn, width });
    for (let column = firstColumn; column < next; column++) reduceColumn(workspace, panel, column, size, entry);
    workspace.release(panel);
    const rest = size - next;
    const [left, right] = [0, width].map((first) => all.submatrix(next, first, rest, 2 * width));
    const options = { adjointB: true, scale: -1, add: true, lowerOnly: true };
    multiplyInto(square.submatrix(next, next, rest, rest), left, right, options);
    report(1 - (rest / size) ** 3);
  }
  all.column(0).view(Float64Array).fill(0);
  const sweep = { ...fixed, firstColumn, column: firstColumn, strips: 1, finish: false };
  for (; bytesFrom(sweep.column) > UNSHARED_BYTES; sweep.column++) {
    workspace.run("reflectNext", sweep);
    sweep.strips = 2 * Math.ceil(bytesFrom(sweep.column) / 2 ** 21);
    // Each strip has its own share, so chunks may follow the threads. With one each, a thread keeps its part in its cache.
    workspace.run("sweepStrips", sweep, sweep.strips, sweep.strips / workspace.threads);
    if (sweep.column % PANEL_WIDTH === 0) report(1 - (1 - sweep.column / size) ** 3);
  }
  workspace.run("reflectNext", { ...sweep, finish: true });
  report(1);
  workspace.release(vectors, shares, overlaps);
  return { diagonal, offDiagonal, taus };
}

function reduceColumn(workspace: Workspace, panel: Block, column: number, size: number, entry: number): void {
  const height = size - column - 1;
  const strips = Math.min(MAX_STRIPS, Math.ceil((height * entry) / BYTES_PER_STRIP));
  const step = { panel, column, strips, energy: 0 };
  workspace.run("reflectColumn", step);
  workspace.run("multiplyStrips", step, strips + 2, strips > 1 ? 1 : 3);
  step.energy = workspace.run("gatherProduct", step, height, GATHER_BYTES / entry);
  workspace.run("finishColumn", step);
}
