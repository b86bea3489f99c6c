import { diagonalizeTridiagonal } from "./dense/ql";

@unmanaged
class GaussRule {
  /** This and the next hold `size` doubles, of unit size. The diagonal becomes the eigenvalues, and the other is lost. */
  diagonal: usize;
  offDiagonal: usize;
  /** Receives the first and the last entry of each eigenvector, in turn. */
  ends: usize;
  size: u32;
}

/** Golub-Welsch: the QL iteration on two rows of the eigenvectors only, in O(size²). Returns 1 if it did not converge. */
export function gaussRule(p: GaussRule): f64 {
  const bytes: usize = p.size << 4;
  memory.fill(p.ends, 0, bytes);
  store<f64>(p.ends, 1);
  store<f64>(p.ends + bytes - 8, 1);
  return diagonalizeTridiagonal(p.diagonal, p.offDiagonal, p.size, p.ends, 16) ? 0 : 1;
}
