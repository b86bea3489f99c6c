// Thermal sums over levels. Energies are gaps above the lowest level, so no exponential overflows.
import { GAP_ROUNDING } from "../../measure/gibbs.js";
import type { Rule } from "../../solvers/quadrature.js";
import type { LowLevels } from "./ground-level.js";

/** Of the levels of one H: ‖H‖, and the distance within which they count as one. */
export type LevelScale = Pick<LowLevels, "norm" | "resolution">;

/** A low enough temperature would mistake rounding for a splitting. */
export const gapOf = (difference: number, { norm, resolution }: LevelScale): number =>
  difference > Math.min(GAP_ROUNDING * norm, resolution) ? difference : 0;

/** Known levels, each with the weight 1. */
export const levelRule = (ascending: Float64Array, scale: LevelScale): Rule => ({
  nodes: ascending.map((energy) => gapOf(energy - ascending[0], scale)),
  weights: ascending.map(() => 1),
});

/** Σ w e^{−gap/T} times 1, d and (d/T)², with d = gap − centre. A centre near the mean keeps the variance from cancelling. */
export function moments({ nodes, weights }: Rule, temperature: number, centre = 0): number[] {
  let [zeroth, first, second] = [0, 0, 0];
  for (let j = 0; j < nodes.length; j++) {
    const weight = weights[j] * Math.exp(-nodes[j] / temperature);
    if (weight === 0) continue;
    const distance = nodes[j] - centre;
    zeroth += weight;
    first += weight * distance;
    second += weight * (distance / temperature) ** 2;
  }
  return [zeroth, first, second];
}

export const meanGap = ([zeroth, first]: readonly number[]): number => first / zeroth;

/** From `moments`: the mean gap, the specific heat, the entropy, and the logarithm of Σ e^{−gap/T}. */
export function functionsOf([zeroth, first, second]: readonly number[], temperature: number, centre: number): number[] {
  const offset = first / zeroth;
  const logarithm = Math.log(zeroth);
  const gap = centre + offset;
  return [gap, second / zeroth - (offset / temperature) ** 2, logarithm + gap / temperature, logarithm];
}

/** The thermodynamics at one temperature, or their errors. */
export interface ThermalPoint {
  readonly energy: number;
  readonly specificHeat: number;
  readonly entropy: number;
  readonly freeEnergy: number;
}

/** From `functionsOf`. */
export function pointOf([gap, heat, entropy, logarithm]: number[], temperature: number, lowest: number): ThermalPoint {
  return {
    energy: lowest + gap,
    specificHeat: Math.max(0, heat),
    entropy: Math.max(0, entropy),
    freeEnergy: logarithm === 0 ? lowest : lowest - temperature * logarithm,
  };
}

export const groundPoint = (energy: number, degeneracy: number): ThermalPoint => ({
  energy,
  specificHeat: 0,
  entropy: Math.log(degeneracy),
  freeEnergy: energy,
});
