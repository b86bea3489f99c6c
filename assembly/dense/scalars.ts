// Single entries of dense matrices. In a register an entry is always (re, im), with im = 0 when S is real.
import { multiplyAdd, timesI } from "../simd";

export function realPart(z: v128): f64 {
  return f64x2.extract_lane(z, 0);
}

export function loadScalar<S>(address: usize): v128 {
  return isVector<S>() ? v128.load(address) : v128.load64_zero(address);
}

export function storeScalar<S>(address: usize, z: v128): void {
  if (isVector<S>()) v128.store(address, z);
  else store<f64>(address, realPart(z));
}

/** The entry `factor` times `x`, which is two real numbers or one complex number. */
export function times<S>(factor: v128, x: v128): v128 {
  const product = f64x2.mul(v128.shuffle<f64>(factor, factor, 0, 0), x);
  return isVector<S>() ? multiplyAdd(product, v128.shuffle<f64>(factor, factor, 1, 1), timesI(x)) : product;
}

/** y ← y + factor·x over `bytes` bytes. */
export function addMultiple<S>(y: usize, factor: v128, x: usize, bytes: usize): void {
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) v128.store(y + i, f64x2.add(v128.load(y + i), times<S>(factor, v128.load(x + i))));
  if (i < bytes) store<f64>(y + i, load<f64>(y + i) + realPart(factor) * load<f64>(x + i));
}

/** x ← factor·x over `bytes` bytes. */
export function multiplyBy<S>(x: usize, factor: v128, bytes: usize): void {
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) v128.store(x + i, times<S>(factor, v128.load(x + i)));
  if (i < bytes) store<f64>(x + i, realPart(factor) * load<f64>(x + i));
}

export function doubleAt(list: usize, index: u32): f64 {
  return load<f64>(list + (index << 3));
}

export function setDouble(list: usize, index: u32, value: f64): void {
  store<f64>(list + (index << 3), value);
}

export function largestMagnitude(x: usize, bytes: usize): f64 {
  let largest: f64 = 0;
  for (let i: usize = 0; i < bytes; i += 8) largest = max(largest, abs(load<f64>(x + i)));
  return largest;
}

/** The power of two at or below `magnitude`, kept where its reciprocal is finite. Scaling by it rounds nothing. */
export function unitFor(magnitude: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(max(magnitude, f64.MIN_NORMAL_VALUE)) & 0x7ff0000000000000);
}
