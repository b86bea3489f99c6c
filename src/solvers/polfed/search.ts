// Polynomially filtered exact diagonalization. Each run starts from new noise, orthogonal to the levels locked so far,
// and shows that no state is missing within some radius of the target. The search ends when `count` lie within it.

import { vectorBytes } from "../../../bindings/vectors/index.js";
import { ConvergenceError, formatCount } from "../../errors.js";
import { Random } from "../../math/random.js";
import { diagonalizeBytes } from "../../math/small-eigenproblems.js";
import { Accuracy } from "../accuracy.js";
import type { SpectralBounds } from "../bounds.js";
import { Rescaling } from "../chebyshev.js";
import { type Checkpoint, restoreLevels, type Saved } from "../checkpoint.js";
import { type Level, type LockedLevel, listed } from "../eigenpairs.js";
import { type CountingMap, rankOf, requireProducts, type Series } from "../linear-map.js";
import { Filter } from "./filter.js";
import type { InteriorSettings } from "./options.js";
import { rayleighRitzBytes } from "./rayleigh-ritz.js";
import { type RunOutcome, runLanczos } from "./run.js";

/** Runs in a row that may bring no level nearer to the target. */
const MAX_FRUITLESS = 10;
const MAX_GROWN_BLOCK = 16;

/** The levels that the window is to hold: a surplus, since their number scatters and the last must be seen past. */
export const windowCount = (count: number): number => Math.ceil(1.1 * count + 2 * Math.sqrt(count) + 4);

/** The Krylov vectors that a run is expected to need at most. */
export const plannedVectors = (count: number, blockSize: number): number =>
  blockSize * Math.ceil((1.25 * (20.427 * blockSize + 1.696 * windowCount(count))) / blockSize);

/** The share of those that a run mostly takes. */
export const USUAL_SHARE = 0.8;

/** The memory of a run with so many Krylov vectors, beside those locked before it. */
export function polfedBytes(
  dimension: number,
  complex: boolean,
  count: number,
  blockSize: number,
  krylov: number,
): number {
  const [bytes, found] = [vectorBytes(dimension, complex), Math.min(krylov, windowCount(count))];
  const vectors = (krylov + found + 4 * blockSize) * (bytes + 64);
  return vectors + rayleighRitzBytes(bytes, found) + diagonalizeBytes(krylov, complex) + 2 ** 20;
}

/** The `count` levels nearest to `target`, ascending. Of two equally near ones, the lower comes first. */
export function nearestLevels<T extends Pick<Level, "energy">>(
  levels: readonly T[],
  target: number,
  count: number,
): T[] {
  const sorted = [...levels].sort((a, b) => a.energy - b.energy);
  // Rounding must not decide between mirrored levels, or the methods would differ.
  const slack = 64 * Number.EPSILON * Math.max(Math.abs(target), -(sorted[0]?.energy ?? 0), sorted.at(-1)?.energy ?? 0);
  let [first, end] = [0, sorted.length];
  while (end - first > count) {
    if (target - sorted[first].energy > sorted[end - 1].energy - target + slack) first++;
    else end--;
  }
  return sorted.slice(first, end);
}

/** What the time of a search depends on: products, Krylov vectors in all, and the most of them at a time. */
export interface Effort {
  readonly products: number;
  readonly vectors: number;
  readonly largest: number;
}

export interface SearchSettings extends InteriorSettings {
  readonly target: number;
  readonly blockSize: number;
  /** The count that the filter is made for, at least `count`. */
  readonly breadth: number;
  /** The search gives up once the rest of a run would take it past what this allows. */
  readonly isAffordable?: (effort: Effort) => boolean;
}

/** What is settled when a run begins. */
interface Course {
  readonly blockSize: number;
  readonly maxVectors: number;
  readonly fruitless: number;
  /** The share of the search that lies before the run. */
  readonly before: number;
}

interface SearchState {
  readonly course: Course;
  readonly locked: readonly LockedLevel[];
  readonly filter: Pick<Filter, "centre" | "order">;
  readonly work: PolfedSearch["work"];
  readonly random: readonly number[];
  readonly radius: number;
  readonly sharpenings: number;
}

