import { ConvergenceError } from "../../src/errors.js";
import { withWorkspace } from "../workspace.js";

/** A real symmetric matrix. `offDiagonal[i]` joins rows i and i + 1. */
export interface Tridiagonal {
  readonly diagonal: ArrayLike<number>;
  readonly offDiagonal: ArrayLike<number>;
}

/** Eigenpair number `index`, counted from the lowest, in O(size). Values that agree to rounding may get the same vector. */
export function tridiagonalPair(matrix: Tridiagonal, index: number): { value: number; vector: Float64Array } {
  return withWorkspace((workspace) => {
    const size = matrix.diagonal.length;
    const block = workspace.allocate(4 * 8 * size);
    const [diagonal, offDiagonal, vector, scratch] = [0, 1, 2, 3].map((part) => block.part(8 * size * part, 8 * size));
    diagonal.view(Float64Array).set(matrix.diagonal);
    offDiagonal.view(Float64Array).set(matrix.offDiagonal);
    const value = workspace.run("tridiagonalPair", { diagonal, offDiagonal, vector, scratch, size, index });
    return { value, vector: vector.view(Float64Array).slice() };
  });
}

/**
 * All eigenvalues, ascending, with the first and the last entry of each eigenvector in turn, in O(size²).
 * The entries are divided by `unit` meanwhile, which should be about the largest.
 */
export function tridiagonalEnds(matrix: Tridiagonal, unit: number): { values: Float64Array; ends: Float64Array } {
  return withWorkspace((workspace) => {
    const size = matrix.diagonal.length;
    const [diagonal, offDiagonal] = [matrix.diagonal, matrix.offDiagonal].map((list) =>
      workspace.store(Float64Array.from(list, (entry) => entry / unit)),
    );
    const ends = workspace.allocate(16 * size);
    const failed = workspace.run("gaussRule", { diagonal, offDiagonal, ends, size });
    const values = diagonal.view(Float64Array).map((value) => value * unit);
    if (failed) throw new ConvergenceError(`The QL iteration did not converge on a chain of ${size} steps.`, values);
    return { values, ends: ends.view(Float64Array).slice() };
  });
}
