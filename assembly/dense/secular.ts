// The eigenvalues of diag(poles) + ρ z zᵀ are the roots of 1/ρ + Σ z_i² / (pole_i − λ). Each is kept as its nearer pole
// and an offset, so that its distance from every pole is known to full relative precision.
import { laneSum, multiplyAdd } from "../simd";
import { doubleAt, setDouble } from "./scalars";

/** Interpolation takes about four steps. After this many, every other step halves the bracket, which must end. */
const PATIENCE = 16;

/** (Σ z²/δ, Σ z²/δ²) over the poles from `begin` to `end`, with δ = (pole − origin) − offset. */
function poleSums(poles: usize, weights: usize, begin: u32, end: u32, origin: f64, offset: f64): v128 {
  const origins = f64x2.splat(origin);
  const offsets = f64x2.splat(offset);
  let values = f64x2.splat(0);
  let slopes = values;
  let i = begin << 3;
  for (const stop = end << 3; i + 16 <= stop; i += 16) {
    const z = v128.load(weights + i);
    const ratio = f64x2.div(z, f64x2.sub(f64x2.sub(v128.load(poles + i), origins), offsets));
    values = multiplyAdd(values, z, ratio);
    slopes = multiplyAdd(slopes, ratio, ratio);
  }
  const sums = f64x2(laneSum(values), laneSum(slopes));
  if (i == end << 3) return sums;
  const z = load<f64>(weights + i);
  const ratio = z / (load<f64>(poles + i) - origin - offset);
  return f64x2.add(sums, f64x2(z * ratio, ratio * ratio));
}

/** The root between 0 and `gap` of the model c − near/t + far/(gap − t) that has the given value at t. */
function modelRoot(t: f64, value: f64, gap: f64, nearSlope: f64, farSlope: f64): f64 {
  const near = t * t * nearSlope;
  const far = (gap - t) * (gap - t) * farSlope;
  const c = value + t * nearSlope - (gap - t) * farSlope;
  const linear = c * gap + near + far;
  const skew = c * gap - near + far;
  const root = sqrt(skew * skew + 4 * near * far);
  return linear > 0 ? (2 * near * gap) / (linear + root) : (linear - root) / (2 * c);
}

/** Halves the number of doubles between two that are not negative. */
function middleDouble(low: f64, high: f64): f64 {
  return reinterpret<f64>((reinterpret<u64>(low) + reinterpret<u64>(high)) >> 1);
}

/** Finds the root above pole j of `count` ascending, distinct poles, for ‖z‖ ≤ 1. */
export function findRoot(
  poles: usize,
  weights: usize,
  count: u32,
  rho: f64,
  j: u32,
  origins: usize,
  offsets: usize,
): void {
  const isLast = j + 1 == count;
  const gap = isLast ? 4 * rho : doubleAt(poles, j + 1) - doubleAt(poles, j);
  let nearest = j;
  let direction: f64 = 1;
  let t = gap / 2;
  let low: f64 = 0;
  let high = t;
  let previous: f64 = Infinity;
  let trueWeight = false;
  for (let step = 0; ; step++) {
    const origin = doubleAt(poles, nearest);
    const lower = poleSums(poles, weights, 0, j + 1, origin, direction * t);
    const upper = poleSums(poles, weights, j + 1, count, origin, direction * t);
    let value = 1 / rho + f64x2.extract_lane(lower, 0) + f64x2.extract_lane(upper, 0);
    if (step == 0 && value < 0 && !isLast) {
      nearest = j + 1;
      direction = -1;
    }
    // Seen from the nearest pole, the function rises with the distance t.
    value *= direction;
    const size = 1 / rho - f64x2.extract_lane(lower, 0) + f64x2.extract_lane(upper, 0);
    if (abs(value) <= 2 * f64.EPSILON * size) break;
    if (value > 0) high = t;
    else low = t;
    // The model's near pole has either the slope of all poles on its side, or its own weight. Slow progress swaps them.
    if (value * previous > 0 && abs(value) > 0.1 * abs(previous)) trueWeight = !trueWeight;
    previous = value;
    const slope = f64x2.extract_lane(lower, 1) + f64x2.extract_lane(upper, 1);
    const ratio = doubleAt(weights, nearest) / t;
    const nearSlope = trueWeight ? ratio * ratio : f64x2.extract_lane(direction > 0 ? lower : upper, 1);
    let next = modelRoot(t, value, gap, nearSlope, max(0, slope - nearSlope));
    if (abs(next - t) <= 2 * f64.EPSILON * t) break;
    if (step > PATIENCE && step & 1) next = middleDouble(max(low, high * 1e-30), high);
    else if (!(next > low && next < high)) next = (low + high) / 2;
    if (!(next > low && next < high)) break;
    t = next;
  }
  setDouble(origins, j, doubleAt(poles, nearest));
  setDouble(offsets, j, direction * t);
}

/** Π (root_j − pole) / (other_j − pole) from `begin` to `end`. */
function ratioProduct(origins: usize, offsets: usize, others: usize, begin: u32, end: u32, pole: f64): f64 {
  const poles = f64x2.splat(pole);
  let products = f64x2.splat(1);
  let j = begin << 3;
  for (const stop = end << 3; j + 16 <= stop; j += 16) {
    const distance = f64x2.add(f64x2.sub(v128.load(origins + j), poles), v128.load(offsets + j));
    products = f64x2.mul(products, f64x2.div(distance, f64x2.sub(v128.load(others + j), poles)));
  }
  const product = f64x2.extract_lane(products, 0) * f64x2.extract_lane(products, 1);
  if (j == end << 3) return product;
  return (product * (load<f64>(origins + j) - pole + load<f64>(offsets + j))) / (load<f64>(others + j) - pole);
}

/**
 * √ρ |z_i| of the problem that the computed roots solve exactly (Löwner's formula, as Gu and Eisenstat use it).
 * Vectors made from these weights are orthogonal however close the roots are.
 */
export function exactWeight(poles: usize, count: u32, i: u32, origins: usize, offsets: usize): f64 {
  const pole = doubleAt(poles, i);
  const top = doubleAt(origins, count - 1) - pole + doubleAt(offsets, count - 1);
  const before = ratioProduct(origins, offsets, poles, 0, i, pole);
  return sqrt(top * before * ratioProduct(origins, offsets, poles + 8, i, count - 1, pole));
}

/** Writes z_i / (pole_i − root) to `vector`, and may write one double more. */
export function rootVector(poles: usize, weights: usize, count: u32, origin: f64, offset: f64, vector: usize): void {
  const origins = f64x2.splat(origin);
  const offsets = f64x2.splat(offset);
  for (let i: u32 = 0; i < count << 3; i += 16) {
    const distance = f64x2.sub(f64x2.sub(v128.load(poles + i), origins), offsets);
    v128.store(vector + i, f64x2.div(v128.load(weights + i), distance));
  }
}
