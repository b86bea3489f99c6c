import { doubleAt } from "../dense/scalars";
import { multiplyAdd, timesI } from "../simd";

/** One step of Horner's rule for the Taylor series of cos t and of sin t / t, side by side. */
function nested(inner: v128, square: v128, order: f64): v128 {
  const ratios = f64x2(-1 / (order * (order - 1)), -1 / (order * (order + 1)));
  return multiplyAdd(f64x2.splat(1), f64x2.mul(square, ratios), inner);
}

/** e^{2πi·turns}, to rounding and with no table. It is exact at quarter turns. */
export function phaseOfTurns(turns: f64): v128 {
  const fraction = turns - nearest(turns);
  const quarters = nearest(4 * fraction);
  const angle = 2 * Math.PI * (fraction - 0.25 * quarters);
  const square = f64x2.splat(angle * angle);
  let series = nested(nested(f64x2.splat(1), square, 16), square, 14);
  series = nested(nested(nested(series, square, 12), square, 10), square, 8);
  series = nested(nested(nested(series, square, 6), square, 4), square, 2);
  const phase = f64x2.mul(series, f64x2(1, angle));
  const turned = <i32>quarters & 1 ? timesI(phase) : phase;
  return <i32>quarters & 2 ? f64x2.neg(turned) : turned;
}

/** e^{2πi k·x} for point number `index` of a list with three coordinates to a point. */
export function phaseAt(k1: f64, k2: f64, k3: f64, points: usize, index: u32): v128 {
  const x = points + 3 * sizeof<f64>() * index;
  return phaseOfTurns(k1 * doubleAt(x, 0) + k2 * doubleAt(x, 1) + k3 * doubleAt(x, 2));
}
