import type { Demand } from "../../bindings/demand.js";
import type { Operator } from "../algebra/operator.js";
import { requireKnownKeys, requireNumbers, requireOneOf } from "../checks.js";
import { checkHamiltonian } from "../exact/restriction.js";
import type { Sector } from "../exact/sector.js";
import type { AllEnergies } from "../exact/spectrum.js";
import { requireOperatorOn } from "../exact/transfer/target.js";
import { largestMagnitude } from "../math/arrays.js";
import type { Complex } from "../math/complex.js";
import { gibbsWeights, groundCount } from "../measure/gibbs.js";
import { type Warned, withWarnings } from "../warnings.js";
import { Eigenbases } from "./eigenbases.js";
import { eigenstateSeries } from "./eigenstate-series.js";
import { CHAIN_KEYS, excitationDemands } from "./excitations.js";
import { groundDemand, groundLevel } from "./thermal/ground-level.js";
import { type SamplingOptions, type SamplingSettings, samplingSettings } from "./thermal/sampling.js";
import { readTemperature, type Temperature } from "./thermal/temperature.js";
import { typicalDemands, typicalSeries } from "./typicality.js";

const METHODS = ["exact", "lanczos", "typicality"] as const;
const EXACT_ADVICE = 'Take the method "typicality", or state more symmetries.';

export interface TimeCorrelationOptions extends SamplingOptions {
  readonly times: readonly number[] | Float64Array;
  /** Default: 0, the ground level. */
  readonly temperature?: Temperature;
  /**
   * Default: "lanczos" at zero temperature, unless the times are so long that "exact" is quicker; "exact" above it.
   * Above zero temperature "lanczos" means "typicality", and at zero "typicality" means "lanczos".
   */
  readonly method?: (typeof METHODS)[number];
  /** The truncation error allowed, as a share of ⟨O†O⟩. Default: 1e-10. */
  readonly tolerance?: number;
}

export interface TimeCorrelation extends Warned {
  /** One for each time; none if the sector is empty. */
  readonly values: readonly Complex[];
  readonly method: (typeof METHODS)[number];
  /** With "typicality": the standard errors of the real and the imaginary parts. */
  readonly errors?: readonly Complex[];
  readonly samples?: number;
  /** At zero temperature: the number of ground states that were averaged over. */
  readonly degeneracy?: number;
}

/**
 * ⟨O†(t) O(0)⟩ with O(t) = e^{iHt} O e^{−iHt}, in the sector's ground level or Gibbs state. O may lead out of the sector.
 * "exact" diagonalizes the sector and those that O leads to; the other methods hold a few vectors.
 * @throws {InputError} for a negative temperature.
 * @throws {CapacityError} if the matrices or vectors cannot fit, or rounding would decide the phases.
 * @throws {ConvergenceError} if `maxSteps` do not reach the longest time.
 * @example correlation(H, sector, term(space, "Sz", { on: [[0]] }), { times: [0, 1], temperature: "infinite" }).values;
 */
export function correlation(
  hamiltonian: Operator,
  sector: Sector,
  operator: Operator,
  options: TimeCorrelationOptions,
): TimeCorrelation {
  return withWarnings(() => correlate(hamiltonian, sector, operator, options));
}

function correlate(
  hamiltonian: Operator,
  sector: Sector,
  operator: Operator,
  options: TimeCorrelationOptions,
): TimeCorrelation {
  const { times, temperature, settings, method } = readCorrelation(hamiltonian, sector, operator, options);
  const { seed, strategy, onProgress, samples, maxSteps } = settings;
  const bases = (): Eigenbases =>
    new Eigenbases(hamiltonian, sector, { later: operator, earlier: operator }, onProgress);
  const exact = (): TimeCorrelation => {
    let degeneracy = 0;
    const weightsOf = ({ energies, resolution }: AllEnergies): Float64Array => {
      if (temperature > 0) return gibbsWeights(energies, temperature);
      degeneracy = groundCount(energies, { norm: largestMagnitude(energies), resolution });
      return energies.map((_, n) => (n < degeneracy ? 1 / degeneracy : 0));
    };
    const values = bases().stationarySeries(weightsOf, times, EXACT_ADVICE);
    return { values, method: "exact", ...(temperature === 0 && { degeneracy }) };
  };
  if (method === "exact") return exact();
  if (temperature > 0) {
    const problem = { hamiltonian, sector, operator, times, temperature };
    const series = sector.dimension > 0 ? typicalSeries(problem, settings) : { values: [], errors: [] };
    return { ...series, method: "typicality", samples };
  }
  const ground = groundLevel(hamiltonian, sector, { seed, strategy, onProgress });
  const degeneracy = ground.states.length;
  const steps = (ground.norm * largestMagnitude(times)) / 2;
  if (options.method === undefined && steps > maxSteps / 8) {
    const plan = bases();
    if (plan.fits && (steps > maxSteps || plan.isQuickerThan(degeneracy * steps))) return exact();
  }
  const values = degeneracy > 0 ? eigenstateSeries(hamiltonian, operator, ground, times, settings) : [];
  return { values, method: "lanczos", degeneracy };
}

function readCorrelation(
  hamiltonian: Operator,
  sector: Sector,
  operator: Operator,
  options: TimeCorrelationOptions,
): { times: Float64Array; temperature: number; settings: SamplingSettings; method: TimeCorrelation["method"] } {
  requireKnownKeys("The options", options, ["times", "temperature", "method", "samples", "exactLevels", ...CHAIN_KEYS]);
  requireNumbers("times", options.times);
  const times = Float64Array.from(options.times);
  const temperature = readTemperature("temperature", options.temperature ?? 0);
  const settings = samplingSettings(options);
  const { method = temperature > 0 && options.samples === undefined ? "exact" : "lanczos" } = options;
  requireOneOf("method", method, METHODS);
  requireOperatorOn(operator, sector);
  checkHamiltonian(hamiltonian, sector);
  return { times, temperature, settings, method };
}

export function correlationDemands(
  hamiltonian: Operator,
  sector: Sector,
  operator: Operator,
  options: TimeCorrelationOptions,
): Demand[] {
  const { times, temperature, settings, method } = readCorrelation(hamiltonian, sector, operator, options);
  if (method === "exact")
    return [new Eigenbases(hamiltonian, sector, { later: operator, earlier: operator }).demand(EXACT_ADVICE)];
  if (temperature > 0) return typicalDemands({ hamiltonian, sector, operator, times, temperature }, settings);
  return [groundDemand(hamiltonian, sector), ...excitationDemands(hamiltonian, sector, operator, settings)];
}
