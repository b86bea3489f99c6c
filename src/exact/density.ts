import type { Demand } from "../../bindings/demand.js";
import { vectorBytes } from "../../bindings/vectors/index.js";
import { withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { requireKnownKeys } from "../checks.js";
import {
  BOUNDS_KEYS,
  type BoundsOptions,
  boundsSettings,
  type SpectralBounds,
  spectralBounds,
} from "../solvers/bounds.js";
import {
  DENSITY_KEYS,
  type DensityOfStates,
  type DensityOfStatesOptions,
  densityBytes,
  densitySettings,
  estimateDensity,
} from "../solvers/density.js";
import { withWarnings } from "../warnings.js";
import { withCompactSeries } from "./compact-series.js";
import { type RestrictionRequest, restrictHamiltonian, restrictionDemand, type StrategyOption } from "./restriction.js";
import type { Sector } from "./sector.js";

const BOUNDS_REQUEST: RestrictionRequest = {
  purpose: "Finding the bounds",
  reserve: (dimension, complex) => 2 * vectorBytes(dimension, complex) + 2 ** 20,
};
const DENSITY_REQUEST: RestrictionRequest = { purpose: "The density of states", reserve: densityBytes };

export function boundsDemand(hamiltonian: Operator, sector: Sector, options: BoundsOptions): Demand {
  boundsSettings(options);
  return restrictionDemand(hamiltonian, sector, BOUNDS_REQUEST);
}

export function densityDemand(hamiltonian: Operator, sector: Sector, options: DensityOfStatesOptions): Demand {
  densitySettings(options);
  return restrictionDemand(hamiltonian, sector, DENSITY_REQUEST);
}

/**
 * The lowest and the highest energy of H in a sector, and an interval that surely holds all, from one Lanczos run in
 * two vectors. A sector with no state gives zeros.
 * @throws {SymmetryError} if H is not Hermitian, or leads out of the sector.
 */
export function energyBounds(
  hamiltonian: Operator,
  sector: Sector,
  options: BoundsOptions & StrategyOption = {},
): SpectralBounds {
  requireKnownKeys("The options", options, [...BOUNDS_KEYS, "strategy"]);
  const settings = boundsSettings(options);
  return withWarnings(() =>
    withWorkspace((workspace) => {
      const map = restrictHamiltonian(workspace, hamiltonian, sector, {
        strategy: options.strategy,
        ...BOUNDS_REQUEST,
        onProgress: settings.onProgress,
      });
      return spectralBounds(map, settings);
    }),
  );
}

/**
 * The smoothed density of states of H in a sector, by the kernel polynomial method. It takes about
 * `samples` · `moments` / 2 products and two vectors. A count of n states scatters by at most √(2n / `samples`).
 * @throws {SymmetryError} if H is not Hermitian, or leads out of the sector.
 * @example densityOfStates(H, sector(space, { sz: 0 })).count(-1, 1);
 */
export function densityOfStates(
  hamiltonian: Operator,
  sector: Sector,
  options: DensityOfStatesOptions & StrategyOption = {},
): DensityOfStates {
  requireKnownKeys("The options", options, [...DENSITY_KEYS, "strategy"]);
  const settings = densitySettings(options);
  return withWarnings(() =>
    withWorkspace((workspace) => {
      const map = restrictHamiltonian(workspace, hamiltonian, sector, {
        strategy: options.strategy,
        ...DENSITY_REQUEST,
        onProgress: settings.onProgress,
      });
      const quick = withCompactSeries(workspace, map, { hamiltonian, sector, strategy: options.strategy });
      return estimateDensity(quick, spectralBounds(map, settings), settings);
    }),
  );
}
