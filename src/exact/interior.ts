import type { Demand } from "../../bindings/demand.js";
import { withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { requireKnownKeys } from "../checks.js";
import { InputError } from "../errors.js";
import type { Vector } from "../math/arrays.js";
import type { CheckpointOption } from "../solvers/checkpoint.js";
import {
  type InteriorEigenpairs,
  interiorBytes,
  interiorEigenpairs,
  interiorPurpose,
} from "../solvers/polfed/interior.js";
import {
  INTERIOR_KEYS,
  type InteriorMapOptions,
  type InteriorSettings,
  interiorSettings,
} from "../solvers/polfed/options.js";
import { type Warned, withWarnings } from "../warnings.js";
import { solvePart } from "./checkpoint.js";
import { withCompactSeries } from "./compact-series.js";
import type { Strategy } from "./product/product.js";
import { type RestrictionRequest, restrictHamiltonian, restrictionDemand, type StrategyOption } from "./restriction.js";
import { type Resolved, resolutionOf } from "./scales.js";
import type { Sector } from "./sector.js";
import { State } from "./state.js";

export interface InteriorOptions extends Omit<InteriorMapOptions, "start">, StrategyOption, CheckpointOption {
  /** States of the sector, or their amplitudes, for the first run to start from. Default: noise. */
  readonly start?: readonly (State | Vector)[];
}

export interface InteriorEnergies extends Omit<InteriorEigenpairs, "vectors">, Resolved, Warned {
  readonly strategy: Strategy;
}

export interface InteriorStates extends InteriorEnergies {
  /** Orthonormal, in the order of `energies`. */
  readonly states: readonly State[];
}

const requestFor = (settings: InteriorSettings, withVectors: boolean): RestrictionRequest => ({
  purpose: interiorPurpose(settings),
  reserve: (dimension, complex) => interiorBytes(dimension, complex, settings, withVectors),
});

export function interiorDemand(
  hamiltonian: Operator,
  sector: Sector,
  options: InteriorMapOptions,
  withStates: boolean,
): Demand {
  const settings = interiorSettings(options);
  return restrictionDemand(hamiltonian, sector, requestFor(settings, withStates), withStates ? settings.count : 0);
}

function solve(hamiltonian: Operator, sector: Sector, options: InteriorOptions, withVectors: boolean): InteriorStates {
  requireKnownKeys("The options", options, [...INTERIOR_KEYS, "strategy", "checkpoint"]);
  const amplitudes = (state: State | Vector): Vector => {
    if (!(state instanceof State)) return state;
    if (state.sector.equals(sector)) return state.amplitudes;
    throw new InputError(`start has a state of ${state.sector}, not of ${sector}.`);
  };
  const start = Array.isArray(options.start) ? options.start.map(amplitudes) : (options.start as undefined);
  const settings = interiorSettings({ ...options, start });
  const { strategy = "auto" } = options;
  const problem = { operators: [hamiltonian], sector, settings: { ...settings, strategy, withVectors } };
  const checkpoint = solvePart(options.checkpoint, "interior", problem);
  return withWorkspace((workspace) => {
    const map = restrictHamiltonian(workspace, hamiltonian, sector, {
      strategy,
      ...requestFor(settings, withVectors),
      onProgress: settings.onProgress,
    });
    const quick = withCompactSeries(workspace, map, { hamiltonian, sector, strategy });
    const { vectors, ...levels } = interiorEigenpairs(quick, settings, { withVectors, checkpoint });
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
 * The `count` energies of H in a sector that are nearest to `target`, or all if it has fewer, ascending and each as
 * often as it occurs. Each residual is at most `tolerance` · ‖H‖. In the middle of a many-body spectrum this takes about
 * 15 products for each state of the sector (more in small ones), and 3.5 · `count` + 100 vectors, or up to 400 if they are free.
 * @throws {InputError} if the target lies outside the spectrum, or the spectrum outside `bounds`.
 * @throws {SymmetryError} if H is not Hermitian, or leads out of the sector.
 * @throws {CapacityError} at once, if the Krylov space cannot fit.
 * @throws {ConvergenceError} if the iteration gives up.
 * @example interiorEnergies(H, sector(space, { sz: 0 }), { count: 100, target: 0 }).energies;
 */
export function interiorEnergies(
  hamiltonian: Operator,
  sector: Sector,
  options: InteriorOptions = {},
): InteriorEnergies {
  const { states: _, ...levels } = withWarnings(() => solve(hamiltonian, sector, options, false));
  return levels;
}

/** Like `interiorEnergies`, with the states, which POLFED finds at no further cost. */
export const interiorStates = (hamiltonian: Operator, sector: Sector, options: InteriorOptions = {}): InteriorStates =>
  withWarnings(() => solve(hamiltonian, sector, options, true));
