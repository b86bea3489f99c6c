// Finite-temperature Lanczos. The lowest levels enter exactly, and random vectors sample only the rest of the trace:
// where a few states dominate, their overlaps with a random vector would otherwise be all the noise.

import type { Demand } from "../../../bindings/demand.js";
import { vectorBytes } from "../../../bindings/vectors/index.js";
import { type Workspace, withWorkspace } from "../../../bindings/workspace.js";
import type { Operator } from "../../algebra/operator.js";
import { ConvergenceError, formatCount } from "../../errors.js";
import { roughDimension } from "../../exact/basis/basis.js";
import { amplitudesOf, restoreState } from "../../exact/checkpoint.js";
import { lowestDemand, lowestStates } from "../../exact/lowest.js";
import { type RestrictionRequest, restrictHamiltonian, restrictionDemand } from "../../exact/restriction.js";
import { energyScales, resolutionOf } from "../../exact/scales.js";
import type { Sector } from "../../exact/sector.js";
import { type Chain, Chains } from "../../solvers/chains.js";
import type { CheckpointOption } from "../../solvers/checkpoint.js";
import { gaussRule, nextCheck, type Rule, radauRule } from "../../solvers/quadrature.js";
import {
  functionsOf,
  gapOf,
  groundPoint,
  levelRule,
  meanGap,
  moments,
  pointOf,
  type ThermalPoint,
} from "./boltzmann.js";
import { exactDegeneracy } from "./degeneracy.js";
import { LEVEL_TOLERANCE, type LowLevels } from "./ground-level.js";
import { jackknife } from "./jackknife.js";
import { drawSample, requireSampleable, type SamplingSettings, sampleStream } from "./sampling.js";

/** The share of the partition function that a chain's quadrature may miss. */
const TRUNCATION = 1e-10;
/** What that can do to the specific heat or the entropy, which weigh a level by powers of gap/T. */
const LEAST_ERROR = 100 * TRUNCATION;
const FIRST_CHECK = 12;
/** The samples that share a product, if their vectors stay below `BLOCK_BYTES`. */
const BLOCK_WIDTH = 4;
const BLOCK_BYTES = 2 ** 27;

export interface SampledThermal {
  readonly points: { readonly value: ThermalPoint; readonly error: ThermalPoint }[];
  /** Of the longest chain. */
  readonly steps: number;
}

const widthFor = (bytes: number): number => (2 * BLOCK_WIDTH * bytes <= BLOCK_BYTES ? BLOCK_WIDTH : 1);

const requestFor = (locked: number): RestrictionRequest => ({
  purpose: "Sampling the thermal trace",
  reserve(dimension, complex) {
    const bytes = vectorBytes(dimension, complex);
    return (locked + 2 * widthFor(bytes)) * bytes + 2 ** 20;
  },
});

export const sampledDemands = (hamiltonian: Operator, sector: Sector, count: number): Demand[] => [
  lowestDemand(hamiltonian, sector, { count }, true),
  ...(count < roughDimension(sector) ? [restrictionDemand(hamiltonian, sector, requestFor(count))] : []),
];

/** The lowest levels, and the part of the checkpoint that keeps them for all that follows. */
function lowLevels(
  hamiltonian: Operator,
  sector: Sector,
  { exactLevels: count, seed, strategy, onProgress, checkpoint }: SamplingSettings & CheckpointOption,
): { low: LowLevels } & CheckpointOption {
  let low: LowLevels | undefined;
  const part = checkpoint?.part(
    "low",
    () => low && { energies: low.energies, norm: low.norm, states: low.states.map(amplitudesOf) },
  );
  const saved = part?.saved;
  if (saved) {
    const states = saved.states.map((amplitudes) => restoreState(sector, amplitudes));
    low = { ...saved, states, resolution: resolutionOf(energyScales(hamiltonian, sector), saved.norm) };
  }
  const options = { count, tolerance: LEVEL_TOLERANCE, seed, strategy, onProgress, checkpoint: part };
  low ??= lowestStates(hamiltonian, sector, options);
  return { low, checkpoint: part };
}

export function sampledThermal(
  hamiltonian: Operator,
  sector: Sector,
  temperatures: Float64Array,
  settings: SamplingSettings & CheckpointOption,
): SampledThermal {
  requireSampleable(settings, "temperatures", temperatures.length);
  const { low, checkpoint } = lowLevels(hamiltonian, sector, settings);
  const { energies, norm } = low;
  if (energies.length === 0) return { points: [], steps: 0 };
  const known = levelRule(energies, low);
  const warm = temperatures.filter((temperature) => temperature > 0);
  const { rules, steps } =
    energies.length === sector.dimension || warm.length === 0
      ? { rules: [], steps: 0 }
      : withWorkspace((workspace) => sampleRest(workspace, hamiltonian, low, warm, { ...settings, checkpoint }));
  const ground = temperatures.includes(0) ? zeroPoint(hamiltonian, low, settings) : undefined;
  const points = Array.from(temperatures, (temperature) => {
    const least = energyError(low) + LEAST_ERROR * Math.min(temperature, norm);
    if (ground && temperature === 0) return ground;
    const sums = (centre: number): number[][] => {
      const exact = moments(known, temperature, centre);
      if (rules.length === 0) return [exact, exact];
      return rules.map((rule) => moments(rule, temperature, centre).map((sum, k) => sum + exact[k]));
    };
    const centre = meanGap(sums(0).reduce((total, one) => total.map((sum, k) => sum + one[k])));
    const { values, errors } = jackknife(sums(centre), (mean) => functionsOf(mean, temperature, centre));
    const error = {
      energy: errors[0] + least,
      specificHeat: errors[1] + LEAST_ERROR * Math.min(1, (norm / temperature) ** 2),
      entropy: errors[2] + LEAST_ERROR,
      freeEnergy: temperature * (errors[3] + TRUNCATION) + least,
    };
    return { value: pointOf(values, temperature, energies[0]), error };
  });
  return { points, steps };
}