export class PolfedSearch {
  filter: Filter;
  readonly work = { runs: 0, steps: 0, krylovVectors: 0 };
  private readonly accuracy: Accuracy;
  private readonly rescaling: Rescaling;
  private readonly random: Random;
  private locked: LockedLevel[] = [];
  /** How often the window may still be narrowed. One that has been too narrow would only be so again. */
  private sharpenings = 2;

  /** `radius` is the distance from the target within which `windowCount(breadth)` levels are expected. */
  constructor(
    private readonly map: CountingMap,
    private readonly series: Series,
    private readonly settings: SearchSettings,
    bounds: SpectralBounds,
    private radius: number,
  ) {
    this.rescaling = new Rescaling(bounds);
    this.accuracy = new Accuracy(settings.tolerance, settings.count + 1, map.scales?.ceiling);
    this.accuracy.include(bounds.min);
    this.accuracy.include(bounds.max);
    // The bounds and the density have used the first vectors of this seed.
    this.random = new Random(Number(new Random(settings.seed).key() >> 12n));
    this.filter = this.nextFilter();
  }

  /** The levels stay in the space until `release`. */
  solve(checkpoint?: Checkpoint): LockedLevel[] {
    const { map, series, accuracy, random, settings } = this;
    const { count, breadth, target } = settings;
    const distance = ({ energy }: Level): number => Math.abs(energy - target);
    // These follow the free memory, and the bits follow them.
    const design = [settings.blockSize, breadth, series.cost];
    const capture = (): SearchState => this.stateOf({ blockSize, maxVectors, fruitless, before });
    const part = checkpoint?.part("search", capture, design);
    let resumed = part?.saved && this.restore(part.saved);
    let { blockSize = settings.blockSize, maxVectors = 0, fruitless = 0, before = 0 } = resumed ?? {};
    let start = this.work.runs === 0 ? (settings.start ?? []) : [];
    for (let done = before; ; this.filter = this.nextFilter()) {
      maxVectors = resumed?.maxVectors ?? this.vectorLimit(blockSize);
      [resumed, before] = [undefined, done];
      const planned = plannedVectors(breadth, blockSize);
      requireProducts(map, this.filter.order * planned, "Lower order or count.");
      const onStep = (vectors: number): void => {
        done = before + (1 - before) * 0.99 * Math.tanh((1.5 * vectors) / planned);
        settings.onProgress?.({ stage: "solver", fraction: done });
      };
      const { filter, locked, work } = this;
      const mayStep = (vectors: number): boolean =>
        settings.isAffordable?.({
          products: map.products + filter.order * Math.max(blockSize, USUAL_SHARE * planned - vectors),
          vectors: work.steps * blockSize + vectors,
          largest: Math.max(work.krylovVectors, vectors),
        }) ?? true;
      const plan = { map, series, filter, target, count, breadth, accuracy, locked, blockSize, random, start };
      const limits = { plannedVectors: planned, maxVectors, maySharpen: this.maySharpen, seeksCopies: fruitless === 0 };
      const known = nearestLevels(locked, target, count);
      const outcome = runLanczos({ ...plan, ...limits, onStep, mayStep, checkpoint: part });
      if (!outcome) this.giveUp("takes longer than the dense solver would", "");
      this.work.runs++;
      this.work.steps += outcome.steps;
      this.work.krylovVectors = Math.max(this.work.krylovVectors, outcome.vectors);
      this.lock(outcome.levels);
      // Only noise has a part in every level, so a run from other vectors shows nothing to be complete.
      if (start.length > 0) {
        start = [];
        continue;
      }
      const nearest = nearestLevels(this.locked, target, count);
      const isProven = nearest.every((level) => distance(level) <= outcome.radius + accuracy.resolution);
      if (nearest.length === count && isProven) return nearest;
      const [was, is] = [known, nearest].map((levels) => levels.reduce((total, level) => total + distance(level), 0));
      const isFruitful = nearest.length > known.length || was - is > accuracy.resolution;
      fruitless = isFruitful ? 0 : fruitless + 1;
      if (fruitless === MAX_FRUITLESS) this.giveUp(`found nothing more in ${MAX_FRUITLESS} runs`);
      if (outcome.end === "degenerate") blockSize = this.grown(blockSize);
      else this.adapt(outcome, maxVectors, fruitless);
    }
  }

