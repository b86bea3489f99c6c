import type { Demand } from "../../bindings/demand.js";
import type { Operator } from "../algebra/operator.js";
import { requireKnownKeys, requireNumbers, requirePositive } from "../checks.js";
import type { Sector } from "../exact/sector.js";
import { targetSector } from "../exact/transfer/target.js";
import { broadenedDensity, FractionError } from "../solvers/continued-fraction.js";
import { gaussRule } from "../solvers/quadrature.js";
import { type Warned, withWarnings } from "../warnings.js";
import {
  CHAIN_KEYS,
  type ChainSettings,
  chainSettings,
  type Excitation,
  excitationDemands,
  excitations,
  type LanczosOptions,
} from "./excitations.js";
import { groundDemand, groundLevel } from "./thermal/ground-level.js";

/** Poles with less than this share of the weight come from the error of the ground state. */
const LEAST_WEIGHT = 1e-18;

export interface SpectralFunctionOptions extends LanczosOptions {
  readonly frequencies: readonly number[] | Float64Array;
  /** η, the half width of each Lorentzian. */
  readonly broadening: number;
  /** The error allowed in each value, as a share of that value. Default: 1e-9. */
  readonly tolerance?: number;
}

export interface SpectralFunction extends Warned {
  /** One for each frequency; none if the sector is empty. */
  readonly values: Float64Array;
  /**
   * Ascending energies above E₀, whose Lorentzians sum to `values`. A pole is a level of H only where the levels lie
   * further apart than the broadening; elsewhere it stands for several.
   */
  readonly poles: Float64Array;
  readonly weights: Float64Array;
  /** ⟨O†O⟩, the integral over all frequencies. */
  readonly totalWeight: number;
  /** Absent if the sector is empty. */
  readonly groundEnergy: number | undefined;
  /** The number of ground states that were averaged over. */
  readonly degeneracy: number;
  /** The sector that O leads to. */
  readonly target: Sector;
  /** Lanczos steps in that sector, for all ground states together. */
  readonly steps: number;
}

/**
 * −Im⟨0|O† (ω + E₀ − H + iη)⁻¹ O|0⟩/π, averaged over the sector's ground level. O may lead out of the sector.
 * Each ground state takes two vectors, and at most some 6 · (the width of the spectrum)/η products.
 * @throws {ConvergenceError} if the tolerance is not met in `maxSteps`.
 * @example spectralFunction(H, sector, term(space, "S+"), { frequencies: [0, 1], broadening: 0.1 }).values;
 */
export function spectralFunction(
  hamiltonian: Operator,
  sector: Sector,
  operator: Operator,
  options: SpectralFunctionOptions,
): SpectralFunction {
  return withWarnings(() => spectrumOf(hamiltonian, sector, operator, options));
}

function spectrumOf(
  hamiltonian: Operator,
  sector: Sector,
  operator: Operator,
  options: SpectralFunctionOptions,
): SpectralFunction {
  const { frequencies, settings } = readSpectral(options);
  const { broadening, seed, strategy, onProgress } = options;
  const target = targetSector(operator, sector);
  const ground = groundLevel(hamiltonian, sector, { seed, strategy, onProgress });
  const found = excitations(hamiltonian, operator, ground, settings, {
    errorOf() {
      const error = new FractionError(frequencies, broadening);
      return (chain) => error.of(chain);
    },
    advice: "take a larger broadening",
  });
  const valueAt = (frequency: number): number =>
    found.reduce((sum, { chain, weight }) => sum + weight * broadenedDensity(chain, frequency, broadening), 0);
  const totalWeight = found.reduce((sum, { weight }) => sum + weight, 0);
  const resolution = Math.min(ground.resolution, settings.tolerance * broadening);
  return {
    values: ground.states.length > 0 ? frequencies.map(valueAt) : new Float64Array(),
    ...mergedPoles(found, Math.max(resolution, 64 * Number.EPSILON * ground.norm), LEAST_WEIGHT * totalWeight),
    totalWeight,
    groundEnergy: ground.energies.at(0),
    degeneracy: ground.states.length,
    target,
    steps: found.reduce((sum, { chain }) => sum + chain.diagonal.length, 0),
  };
}

function readSpectral(options: SpectralFunctionOptions): { frequencies: Float64Array; settings: ChainSettings } {
  requireKnownKeys("The options", options, ["frequencies", "broadening", ...CHAIN_KEYS]);
  requireNumbers("frequencies", options.frequencies);
  const frequencies = Float64Array.from(options.frequencies);
  requirePositive("broadening", options.broadening);
  return { frequencies, settings: chainSettings(options, 1e-9) };
}

export function spectralDemands(
  hamiltonian: Operator,
  sector: Sector,
  operator: Operator,
  options: SpectralFunctionOptions,
): Demand[] {
  const { settings } = readSpectral(options);
  return [groundDemand(hamiltonian, sector), ...excitationDemands(hamiltonian, sector, operator, settings)];
}

/** A level appears once for each ground state, and again whenever a chain has lost its orthogonality. */
function mergedPoles(
  found: readonly Excitation[],
  resolution: number,
  leastWeight: number,
): Pick<SpectralFunction, "poles" | "weights"> {
  const all = found.flatMap(({ chain, weight }) => {
    const { nodes, weights } = gaussRule(chain);
    return Array.from(nodes, (pole, j) => ({ pole, weight: weight * weights[j] }));
  });
  const merged: typeof all = [];
  for (const next of all.filter(({ weight }) => weight > leastWeight).sort((a, b) => a.pole - b.pole)) {
    const last = merged.at(-1);
    if (last && next.pole - last.pole <= resolution) {
      last.weight += next.weight;
      last.pole += (next.pole - last.pole) * (next.weight / last.weight);
    } else merged.push(next);
  }
  return {
    poles: Float64Array.from(merged, ({ pole }) => pole),
    weights: Float64Array.from(merged, ({ weight }) => weight),
  };
}
