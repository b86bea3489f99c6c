// Between complex vectors and the real vectors on which a real matrix works. Ranges count entries.
import { addressAt, multiplyAdd } from "./simd";

@unmanaged
class Separation {
  x: usize;
  re: usize;
  im: usize;
}

/** Writes the real and the imaginary part of x; returns how many entries have an imaginary part. */
export function separateParts(p: Separation, begin: u32, end: u32): f64 {
  const x = p.x;
  const re = p.re;
  const im = p.im;
  let count: u32 = 0;
  for (let i = begin; i < end; i++) {
    const entry = v128.load(x + (i << 4));
    v128.store64_lane(re + (i << 3), entry, 0);
    v128.store64_lane(im + (i << 3), entry, 1);
    count += u32(f64x2.extract_lane(entry, 1) != 0);
  }
  return f64(count);
}

@unmanaged
class RealCombination {
  sources: usize;
  sourceCount: u32;
  targets: usize;
  targetCount: u32;
  weights: usize;
  /** Whether the targets are overwritten rather than added to. */
  replace: bool;
}

/** Entries to a strip, which stays in the first-level cache while all sources and targets pass over it. */
const STRIP: u32 = 256;

function addTwo(target: usize, a: usize, b: usize, weights: usize, count: u32): void {
  const first = v128.load(weights);
  const second = v128.load(weights, 16);
  for (let i: usize = 0; i < count << 3; i += 8) {
    const sum = multiplyAdd(v128.load(target + (i << 1)), first, v128.load64_splat(a + i));
    v128.store(target + (i << 1), multiplyAdd(sum, second, v128.load64_splat(b + i)));
  }
}

function addOne(target: usize, a: usize, weight: v128, count: u32): void {
  for (let i: usize = 0; i < count << 3; i += 8) {
    v128.store(target + (i << 1), multiplyAdd(v128.load(target + (i << 1)), weight, v128.load64_splat(a + i)));
  }
}

/** target_j ← target_j + Σ_i source_i · weights[i, j], for real sources, and complex targets and weights by columns. */
export function combineReal(p: RealCombination, begin: u32, end: u32): f64 {
  for (let at = begin; at < end; at += STRIP) {
    const count = min(STRIP, end - at);
    for (let j: u32 = 0; j < p.targetCount; j++) {
      const target = addressAt(p.targets, j) + (at << 4);
      const weights = p.weights + ((j * p.sourceCount) << 4);
      if (p.replace) memory.fill(target, 0, count << 4);
      for (let i: u32 = 0; i < p.sourceCount; i += 2) {
        const source = addressAt(p.sources, i) + (at << 3);
        if (i + 1 == p.sourceCount) addOne(target, source, v128.load(weights + (i << 4)), count);
        else addTwo(target, source, addressAt(p.sources, i + 1) + (at << 3), weights + (i << 4), count);
      }
    }
  }
  return 0;
}
