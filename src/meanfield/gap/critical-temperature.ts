import type { Operator } from "../../algebra/operator.js";
import { requireFinite, requireKnownKeys } from "../../checks.js";
import { ConvergenceError, InputError } from "../../errors.js";
import { type Warned, warn, withWarnings } from "../../warnings.js";
import { levelSpacing, resolvedTemperature, warnOfGrid } from "../resolution.js";
import { type Crossing, firstCrossing } from "./crossing.js";
import { GAP_KEYS, type GapKernel, type GapKernelOptions, GapProblem } from "./kernel.js";
import type { NormalState } from "./normal-state.js";

/** The default end of the search, as a share of the working scale. */
const LOWEST_SHARE = 1e-3;
/** At the crossing the eigenvalue is 1 to this, unless it jumps there. */
const CONTINUITY = 1e-6;
/** Of −d ln λ / d ln T. A Fermi surface that will pair gives 1/ln(bandwidth/T), and one that will not tends to 0. */
const LEAST_GROWTH = 0.02;

export interface CriticalTemperatureOptions extends Omit<GapKernelOptions, "temperature"> {
  /** Where the search ends. Default: 10⁻³ of the largest hopping or interaction, on the orbital where that is least. */
  readonly lowestTemperature?: number;
}

export interface CriticalTemperature extends Warned {
  /** Null if the normal state is stable against pairing down to `lowestTemperature`. */
  readonly temperature: number | null;
  readonly lowestTemperature: number;
  /** At the transition, or at `lowestTemperature` if there is none. */
  readonly kernel: GapKernel;
  /** Every temperature tried, from hot to cold, and the largest eigenvalue at each. */
  readonly temperatures: readonly number[];
  readonly largestEigenvalues: readonly number[];
}

/** `state` is the normal state at the end of the search. */
function warnOfUnresolved({ found, samples }: Crossing, state: NormalState): void {
  const spacing = levelSpacing(state.model, state);
  const resolved = resolvedTemperature(spacing);
  if (found) {
    if (found.temperature >= resolved) return;
    warnOfGrid(`The critical temperature ${found.temperature.toPrecision(2)} is`, state, spacing);
    return;
  }
  const trusted = samples.filter(({ temperature }) => temperature >= resolved);
  const [cold = samples[0], warm] = trusted.reverse();
  if (cold.eigenvalue <= 0) return;
  const growth = warm && (1 - warm.eigenvalue / cold.eigenvalue) / Math.log(warm.temperature / cold.temperature);
  if (warm && growth < LEAST_GROWTH) return;
  if (state.temperature < resolved) {
    warnOfGrid("No critical temperature was found, but the attraction may give one", state, spacing);
    return;
  }
  warn(
    `No critical temperature was found down to lowestTemperature ${Number(state.temperature.toPrecision(6))}, but the ` +
      `largest eigenvalue is ${cold.eigenvalue.toPrecision(2)} there and still grows. Lower lowestTemperature.`,
  );
}

/**
 * The highest temperature at which the largest eigenvalue of `gapKernel` is 1: the Tc of a continuous transition.
 * It cools in steps of a quarter and then closes in, for some 20 to 40 kernels in all.
 * @throws {ConvergenceError} if a normal state does not converge, or jumps so that the eigenvalue skips 1.
 */
export function criticalTemperature(hamiltonian: Operator, options: CriticalTemperatureOptions): CriticalTemperature {
  requireKnownKeys("criticalTemperature", options, [...GAP_KEYS, "lowestTemperature"]);
  return withWarnings(() => search(hamiltonian, options));
}

function search(hamiltonian: Operator, options: CriticalTemperatureOptions): CriticalTemperature {
  const { lowestTemperature: stated, ...rest } = options;
  const problem = new GapProblem(hamiltonian, rest);
  const { scale, noise } = problem.solver;
  const lowestTemperature = stated ?? LOWEST_SHARE * scale;
  requireFinite("lowestTemperature", lowestTemperature);
  if (lowestTemperature <= 0) throw new InputError(`lowestTemperature must be above 0, not ${lowestTemperature}.`);
  const highest = Math.max(problem.temperatureBound, lowestTemperature);
  let state!: NormalState;
  let kernel!: GapKernel;
  const eigenvalueAt = (temperature: number): number => {
    const fraction = Math.log(highest / temperature) / Math.log(highest / lowestTemperature) || 0;
    options.onProgress?.({ stage: "cooling", fraction });
    state = problem.normalState(temperature);
    kernel = problem.about(state);
    return kernel.eigenvalues[0] ?? 0;
  };
  const { found, samples } = firstCrossing(eigenvalueAt, highest, lowestTemperature);
  const curve = {
    temperatures: samples.map(({ temperature }) => temperature),
    largestEigenvalues: samples.map(({ eigenvalue }) => eigenvalue),
  };
  if (found && Math.abs(found.eigenvalue - 1) > CONTINUITY + (noise * scale) / found.temperature) {
    throw new ConvergenceError(
      `The normal state jumps at temperature ${found.temperature.toPrecision(8)}, where the largest eigenvalue skips 1. ` +
        "Fix the filling, or compare the solutions of meanField.",
      curve,
    );
  }
  warnOfUnresolved({ found, samples }, state);
  return { temperature: found?.temperature ?? null, lowestTemperature, kernel, ...curve };
}
