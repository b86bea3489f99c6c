import { accumulateReflectors, tridiagonalize } from "./householder";
import { diagonalizeTridiagonal } from "./ql";
import { largestMagnitude, multiplyBy, unitFor } from "./scalars";

/** Scales the lower triangle so that no square of an entry overflows, and returns the factor that undoes it. */
export function scaleToUnit<S>(matrix: usize, n: u32): f64 {
  const diagonalStep: usize = (n + 1) * sizeof<S>();
  let largest: f64 = 0;
  for (let j: u32 = 0; j < n; j++) {
    const corner = matrix + j * diagonalStep;
    if (isVector<S>()) store<f64>(corner, 0, 8);
    largest = max(largest, largestMagnitude(corner, (n - j) * sizeof<S>()));
  }
  const unit = unitFor(largest);
  for (let j: u32 = 0; j < n; j++)
    multiplyBy<f64>(matrix + j * diagonalStep, f64x2(1 / unit, 0), (n - j) * sizeof<S>());
  return unit;
}

/**
 * The eigensolver for small matrices, for any kernel to call. It reads the lower triangle of the n × n `matrix`, stored by columns, and
 * writes the ascending eigenvalues to `values`. The matrix is replaced by the eigenvectors, or lost if none are wanted.
 * `scratch` holds 5n doubles. Tells whether it converged.
 */
export function diagonalizeHermitian<S>(matrix: usize, n: u32, values: usize, withVectors: bool, scratch: usize): bool {
  const columnBytes: usize = n * sizeof<S>();
  const taus = scratch;
  const work = taus + columnBytes;
  const offDiagonal = work + columnBytes;
  const unit = scaleToUnit<S>(matrix, n);
  tridiagonalize<S>(matrix, n, values, offDiagonal, taus, work);
  if (withVectors) accumulateReflectors<S>(matrix, n, taus);
  const converged = diagonalizeTridiagonal(values, offDiagonal, n, withVectors ? matrix : 0, columnBytes);
  multiplyBy<f64>(values, f64x2(unit, 0), n << 3);
  return converged;
}
