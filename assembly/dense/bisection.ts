// One eigenpair of a real tridiagonal matrix in O(n): the value from Sturm counts, the vector from a twisted
// factorization. Both take a matrix whose entries are below 2 in size, as its diagonal `d` and off-diagonal `e`.
import { doubleAt, multiplyBy, setDouble } from "./scalars";

const PROBES = 8;
/** Each pass cuts the interval by 9, from the 12 that Gershgorin's discs allow to below ε/4. */
const PASSES = 19;
const TINY_PIVOT: f64 = 1e-100;

function nextPivots(pivots: v128, diagonal: v128, square: v128, shifts: v128): v128 {
  return f64x2.sub(f64x2.sub(diagonal, shifts), f64x2.div(square, pivots));
}

function probes(low: f64, step: f64, first: f64): v128 {
  return f64x2(low + first * step, low + (first + 1) * step);
}

/**
 * How many of the points low + step, …, low + 8·step have at most `index` eigenvalues below them.
 * A Sturm count is a chain of divisions, so eight side by side take the time of one.
 * A zero pivot needs no care: the next is infinite, and the signs still add up.
 */
function probesBelow(d: usize, e: usize, n: u32, index: u32, low: f64, step: f64): i32 {
  const shifts0 = probes(low, step, 1);
  const shifts1 = probes(low, step, 3);
  const shifts2 = probes(low, step, 5);
  const shifts3 = probes(low, step, 7);
  let pivots0 = f64x2.splat(1);
  let pivots1 = pivots0;
  let pivots2 = pivots0;
  let pivots3 = pivots0;
  let square = f64x2.splat(0);
  let counts01 = i32x4.splat(0);
  let counts23 = counts01;
  for (let i: u32 = 0; i < n; i++) {
    const diagonal = f64x2.splat(doubleAt(d, i));
    pivots0 = nextPivots(pivots0, diagonal, square, shifts0);
    pivots1 = nextPivots(pivots1, diagonal, square, shifts1);
    pivots2 = nextPivots(pivots2, diagonal, square, shifts2);
    pivots3 = nextPivots(pivots3, diagonal, square, shifts3);
    counts01 = i32x4.add(counts01, i32x4.shr_u(v128.shuffle<i32>(pivots0, pivots1, 1, 3, 5, 7), 31));
    counts23 = i32x4.add(counts23, i32x4.shr_u(v128.shuffle<i32>(pivots2, pivots3, 1, 3, 5, 7), 31));
    square = f64x2.splat(doubleAt(e, i) * doubleAt(e, i) + TINY_PIVOT * TINY_PIVOT);
  }
  const limit = i32x4.splat(index);
  return popcnt(i32x4.bitmask(i32x4.le_s(counts01, limit))) + popcnt(i32x4.bitmask(i32x4.le_s(counts23, limit)));
}

/** Eigenvalue number `index`, counted from the lowest. `e` has n entries, the last of them zero. */
export function bisect(d: usize, e: usize, n: u32, index: u32): f64 {
  let low: f64 = -6;
  let step: f64 = 12;
  for (let pass = 0; pass < PASSES; pass++) {
    step /= PROBES + 1;
    low += step * probesBelow(d, e, n, index, low, step);
  }
  return low + step / 2;
}

function nonzero(pivot: f64): f64 {
  return abs(pivot) < TINY_PIVOT ? TINY_PIVOT : pivot;
}

/**
 * Writes the unit eigenvector of the eigenvalue `value` to `vector`; `scratch` holds n doubles.
 * T − value is factored from both ends, and the two meet where the vector is largest. All other entries are then
 * products of ratios, so even tiny ones, from which Lanczos reads its residuals, have correct digits.
 */
export function twistedVector(d: usize, e: usize, n: u32, value: f64, vector: usize, scratch: usize): void {
  const fromTop = vector;
  const fromBottom = scratch;
  let carried: f64 = 0;
  for (let i: u32 = 0; i < n; i++) {
    const pivot = nonzero(doubleAt(d, i) - value - carried);
    setDouble(fromTop, i, pivot);
    carried = (doubleAt(e, i) * doubleAt(e, i)) / pivot;
  }
  let twist: u32 = 0;
  let smallest: f64 = Infinity;
  for (let i = i32(n) - 1, pivot: f64 = 1; i >= 0; i--) {
    carried = (doubleAt(e, i) * doubleAt(e, i)) / pivot;
    pivot = nonzero(doubleAt(d, i) - value - carried);
    setDouble(fromBottom, i, pivot);
    const mismatch = abs(doubleAt(fromTop, i) - carried);
    if (mismatch <= smallest) {
      smallest = mismatch;
      twist = i;
    }
  }
  let normSquared: f64 = 1;
  setDouble(vector, twist, 1);
  for (let i = twist; i > 0; i--) {
    const entry = (-doubleAt(e, i - 1) / doubleAt(fromTop, i - 1)) * doubleAt(vector, i);
    setDouble(vector, i - 1, entry);
    normSquared += entry * entry;
  }
  for (let i = twist + 1; i < n; i++) {
    const entry = (-doubleAt(e, i - 1) / doubleAt(fromBottom, i)) * doubleAt(vector, i - 1);
    setDouble(vector, i, entry);
    normSquared += entry * entry;
  }
  multiplyBy<f64>(vector, f64x2(1 / sqrt(normSquared), 0), n << 3);
}
