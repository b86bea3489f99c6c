// Arithmetic shared by all kernels. A kernel is written once for a scalar type S: f64 for real numbers, v128 for
// complex ones (real part in lane 0). `isVector<S>()` is known at compile time, so each gets its own code.

export function laneSum(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

export function multiplyAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function swapLanes(v: v128): v128 {
  return v128.shuffle<f64>(v, v, 1, 0);
}

export function timesI(z: v128): v128 {
  return v128.xor(swapLanes(z), f64x2(-0.0, 0.0));
}

export function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0.0, -0.0));
}

/** The scalar at `factor` times `x`, which is two real numbers or one complex number. */
export function scaled<S>(factor: usize, x: v128): v128 {
  const product = f64x2.mul(v128.load64_splat(factor), x);
  return isVector<S>() ? multiplyAdd(product, v128.load64_splat(factor, 8), timesI(x)) : product;
}

export function addTo(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/** Entry `index` of a list of addresses. */
export function addressAt(list: usize, index: u32): usize {
  return load<usize>(list + (index << 2));
}
