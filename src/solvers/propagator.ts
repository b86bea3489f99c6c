// e^{−iHt} as a Chebyshev series. Its truncation error is known beforehand, and it needs no orthogonalization.

import { type Ket, type VectorSpace, vectorBytes } from "../../bindings/vectors/index.js";
import { CapacityError, ConvergenceError } from "../errors.js";
import { type Complex, multiply, scale, ZERO } from "../math/complex.js";
import type { ProgressListener } from "../progress.js";
import { warn } from "../warnings.js";
import { exponentialSeries, seriesLength } from "./bessel.js";
import { spectralBounds } from "./bounds.js";
import { chebyshevStep } from "./chebyshev.js";
import type { Checkpoint, CheckpointOption } from "./checkpoint.js";
import { type Enclosure, type HermitianMap, requireProducts } from "./linear-map.js";

/** The most of |t| times half the width of the spectrum, which is about the number of products. */
export const MAX_SERIES_PHASE = 1e8;
/** The most of |t|·‖H‖ by any method. Rounding leaves about one digit of a phase there. */
const MAX_PHASE = 1e14;
const NOTABLE_ROUNDING = 1e-4;
/** Longer times are cut into pieces, so that the coefficients stay few. It adds under 1% of products. */
const LONGEST_SERIES = 2 ** 16;
const DEFAULT_TOLERANCE = 1e-12;
/** One series serves up to this many times, in vectors that take at most so many bytes. */
const [MAX_TARGETS, TARGET_BYTES] = [8, 2 ** 27];
/** Adding a term to a target, as a share of a product. */
const TERM_COST = 0.08;
const TERMS_PER_REPORT = 16;
/** Of many exponentials in a row, those up to this phase are reported only once they are done. */
const QUIET_PHASE = 64;

/** A map with an interval that holds its spectrum. */
export interface BoundedMap extends Enclosure {
  readonly map: HermitianMap;
}

/** Finds the interval, in about 100 products and two vectors that are given back. */
export function boundedMap(map: HermitianMap, onProgress?: ProgressListener): BoundedMap {
  const { min, max, safeMin, safeMax } = spectralBounds(map, { rough: true, onProgress });
  if (min === 0 && max === 0) return { map, center: 0, radius: 0 };
  return { map, center: safeMin / 2 + safeMax / 2, radius: Math.max(1e-300, safeMax / 2 - safeMin / 2) };
}

/** What a `Propagator` allocates. `sweep` takes one more complex vector, and further ones only if there is room. */
export const propagatorBytes = (dimension: number): number => 2 * vectorBytes(dimension, true);

/** What rounding may leave in e^{−iHt}, given |t|·‖H‖. */
export const phaseRounding = (phase: number): number => 4 * Number.EPSILON * (4 + phase);

/** Warns if rounding blurs the phases after this time. @throws {CapacityError} if it would leave nothing of them. */
export function requireResolvable(norm: number, time: number): void {
  const phase = norm * Math.abs(time);
  if (phase <= MAX_PHASE) {
    if (phaseRounding(phase) <= NOTABLE_ROUNDING) return;
    const [size, error] = [norm.toPrecision(3), phaseRounding(phase).toPrecision(1)];
    warn(
      `With ‖H‖ of about ${size}, rounding leaves the phases at the time ${time} uncertain by up to ${error}.`,
      "phases",
    );
    return;
  }
  throw new CapacityError(
    `The time ${time} is too long: with ‖H‖ of about ${norm.toPrecision(3)}, rounding would decide the phases. ` +
      `The limit of |t|·‖H‖ is ${MAX_PHASE.toExponential()}. Take shorter times.`,
  );
}

/** @throws {CapacityError} if the series for this time is past its limit. */
export function requireReachable({ center, radius }: Enclosure, time: number): void {
  requireResolvable(Math.abs(center) + radius, time);
  if (radius * Math.abs(time) <= MAX_SERIES_PHASE) return;
  throw new CapacityError(
    `The time ${time} is too long: it would take ${(radius * Math.abs(time)).toExponential(1)} products, and the ` +
      `limit is ${MAX_SERIES_PHASE.toExponential()}. A sector that is small enough to diagonalize reaches longer times.`,
  );
}

/** A sweep is saved only within a series, whose sums are in the `targets`. */
interface SweepState {
  readonly place: { side: number; next: number; now: number; count: number; done: number };
  readonly width: number;
  readonly targets: readonly Ket[];
  readonly products: number;
  readonly errorBound: number;
}

interface SeriesState {
  readonly reported: number;
  readonly size: number;
  readonly partCount: number;
  readonly work: readonly Ket[];
}

export interface SweepSettings extends CheckpointOption {
  /** The truncation error of the whole run, relative to ‖x‖. Default: 1e-12. */
  readonly tolerance?: number | undefined;
  readonly onProgress?: ProgressListener | undefined;
}

/**
 * Evolves complex vectors. The map may be real, and should be if H is: a product is then two real ones,
 * or one while the vector is real. A time t takes about |t|·radius products.
 */
