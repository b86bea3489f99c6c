// For callers that still hold a raw block. Others import from dense/eigensolver.ts.
import type { ProgressListener } from "../src/progress.js";
import { diagonalize as diagonalizeMatrix, type Eigenproblem } from "./dense/eigensolver.js";
import { DenseMatrix } from "./dense/matrix.js";
import type { Block, Workspace } from "./workspace.js";

export { diagonalizeBytes, tridiagonalPair } from "./dense/eigensolver.js";

export function diagonalize(
  workspace: Workspace,
  block: Block,
  { size, complex, withVectors }: Eigenproblem,
  onProgress?: ProgressListener,
): Float64Array {
  const square = new DenseMatrix(workspace, block, { rows: size, columns: size, complex });
  return diagonalizeMatrix(square, { withVectors, onProgress });
}
