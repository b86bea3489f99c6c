import { ConvergenceError } from "../src/errors.js";
import type { ProgressListener } from "../src/progress.js";
import { vectorBytes } from "./vector-space.js";
import type { Block, Workspace } from "./workspace.js";

const SCRATCH_PER_ROW = 5 * 8;

/** The linear memory that `diagonalize` takes, the matrix included. */
export const diagonalizeBytes = (size: number, complex: boolean, _withVectors = true): number =>
  size * (vectorBytes(size, complex) + SCRATCH_PER_ROW + 8);

/**
 * The ascending eigenvalues of the Hermitian matrix whose lower triangle `matrix` holds, by columns.
 * The matrix is replaced by the eigenvectors, or lost if none are wanted.
 */
export function diagonalize(
  workspace: Workspace,
  matrix: Block,
  shape: { size: number; complex: boolean; withVectors: boolean },
  _onProgress?: ProgressListener,
): Float64Array {
  const values = workspace.allocate(8 * shape.size);
  const scratch = workspace.allocate(SCRATCH_PER_ROW * shape.size);
  const failed = workspace.run("diagonalize", { ...shape, matrix, values, scratch });
  const result = values.view(Float64Array).slice();
  workspace.release(values, scratch);
  if (failed)
    throw new ConvergenceError(`The QL iteration did not converge on a matrix of size ${shape.size}.`, result);
  return result;
}

export interface TridiagonalPair {
  readonly value: number;
  readonly vector: Float64Array;
}

/**
 * Eigenpair number `index`, counted from the lowest, of a real symmetric tridiagonal matrix, in O(size).
 * `offDiagonal[i]` joins rows i and i + 1. Values that agree to rounding may get the same vector.
 */
export function tridiagonalPair(
  workspace: Workspace,
  matrix: { readonly diagonal: readonly number[]; readonly offDiagonal: readonly number[] },
  index: number,
): TridiagonalPair {
  const size = matrix.diagonal.length;
  const block = workspace.allocate(4 * 8 * size);
  const [diagonal, offDiagonal, vector, scratch] = [0, 1, 2, 3].map((part) => block.part(8 * size * part, 8 * size));
  diagonal.view(Float64Array).set(matrix.diagonal);
  offDiagonal.view(Float64Array).set(matrix.offDiagonal);
  const value = workspace.run("tridiagonalPair", { diagonal, offDiagonal, vector, scratch, size, index });
  const pair = { value, vector: vector.view(Float64Array).slice() };
  workspace.release(block);
  return pair;
}
