import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { multiplyInto } from "../../bindings/multiply.js";
import { VectorSpace, vectorBytes } from "../../bindings/vector-space.js";
import type { Block, Workspace } from "../../bindings/workspace.js";
import { range } from "../math/integers.js";
import type { Panel } from "./bipartition.js";

/** So few vectors make one tile of a matrix product. Their overlaps share the length among the threads instead. */
const MOST_OVERLAPPED = 8;

/** The matrix ⟨v_i|v_j⟩ of a panel's vectors, by columns, in a new block. `lowerOnly` promises only that triangle. */
export function gramMatrix(workspace: Workspace, panel: Panel, complex: boolean, lowerOnly = false): Block {
  const { vectors, count, length } = panel;
  if (count <= MOST_OVERLAPPED) {
    const bytes = vectorBytes(length, complex);
    const parts = range(count).map((i) => vectors.part(i * bytes, bytes));
    return workspace.store(new VectorSpace(workspace, length, complex).overlaps(parts, parts));
  }
  const block = workspace.allocate(vectorBytes(count ** 2, complex));
  const factor = new DenseMatrix(workspace, vectors, { rows: length, columns: count, complex });
  multiplyInto(new DenseMatrix(workspace, block, { rows: count, columns: count, complex }), factor, factor, {
    adjointA: true,
    lowerOnly,
  });
  return block;
}
