import type { Demand } from "../../../bindings/demand.js";
import { type StoredVector, vectorBytes } from "../../../bindings/vectors/index.js";
import { withWorkspace } from "../../../bindings/workspace.js";
import type { Operator } from "../../algebra/operator.js";
import { requireAtMost, requireCallback, requireKnownKeys, requireNumbers, requireOneOf } from "../../checks.js";
import { CapacityError, formatBytes, formatCount, InputError } from "../../errors.js";
import { Vector } from "../../math/arrays.js";
import { denseFlops } from "../../math/eigensolver.js";
import { seriesLength } from "../../solvers/bessel.js";
import type { Checkpoint, CheckpointOption } from "../../solvers/checkpoint.js";
import { MagnusIntegrator, magnusBytes } from "../../solvers/magnus.js";
import {
  type BoundedMap,
  MAX_SERIES_PHASE,
  Propagator,
  propagatorBytes,
  requireResolvable,
} from "../../solvers/propagator.js";
import { type Warned, WarningLog } from "../../warnings.js";
import { roughDimension } from "../basis/basis.js";
import { solvePart } from "../checkpoint.js";
import type { RestrictionRequest } from "../restriction.js";
import type { Sector } from "../sector.js";
import { spectrumDemand, spectrumFits } from "../spectrum.js";
import { requireState, State } from "../state.js";
import { type DrivenHamiltonian, type DrivenPart, drivenParts, partsDemand, restrictParts } from "./driven.js";
import { CONSTANT } from "./drives.js";
import { evolveInEigenbasis } from "./eigenbasis.js";
import { MAGNUS_TOLERANCE, requireStepping, SERIES_TOLERANCE, STEPPING_KEYS, type SteppingOptions } from "./options.js";

const MAX_TIMES = 2 ** 20;
const OBSERVED_VECTORS = 2;
const MAX_KEPT_BYTES = 2 ** 31;
/** Up to this dimension, diagonalizing takes less than finding the bounds of the spectrum. */
const ALWAYS_DENSE = 64;
/** The dense arithmetic that takes about as long as calling one product, and as one entry of it on a complex vector. */
const [FLOPS_PER_CALL, FLOPS_PER_ENTRY] = [200_000, 12];
const DRIVE_SAMPLES = 4096;
export const EVOLVE_METHODS = ["auto", "chebyshev", "eigenbasis", "magnus"] as const;

export interface EvolveOptions extends SteppingOptions, CheckpointOption {
  /** Default: "auto", which is "magnus" with drives, and otherwise the cheaper of the other two. */
  readonly method?: (typeof EVOLVE_METHODS)[number];
}

export interface ObservingOptions<T> extends EvolveOptions {
  /**
   * Called once for each of the times, in any order. The state is its own to keep. With a `checkpoint` it must
   * return plain data, and a resumed run does not call it again for the times that were saved.
   */
  readonly observe: (state: State, time: number, index: number) => T;
}

export interface Evolution extends Warned {
  readonly method: Exclude<(typeof EVOLVE_METHODS)[number], "auto">;
  /** How often H was applied, after the bounds of its spectrum were found. */
  readonly products: number;
  /** Of ‖ψ(t) − exact‖/‖ψ‖ at every time. The share of rounding, and that of Magnus steps, is an estimate. */
  readonly errorBound: number;
}

interface Run {
  readonly parts: readonly DrivenPart[];
  readonly state: State;
  readonly times: readonly number[];
  readonly options: EvolveOptions;
  /** Complex vectors to leave room for, which a measurement needs. */
  readonly spare: number;
  readonly checkpoint: Checkpoint | undefined;
  visit(evolved: StoredVector, index: number): void;
}

/**
 * e^{−iHt}ψ, or the solution of iψ′ = H(t)ψ, at times of any order and sign. The results are in the order of `times`:
 * the `states`, or with `observe` only the `values` that it returns. A time t takes about |t|·(E_max − E_min)/2 products
 * in four complex vectors, unless diagonalizing H is cheaper.
 * @throws {SymmetryError} if a part of H is not Hermitian, or leads out of the state's sector.
 * @throws {CapacityError} if the vectors cannot fit, or a time is too long.
 * @throws {ConvergenceError} if a drive is too rough to follow.
 * @example evolve(H, neel, [1, 2, 3], { observe: (state) => expectation(imbalance, state)[0] }).values;
 */
