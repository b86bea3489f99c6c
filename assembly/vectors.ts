// The vector steps of Krylov methods. Ranges count doubles, so a complex vector is twice as long and `begin` is even.
// Memory traffic limits all of them, so each does in one pass what would be several calls of BLAS.
import { addressAt, addTo, laneSum, multiplyAdd, scaled, swapLanes } from "./simd";

@unmanaged
class Update {
  x: usize;
  y: usize;
  a: f64;
  b: f64;
}

/** y ← a·x + b·y; returns the range's share of ‖y‖². With b = 0, y may hold anything before. */
export function update(p: Update, begin: u32, end: u32): f64 {
  const x = p.x;
  const y = p.b == 0 ? x : p.y;
  const target = p.y;
  const a = f64x2.splat(p.a);
  const b = f64x2.splat(p.b);
  const stop = end << 3;
  let even = f64x2.splat(0);
  let odd = even;
  let i = begin << 3;
  for (; i + 32 <= stop; i += 32) {
    const first = multiplyAdd(f64x2.mul(a, v128.load(x + i)), b, v128.load(y + i));
    const second = multiplyAdd(f64x2.mul(a, v128.load(x + i, 16)), b, v128.load(y + i, 16));
    v128.store(target + i, first);
    v128.store(target + i, second, 16);
    even = multiplyAdd(even, first, first);
    odd = multiplyAdd(odd, second, second);
  }
  let normSquared = laneSum(f64x2.add(even, odd));
  for (; i < stop; i += 8) {
    const next = p.a * load<f64>(x + i) + p.b * load<f64>(y + i);
    store<f64>(target + i, next);
    normSquared += next * next;
  }
  return normSquared;
}

@unmanaged
class Accumulation {
  targets: usize;
  xs: usize;
  ys: usize;
  count: u32;
  a: f64;
  b: f64;
}

/** target_j ← target_j + a·x_j + b·y_j for a block of vectors: two terms of a series in one pass. */
export function accumulate(p: Accumulation, begin: u32, end: u32): f64 {
  const a = f64x2.splat(p.a);
  const b = f64x2.splat(p.b);
  const stop = end << 3;
  for (let j: u32 = 0; j < p.count; j++) {
    const target = addressAt(p.targets, j);
    const x = addressAt(p.xs, j);
    const y = addressAt(p.ys, j);
    let i = begin << 3;
    for (; i + 32 <= stop; i += 32) {
      const first = multiplyAdd(multiplyAdd(v128.load(target + i), a, v128.load(x + i)), b, v128.load(y + i));
      const second = multiplyAdd(v128.load(target + i, 16), a, v128.load(x + i, 16));
      v128.store(target + i, first);
      v128.store(target + i, multiplyAdd(second, b, v128.load(y + i, 16)), 16);
    }
    for (; i < stop; i += 8) {
      store<f64>(target + i, load<f64>(target + i) + p.a * load<f64>(x + i) + p.b * load<f64>(y + i));
    }
  }
  return 0;
}

/** ⟨x|y⟩ over `bytes` bytes, as (re, im). */
export function innerProduct<S>(x: usize, y: usize, bytes: usize): v128 {
  let straight0 = f64x2.splat(0);
  let straight1 = straight0;
  let crossed0 = straight0;
  let crossed1 = straight0;
  let i: usize = 0;
  for (; i + 32 <= bytes; i += 32) {
    const x0 = v128.load(x + i);
    const x1 = v128.load(x + i, 16);
    const y0 = v128.load(y + i);
    const y1 = v128.load(y + i, 16);
    straight0 = multiplyAdd(straight0, x0, y0);
    straight1 = multiplyAdd(straight1, x1, y1);
    if (isVector<S>()) {
      crossed0 = multiplyAdd(crossed0, x0, swapLanes(y0));
      crossed1 = multiplyAdd(crossed1, x1, swapLanes(y1));
    }
  }
  if (isVector<S>() && i < bytes) crossed0 = multiplyAdd(crossed0, v128.load(x + i), swapLanes(v128.load(y + i)));
  let re = laneSum(f64x2.add(straight0, straight1));
  for (; i < bytes; i += 8) re += load<f64>(x + i) * load<f64>(y + i);
  const crossed = f64x2.add(crossed0, crossed1);
  return f64x2(re, f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1));
}

