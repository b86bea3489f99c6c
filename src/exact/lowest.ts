import type { Demand } from "../../bindings/demand.js";
import { withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { requireKnownKeys } from "../checks.js";
import { formatCount } from "../errors.js";
import type { CheckpointOption } from "../solvers/checkpoint.js";
import { lowestEigenpairs } from "../solvers/lowest.js";
import { lowestBytes } from "../solvers/lowest-budget.js";
import { LOWEST_KEYS, type LowestMapOptions, lowestSettings } from "../solvers/lowest-options.js";
import { type Warned, withWarnings } from "../warnings.js";
import { solvePart } from "./checkpoint.js";
import type { Strategy } from "./product/product.js";
import { type RestrictionRequest, restrictHamiltonian, restrictionDemand, type StrategyOption } from "./restriction.js";
import { type Resolved, resolutionOf } from "./scales.js";
import type { Sector } from "./sector.js";
import { State } from "./state.js";

export interface LowestOptions extends LowestMapOptions, StrategyOption, CheckpointOption {}

export interface LowestEnergies extends Resolved, Warned {
  /** Ascending; a degenerate level appears once for each of its states. */
  readonly energies: Float64Array;
  /** ‖Hψ − Eψ‖ for each. */
  readonly residuals: Float64Array;
  /** The estimate of ‖H‖ that the tolerance refers to, unless the terms of H call for a finer scale. */
  readonly norm: number;
  /** How often H was applied. */
  readonly products: number;
  readonly strategy: Strategy;
}

export interface LowestStates extends LowestEnergies {
  /** Orthonormal, in the order of `energies`. */
  readonly states: readonly State[];
}

const requestFor = (count: number, withStates: boolean): RestrictionRequest => ({
  purpose: count === 1 ? "Finding the lowest level" : `Finding ${formatCount(count)} levels`,
  reserve: (dimension, complex) => lowestBytes(dimension, complex, count, withStates),
});

export function lowestDemand(
  hamiltonian: Operator,
  sector: Sector,
  options: LowestMapOptions,
  withStates: boolean,
): Demand {
  const { count } = lowestSettings(options);
  return restrictionDemand(hamiltonian, sector, requestFor(count, withStates), withStates ? count : 0);
}

function solve(hamiltonian: Operator, sector: Sector, options: LowestOptions, withStates: boolean): LowestStates {
  requireKnownKeys("The options", options, [...LOWEST_KEYS, "strategy", "checkpoint"]);
  const settings = lowestSettings(options);
  const { count, onProgress } = settings;
  const { strategy = "auto" } = options;
  const problem = { operators: [hamiltonian], sector, settings: { ...settings, strategy, withStates } };
  const checkpoint = solvePart(options.checkpoint, "lowest", problem);
  return withWorkspace((workspace) => {
    const map = restrictHamiltonian(workspace, hamiltonian, sector, {
      strategy,
      ...requestFor(count, withStates),
      onProgress,
    });
    const { vectors, ...levels } = lowestEigenpairs(map, { ...settings, checkpoint }, withStates);
    checkpoint?.finish();
    const resolution = resolutionOf(map.scales, levels.norm);
    return {
      ...levels,
      resolution,
      strategy: map.strategy,
      states: vectors.map((vector) => new State(sector, vector, "solver")),
    };
  });
}

/**
 * The `count` lowest energies of H in a sector, or all if it has fewer. Each residual is at most `tolerance` · ‖H‖.
 * One energy needs two vectors of the sector's dimension; more need about 1.5 for each.
 * @throws {SymmetryError} if H is not Hermitian, or leads out of the sector.
 * @throws {CapacityError} if the vectors cannot fit.
 * @throws {ConvergenceError} if the iteration gives up.
 * @example lowestEnergies(H, sector(space, { sz: 0 }), { count: 2 }).energies;
 */
export function lowestEnergies(hamiltonian: Operator, sector: Sector, options: LowestOptions = {}): LowestEnergies {
  const { states: _, ...levels } = withWarnings(() => solve(hamiltonian, sector, options, false));
  return levels;
}

/** Like `lowestEnergies`, with the states. One state costs about twice as much as its energy alone. */
export const lowestStates = (hamiltonian: Operator, sector: Sector, options: LowestOptions = {}): LowestStates =>
  withWarnings(() => solve(hamiltonian, sector, options, true));
