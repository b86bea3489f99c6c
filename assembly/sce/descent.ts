import { addMultiple, doubleAt, setDouble } from "../dense/scalars";

@unmanaged
class CoordinateDescent {
  gram: usize;
  size: u32;
  x: usize;
  /** b − G x, which is kept up to date. */
  pull: usize;
  threshold: f64;
  ridge: f64;
  sweeps: u32;
  tolerance: f64;
}

/**
 * Lowers ½ xᵀ(G + ridge) x − b·x + threshold · ‖x‖₁ one coordinate at a time, until no step of a sweep changes its
 * own slope by more than `tolerance`. Each step needs the last, so there is nothing for threads to share.
 */
export function descendCoordinates(p: CoordinateDescent): f64 {
  const bytes: usize = p.size << 3;
  for (let sweep: u32 = 0; sweep < p.sweeps; sweep++) {
    let largest: f64 = 0;
    for (let j: u32 = 0, column = p.gram; j < p.size; j++, column += bytes) {
      const old = doubleAt(p.x, j);
      const curvature = doubleAt(column, j) + p.ridge;
      const free = doubleAt(p.pull, j) + doubleAt(column, j) * old;
      const next = abs(free) > p.threshold ? (free - copysign(p.threshold, free)) / curvature : 0;
      if (next == old) continue;
      setDouble(p.x, j, next);
      addMultiple<f64>(p.pull, f64x2(old - next, 0), column, bytes);
      largest = max(largest, abs(next - old) * curvature);
    }
    if (largest <= p.tolerance) break;
  }
  return 0;
}