  release(): void {
    this.map.space.release(...this.locked.splice(0).map(({ vector }) => vector));
  }

  private stateOf(course: Course): SearchState {
    const { locked, work, radius, sharpenings } = this;
    const { centre, order } = this.filter;
    return { course, locked, filter: { centre, order }, work, random: this.random.state, radius, sharpenings };
  }

  private restore({ course, locked, filter, work, random, radius, sharpenings }: Saved<SearchState>): Course {
    this.locked = restoreLevels(this.map.space, locked);
    this.filter = new Filter(this.rescaling, filter.centre, filter.order, this.settings.cutoff);
    Object.assign(this.work, work);
    [this.random.state, this.radius, this.sharpenings] = [random, radius, sharpenings];
    return course;
  }

  private get maySharpen(): boolean {
    const { order, window } = this.settings;
    return !order && !window && this.sharpenings > 0;
  }

  private nextFilter(): Filter {
    const { radius, rescaling } = this;
    const { target, order, cutoff } = this.settings;
    // Slightly off the target, so that levels mirrored about it do not share a value of the filter.
    const span = order ? (Math.sin(rescaling.angle(target)) * rescaling.radius) / order : radius;
    const centre = target + span * this.random.uniform(0.002, 0.004);
    return order ? new Filter(rescaling, centre, order, cutoff) : Filter.spanning(rescaling, centre, radius, cutoff);
  }

  private lock(levels: readonly LockedLevel[]): void {
    const all = [...this.locked, ...levels];
    this.locked = nearestLevels(all, this.settings.target, windowCount(this.settings.count));
    const kept = new Set(this.locked);
    this.map.space.release(...all.filter((level) => !kept.has(level)).map(({ vector }) => vector));
  }

  private adapt({ end }: RunOutcome, maxVectors: number, fruitless: number): void {
    const { order, window, count } = this.settings;
    if (end === "exhausted") {
      if (order || window) {
        const advice = order ? "Lower order, or leave it out." : "Widen window, or give a target instead.";
        this.giveUp(`found the filter's window too narrow for ${formatCount(count)} levels`, advice);
      }
      this.sharpenings = 0;
      this.radius *= 1.5 + fruitless / 2;
    } else if (end === "crowded" && this.maySharpen) {
      this.sharpenings--;
      this.radius /= 6;
    } else if (end !== "enough" && fruitless > 1)
      this.giveUp(`did not converge within ${formatCount(maxVectors)} vectors`);
  }

  private grown(blockSize: number): number {
    const doubled = Math.max(blockSize, Math.min(2 * blockSize, MAX_GROWN_BLOCK));
    return this.vectorLimit(doubled) >= plannedVectors(this.settings.breadth, doubled) ? doubled : blockSize;
  }

  private vectorLimit(blockSize: number): number {
    const { dimension, complex, availableBytes } = this.map.space;
    const { count, breadth, maxVectors = Math.max(600, 4 * plannedVectors(breadth, blockSize)) } = this.settings;
    let limit = Math.min(maxVectors, rankOf(this.map) - this.locked.length - blockSize);
    // A run may converge more levels than were planned for, up to about half of its vectors.
    const bytes = (): number => polfedBytes(dimension, complex, Math.max(count, limit / 2), blockSize, limit);
    while (limit > 2 * blockSize && bytes() > availableBytes) limit -= Math.ceil(limit / 64);
    return limit;
  }

  private giveUp(what: string, advice = "Raise maxVectors or tolerance."): never {
    const { target, count } = this.settings;
    const best = nearestLevels(this.locked, target, count);
    throw new ConvergenceError(
      `POLFED ${what}. It has ${formatCount(best.length)} converged levels near ${target}, but cannot show that the ` +
        `${formatCount(count)} nearest are among them. ${advice}`,
      listed(best),
    );
  }
}
