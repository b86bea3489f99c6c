// A = Q T Q† with T real and tridiagonal, and Q a product of reflectors H_j = 1 − τ_j v_j v_j†.
// Matrices are stored by columns. Only the lower triangle is read, so every inner loop runs down a column.
import { conjugate, laneSum } from "../simd";
import { innerProduct } from "../vectors";
import {
  addMultiple,
  addTwoMultiples,
  clear,
  loadScalar,
  multiplyBy,
  realPart,
  setDouble,
  storeScalar,
  times,
} from "./scalars";
import { addStripShare } from "./triangle";

/** In a matrix of unit size, a column with a smaller squared norm is far below rounding, and too near underflow. */
const NEGLIGIBLE_SQUARE: f64 = 1e-200;

/** Replaces x by the v for which H†x = (β, 0, …) with β real, stores τ at `tau`, and returns β. */
export function makeReflector<S>(x: usize, bytes: usize, tau: usize): f64 {
  const head = loadScalar<S>(x);
  const re = realPart(head);
  const im = f64x2.extract_lane(head, 1);
  const tail = x + sizeof<S>();
  const excess = im * im + realPart(innerProduct<f64>(tail, tail, bytes - sizeof<S>()));
  if (excess < NEGLIGIBLE_SQUARE) {
    storeScalar<S>(tau, f64x2.splat(0));
    return re;
  }
  const beta = -copysign(sqrt(re * re + excess), re);
  const pivot = f64x2(re - beta, im);
  storeScalar<S>(tau, f64x2.div(pivot, f64x2.splat(-beta)));
  multiplyBy<S>(x, f64x2.div(conjugate(pivot), f64x2.splat(laneSum(f64x2.mul(pivot, pivot)))), bytes);
  storeScalar<S>(x, f64x2(1, 0));
  return beta;
}

/** B ← (1 − τ v v†) B for `count` columns. */
export function reflectColumns<S>(column: usize, stride: usize, count: u32, bytes: usize, v: usize, tau: v128): void {
  if (realPart(tau) == 0) return;
  for (; count > 0; count--, column += stride)
    addMultiple<S>(column, times<S>(f64x2.neg(tau), innerProduct<S>(v, column, bytes)), v, bytes);
}

/** A ← H† A H = A − v w† − w v† on the block at `corner`, whose columns are `bytes` long and `stride` bytes apart. */
export function reflectBlock<S>(corner: usize, stride: usize, bytes: usize, v: usize, tau: v128, w: usize): void {
  const entry: usize = sizeof<S>();
  clear(w, bytes);
  addStripShare<S>(corner, stride, bytes, bytes, v, w);
  multiplyBy<S>(w, tau, bytes);
  addMultiple<S>(w, f64x2.mul(f64x2.splat(-0.5), times<S>(tau, innerProduct<S>(w, v, bytes))), v, bytes);
  for (let at: usize = 0, column = corner; at < bytes; at += entry, column += stride + entry) {
    const onV = f64x2.neg(conjugate(loadScalar<S>(w + at)));
    addTwoMultiples<S>(column, onV, v + at, f64x2.neg(conjugate(loadScalar<S>(v + at))), w + at, bytes - at);
  }
}

/**
 * Writes T to `diagonal` and `offDiagonal`, leaves v_j below the diagonal of column j, and τ_j in `taus`.
 * The matrix must be scaled to unit size. `taus` and `work` hold n entries each.
 */
export function tridiagonalize<S>(
  matrix: usize,
  n: u32,
  diagonal: usize,
  offDiagonal: usize,
  taus: usize,
  work: usize,
): void {
  const entry: usize = sizeof<S>();
  const stride: usize = n * entry;
  for (let j: u32 = 0; j < n; j++) {
    const corner = matrix + j * (stride + entry);
    setDouble(diagonal, j, load<f64>(corner));
    const bytes: usize = (n - 1 - j) * entry;
    if (bytes == 0) break;
    const v = corner + entry;
    setDouble(offDiagonal, j, makeReflector<S>(v, bytes, taus + j * entry));
    const tau = loadScalar<S>(taus + j * entry);
    if (realPart(tau) != 0) reflectBlock<S>(v + stride, stride, bytes, v, tau, work);
  }
}

/** Replaces the reflectors that `tridiagonalize` left by Q. Going backwards, each is used before it is overwritten. */
export function accumulateReflectors<S>(matrix: usize, n: u32, taus: usize): void {
  const entry: usize = sizeof<S>();
  const stride: usize = n * entry;
  for (let j = i32(n) - 1; j >= 0; j--) {
    const corner = matrix + j * (stride + entry);
    clear(matrix + j * stride, stride);
    store<f64>(corner, 1);
    if (j == 0) break;
    reflectColumns<S>(corner, stride, n - j, (n - j) * entry, corner - stride, loadScalar<S>(taus + (j - 1) * entry));
  }
}
