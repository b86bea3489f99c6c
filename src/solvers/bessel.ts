// The Chebyshev series of an exponential: e^{−izx} = J_0(z) + 2 Σ_k (−i)^k J_k(z) T_k(x) on [−1, 1].

/** Below this, J_0 = 1 and J_1 = z/2 to all digits, and the recurrence could overflow. */
const TINY_ARGUMENT = 1e-30;
const RESCALE = 2 ** 300;

/** J_0(z), J_1(z), … for z ≥ 0, up to an order beyond which they sum to less than 10⁻²⁵. */
export function besselSequence(z: number): Float64Array {
  if (z < TINY_ARGUMENT) return Float64Array.of(1, z / 2);
  const last = Math.ceil(z + 18 * Math.cbrt(z) + 20);
  const values = new Float64Array(last + 2);
  values[last] = 1;
  // Downwards the recurrence is stable, and forgets its arbitrary start.
  for (let k = last; k > 0; k--) {
    values[k - 1] = ((2 * k) / z) * values[k] - values[k + 1];
    if (values[k - 1] > RESCALE) for (let j = k - 1; j <= last; j++) values[j] /= RESCALE;
  }
  // J_0² + 2 Σ J_k² = 1 fixes the scale with no cancellation.
  let squares = 0;
  for (let k = last; k > 0; k--) squares += 2 * values[k] ** 2;
  const norm = Math.sqrt(squares + values[0] ** 2);
  for (let k = 0; k <= last; k++) values[k] /= norm;
  return values;
}

export interface ExponentialSeries {
  /** J_0(z), 2·J_1(z), 2·J_2(z), … */
  readonly coefficients: Float64Array;
  /** The sum of the magnitudes left out, which bounds the error on all of [−1, 1]. */
  readonly tail: number;
}

/** The shortest series for z ≥ 0 whose tail is at most `tolerance`. */
export function exponentialSeries(z: number, tolerance: number): ExponentialSeries {
  const values = besselSequence(z);
  for (let k = 1; k < values.length; k++) values[k] *= 2;
  let [length, tail] = [values.length, 0];
  while (length > 1 && tail + Math.abs(values[length - 1]) <= tolerance) tail += Math.abs(values[--length]);
  return { coefficients: values.subarray(0, length), tail };
}

/** About how many terms that series has. */
export const seriesLength = (z: number): number => (z > 0 ? z + 9 * Math.cbrt(z) + 4 : 0);
