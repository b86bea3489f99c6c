// The dense eigenproblems that an iterative solver is left with. Nothing is checked, since the solver made the matrix.
import { diagonalize } from "../../bindings/dense/eigensolver.js";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { withWorkspace } from "../../bindings/workspace.js";
import type { ProgressListener } from "../progress.js";

export { diagonalizeBytes } from "../../bindings/dense/eigensolver.js";
export { tridiagonalEnds, tridiagonalPair } from "../../bindings/dense/tridiagonal.js";

/** A Hermitian matrix, given a column at a time so that it is never held twice. Only its lower triangle counts. */
export interface Columns {
  readonly size: number;
  readonly complex: boolean;
  column(j: number): Float64Array;
}

/** Lends `use` the ascending eigenvalues, and a function that copies out `count` eigenvectors from `first` on. */
export function withEigenbasis<T>(
  { size, complex, column }: Columns,
  options: { readonly withVectors: boolean; readonly onProgress?: ProgressListener | undefined },
  use: (values: Float64Array, vectors: (first: number, count: number) => Float64Array) => T,
): T {
  return withWorkspace((workspace) => {
    const matrix = DenseMatrix.allocate(workspace, size, size, complex);
    for (let j = 0; j < size; j++) matrix.write(column(j), j);
    return use(diagonalize(matrix, options), (first, count) => matrix.read(first, count));
  });
}
