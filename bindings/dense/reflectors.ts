// From the vectors of the tridiagonal matrix to those of the dense one, by blocks of reflectors 1 − V T V†.

import { multiplyInto } from "../multiply.js";
import { vectorBytes } from "../vectors/ket.js";
import type { Block } from "../workspace.js";
import { DenseMatrix } from "./matrix.js";

/** Wider blocks make quicker products, but joining their reflectors adds width/size to the work. */
const blockWidth = (size: number): number => (size < 512 ? 32 : size < 1024 ? 64 : 96);

/** The saved reflectors, and what `applyReflectors` borrows. */
export const reflectorBytes = (size: number, complex: boolean): number =>
  (size / 2 + 4 * blockWidth(size)) * vectorBytes(size, complex);

/** Copies the reflectors out of a reduced matrix into blocks V, with zeros above their first entries. */
export function saveReflectors(square: DenseMatrix): DenseMatrix[] {
  const { workspace, rows: size, complex } = square;
  const blocks: DenseMatrix[] = [];
  for (let first = 0; first < size - 1; first += blockWidth(size)) {
    const rows = size - 1 - first;
    const columns = Math.min(blockWidth(size), rows);
    const saved = DenseMatrix.zeros(workspace, rows, columns, complex);
    for (let j = 0; j < columns; j++) {
      const reflector = square.submatrix(first + j + 1, first + j, rows - j, 1);
      reflector.withEntries((entries) => saved.submatrix(j, j, rows - j, 1).write(entries));
    }
    blocks.push(saved);
  }
  return blocks;
}

/** vectors ← Q · vectors. Releases the reflectors. */
export function applyReflectors(
  reflectors: readonly DenseMatrix[],
  taus: Block,
  vectors: DenseMatrix,
  report: (done: number) => void,
): void {
  const { workspace, rows: size, complex } = vectors;
  for (const v of reflectors.toReversed()) {
    const { rows, columns: width } = v;
    const scaled = scaledReflectors(v, taus.part(vectorBytes(size - 1 - rows, complex)));
    const projections = DenseMatrix.allocate(workspace, width, size, complex);
    const target = vectors.submatrix(size - rows, 0, rows, size);
    multiplyInto(projections, v, target, { adjointA: true });
    multiplyInto(target, scaled, projections, { scale: -1, add: true });
    workspace.release(v.block, scaled.block, projections.block);
    report((rows / (size - 1)) ** 2);
  }
}

/** The T for which the product of the reflectors in V is 1 − V T V†. Only overlaps of different columns count. */
export function reflectorTriangle(v: DenseMatrix, taus: Block): DenseMatrix {
  const { workspace, columns: width, complex } = v;
  const [overlaps, triangle] = [0, 1].map(() => DenseMatrix.allocate(workspace, width, width, complex));
  multiplyInto(overlaps, v, v, { adjointA: true, lowerOnly: true });
  workspace.run("joinReflectors", { overlaps: overlaps.block, taus, width, complex, triangle: triangle.block });
  overlaps.release();
  return triangle;
}

/** V T, with the T of `reflectorTriangle`. */
export function scaledReflectors(v: DenseMatrix, taus: Block): DenseMatrix {
  const scaled = DenseMatrix.allocate(v.workspace, v.rows, v.columns, v.complex);
  const triangle = reflectorTriangle(v, taus);
  multiplyInto(scaled, v, triangle);
  triangle.release();
  return scaled;
}
