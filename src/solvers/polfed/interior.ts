// The levels nearest a target, by whichever method suits the request.

import { type VectorSpace, vectorBytes } from "../../../bindings/vectors/index.js";
import { ConvergenceError, formatCount } from "../../errors.js";
import { diagonalizeBytes } from "../../math/small-eigenproblems.js";
import { type SpectralBounds, spectralBounds } from "../bounds.js";
import { generalSeries, Rescaling } from "../chebyshev.js";
import type { Checkpoint, CheckpointOption, Part } from "../checkpoint.js";
import { DensityOfStates, densitySettings, estimateDensity, samplesFor } from "../density.js";
import { type Eigenpairs, type FoundPairs, listed } from "../eigenpairs.js";
import { type CountingMap, counting, type HermitianMap, type QuickSeries, rankOf } from "../linear-map.js";
import { denseInterior, edgeInterior, type Found } from "./direct.js";
import { bisect, requireSpannable } from "./filter.js";
import { type InteriorSettings, needsPeak, requireStartFits, targetEnergy } from "./options.js";
import {
  type Effort,
  PolfedSearch,
  plannedVectors,
  polfedBytes,
  type SearchSettings,
  USUAL_SHARE,
  windowCount,
} from "./search.js";

/**
 * Seconds on two cores of a Zen 5, from XXZ rings of 12 to 16 sites: for dense values per dimension³, for a product per
 * entry and per call, and with m Krylov vectors for orthogonality per entry and m², and for convergence tests per m³.
 */
const SECONDS = { dense: 6e-11, entry: 5e-9, call: 7e-6, overlap: 3.2e-10, test: 1.3e-9 };
/** No search with a filter ends sooner. */
const LEAST_FILTERED_SECONDS = 0.08;
/** With "auto", POLFED hands over to the dense solver once it has taken this multiple of that one's estimated time. */
const PATIENCE = 1.25;
/** About the most memory that goes to Krylov vectors which the count does not call for. */
const WIDE_BYTES = 2 ** 28;
/** With this share of the dimension in vectors, the dense solver takes over even if POLFED was asked for. */
const FILLED = 0.8;

export interface PolfedReport {
  /** The degree of the last filter, and the energies between which it passes levels. */
  readonly order: number;
  readonly window: readonly [number, number];
  /** Lanczos runs, their block steps in all, and the largest Krylov space. */
  readonly runs: number;
  readonly steps: number;
  readonly krylovVectors: number;
}

export interface InteriorEigenpairs extends Eigenpairs {
  /** ‖Hψ − Eψ‖ for each level. Empty if the dense solver gave energies alone, which are then exact to rounding. */
  readonly residuals: Float64Array;
  /** The target as an energy. It is 0 if the space is empty and no energy was given. */
  readonly target: number;
  /** "lanczos" serves a target at an end of the spectrum. */
  readonly method: "polfed" | "dense" | "lanczos";
  /** Present if the method is "polfed". */
  readonly polfed?: PolfedReport;
}

/** As the solver gives them, with the vectors in the layout of its space. */
export type FoundInterior = Omit<InteriorEigenpairs, "vectors"> & FoundPairs;

const denseBytes = (dimension: number, complex: boolean, withVectors: boolean): number =>
  diagonalizeBytes(dimension, complex, withVectors) + 3 * vectorBytes(dimension, complex) + 2 ** 20;

const denseSeconds = (dimension: number, complex: boolean, withVectors: boolean): number =>
  SECONDS.dense * dimension ** 3 * (complex ? 3.5 : 1) * (withVectors ? 3 : 1);

function mustGoDense(dimension: number, complex: boolean, settings: InteriorSettings, withVectors: boolean): boolean {
  const { method, count, blockSize = 2 } = settings;
  if (method === "dense") return true;
  if (method === "auto" && denseSeconds(dimension, complex, withVectors) <= LEAST_FILTERED_SECONDS) return true;
  return plannedVectors(count, blockSize) + windowCount(count) >= FILLED * dimension;
}

/** The memory that `interiorEigenpairs` needs. It uses more only where that is free. */
export function interiorBytes(
  dimension: number,
  complex: boolean,
  settings: InteriorSettings,
  withVectors: boolean,
): number {
  if (mustGoDense(dimension, complex, settings, withVectors)) return denseBytes(dimension, complex, withVectors);
  const { count, blockSize = 2, maxVectors = Infinity } = settings;
  return polfedBytes(dimension, complex, count, blockSize, Math.min(maxVectors, plannedVectors(count, blockSize)));
}

export const interiorPurpose = ({ count }: InteriorSettings): string =>
  `Finding ${count === 1 ? "an interior level" : `${formatCount(count)} interior levels`}`;

