// The levels nearest a target, by whichever method suits the request.
import { diagonalizeBytes } from "../../../bindings/dense.js";
import { VectorSpace, vectorBytes } from "../../../bindings/vector-space.js";
import type { Workspace } from "../../../bindings/workspace.js";
import { ConvergenceError, formatCount } from "../../errors.js";
import { Vector } from "../../math/arrays.js";
import { type Bounds, spectralBounds } from "../bounds.js";
import { DensityOfStates, densitySettings, estimateDensity, samplesFor } from "../density.js";
import type { Eigenpairs } from "../eigenpairs.js";
import type { ResidentMap } from "../linear-map.js";
import { denseInterior, edgeInterior, type Found } from "./direct.js";
import { bisect } from "./filter.js";
import { type InteriorSettings, needsPeak, targetEnergy } from "./options.js";
import { PolfedSearch, plannedVectors, polfedBytes, windowCount } from "./search.js";

/** Rough seconds on two cores: for the dense solver per dimension³, and for a product per entry and per call. */
const SECONDS = { dense: 4e-11, entry: 2e-9, call: 4e-6 };
/** Up to this dimension the dense solver is done before a filter could be chosen. */
const ALWAYS_DENSE = 700;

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

const denseBytes = (dimension: number, complex: boolean, withVectors: boolean): number =>
  diagonalizeBytes(dimension, complex, withVectors) + 3 * vectorBytes(dimension, complex) + 2 ** 20;

function mustGoDense(dimension: number, { method, count, blockSize }: InteriorSettings): boolean {
  if (method === "dense" || (method === "auto" && dimension <= ALWAYS_DENSE)) return true;
  return plannedVectors(count, blockSize) + windowCount(count) >= 0.8 * dimension;
}

/** The linear memory that `interiorEigenpairs` needs. It uses more only where that is free. */
export function interiorBytes(
  dimension: number,
  complex: boolean,
  settings: InteriorSettings,
  withVectors: boolean,
): number {
  if (mustGoDense(dimension, settings)) return denseBytes(dimension, complex, withVectors);
  const { count, blockSize, maxVectors = Infinity } = settings;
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
  workspace: Workspace,
  map: ResidentMap,
  settings: InteriorSettings,
  { withVectors, slowness = 1 }: { withVectors: boolean; slowness?: number },
): InteriorEigenpairs {
  const { dimension, complex } = map;
  let products = 0;
  if (dimension === 0) {
    const [energies, target] = [new Float64Array(), typeof settings.target === "number" ? settings.target : 0];
    return { energies, residuals: energies, vectors: [], norm: 0, products, target, method: "dense" };
  }
  const counted: ResidentMap = {
    dimension,
    complex,
    multiply(x, y, fusion) {
      products += x.length;
      return map.multiply(x, y, fusion);
    },
  };
  const found = new InteriorProblem(
    new VectorSpace(workspace, dimension, complex),
    counted,
    settings,
    withVectors,
  ).solve(slowness);
  settings.onProgress?.({ stage: "solver", fraction: 1 });
  return { ...found, products };
}

class InteriorProblem {
  private knownBounds: Bounds | undefined;
  private knownDensity: DensityOfStates | undefined;

  constructor(
    private readonly space: VectorSpace,
    private readonly map: ResidentMap,
    private readonly settings: InteriorSettings,
    private readonly withVectors: boolean,
  ) {}

  solve(slowness: number): Omit<InteriorEigenpairs, "products"> {
    const { space, map, withVectors } = this;
    const { dimension, complex, doubles, workspace } = space;
    if (mustGoDense(dimension, this.settings)) return this.dense();
    const settings = { ...this.settings, target: this.aim(this.bounds) };
    const { target, count, blockSize, window, order } = settings;
    const isFixed = window !== undefined || order !== undefined;
    const radius = window ? (window[1] - window[0]) / 2 : order ? 0 : this.radius(target);
    const edge = isFixed ? undefined : this.atEdge(settings, radius);
    if (edge) return { ...edge, target, method: "lanczos" };
    const search = new PolfedSearch(space, map, settings, this.bounds, radius);
    const mayGoDense =
      settings.method === "auto" && !isFixed && denseBytes(dimension, complex, withVectors) <= workspace.availableBytes;
    const vectors = plannedVectors(count, blockSize);
    const seconds = vectors * (search.filter.order * slowness + vectors / 4) * (SECONDS.entry * doubles + SECONDS.call);
    const denseSeconds = SECONDS.dense * dimension ** 3 * (complex ? 3 : 1) * (withVectors ? 3 : 1);
    if (mayGoDense && denseSeconds < seconds) return this.dense();
    try {
      return { ...this.filtered(search), target, method: "polfed" };
    } catch (error) {
      if (!(error instanceof ConvergenceError && mayGoDense && settings.maxVectors === undefined)) throw error;
      search.release();
      return this.dense();
    }
  }

  private get bounds(): Bounds {
    const { seed, onProgress } = this.settings;
    this.knownBounds ??= spectralBounds(this.space.workspace, this.map, { seed, onProgress });
    return this.knownBounds;
  }

  private get density(): DensityOfStates {
    const { seed, onProgress, target } = this.settings;
    // The flat top of the density needs less noise than the width of a window does.
    const samples = needsPeak(target) ? undefined : samplesFor(this.map.dimension, 2 ** 17);
    const settings = densitySettings({ samples, seed, onProgress });
    this.knownDensity ??= estimateDensity(this.space.workspace, this.map, this.bounds, settings);
    return this.knownDensity;
  }

  private aim(ends: { min: number; max: number }): number {
    return targetEnergy(this.settings.target, ends, () => this.density.peak);
  }

  /** The distance from the target within which the density puts the levels of the window. */
  private radius(target: number): number {
    const { bounds, density } = this;
    const wanted = windowCount(this.settings.count);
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
    if (Math.min(target - min, max - target) > radius) return undefined;
    const isAtEnd = side > 0 ? target <= min : target >= max;
    const depth = isAtEnd ? count + 1 : windowCount(count);
    return edgeInterior(this.space, this.map, settings, { side, depth }, this.withVectors);
  }

  private dense(): Omit<InteriorEigenpairs, "products"> {
    const { space, map, settings, withVectors } = this;
    return { ...denseInterior(space, map, settings, (ends) => this.aim(ends), withVectors), method: "dense" };
  }

  private filtered(search: PolfedSearch): Found & { polfed: PolfedReport } {
    const { space, withVectors } = this;
    const { min, max } = this.bounds;
    const levels = search.solve();
    const { order, window } = search.filter;
    const vectors = withVectors
      ? levels.map(({ vector }) => new Vector(space.dimension, space.complex, space.read(vector)))
      : [];
    search.release();
    return {
      energies: Float64Array.from(levels, ({ energy }) => energy),
      residuals: Float64Array.from(levels, ({ residual }) => residual),
      vectors,
      norm: Math.max(Math.abs(min), Math.abs(max)),
      polfed: { order, window: [Math.max(min, window[0]), Math.min(max, window[1])], ...search.work },
    };
  }
}