const energyError = ({ norm, resolution }: LowLevels): number => Math.min(LEVEL_TOLERANCE * norm, resolution);

/** A ground level that is too large to list is sampled, like the rest of the trace. */
function zeroPoint(hamiltonian: Operator, low: LowLevels, settings: SamplingSettings): SampledThermal["points"][0] {
  const [energy, error] = [low.energies[0], groundPoint(energyError(low), 1)];
  const exact = exactDegeneracy(hamiltonian, low, settings);
  if (exact !== undefined) return { value: groundPoint(energy, exact), error };
  const unsaved = { ...settings, checkpoint: undefined };
  const { rules } = withWorkspace((workspace) => sampleRest(workspace, hamiltonian, low, Float64Array.of(0), unsaved));
  const counts = rules.map(({ nodes, weights }) => [
    weights.reduce((count, weight, j) => count + (nodes[j] <= low.resolution ? weight : 0), low.energies.length),
  ]);
  const { values, errors } = jackknife(counts, ([count]) => [Math.log(count)]);
  return { value: groundPoint(energy, Math.exp(values[0])), error: { ...error, entropy: errors[0] + LEAST_ERROR } };
}

/** One rule for each sample, whose mean is the density of the states above those of `low`. */
function sampleRest(
  workspace: Workspace,
  hamiltonian: Operator,
  low: LowLevels,
  temperatures: Float64Array,
  { samples, seed, maxSteps, strategy, onProgress, checkpoint }: SamplingSettings & CheckpointOption,
): { rules: Rule[]; steps: number } {
  const { states, energies, norm } = low;
  const map = restrictHamiltonian(workspace, hamiltonian, states[0].sector, {
    ...requestFor(states.length),
    strategy,
    onProgress,
  });
  const { space } = map;
  const width = widthFor(space.vectorBytes);
  const locked = states.map((state) => space.bring(state.stored));
  const [vectors, spares] = [0, 1].map(() => Array.from({ length: width }, () => space.allocate()));
  const known = levelRule(energies, low);
  const knownSums = temperatures.map((temperature) => moments(known, temperature)[0]);
  const scaled = ({ nodes, weights }: Rule, count: number, leastGap: number): Rule => ({
    nodes: nodes.map((node) => gapOf(Math.max(node, leastGap), low)),
    weights: weights.map((weight) => weight * count),
  });
  const isConverged = (chain: Chain, count: number): boolean => {
    const lower = scaled(gaussRule(chain), count, 0);
    const upper = scaled(radauRule(chain, -1000 * energyError(low)), count, 0);
    return temperatures.every((temperature, i) => {
      // Only a ground level with more states than `low` is sampled, so the lowest node must come down to it.
      if (temperature === 0) return lower.nodes[0] <= low.resolution / 2;
      const [least, most] = [lower, upper].map((rule) => knownSums[i] + moments(rule, temperature)[0]);
      const rounding = Math.min(1e-4, (16 * Number.EPSILON * norm) / temperature);
      return Math.abs(most - least) <= (TRUNCATION + rounding) * least;
    });
  };
  const random = sampleStream(seed);
  const rules: Rule[] = [];
  let longest = 0;
  const part = checkpoint?.part("samples", () => ({ rules, longest, random: random.state }));
  if (part?.saved) {
    for (const rule of part.saved.rules) rules.push(rule);
    ({ longest, random: random.state } = part.saved);
  }
  while (rules.length < samples) {
    const starts = vectors.slice(0, samples - rules.length);
    const counts = drawSample(map, starts, locked, random);
    const run = new Chains(map, { starts, spares }, { origin: energies[0], norm });
    for (let steps = 1, check = FIRST_CHECK; !run.isDone; steps++) {
      run.advance();
      longest = Math.max(longest, steps);
      onProgress?.({ stage: "samples", fraction: rules.length / samples });
      if (steps < Math.min(check, maxSteps)) continue;
      check = nextCheck(steps);
      run.stop((chain, i) => steps > 1 && isConverged(chain, counts[i]));
      if (steps < maxSteps || run.isDone) continue;
      throw new ConvergenceError(
        `The thermal trace did not converge in ${formatCount(maxSteps)} Lanczos steps at the temperature ` +
          `${temperatures.reduce((a, b) => Math.min(a, b))}. Raise maxSteps or exactLevels.`,
        { energies },
      );
    }
    const leastGap = known.nodes[energies.length - 1];
    rules.push(...run.chains.map((chain, i) => scaled(gaussRule(chain), counts[i], leastGap)));
    part?.offer();
  }
  onProgress?.({ stage: "samples", fraction: 1 });
  return { rules, steps: longest };
}