export function evolve<T>(
  hamiltonian: Operator | DrivenHamiltonian,
  state: State,
  times: readonly number[] | Float64Array,
  options: ObservingOptions<T>,
): Evolution & { readonly values: T[] };
export function evolve(
  hamiltonian: Operator | DrivenHamiltonian,
  state: State,
  times: readonly number[] | Float64Array,
  options?: EvolveOptions,
): Evolution & { readonly states: State[] };
export function evolve(
  hamiltonian: Operator | DrivenHamiltonian,
  state: State,
  givenTimes: readonly number[] | Float64Array,
  options: Partial<ObservingOptions<unknown>> = {},
): Evolution & { readonly values?: unknown[]; readonly states?: unknown[] } {
  requireKnownKeys("The options", options, [...STEPPING_KEYS, "method", "observe", "checkpoint"]);
  const { observe } = options;
  requireCallback("observe", observe);
  requireEvolvable(state);
  requireTimes(givenTimes, observe ? 0 : vectorBytes(state.stored.length, true));
  const { sector } = state;
  const log = new WarningLog();
  const { parts, byMagnus } = log.during(() => readEvolution(hamiltonian, sector, options));
  const times = [...givenTimes];
  const results = new Array<unknown>(times.length);
  const stateOf = (evolved: StoredVector): State => new State(sector, evolved, "solver");
  const visit = (evolved: StoredVector, index: number): void => {
    results[index] = observe ? observe(stateOf(evolved), times[index], index) : evolved;
  };
  const settings = options.checkpoint && settingsOf({ parts, state, times, options }, Boolean(observe));
  const problem = { operators: parts.map(({ operator }) => operator), sector, settings };
  // A checkpoint holds what was observed, or else the amplitudes.
  const capture = (): unknown[] => (observe ? results : (results as StoredVector[]).map((evolved) => evolved?.data));
  const checkpoint = solvePart(options.checkpoint, "evolve", problem, capture);
  for (const [index, saved] of checkpoint?.saved?.entries() ?? [])
    results[index] = observe ? saved : saved && complexVector(saved as Float64Array);
  const run = { parts, state, times, options, spare: observe ? OBSERVED_VECTORS : 0, checkpoint, visit };
  const evolution = log.finish(() => (byMagnus ? evolveDriven(run) : evolveConstant(run)));
  checkpoint?.finish();
  if (observe) return { values: results, ...evolution };
  return { states: (results as StoredVector[]).map(stateOf), ...evolution };
}

const complexVector = (data: Float64Array): Vector => new Vector(data.length / 2, true, data);

/** What tells one evolution from another under the same operators. A drive is known by a sample of its values. */
function settingsOf(run: Pick<Run, "parts" | "state" | "times" | "options">, isObserved: boolean): unknown {
  const { parts, state, times } = run;
  const { method = "auto", strategy = "auto", start = 0, tolerance, maxTimeStep } = run.options;
  const [earliest, latest] = extent(times, start);
  const moments = Float64Array.from({ length: DRIVE_SAMPLES }, (_, i) => (i * Math.SQRT1_2) % 1);
  const drives = parts.map(({ coefficient }) =>
    moments.map((at) => coefficient.at(earliest + at * (latest - earliest))),
  );
  return { initial: state.amplitudes.data, times, drives, method, strategy, start, tolerance, maxTimeStep, isObserved };
}

function readEvolution(
  hamiltonian: Operator | DrivenHamiltonian,
  sector: Sector,
  options: EvolveOptions,
): { parts: DrivenPart[]; byMagnus: boolean } {
  const { method = "auto" } = options;
  requireOneOf("method", method, EVOLVE_METHODS);
  requireStepping(options);
  const parts = drivenParts(hamiltonian, sector);
  const isDriven = parts.some(({ coefficient }) => coefficient !== CONSTANT);
  if (isDriven && method !== "auto" && method !== "magnus") {
    throw new InputError(`method "${method}" needs a constant Hamiltonian. With drives, leave method out.`);
  }
  return { parts, byMagnus: isDriven || method === "magnus" };
}

const requestFor = (byMagnus: boolean, spare: number): RestrictionRequest => ({
  purpose: "Evolving",
  reserve: (dimension) =>
    (byMagnus ? magnusBytes(dimension) : propagatorBytes(dimension)) +
    ((byMagnus ? 1 : 2) + spare) * vectorBytes(dimension, true),
});

/** Of `evolve` with `observe`. Whether "auto" diagonalizes after all, if that fits, shows only in the run. */
export function evolveDemand(
  hamiltonian: Operator | DrivenHamiltonian,
  sector: Sector,
  times: readonly number[],
  options: EvolveOptions,
): Demand {
  requireTimes(times, 0);
  const { parts, byMagnus } = readEvolution(hamiltonian, sector, options);
  const { method = "auto" } = options;
  const size = roughDimension(sector);
  if (method === "eigenbasis" || (!byMagnus && method === "auto" && size <= ALWAYS_DENSE))
    return spectrumDemand(parts[0].operator, sector, true);
  // The first state, the present one, and the one before until it is collected.
  const stateBytes = 3 * vectorBytes(size, true);
  return { ...partsDemand(parts, sector, requestFor(byMagnus, OBSERVED_VECTORS)), stateBytes };
}

function requireEvolvable(state: State): void {
  requireState("The state", state);
  const { norm } = state;
  if ((norm > 1e-100 && norm < 1e100) || state.amplitudes.data.every((part) => part === 0)) return;
  throw new InputError(`The state must be zero or have a norm from 1e-100 to 1e100, but its norm is ${norm}.`);
}

