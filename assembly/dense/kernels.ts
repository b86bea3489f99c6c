import { bisect, twistedVector } from "./bisection";
import { diagonalizeHermitian } from "./hermitian";
import { doubleAt, largestMagnitude, multiplyBy, setDouble, unitFor } from "./scalars";

@unmanaged
class Eigenproblem {
  matrix: usize;
  size: u32;
  complex: bool;
  withVectors: bool;
  values: usize;
  scratch: usize;
}

/** Runs `diagonalizeHermitian`, and returns 1 if it did not converge. */
export function diagonalize(p: Eigenproblem): f64 {
  const converged = p.complex
    ? diagonalizeHermitian<v128>(p.matrix, p.size, p.values, p.withVectors, p.scratch)
    : diagonalizeHermitian<f64>(p.matrix, p.size, p.values, p.withVectors, p.scratch);
  return converged ? 0 : 1;
}

@unmanaged
class TridiagonalPair {
  /** This and the next three hold `size` doubles each. The two diagonals are lost. */
  diagonal: usize;
  offDiagonal: usize;
  vector: usize;
  scratch: usize;
  size: u32;
  index: u32;
}

/** Returns eigenvalue number `index`, counted from the lowest, and writes its eigenvector. */
export function tridiagonalPair(p: TridiagonalPair): f64 {
  const d = p.diagonal;
  const e = p.offDiagonal;
  const bytes: usize = p.size << 3;
  if (p.size == 1) {
    setDouble(p.vector, 0, 1);
    return doubleAt(d, 0);
  }
  setDouble(e, p.size - 1, 0);
  const unit = unitFor(max(largestMagnitude(d, bytes), largestMagnitude(e, bytes)));
  multiplyBy<f64>(d, f64x2(1 / unit, 0), bytes);
  multiplyBy<f64>(e, f64x2(1 / unit, 0), bytes);
  const value = bisect(d, e, p.size, p.index);
  twistedVector(d, e, p.size, value, p.vector, p.scratch);
  return value * unit;
}