/** y ← y + f·x over `bytes` bytes, with f the scalar at `factor`. */
export function addScaled<S>(y: usize, factor: usize, x: usize, bytes: usize): void {
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) v128.store(y + i, f64x2.add(v128.load(y + i), scaled<S>(factor, v128.load(x + i))));
  if (i < bytes) addTo(y + i, load<f64>(factor) * load<f64>(x + i));
}

/** Lists of vectors are worked on in strips of this many bytes, so that each is read from memory only once. */
const STRIP: usize = 4096;

@unmanaged
class Overlaps {
  left: usize;
  leftCount: u32;
  right: usize;
  rightCount: u32;
  complex: bool;
  sums: usize;
}

function overlapsOf<S>(p: Overlaps, begin: u32, end: u32, chunk: u32): void {
  const stop: usize = end << 3;
  for (let at: usize = begin << 3; at < stop; at += min(STRIP, stop - at)) {
    const bytes = min(STRIP, stop - at);
    let sum = p.sums + chunk * p.leftCount * p.rightCount * sizeof<S>();
    for (let j: u32 = 0; j < p.rightCount; j++) {
      for (let i: u32 = 0; i < p.leftCount; i++, sum += sizeof<S>()) {
        const overlap = innerProduct<S>(addressAt(p.left, i) + at, addressAt(p.right, j) + at, bytes);
        addTo(sum, f64x2.extract_lane(overlap, 0));
        if (isVector<S>()) addTo(sum + 8, f64x2.extract_lane(overlap, 1));
      }
    }
  }
}

/** The range's share of the matrix ⟨left_i|right_j⟩, by columns. */
export function overlaps(p: Overlaps, begin: u32, end: u32, chunk: u32): f64 {
  if (p.complex) overlapsOf<v128>(p, begin, end, chunk);
  else overlapsOf<f64>(p, begin, end, chunk);
  return 0;
}

@unmanaged
class Combination {
  sources: usize;
  sourceCount: u32;
  targets: usize;
  targetCount: u32;
  weights: usize;
  complex: bool;
  /** Whether the targets are overwritten rather than added to. */
  replace: bool;
}

function combineOf<S>(p: Combination, begin: u32, end: u32): void {
  const stop: usize = end << 3;
  for (let at: usize = begin << 3; at < stop; at += min(STRIP, stop - at)) {
    const bytes = min(STRIP, stop - at);
    let weight = p.weights;
    for (let j: u32 = 0; j < p.targetCount; j++) {
      const target = addressAt(p.targets, j) + at;
      if (p.replace) memory.fill(target, 0, bytes);
      for (let i: u32 = 0; i < p.sourceCount; i++, weight += sizeof<S>()) {
        addScaled<S>(target, weight, addressAt(p.sources, i) + at, bytes);
      }
    }
  }
}

/** target_j ← target_j + Σ_i source_i · weights[i, j], the weights by columns. */
export function combine(p: Combination, begin: u32, end: u32): f64 {
  if (p.complex) combineOf<v128>(p, begin, end);
  else combineOf<f64>(p, begin, end);
  return 0;
}

/** SplitMix64's step: 2⁶⁴ over the golden ratio. */
const GOLDEN_RATIO: u64 = 0x9e3779b97f4a7c15;

@unmanaged
class Noise {
  y: usize;
  key: u64;
  /** The position of y[0] in the whole vector, of which y may be a piece. */
  first: u64;
}

/**
 * Fills y with uniform numbers of [−1, 1), and returns the range's share of ‖y‖².
 * Each is the SplitMix64 hash of its position, so any thread can start anywhere.
 */
export function fillNoise(p: Noise, begin: u32, end: u32): f64 {
  const y = p.y;
  const key = p.key + p.first * GOLDEN_RATIO;
  let normSquared: f64 = 0;
  for (let i = begin; i < end; i++) {
    let bits = key + u64(i) * GOLDEN_RATIO;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    const value = f64(i64(bits ^ (bits >> 31)) >> 11) * f64.EPSILON;
    store<f64>(y + (i << 3), value);
    normSquared += value * value;
  }
  return normSquared;
}
