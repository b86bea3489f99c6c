import type { Demand } from "../../../bindings/demand.js";
import { expand, weakestValue } from "../../algebra/mode-products.js";
import type { Operator } from "../../algebra/operator.js";
import { type LowestOptions, lowestDemand, lowestStates } from "../../exact/lowest.js";
import type { Sector } from "../../exact/sector.js";
import type { State } from "../../exact/state.js";
import { DEGENERACY_THRESHOLD } from "../../measure/gibbs.js";

/** Far below the threshold, so that a state on one side of it holds little of one on the other. */
export const LEVEL_TOLERANCE = 1e-12;
const FIRST_COUNT = 2;

export interface GroundLevel {
  /** Of each state. They differ by at most the threshold. */
  readonly energies: Float64Array;
  /** An orthonormal basis of the level; none if the sector is empty. */
  readonly states: readonly State[];
  /** The estimate of ‖H‖ in the sector. */
  readonly norm: number;
}

/** Where the terms of H cancel within the sector, its `norm` there is rounding, and the weakest term sets the scale. */
export function groundDegeneracy(hamiltonian: Operator, ascending: Float64Array, norm: number): number {
  const threshold = DEGENERACY_THRESHOLD * Math.max(norm, weakestValue(expand(hamiltonian)));
  return ascending.filter((energy) => energy - ascending[0] <= threshold).length;
}

/**
 * Every state of the sector within 10⁻¹⁰ ‖H‖ of the lowest. It asks `lowestStates` for more and more levels, until
 * one lies higher, and fails as that does.
 */
export function groundLevel(
  hamiltonian: Operator,
  sector: Sector,
  options: Pick<LowestOptions, "seed" | "strategy" | "onProgress"> = {},
): GroundLevel {
  for (let count = FIRST_COUNT; ; count = 2 * count + 1) {
    const { energies, states, norm } = lowestStates(hamiltonian, sector, {
      ...options,
      count,
      tolerance: LEVEL_TOLERANCE,
    });
    const size = groundDegeneracy(hamiltonian, energies, norm);
    if (size < count) return { energies: energies.slice(0, size), states: states.slice(0, size), norm };
  }
}

/** For a level that is not degenerate. */
export const groundDemand = (hamiltonian: Operator, sector: Sector): Demand =>
  lowestDemand(hamiltonian, sector, { count: FIRST_COUNT }, true);
