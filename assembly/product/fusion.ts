import { addressAt, laneSum, multiplyAdd } from "../simd";

/** y_j ← a·Hx_j + b·x_j + c·y_j for a block of vectors. With c = 0, y may hold anything before. */
@unmanaged
export class Fusion {
  xs: usize;
  ys: usize;
  count: u32;
  a: f64;
  b: f64;
  c: f64;
  /** Whether x and y lie in one space. If not, b counts as 0 and there is no overlap. */
  square: bool;
}

/**
 * Finishes `bytes` bytes of vector j from `offset`, given that part of Hx at `products`; returns its share of Re⟨x|y⟩.
 * The coefficients are real, so real and complex vectors are treated alike.
 */
export function finish(fusion: Fusion, j: u32, products: usize, offset: usize, bytes: usize): f64 {
  const y = addressAt(fusion.ys, j) + offset;
  const x = fusion.square ? addressAt(fusion.xs, j) + offset : products;
  const old = fusion.c == 0 ? products : y;
  const a = f64x2.splat(fusion.a);
  const b = f64x2.splat(fusion.square ? fusion.b : 0);
  const c = f64x2.splat(fusion.c);
  let even = f64x2.splat(0);
  let odd = even;
  let i: usize = 0;
  for (; i + 32 <= bytes; i += 32) {
    const x0 = v128.load(x + i);
    const x1 = v128.load(x + i, 16);
    const y0 = multiplyAdd(multiplyAdd(f64x2.mul(a, v128.load(products + i)), b, x0), c, v128.load(old + i));
    const y1 = multiplyAdd(multiplyAdd(f64x2.mul(a, v128.load(products + i, 16)), b, x1), c, v128.load(old + i, 16));
    v128.store(y + i, y0);
    v128.store(y + i, y1, 16);
    even = multiplyAdd(even, x0, y0);
    odd = multiplyAdd(odd, x1, y1);
  }
  let overlap = laneSum(f64x2.add(even, odd));
  for (; i < bytes; i += 8) {
    const own = load<f64>(x + i);
    const next = fusion.a * load<f64>(products + i) + f64x2.extract_lane(b, 0) * own + fusion.c * load<f64>(old + i);
    store<f64>(y + i, next);
    overlap += own * next;
  }
  return overlap;
}
