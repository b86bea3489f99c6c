import type { Demand } from "../../../bindings/demand.js";
import type { Operator } from "../../algebra/operator.js";
import { requireKnownKeys, requireOneOf } from "../../checks.js";
import { roughDimension } from "../../exact/basis/basis.js";
import { solvePart } from "../../exact/checkpoint.js";
import { checkHamiltonian } from "../../exact/restriction.js";
import type { Sector } from "../../exact/sector.js";
import { type AllEnergies, allEnergies, spectrumDemand, spectrumFits } from "../../exact/spectrum.js";
import { planTransfer } from "../../exact/transfer/transfer.js";
import { largestMagnitude } from "../../math/arrays.js";
import { groundCount } from "../../measure/gibbs.js";
import type { CheckpointOption } from "../../solvers/checkpoint.js";
import { type Warned, withWarnings } from "../../warnings.js";
import { functionsOf, groundPoint, levelRule, meanGap, moments, pointOf, type ThermalPoint } from "./boltzmann.js";
import { sampledDemands, sampledThermal } from "./sampled.js";
import { requireSampleable, type SamplingOptions, type SamplingSettings, samplingSettings } from "./sampling.js";
import { readTemperatures, type Temperature } from "./temperature.js";

/** Exact values are worth the seconds that a real matrix of this size takes. A complex one is four times the work. */
const LARGEST_EXACT = 5000;
const METHODS = ["exact", "lanczos"] as const;

export interface ThermalOptions extends Omit<SamplingOptions, "tolerance">, CheckpointOption {
  readonly temperatures: readonly Temperature[] | Float64Array;
  /** Default: "exact" if that takes seconds and `samples` is not given, and else "lanczos". */
  readonly method?: (typeof METHODS)[number];
}

/** Totals within the sector, one for each temperature; none if the sector is empty. */
export interface ThermalCurves {
  readonly energy: Float64Array;
  readonly specificHeat: Float64Array;
  readonly entropy: Float64Array;
  /** −∞ at infinite temperature. */
  readonly freeEnergy: Float64Array;
}

export interface Thermodynamics extends ThermalCurves, Warned {
  readonly method: (typeof METHODS)[number];
  /** Standard errors. This and the next two come with "lanczos" only. */
  readonly errors?: ThermalCurves;
  readonly samples?: number;
  /** The Lanczos steps of the longest sample. */
  readonly steps?: number;
}

/**
 * Energy, specific heat, entropy and free energy of the canonical ensemble within a sector. "exact" costs all levels;
 * "lanczos" costs the `exactLevels` lowest states and some tens of products for each sample.
 * @throws {InputError} for a negative temperature.
 * @throws {CapacityError} if the matrix or the vectors cannot fit.
 * @throws {ConvergenceError} if `maxSteps` do not suffice for the lowest temperature.
 * @example thermal(H, sector(space), { temperatures: [0.5, 1] }).specificHeat;
 */
export function thermal(hamiltonian: Operator, sector: Sector, options: ThermalOptions): Thermodynamics {
  return withWarnings(() => thermodynamics(hamiltonian, sector, options));
}

function thermodynamics(hamiltonian: Operator, sector: Sector, options: ThermalOptions): Thermodynamics {
  const { temperatures, settings, method } = readThermal(hamiltonian, sector, options);
  const problem = { operators: [hamiltonian], sector, settings: { ...settings, method, temperatures } };
  const checkpoint = solvePart(options.checkpoint, "thermal", problem);
  if (method === "exact") {
    checkpoint?.noteDense(roughDimension(sector));
    const levels = allEnergies(hamiltonian, sector, { onProgress: settings.onProgress });
    checkpoint?.finish();
    return { method, ...curves(exactPoints(levels, temperatures)) };
  }
  const { points, steps } = sampledThermal(hamiltonian, sector, temperatures, { ...settings, checkpoint });
  checkpoint?.finish();
  const errors = curves(points.map(({ error }) => error));
  return { method, ...curves(points.map(({ value }) => value)), errors, samples: settings.samples, steps };
}

function readThermal(
  hamiltonian: Operator,
  sector: Sector,
  options: ThermalOptions,
): { temperatures: Float64Array; settings: SamplingSettings; method: Thermodynamics["method"] } {
  const keys = ["temperatures", "method", "samples", "exactLevels", "seed", "maxSteps", "strategy", "onProgress"];
  requireKnownKeys("The options", options, [...keys, "checkpoint"]);
  const temperatures = readTemperatures(options.temperatures);
  const settings = samplingSettings(options);
  checkHamiltonian(hamiltonian, sector);
  const method =
    options.method ?? (options.samples === undefined && isQuick(hamiltonian, sector) ? "exact" : "lanczos");
  requireOneOf("method", method, METHODS);
  return { temperatures, settings, method };
}

export function thermalDemands(hamiltonian: Operator, sector: Sector, options: ThermalOptions): Demand[] {
  const { temperatures, settings, method } = readThermal(hamiltonian, sector, options);
  if (method === "exact") return [spectrumDemand(hamiltonian, sector, false)];
  requireSampleable(settings, "temperatures", temperatures.length);
  return sampledDemands(hamiltonian, sector, settings.exactLevels);
}

function isQuick(hamiltonian: Operator, sector: Sector): boolean {
  const work = roughDimension(sector) ** 3 * (planTransfer(hamiltonian, sector, sector).complex ? 4 : 1);
  return work <= LARGEST_EXACT ** 3 && spectrumFits(hamiltonian, sector, false);
}

function exactPoints({ energies, resolution }: AllEnergies, temperatures: Float64Array): ThermalPoint[] {
  if (energies.length === 0) return [];
  const scale = { norm: largestMagnitude(energies), resolution };
  const levels = levelRule(energies, scale);
  return Array.from(temperatures, (temperature) => {
    if (temperature === 0) return groundPoint(energies[0], groundCount(energies, scale));
    const centre = meanGap(moments(levels, temperature));
    return pointOf(functionsOf(moments(levels, temperature, centre), temperature, centre), temperature, energies[0]);
  });
}

function curves(points: readonly ThermalPoint[]): ThermalCurves {
  const curve = (key: keyof ThermalPoint): Float64Array => Float64Array.from(points, (point) => point[key]);
  return {
    energy: curve("energy"),
    specificHeat: curve("specificHeat"),
    entropy: curve("entropy"),
    freeEnergy: curve("freeEnergy"),
  };
}
