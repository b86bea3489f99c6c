import type { Demand } from "../../../bindings/demand.js";
import type { Operator } from "../../algebra/operator.js";
import { type LowestOptions, type LowestStates, lowestDemand, lowestStates } from "../../exact/lowest.js";
import type { Sector } from "../../exact/sector.js";
import { groundCount } from "../../measure/gibbs.js";

/** Far below the resolution, so that a state on one side of it holds little of one on the other. */
export const LEVEL_TOLERANCE = 1e-12;
const FIRST_COUNT = 2;

/** Some of the lowest states of a sector; none if it is empty. */
export type LowLevels = Pick<LowestStates, "energies" | "states" | "norm" | "resolution">;

/**
 * Every state of the sector within the resolution of the lowest, or the first `most` of them. It asks `lowestStates`
 * for more and more levels, until one lies higher, and fails as that does.
 */
export function groundLevel(
  hamiltonian: Operator,
  sector: Sector,
  options: Pick<LowestOptions, "seed" | "strategy" | "onProgress"> = {},
  most = Infinity,
): LowLevels {
  for (let count = FIRST_COUNT; ; count = Math.min(most, 2 * count + 1)) {
    const { energies, states, norm, resolution } = lowestStates(hamiltonian, sector, {
      ...options,
      count,
      tolerance: LEVEL_TOLERANCE,
    });
    const size = groundCount(energies, { norm, resolution });
    if (size === count && count < most) continue;
    return { energies: energies.slice(0, size), states: states.slice(0, size), norm, resolution };
  }
}

/** For a level that is not degenerate. */
export const groundDemand = (hamiltonian: Operator, sector: Sector): Demand =>
  lowestDemand(hamiltonian, sector, { count: FIRST_COUNT }, true);