function requireTimes(times: ArrayLike<number>, bytesEach: number): void {
  requireNumbers("times", times);
  requireAtMost("times", times.length, MAX_TIMES);
  if (times.length * bytesEach <= MAX_KEPT_BYTES) return;
  throw new CapacityError(
    `The states at ${formatCount(times.length)} times need ${formatBytes(times.length * bytesEach)}, and the limit is ` +
      `${formatBytes(MAX_KEPT_BYTES)}. Pass observe, which keeps none of them.`,
  );
}

/** The earliest and the latest of `start` and the times. */
const extent = (times: readonly number[], start: number): number[] =>
  [Math.min, Math.max].map((pick) => times.reduce((end, time) => pick(end, time), start));

function evolveConstant(run: Run): Evolution {
  const { parts, state, times, options, visit } = run;
  const { method = "auto", start = 0, strategy, onProgress } = options;
  const { sector } = state;
  if (sector.dimension === 0 || times.length === 0) {
    for (const index of times.keys()) visit(new Vector(0, true), index);
    return { method: method === "auto" ? "eigenbasis" : method, products: 0, errorBound: 0 };
  }
  const [{ operator }] = parts;
  const elapsed = times.map((time) => time - start);
  const fits = method !== "chebyshev" && spectrumFits(operator, sector, true);
  // Finding the bounds first also refuses too long a time before a large matrix is diagonalized.
  const isSmall = fits && strategy === undefined && sector.dimension <= ALWAYS_DENSE;
  const stepped = isSmall || (method === "eigenbasis" && !fits) ? undefined : trySeries(run, elapsed, fits);
  if (stepped) return stepped;
  run.checkpoint?.noteDense(sector.dimension);
  const errorBound = evolveInEigenbasis(operator, state, elapsed, visit, onProgress);
  return { method: "eigenbasis", products: 0, errorBound };
}

/** Evolves by Chebyshev series, unless the bounds of the spectrum or the options speak for the eigenbasis. */
function trySeries(
  { parts, state, options, spare, checkpoint, visit }: Run,
  times: number[],
  fits: boolean,
): Evolution | undefined {
  const { method, tolerance = SERIES_TOLERANCE, strategy, onProgress } = options;
  const { sector } = state;
  return withWorkspace((workspace) => {
    const [generator] = restrictParts(workspace, parts, sector, { ...requestFor(false, spare), strategy, onProgress });
    for (const end of extent(times, 0)) requireResolvable(Math.abs(generator.center) + generator.radius, end);
    if (fits && (method === "eigenbasis" || isDenseCheaper(generator, sector.space.layout.bits, times)))
      return undefined;
    const propagator = new Propagator(generator);
    const { space } = propagator;
    const settings = { tolerance, onProgress, checkpoint };
    propagator.sweep(space.bring(state.stored), times, (vector, index) => visit(space.store(vector), index), settings);
    return { method: "chebyshev", products: propagator.products, errorBound: propagator.errorBound };
  });
}

/** A row of H is taken to have an entry for every other bit of a word, and close times to share a series by fours. */
function isDenseCheaper({ map, radius }: BoundedMap, bits: number, times: readonly number[]): boolean {
  const { dimension, complex } = map.space;
  const [earliest, latest] = extent(times, 0);
  if (radius * Math.max(-earliest, latest) > MAX_SERIES_PHASE) return true;
  const series = Math.ceil(times.length / 4);
  const products = series * seriesLength((radius * (latest - earliest)) / series);
  const stepping = products * (FLOPS_PER_CALL + FLOPS_PER_ENTRY * dimension * (4 + bits / 2));
  return denseFlops(dimension, complex) + (complex ? 8 : 4) * times.length * dimension ** 2 < stepping;
}

function evolveDriven({ parts, state, times, options, spare, checkpoint, visit }: Run): Evolution {
  const { tolerance = MAGNUS_TOLERANCE, start = 0, maxTimeStep, strategy, onProgress } = options;
  return withWorkspace((workspace) => {
    const maps = restrictParts(workspace, parts, state.sector, { ...requestFor(true, spare), strategy, onProgress });
    const legs = extent(times, start).flatMap((end) => (end === start ? [] : [[start, end] as const]));
    const integrator = new MagnusIntegrator(maps, { tolerance, legs, maxTimeStep, onProgress });
    const { space } = integrator.propagator;
    const x = space.allocate();
    const ascending = [...times.keys()].sort((i, j) => times[i] - times[j]);
    const forward = ascending.filter((i) => times[i] >= start);
    const order = [...forward, ...ascending.filter((i) => times[i] < start).reverse()];
    const part = checkpoint?.part("times", (): number => place);
    let place = part?.saved ?? 0;
    for (; place < order.length; place++) {
      const beginsLeg = place === 0 || place === forward.length;
      if (beginsLeg) space.load(state.stored, x);
      integrator.advance(x, beginsLeg ? start : times[order[place - 1]], times[order[place]], part);
      visit(space.store(x), order[place]);
    }
    return { method: "magnus", products: integrator.propagator.products, errorBound: integrator.errorBound };
  });
}
