// The Lanczos chain of O|ψ⟩ for each of some eigenstates: the common part of spectra and correlations.

import type { Demand } from "../../bindings/demand.js";
import { vectorBytes } from "../../bindings/vectors/index.js";
import { withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { requireCallback, requireInteger, requireRelativeTolerance } from "../checks.js";
import { ConvergenceError, formatCount, InputError } from "../errors.js";
import { applyOperator } from "../exact/apply.js";
import { largestSectors } from "../exact/levels/demand.js";
import {
  type RestrictionRequest,
  restrictHamiltonian,
  restrictionDemand,
  type StrategyOption,
} from "../exact/restriction.js";
import type { Sector } from "../exact/sector.js";
import { planTransfer } from "../exact/transfer/transfer.js";
import type { ProgressListener } from "../progress.js";
import { type Chain, Chains } from "../solvers/chains.js";
import { targetParts } from "./target-parts.js";
import type { LowLevels } from "./thermal/ground-level.js";

/** Splitting a sector by momentum saves memory, but no time: each part has its own basis and matrix to build. */
const LARGEST_PART = 2 ** 25;
/** The poles of a chain cost the square of its length. */
const MOST_STEPS = 1e6;

export interface LanczosOptions extends StrategyOption {
  readonly tolerance?: number;
  /** The Lanczos steps after which it gives up, at most 10⁶. Default: 20,000. */
  readonly maxSteps?: number;
  /** Of the search for the ground level, and of samples. Default: 1. */
  readonly seed?: number;
  readonly onProgress?: ProgressListener;
}

export const CHAIN_KEYS = ["tolerance", "maxSteps", "seed", "strategy", "onProgress"] as const;

export interface ChainSettings extends LanczosOptions {
  readonly tolerance: number;
  readonly maxSteps: number;
}

export function chainSettings(options: LanczosOptions, defaultTolerance: number): ChainSettings {
  const { tolerance = defaultTolerance, maxSteps = 20_000, seed, strategy, onProgress } = options;
  requireRelativeTolerance(tolerance);
  requireInteger("maxSteps", maxSteps, 1, MOST_STEPS);
  if (seed !== undefined) requireInteger("seed", seed);
  requireCallback("onProgress", onProgress);
  return { tolerance, maxSteps, seed, strategy, onProgress };
}

export interface Excitation {
  /** With energies counted from that of ψ. */
  readonly chain: Chain;
  /** ‖Oψ‖² over the number of states. */
  readonly weight: number;
}

export interface StoppingRule {
  /** Makes the function that bounds the error of one growing chain. */
  errorOf(): (chain: Chain) => number;
  /** What to change, apart from `maxSteps`, if the tolerance is not reached. */
  readonly advice: string;
}

const requestFor = (maxSteps: number, complex: boolean): RestrictionRequest => ({
  purpose: "Following the excited state",
  reserve: (dimension, complex) => 2 * vectorBytes(dimension, complex) + 32 * Math.min(maxSteps, 2 ** 16),
  complex,
});

export const excitationDemands = (
  hamiltonian: Operator,
  sector: Sector,
  operator: Operator,
  { maxSteps }: ChainSettings,
): Demand[] =>
  largestSectors(targetParts(operator, sector, LARGEST_PART)).map((part) =>
    restrictionDemand(hamiltonian, part, requestFor(maxSteps, planTransfer(operator, sector, part).complex), 1),
  );

/** States that O annihilates are left out. It holds two vectors of one sector that O leads to. */
export function excitations(
  hamiltonian: Operator,
  operator: Operator,
  { states, energies, norm }: LowLevels,
  { tolerance, maxSteps, strategy, onProgress }: ChainSettings,
  rule: StoppingRule,
): Excitation[] {
  if (states.length === 0) return [];
  const parts = targetParts(operator, states[0].sector, LARGEST_PART);
  const runs = parts.flatMap((part) => states.map((state, n) => ({ part, state, origin: energies[n] })));
  return runs.flatMap(({ part, state, origin }, index) => {
    const image = applyOperator(operator, state, part);
    const weight = image.norm ** 2 / states.length;
    if (weight === 0) return [];
    if (!Number.isFinite(weight)) throw new InputError(`‖Oψ‖² is ${weight}. Scale the operator down.`);
    return withWorkspace((workspace) => {
      const map = restrictHamiltonian(workspace, hamiltonian, image.sector, {
        ...requestFor(maxSteps, image.stored.complex),
        strategy,
        onProgress,
      });
      const { space } = map;
      const vectors = { starts: [space.load(image.stored)], spares: [space.allocate()] };
      const run = new Chains(map, vectors, { origin, norm });
      const [chain] = run.chains;
      const errorOf = rule.errorOf();
      for (let share = 0; ; ) {
        run.advance();
        const error = run.isDone ? 0 : errorOf(chain);
        if (error < 1) share = Math.max(share, Math.min(1, Math.log(error) / Math.log(tolerance)));
        onProgress?.({ stage: "response", fraction: (index + share) / runs.length });
        if (error <= tolerance) return { chain, weight };
        if (chain.diagonal.length < maxSteps) continue;
        throw new ConvergenceError(
          `The Lanczos iteration did not reach the tolerance ${tolerance} in ${formatCount(maxSteps)} steps. ` +
            `Raise maxSteps, or ${rule.advice}.`,
          { error },
        );
      }
    });
  });
}
