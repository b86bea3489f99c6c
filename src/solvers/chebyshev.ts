// Chebyshev polynomials of H̃ = (H − center) / radius on blocks of vectors.
import type { Ket } from "../../bindings/vectors/index.js";
import type { SpectralBounds } from "./bounds.js";
import type { Enclosure, HermitianMap, Series } from "./linear-map.js";

/** Maps the safe bounds of a spectrum onto [−1, 1]. */
export class Rescaling implements Enclosure {
  readonly center: number;
  readonly radius: number;

  constructor({ safeMin, safeMax }: Pick<SpectralBounds, "safeMin" | "safeMax">) {
    this.center = (safeMin + safeMax) / 2;
    this.radius = (safeMax - safeMin) / 2;
  }

  /** The θ of [0, π] with cos θ the rescaled energy. It falls as the energy rises. */
  angle(energy: number): number {
    return Math.acos(Math.max(-1, Math.min(1, (energy - this.center) / this.radius)));
  }

  energy(angle: number): number {
    return this.center + this.radius * Math.cos(angle);
  }
}

/**
 * T_k = 2H̃ T_{k−1} − T_{k−2}, or T_1 = H̃ T_0, for a block of vectors. `last` holds T_{k−1}, and T_k is written over
 * T_{k−2} in `next`. Returns each ⟨T_{k−1}|T_k⟩.
 */
export function chebyshevStep(
  map: HermitianMap,
  { center, radius }: Enclosure,
  k: number,
  last: readonly Ket[],
  next: readonly Ket[],
): Float64Array {
  const a = (k === 1 ? 1 : 2) / radius;
  const overlaps = map.multiply(last, next, { a, b: -a * center, c: k === 1 ? 0 : -1 });
  // The enclosure holds only the levels that are meant, and beyond it the polynomials grow exponentially.
  map.projector?.apply(next);
  return overlaps;
}

/**
 * Series of any map, in two more blocks of vectors. The recurrence runs upwards: that takes as many products as
 * Clenshaw's, but adds to the sum only after every second one.
 */
export const generalSeries = (map: HermitianMap, enclosure: Enclosure, cost: number): Series => ({
  cost,
  apply(coefficients, inputs, outputs) {
    const { space } = map;
    const [even, odd] = [0, 1].map(() => inputs.map(() => space.allocate()));
    for (const [j, input] of inputs.entries()) {
      space.copy(even[j], input);
      space.update(outputs[j], 0, input, 0);
    }
    for (let k = 0; k < coefficients.length; k += 2) {
      if (k > 0) chebyshevStep(map, enclosure, k, odd, even);
      if (k + 1 < coefficients.length) chebyshevStep(map, enclosure, k + 1, even, odd);
      space.accumulate(outputs, coefficients[k], even, coefficients[k + 1] ?? 0, odd);
    }
    space.release(...even, ...odd);
  },
});