export class Propagator {
  /** The space of the vectors that it evolves, which is complex also for a real map. */
  readonly space: VectorSpace;
  /** How often H was applied. */
  products = 0;
  /** Truncation and rounding of all steps so far, relative to ‖x‖. */
  errorBound = 0;
  /** A complex vector as the map takes it: whole if the map is complex, and else as its real and imaginary part. */
  private readonly partCount: number;
  /** The two terms of the recurrence, each with its parts stacked. */
  private readonly work: readonly Ket[];
  private onTerms: ((phase: number) => void) | undefined;

  /** `generator` may be replaced between steps by another of the same dimension. */
  constructor(public generator: BoundedMap) {
    const { space } = generator.map;
    this.space = space.like(space.dimension, true);
    this.partCount = space.complex ? 1 : 2;
    this.work = [0, 1].map(() => space.stacked(this.partCount).allocate());
  }

  /**
   * x ← e^{−iHt}x, for either sign of t, with a truncation error of at most `tolerance`·‖x‖.
   * @throws {CapacityError} at once, if the time is too long.
   */
  advance(x: Ket, time: number, tolerance = DEFAULT_TOLERANCE, checkpoint?: Checkpoint): void {
    requireReachable(this.generator, time);
    if (time === 0) return;
    const pieces = Math.max(1, Math.ceil((this.generator.radius * Math.abs(time)) / LONGEST_SERIES));
    const part = checkpoint?.part("pieces", (): number => piece);
    let piece = part?.saved ?? 0;
    for (; piece < pieces; piece++) this.expand(this.load(x), [time / pieces], [x], tolerance / pieces, part);
  }

  /** `advance`, which tells the share that is done as it goes, if the series is long. */
  advanceReporting(x: Ket, time: number, tolerance: number, onShare: (share: number) => void): void {
    const total = this.generator.radius * Math.abs(time);
    let done = 0;
    if (total > QUIET_PHASE) {
      this.onTerms = (phase) => {
        done += phase;
        onShare(Math.min(1, done / total));
      };
    }
    this.advance(x, time, tolerance);
    this.onTerms = undefined;
  }

  /**
   * Calls `visit` once for each time, with e^{−iHt}·start in a vector that it must neither change nor keep. It goes up
   * from 0 and then down from 0, whatever the order of `times`. `start` is left as it is.
   * @throws {CapacityError} at once, if a time is too long.
   */
  sweep(
    start: Ket,
    times: ArrayLike<number>,
    visit: (vector: Ket, index: number) => void,
    { tolerance = DEFAULT_TOLERANCE, onProgress, checkpoint }: SweepSettings = {},
  ): void {
    const { space, generator } = this;
    const order = Array.from(times, (_, index) => index).sort((i, j) => Math.abs(times[i]) - Math.abs(times[j]));
    const legs = [order.filter((i) => times[i] >= 0), order.filter((i) => times[i] < 0)].filter((leg) => leg.length);
    const ends = legs.map((leg) => times[leg[leg.length - 1]]);
    for (const end of ends) requireReachable(generator, end);
    const total = ends.reduce((sum, end) => sum + generator.radius * Math.abs(end), 0);
    requireProducts(generator.map, total + times.length, "Take fewer or shorter times.");
    const part = checkpoint?.part("sweep", (): SweepState => {
      const [{ products, errorBound }, place] = [this, { side, next, now, count, done }];
      return { place, width: targets.length, targets: targets.slice(0, count), products, errorBound };
    });
    let resumed = part?.saved;
    let { side = 0, next = 0, now = 0, count = 1, done = 0 } = resumed?.place ?? {};
    this.onTerms = (phase) => {
      done += phase;
      onProgress?.({ stage: "evolution", fraction: total > 0 ? Math.min(1, done / total) : 1 });
    };
    const targets = Array.from({ length: resumed?.width ?? this.targetCount(times.length) }, () => space.allocate());
    if (resumed) ({ products: this.products, errorBound: this.errorBound } = resumed);
    for (const [j, target] of resumed?.targets.entries() ?? []) target.readInto(targets[j]);
    const share = tolerance / times.length;
    for (; side < legs.length; [side, next, now] = [side + 1, 0, 0]) {
      const leg = legs[side];
      if (!resumed) space.copy(targets[0], start);
      for (; next < leg.length; resumed = undefined) {
        const gaps = leg.slice(next, next + targets.length).map((index) => times[index] - now);
        count = 1;
        if (gaps[0] === 0 || generator.radius * Math.abs(gaps[0]) > LONGEST_SERIES) {
          this.advance(targets[0], gaps[0], share, part);
        } else {
          const parts = this.load(targets[0]);
          count = resumed?.place.count ?? this.worthSharing(gaps, !generator.map.space.complex && parts.length === 1);
          this.expand(parts, gaps.slice(0, count), targets.slice(0, count), share, part);
        }
        for (let j = 0; j < count; j++) visit(targets[j], leg[next++]);
        now = times[leg[next - 1]];
        [targets[0], targets[count - 1]] = [targets[count - 1], targets[0]];
      }
    }
    this.onTerms = undefined;
    space.release(...targets);
  }

