import { VectorSpace, vectorBytes } from "../../bindings/vector-space.js";
import type { Block, Workspace } from "../../bindings/workspace.js";
import { range } from "../math/integers.js";
import type { Panel } from "./bipartition.js";

/** The matrix ⟨v_i|v_j⟩ of a panel's vectors, by columns, in a new block. */
export function gramMatrix(workspace: Workspace, { vectors, count, length }: Panel, complex: boolean): Block {
  const bytes = vectorBytes(length, complex);
  const parts = range(count).map((i) => vectors.part(i * bytes, bytes));
  return workspace.store(new VectorSpace(workspace, length, complex).overlaps(parts, parts));
}