/**
 * The `count` eigenpairs of `map` nearest to the target, or all if it has fewer. `interiorBytes` must be available.
 * `slowness` is the cost of a product, as a multiple of that of our own sparse ones.
 * @throws {InputError} if the target lies outside the spectrum.
 * @throws {ConvergenceError} if the iteration gives up.
 */
export function interiorEigenpairs(
  map: HermitianMap,
  settings: InteriorSettings,
  { withVectors, slowness = 1, checkpoint }: { withVectors: boolean; slowness?: number } & CheckpointOption,
): FoundInterior {
  if (rankOf(map) === 0) {
    const [energies, target] = [new Float64Array(), typeof settings.target === "number" ? settings.target : 0];
    return { energies, residuals: energies, vectors: [], norm: 0, products: 0, target, method: "dense" };
  }
  requireStartFits(settings, map.space.dimension, map.space.complex);
  const counted = counting(map);
  const found = new InteriorProblem(counted, settings, withVectors, checkpoint).solve(slowness);
  settings.onProgress?.({ stage: "solver", fraction: 1 });
  return { ...found, products: counted.products };
}

/** The bounds and the density are a small part of the work, so a resumed solve finds them again. */
interface ProblemState {
  readonly method: "lanczos" | "polfed";
  readonly products: number;
}

class InteriorProblem {
  private method: ProblemState["method"] = "lanczos";
  private readonly part: Part<ProblemState> | undefined;
  private readonly space: VectorSpace;
  private knownBounds: SpectralBounds | undefined;
  private knownQuick: [QuickSeries | undefined] | undefined;
  private knownDensity: DensityOfStates | undefined;

  constructor(
    private readonly map: CountingMap,
    private readonly settings: InteriorSettings,
    private readonly withVectors: boolean,
    checkpoint: Checkpoint | undefined,
  ) {
    this.part = checkpoint?.part("method", () => ({ method: this.method, products: map.products }));
    this.space = map.space;
  }

  solve(slowness: number): Omit<FoundInterior, "products"> {
    const { space, map, withVectors } = this;
    const { dimension, complex, doubles } = space;
    if (mustGoDense(rankOf(map), complex, this.settings, withVectors)) return this.dense();
    const target = this.aim(this.bounds);
    const { count, window, order, method } = this.settings;
    const isFixed = window !== undefined || order !== undefined;
    const edge = isFixed ? undefined : this.atEdge({ ...this.settings, target }, this.radius(target, count));
    if (edge) return { ...edge, target, method: "lanczos" };
    const settings = this.plan(target, isFixed);
    const radius = window ? (window[1] - window[0]) / 2 : order ? 0 : this.radius(target, settings.breadth);
    const rescaling = new Rescaling(this.bounds);
    const series = this.quick ?? generalSeries(map, rescaling, slowness);
    if (window) requireSpannable(rescaling, window, settings.cutoff);
    const canGoDense = !isFixed && denseBytes(dimension, complex, withVectors) <= space.availableBytes;
    const ofDense = method === "auto" && canGoDense ? denseSeconds(dimension, complex, withVectors) : Infinity;
    const perTerm = series.cost * (SECONDS.entry * doubles + SECONDS.call);
    const secondsFor = ({ products, vectors, largest }: Effort): number =>
      products * perTerm + vectors * largest * (SECONDS.overlap * doubles + SECONDS.test * largest);
    // Clustered levels take far longer than their density suggests, so the choice is made again as the search goes on.
    const isAffordable = (effort: Effort): boolean =>
      settings.maxVectors !== undefined || secondsFor(effort) <= PATIENCE * ofDense;
    const search = new PolfedSearch(map, series, { ...settings, isAffordable }, this.bounds, radius);
    const vectors = USUAL_SHARE * plannedVectors(settings.breadth, settings.blockSize);
    const expected = secondsFor({ products: search.filter.order * vectors, vectors, largest: vectors });
    if (ofDense < LEAST_FILTERED_SECONDS + expected) return this.dense();
    this.begin("polfed");
    try {
      return { ...this.filtered(search), target, method: "polfed" };
    } catch (error) {
      // A Krylov space that has all but filled the whole one has no room to grow.
      const mayGoDense = canGoDense && (method === "auto" || search.work.krylovVectors >= FILLED * rankOf(map));
      if (!(error instanceof ConvergenceError && mayGoDense && settings.maxVectors === undefined)) throw error;
      search.release();
      return this.dense();
    }
  }

  private begin(method: ProblemState["method"]): void {
    const saved = this.part?.saved;
    this.method = method;
    if (saved?.method === method) this.map.products = saved.products;
  }

