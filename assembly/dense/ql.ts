// All eigenpairs of a real tridiagonal matrix of unit size, by the QL iteration with implicit Wilkinson shifts.
// The rotations are real, so they treat a complex column as a real one of twice the length.
import { multiplyAdd } from "../simd";
import { doubleAt, setDouble } from "./scalars";

/**
 * The iteration converges cubically, in two or three sweeps for each value on average. In a long Lanczos chain one value
 * can take hundreds, during which many others converge, so only the total is limited.
 */
const SWEEPS_PER_VALUE: u32 = 50;
/** Couplings below this change no eigenvalue by as much as the reduction to tridiagonal form has. */
const NEGLIGIBLE: f64 = f64.EPSILON / 256;

/** (x, y) ← (c·x − s·y, s·x + c·y) for the column x and the one after it. */
function rotateColumns(x: usize, bytes: usize, c: f64, s: f64): void {
  const y = x + bytes;
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) {
    const left = v128.load(x + i);
    const right = v128.load(y + i);
    v128.store(x + i, f64x2.sub(f64x2.mul(cosine, left), f64x2.mul(sine, right)));
    v128.store(y + i, multiplyAdd(f64x2.mul(sine, left), cosine, right));
  }
  if (i < bytes) {
    const left = load<f64>(x + i);
    const right = load<f64>(y + i);
    store<f64>(x + i, c * left - s * right);
    store<f64>(y + i, s * left + c * right);
  }
}

function length(a: f64, b: f64): f64 {
  const plain = sqrt(a * a + b * b);
  if (plain > 1e-140) return plain;
  const x = a * 1e160;
  const y = b * 1e160;
  return sqrt(x * x + y * y) / 1e160;
}

/** Chases one bulge from row `last` up to row `first`. */
function sweep(d: usize, e: usize, first: u32, last: u32, vectors: usize, columnBytes: usize): void {
  const coupling = doubleAt(e, first);
  const ratio = (doubleAt(d, first + 1) - doubleAt(d, first)) / (2 * coupling);
  const shift = doubleAt(d, first) - coupling / (ratio + copysign(length(ratio, 1), ratio));
  let pivot = doubleAt(d, last) - shift;
  let sine: f64 = 1;
  let cosine: f64 = 1;
  let moved: f64 = 0;
  for (let row = last; row > first; row--) {
    const bulge = sine * doubleAt(e, row - 1);
    const kept = cosine * doubleAt(e, row - 1);
    const radius = length(bulge, pivot);
    if (row < last) setDouble(e, row, radius);
    sine = radius == 0 ? 0 : bulge / radius;
    cosine = radius == 0 ? 1 : pivot / radius;
    const lower = doubleAt(d, row) - moved;
    const mixed = (doubleAt(d, row - 1) - lower) * sine + 2 * cosine * kept;
    moved = sine * mixed;
    setDouble(d, row, lower + moved);
    pivot = cosine * mixed - kept;
    if (vectors) rotateColumns(vectors + (row - 1) * columnBytes, columnBytes, cosine, sine);
  }
  setDouble(d, first, doubleAt(d, first) - moved);
  setDouble(e, first, pivot);
}

/** The last row of the unreduced block that starts at `first`. The coupling that ends it is set to zero. */
function blockEnd(d: usize, e: usize, first: u32, n: u32): u32 {
  let row = first;
  for (; row + 1 < n; row++) {
    const rounding = 0.5 * f64.EPSILON * (abs(doubleAt(d, row)) + abs(doubleAt(d, row + 1)));
    if (abs(doubleAt(e, row)) <= rounding + NEGLIGIBLE) break;
  }
  setDouble(e, row, 0);
  return row;
}

function swapDoubles(x: usize, y: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 8) {
    const held = load<f64>(x + i);
    store<f64>(x + i, load<f64>(y + i));
    store<f64>(y + i, held);
  }
}

/** Selection sort, because it moves each column at most once. */
function sortAscending(d: usize, n: u32, vectors: usize, columnBytes: usize): void {
  for (let i: u32 = 0; i < n; i++) {
    let least = i;
    for (let j = i + 1; j < n; j++) if (doubleAt(d, j) < doubleAt(d, least)) least = j;
    if (least == i) continue;
    swapDoubles(d + (i << 3), d + (least << 3), 8);
    if (vectors) swapDoubles(vectors + i * columnBytes, vectors + least * columnBytes, columnBytes);
  }
}

/**
 * Replaces the diagonal `d` by the ascending eigenvalues, and multiplies the n columns at `vectors`, unless that is 0,
 * by the eigenvectors. The off-diagonal `e` has room for n doubles and is lost. Tells whether it converged.
 */
export function diagonalizeTridiagonal(d: usize, e: usize, n: u32, vectors: usize, columnBytes: usize): bool {
  let sweeps: u32 = 0;
  for (let first: u32 = 0; first < n; first++) {
    for (; ; sweeps++) {
      const last = blockEnd(d, e, first, n);
      if (last == first) break;
      if (sweeps == SWEEPS_PER_VALUE * n) return false;
      sweep(d, e, first, last, vectors, columnBytes);
    }
  }
  sortAscending(d, n, vectors, columnBytes);
  return true;
}
