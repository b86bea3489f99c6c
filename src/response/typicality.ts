// tr(e^{−H/T} O†(t) O)/Z from the lowest states and from random vectors e^{−H/2T}|r⟩ for the rest.

import type { Demand } from "../../bindings/demand.js";
import { type Workspace, withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { ConvergenceError, formatCount } from "../errors.js";
import { roughDimension } from "../exact/basis/basis.js";
import { type LowestStates, lowestDemand, lowestStates } from "../exact/lowest.js";
import { restrictionDemand } from "../exact/restriction.js";
import type { Sector } from "../exact/sector.js";
import { targetSector } from "../exact/transfer/target.js";
import { largestMagnitude } from "../math/arrays.js";
import type { Complex } from "../math/complex.js";
import { dampen, dampingLength } from "../solvers/damping.js";
import { requireProducts } from "../solvers/linear-map.js";
import { eigenstateSeries } from "./eigenstate-series.js";
import { excitationDemands } from "./excitations.js";
import { PairEvolution, pairRequest } from "./pair-evolution.js";
import { levelRule } from "./thermal/boltzmann.js";
import { LEVEL_TOLERANCE } from "./thermal/ground-level.js";
import { jackknife } from "./thermal/jackknife.js";
import { drawSample, requireSampleable, type SamplingSettings, sampleStream } from "./thermal/sampling.js";

const SAMPLE_VECTORS = 4;

interface Problem {
  readonly hamiltonian: Operator;
  readonly sector: Sector;
  readonly operator: Operator;
  /** The first is 0. */
  readonly times: Float64Array;
  /** Above 0. */
  readonly temperature: number;
}

/** A share of Z, followed by the real and imaginary parts of the same share of the trace at each time. */
const weighted = (weight: number, series: readonly Complex[], scale = weight): Float64Array =>
  Float64Array.from([weight, ...series.flat().map((part) => scale * part)]);

/** The sector must not be empty. */
export function typicalSeries(request: Problem, settings: SamplingSettings): { values: Complex[]; errors: Complex[] } {
  requireSampleable(settings, "times", request.times.length);
  // The value at time 0 is the scale of the truncation error.
  const problem = { ...request, times: Float64Array.from([0, ...request.times]) };
  const { hamiltonian, sector, operator, times, temperature } = problem;
  const { seed, strategy, onProgress, exactLevels: count, tolerance } = settings;
  const low =
    temperature === Infinity
      ? undefined
      : lowestStates(hamiltonian, sector, { count, tolerance: LEVEL_TOLERANCE, seed, strategy, onProgress });
  const known = new Float64Array(1 + 2 * times.length);
  let rest = sector.dimension;
  if (low) {
    const factors = levelRule(low.energies, low).nodes.map((gap) => Math.exp(-gap / temperature));
    for (const [n, state] of low.states.entries()) {
      const level = { ...low, states: [state], energies: low.energies.subarray(n) };
      const share = weighted(factors[n], eigenstateSeries(hamiltonian, operator, level, times, settings));
      for (let k = 0; k < known.length; k++) known[k] += share[k];
    }
    rest = (sector.dimension - factors.length) * factors[factors.length - 1];
  }
  const samples =
    rest < Number.EPSILON
      ? [known, known]
      : withWorkspace((workspace) => sampleRest(workspace, problem, low, settings)).map((sample) =>
          sample.map((share, k) => share + known[k]),
        );
  const { values, errors } = jackknife(samples, ([weight, ...parts]) => parts.map((part) => part / weight));
  const pairs = (parts: number[]): Complex[] =>
    Array.from(request.times, (_, i) => [parts[2 * i + 2], parts[2 * i + 3]]);
  return { values: pairs(values), errors: pairs(errors.map((error) => error + tolerance * Math.abs(values[0]))) };
}

export function typicalDemands(
  { hamiltonian, sector, operator, times, temperature }: Problem,
  settings: SamplingSettings,
): Demand[] {
  requireSampleable(settings, "times", times.length);
  const count = temperature === Infinity ? 0 : Math.min(settings.exactLevels, roughDimension(sector));
  const reached = targetSector(operator, sector);
  const request = pairRequest(sector, reached, count + SAMPLE_VECTORS);
  const sampling = [sector, reached].map((where) => restrictionDemand(hamiltonian, where, request));
  if (count === 0) return sampling;
  const known = lowestDemand(hamiltonian, sector, { count }, true);
  return [known, ...excitationDemands(hamiltonian, sector, operator, settings), ...sampling];
}

function sampleRest(
  workspace: Workspace,
  { hamiltonian, sector, operator, times, temperature }: Problem,
  low: LowestStates | undefined,
  settings: SamplingSettings,
): Float64Array[] {
  const { samples, seed, maxSteps, onProgress } = settings;
  const states = low?.states ?? [];
  const operators = { later: operator, earlier: operator };
  const pair = new PairEvolution(workspace, hamiltonian, sector, operators, {
    ...settings,
    spare: states.length + SAMPLE_VECTORS,
  });
  const { map, center, radius } = pair.source.generator;
  const lowest = low?.energies[0] ?? center - radius;
  const above = { map, center: (center + radius + lowest) / 2, radius: (center + radius - lowest) / 2 };
  const tau = 1 / (2 * temperature);
  if (!(dampingLength(tau * above.radius) <= maxSteps)) {
    throw new ConvergenceError(
      `Cooling a sample to the temperature ${temperature} would take more than ${formatCount(maxSteps)} steps. ` +
        "Raise maxSteps or exactLevels, or take the temperature 0.",
      undefined,
    );
  }
  requireProducts(map, samples * (1 + radius * largestMagnitude(times)), "Take fewer samples, or shorter times.");
  const { space } = map;
  const locked = states.map((state) => space.bring(state.stored));
  const [sample, widened] = [space.allocate(), pair.source.space.allocate()];
  const random = sampleStream(seed);
  return Array.from({ length: samples }, (_, index) => {
    const [count] = drawSample(map, [sample], locked, random);
    const norm = dampen(above, sample, tau);
    pair.source.space.combine([widened], [sample], Float64Array.of(1, 0), "replace");
    const series = pair.series(widened, times, ({ fraction }) =>
      onProgress?.({ stage: "samples", fraction: (index + fraction) / samples }),
    );
    return weighted(count * norm ** 2, series, count);
  });
}