  private targetCount(wanted: number): number {
    const { space } = this;
    const room = Math.min(TARGET_BYTES, space.availableBytes / 4) / space.vectorBytes;
    return Math.max(1, Math.floor(Math.min(wanted, MAX_TARGETS, room)));
  }

  /** How many of these times are reached sooner from one series than from one another. */
  private worthSharing(gaps: readonly number[], isReal: boolean): number {
    const phases = gaps.map((gap) => this.generator.radius * Math.abs(gap));
    const end = phases.findIndex((phase, j) => {
      if (j === 0) return false;
      const shared = seriesLength(phase) * (1 + TERM_COST) - seriesLength(phases[j - 1]);
      const alone = seriesLength(phase - phases[j - 1]) * (1 + TERM_COST);
      return phase > LONGEST_SERIES || (isReal ? shared / 2 : shared) > alone;
    });
    return end < 0 ? gaps.length : end;
  }

  private partsOf(term: number): Ket[] {
    return this.generator.map.space.members(this.work[term], this.partCount);
  }

  /** Copies x into the first work vector, and returns its parts but for an imaginary one that is zero. */
  private load(x: Ket): Ket[] {
    const [re, im] = this.partsOf(0);
    if (im) return this.space.separateParts(x, re, im) ? [re, im] : [re];
    this.space.copy(re, x);
    return [re];
  }

  /** target_j ← e^{−iH·times_j}x, for the x that was loaded. The times ascend in magnitude. */
  private expand(
    loaded: Ket[],
    times: readonly number[],
    targets: readonly Ket[],
    tolerance: number,
    checkpoint?: Checkpoint,
  ): void {
    const { work } = this;
    const { map, center, radius } = this.generator;
    const part = checkpoint?.part("series", (): SeriesState => ({ reported, size, partCount: parts.length, work }));
    const saved = part?.saved;
    for (const [j, vector] of saved?.work.entries() ?? []) vector.readInto(work[j]);
    const parts = saved ? this.partsOf(0).slice(0, saved.partCount) : loaded;
    const series = times.map((time) => ({
      ...exponentialSeries(radius * Math.abs(time), tolerance),
      turn: [Math.cos(center * time), -Math.sin(center * time)] as const,
      sign: Math.sign(time),
    }));
    const length = Math.max(...series.map(({ coefficients }) => coefficients.length));
    const span = Math.abs(times[times.length - 1]);
    // `even` and `odd` hold T_k x and T_{k+1} x. Adding both at once halves the traffic of the targets.
    const [even, odd] = [parts, this.partsOf(1).slice(0, parts.length)];
    const size =
      saved?.size ?? (length > TERMS_PER_REPORT ? Math.hypot(...parts.map((x) => map.space.norm(x))) ** 2 : Infinity);
    const step = (from: Ket[], to: Ket[], k: number): void => {
      const overlaps = chebyshevStep(map, this.generator, k, from, to);
      this.products++;
      if (!(Math.abs(overlaps[0] + (overlaps[1] ?? 0)) <= 1.01 * size + 1e-290)) throw diverged(this.generator);
    };
    let reported = saved?.reported ?? 0;
    for (let k = reported; k < length; k += 2) {
      if (k > 0) step(odd, even, k);
      if (k + 1 < length) step(even, odd, k + 1);
      const orders = k + 1 < length ? [k, k + 1] : [k];
      const active = series.flatMap(({ coefficients }, j) => (k < coefficients.length ? [j] : []));
      const weights = new Float64Array(2 * active.length * orders.length * parts.length);
      let at = 0;
      for (const j of active) {
        for (const order of orders) {
          const [re, im] = termWeight(series[j], order);
          [weights[at++], weights[at++]] = [re, im];
          if (parts.length === 2) [weights[at++], weights[at++]] = [-im, re];
        }
      }
      const [into, sources] = [active.map((j) => targets[j]), orders.length === 2 ? [...even, ...odd] : even];
      this.space.combine(into, sources, weights, k === 0 ? "replace" : "add");
      if (k + 2 - reported < TERMS_PER_REPORT && k + 2 < length) continue;
      this.onTerms?.((radius * span * (Math.min(length, k + 2) - reported)) / length);
      reported = k + 2;
      part?.offer();
    }
    this.errorBound += Math.max(...series.map(({ tail }) => tail)) + phaseRounding((Math.abs(center) + radius) * span);
  }
}

/** e^{−i·center·t} · (∓i)^k times the k-th coefficient. */
function termWeight(series: { coefficients: Float64Array; turn: Complex; sign: number }, k: number): Complex {
  const { coefficients, turn, sign } = series;
  if (k >= coefficients.length) return ZERO;
  return scale(k % 2 === 0 ? turn : multiply(turn, [0, -sign]), k % 4 < 2 ? coefficients[k] : -coefficients[k]);
}

const diverged = ({ center, radius }: BoundedMap): ConvergenceError =>
  new ConvergenceError(
    `The Chebyshev series diverged: the state is not finite, or H has a level outside [${center - radius}, ${center + radius}].`,
    undefined,
  );
