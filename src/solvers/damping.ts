// e^{−τ(H − lowest)} as a Chebyshev series: e^{−z(x + 1)} = e^{−z} [I_0(z) + 2 Σ_k (−1)^k I_k(z) T_k(x)] on [−1, 1].

import type { Ket } from "../../bindings/vectors/index.js";
import { chebyshevStep } from "./chebyshev.js";
import type { BoundedMap } from "./propagator.js";

/** The terms beyond this many sum to less than 10⁻¹⁶. z is τ times the radius. */
export const dampingLength = (z: number): number => Math.ceil(9 * Math.sqrt(z) + 16);

function coefficients(z: number): Float64Array {
  const values = new Float64Array(dampingLength(z));
  // The ratios I_k/I_{k−1}, downwards, where their recurrence is stable.
  for (let k = values.length - 1; k > 0; k--) values[k] = z / (2 * k + z * (values[k + 1] ?? 0));
  values[0] = 1;
  for (let k = 1; k < values.length; k++) values[k] *= values[k - 1];
  const total = 2 * values.reduce((sum, value) => sum + value, 0) - 1;
  return values.map((value, k) => (k === 0 ? 1 : k % 2 ? -2 : 2) * (value / total));
}

/**
 * x ← e^{−τ(H − center + radius)}x, and returns its norm. The error is rounding beside the old norm, so the interval
 * should begin at the lowest level. It borrows two vectors.
 */
export function dampen(generator: BoundedMap, x: Ket, tau: number): number {
  const { map, radius } = generator;
  const { space } = map;
  if (tau * radius === 0) return space.norm(x);
  const series = coefficients(tau * radius);
  let [current, previous] = [space.allocate(), space.allocate()];
  space.copy(current, x);
  let norm = space.update(x, series[0], current, 0);
  for (let k = 1; k < series.length && Math.abs(series[k]) > 1e-19; k++) {
    chebyshevStep(map, generator, k, [current], [previous]);
    [current, previous] = [previous, current];
    norm = space.update(x, series[k], current, 1);
  }
  space.release(current, previous);
  return norm;
}
