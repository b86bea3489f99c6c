// Single entries of dense matrices. In a register an entry is always (re, im), with im = 0 when S is real.
import { multiplyAdd, swapLanes } from "../simd";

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

export function addScalar<S>(address: usize, z: v128): void {
  storeScalar<S>(address, f64x2.add(loadScalar<S>(address), z));
}

/** The entry `factor` times `x`, which is two real numbers or one complex number. */
export function times<S>(factor: v128, x: v128): v128 {
  return preparedTimes<S>(straight(factor), crossing(factor), x);
}

/** With `crossing`, a factor prepared for a loop: factor·x = straight·x + crossing·(x with its lanes swapped). */
function straight(factor: v128): v128 {
  return v128.shuffle<f64>(factor, factor, 0, 0);
}

function crossing(factor: v128): v128 {
  return v128.xor(v128.shuffle<f64>(factor, factor, 1, 1), f64x2(-0.0, 0.0));
}

function preparedTimes<S>(re: v128, im: v128, x: v128): v128 {
  return isVector<S>() ? multiplyAdd(f64x2.mul(re, x), im, swapLanes(x)) : f64x2.mul(re, x);
}

/** y ← y + factor·x over `bytes` bytes. */
export function addMultiple<S>(y: usize, factor: v128, x: usize, bytes: usize): void {
  const re = straight(factor);
  const im = crossing(factor);
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16)
    v128.store(y + i, f64x2.add(v128.load(y + i), preparedTimes<S>(re, im, v128.load(x + i))));
  if (!isVector<S>() && i < bytes) store<f64>(y + i, load<f64>(y + i) + realPart(factor) * load<f64>(x + i));
}

/** y ← y + a·u + b·v over `bytes` bytes. */
export function addTwoMultiples<S>(y: usize, a: v128, u: usize, b: v128, v: usize, bytes: usize): void {
  const aRe = straight(a);
  const aIm = crossing(a);
  const bRe = straight(b);
  const bIm = crossing(b);
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) {
    const sum = f64x2.add(preparedTimes<S>(aRe, aIm, v128.load(u + i)), preparedTimes<S>(bRe, bIm, v128.load(v + i)));
    v128.store(y + i, f64x2.add(v128.load(y + i), sum));
  }
  if (!isVector<S>() && i < bytes)
    store<f64>(y + i, load<f64>(y + i) + (realPart(a) * load<f64>(u + i) + realPart(b) * load<f64>(v + i)));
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

export function indexAt(list: usize, index: u32): u32 {
  return load<u32>(list + (index << 2));
}

export function setIndex(list: usize, index: u32, value: u32): void {
  store<u32>(list + (index << 2), value);
}

export function largestMagnitude(x: usize, bytes: usize): f64 {
  let largest = f64x2.splat(bytes & 8 ? abs(load<f64>(x + bytes - 8)) : 0);
  for (let i: usize = 0; i + 16 <= bytes; i += 16) largest = f64x2.pmax(largest, f64x2.abs(v128.load(x + i)));
  return realPart(f64x2.pmax(largest, swapLanes(largest)));
}

/** The power of two at or below `magnitude`, kept where its reciprocal is finite. Scaling by it rounds nothing. */
export function unitFor(magnitude: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(max(magnitude, f64.MIN_NORMAL_VALUE)) & 0x7ff0000000000000);
}

/** For short columns: `memory.fill` leaves WebAssembly, which costs more than they do. */
export function clear(x: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 8) store<f64>(x + i, 0);
}