  /** Spends memory that is free, and that the caller has not limited, on speed. */
  private plan(target: number, isFixed: boolean): SearchSettings {
    const { space, bounds, quick } = this;
    const { complex, doubles } = space;
    const { count, maxVectors } = this.settings;
    const allows = (breadth: number, blockSize: number): boolean =>
      maxVectors === undefined &&
      2 * plannedVectors(breadth, blockSize) < rankOf(this.map) &&
      this.roomyBytes(breadth, blockSize) <= space.availableBytes;
    // Two groups of vectors keep two threads busy without a barrier.
    const { blockSize = quick && !complex && allows(count, 4) ? 4 : 2 } = this.settings;
    // A run spends some 20 steps however few levels it seeks. A wider window makes those steps cheaper.
    const wide = Math.floor(Math.min(24 * blockSize, rankOf(this.map) / 128, WIDE_BYTES / (32 * doubles)));
    const mayWiden =
      wide > count &&
      !isFixed &&
      allows(wide, blockSize) &&
      this.radius(target, wide) < Math.min(target - bounds.min, bounds.max - target);
    return { ...this.settings, target, blockSize, breadth: mayWiden ? wide : count };
  }

  /** The memory of a run that takes twice the expected vectors. */
  private roomyBytes(count: number, blockSize: number): number {
    const { dimension, complex } = this.space;
    return polfedBytes(dimension, complex, count, blockSize, Math.min(dimension, 2 * plannedVectors(count, blockSize)));
  }

  private get quick(): QuickSeries | undefined {
    const { count, blockSize = 4 } = this.settings;
    this.knownQuick ??= [this.map.quickSeries?.(new Rescaling(this.bounds), this.roomyBytes(count, blockSize))];
    return this.knownQuick[0];
  }

  /** Bounds that the caller gives are never trusted, since finding them is a small part of the work. */
  private get bounds(): SpectralBounds {
    if (this.knownBounds) return this.knownBounds;
    const { seed, onProgress, bounds: [low, high] = [Infinity, -Infinity] } = this.settings;
    const found = spectralBounds(this.map, { seed, onProgress });
    this.knownBounds = { ...found, safeMin: Math.min(low, found.safeMin), safeMax: Math.max(high, found.safeMax) };
    return this.knownBounds;
  }

  private get density(): DensityOfStates {
    if (this.knownDensity) return this.knownDensity;
    const { map, bounds, quick } = this;
    const { seed, onProgress, target, density } = this.settings;
    // The flat top of the density needs less noise than the width of a window does.
    const samples = density?.samples ?? (needsPeak(target) ? undefined : samplesFor(map.space.dimension, 2 ** 17));
    const settings = densitySettings({ ...density, samples, seed, onProgress });
    this.knownDensity = estimateDensity({ ...map, quickSeries: undefined }, bounds, settings, quick);
    return this.knownDensity;
  }

  private aim(ends: { min: number; max: number }): number {
    return targetEnergy(this.settings, { ...ends, weakestTerm: this.map.scales?.weakest }, () => this.density.peak);
  }

  /** The distance from the target within which the density puts the levels of the window. */
  private radius(target: number, count: number): number {
    const { bounds, density } = this;
    const wanted = windowCount(count);
    const smooth = new DensityOfStates(bounds, density.moments.subarray(0, 20), "jackson", density.samples, 0);
    const [sharp, broad] = [density, smooth].map((states) =>
      bisect(bounds.safeMax - bounds.safeMin, 0, (radius) => states.count(target - radius, target + radius) >= wanted),
    );
    // A spike is most often one degenerate level, which no order would resolve.
    return Math.max(sharp, broad / 2);
  }

  private atEdge(settings: InteriorSettings & { target: number }, radius: number): Found | undefined {
    const { min, max } = this.bounds;
    const { target, count } = settings;
    const side = target - min <= max - target ? 1 : -1;
    if (Math.min(target - min, max - target) > radius || this.part?.saved?.method === "polfed") return undefined;
    this.begin("lanczos");
    const isAtEnd = side > 0 ? target <= min : target >= max;
    const depth = isAtEnd ? count + 1 : windowCount(count);
    return edgeInterior(this.map, settings, { side, depth, checkpoint: this.part }, this.withVectors);
  }

  private dense(): Omit<FoundInterior, "products"> {
    const { space, map, settings, withVectors } = this;
    this.part?.noteDense(space.dimension);
    return { ...denseInterior(map, settings, (ends) => this.aim(ends), withVectors), method: "dense" };
  }

  private filtered(search: PolfedSearch): Found & { polfed: PolfedReport } {
    const { space, withVectors } = this;
    const { min, max } = this.bounds;
    const levels = search.solve(this.part);
    const { order, window } = search.filter;
    const vectors = withVectors ? levels.map(({ vector }) => space.store(vector)) : [];
    search.release();
    return {
      ...listed(levels),
      vectors,
      norm: Math.max(Math.abs(min), Math.abs(max)),
      polfed: { order, window: [Math.max(min, window[0]), Math.min(max, window[1])], ...search.work },
    };
  }
}
