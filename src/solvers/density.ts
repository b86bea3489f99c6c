// The density of states by the kernel polynomial method.

import { vectorBytes } from "../../bindings/vectors/index.js";
import { requireFinite, requireInteger, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { Random } from "../math/random.js";
import type { ProgressListener } from "../progress.js";
import type { Warned } from "../warnings.js";
import type { SpectralBounds } from "./bounds.js";
import { chebyshevStep, Rescaling } from "./chebyshev.js";
import { type HermitianMap, type QuickSeries, rankOf, requireProducts } from "./linear-map.js";
import { lowestSettings } from "./lowest-options.js";

const MAX_MOMENTS = 100_000;
const MAX_DEFAULT_SAMPLES = 300;
const PEAK_GRID = 5000;
/** From so many products on, building a map's quick form pays. */
const LEAST_QUICK_PRODUCTS = 5000;

/** The factor g_k that damps moment k of n. */
const KERNELS = {
  jackson(k: number, n: number): number {
    const q = Math.PI / (n + 1);
    return ((n - k + 1) * Math.cos(k * q) + Math.sin(k * q) / Math.tan(q)) / (n + 1);
  },
  lorentz: (k: number, n: number): number => Math.sinh(1 - k / n) / Math.sinh(1),
  fejer: (k: number, n: number): number => 1 - k / n,
  lanczos: (k: number, n: number): number => (k === 0 ? 1 : (Math.sin((Math.PI * k) / n) / ((Math.PI * k) / n)) ** 3),
  wangZunger: (k: number, n: number): number => Math.exp(-k / n),
  dirichlet: (): number => 1,
};

export type DensityKernel = keyof typeof KERNELS;
export const DENSITY_KERNELS = Object.keys(KERNELS) as DensityKernel[];

export interface DensityOfStatesOptions {
  /** The number of Chebyshev moments. The resolution is π / moments of half the spectrum's width. Default: 250. */
  readonly moments?: number;
  /** Random vectors; as many as the dimension give the exact trace. Default: 2²⁰ / dimension, from 2 to 300. */
  readonly samples?: number;
  /** Damps the ripples of the cut-off series. Default: "jackson", which keeps the density positive. */
  readonly kernel?: DensityKernel;
  /** Seeds the random vectors. Default: 1. */
  readonly seed?: number;
  readonly onProgress?: ProgressListener;
}

export type DensitySettings = DensityOfStatesOptions &
  Required<Pick<DensityOfStatesOptions, "moments" | "kernel" | "seed">>;

export const DENSITY_KEYS: readonly (keyof DensityOfStatesOptions)[] = [
  "moments",
  "samples",
  "kernel",
  "seed",
  "onProgress",
];

export function densitySettings(options: DensityOfStatesOptions): DensitySettings {
  const { moments = 250, samples, kernel = "jackson" } = options;
  requireInteger("moments", moments, 2, MAX_MOMENTS);
  if (samples !== undefined) requireInteger("samples", samples, 1);
  requireOneOf("kernel", kernel, DENSITY_KERNELS);
  const { seed, onProgress } = lowestSettings({ seed: options.seed, onProgress: options.onProgress });
  return { moments, samples, kernel, seed, onProgress };
}

/** A smooth density of states, whose integral is the dimension. */
export class DensityOfStates implements Warned {
  declare readonly warnings?: readonly string[];

  private readonly rescaling: Rescaling;
  /** (2 − δ_k0) g_k μ_k / π. */
  private readonly series: Float64Array;

  /** @internal */
  constructor(
    readonly bounds: SpectralBounds,
    /** The estimates of tr T_k(H̃), undamped, with H̃ the map of the safe bounds onto [−1, 1]. */
    readonly moments: Float64Array,
    readonly kernel: DensityKernel,
    readonly samples: number,
    /** How often H was applied, also for the bounds. */
    readonly products: number,
  ) {
    this.rescaling = new Rescaling(bounds);
    this.series = moments.map((moment, k) => ((k ? 2 : 1) * KERNELS[kernel](k, moments.length) * moment) / Math.PI);
  }

  /** States per unit of energy. */
  at(energy: number): number {
    requireFinite("energy", energy);
    const { series, rescaling } = this;
    const x = (energy - rescaling.center) / rescaling.radius;
    if (Math.abs(x) >= 1) return 0;
    let [next, afterNext] = [0, 0];
    for (let k = series.length - 1; k > 0; k--) {
      const current = series[k] + 2 * x * next - afterNext;
      afterNext = next;
      next = current;
    }
    return (series[0] + x * next - afterNext) / Math.sqrt(1 - x * x) / rescaling.radius;
  }

  /** The number of states between two energies, in closed form. Either may be infinite. */
  count(from: number, to: number): number {
    if (typeof from !== "number" || typeof to !== "number" || !(from <= to)) {
      throw new InputError(`count needs two ascending energies, not ${quote(from)} and ${quote(to)}.`);
    }
    const [left, right] = [this.rescaling.angle(from), this.rescaling.angle(to)];
    const term = (k: number): number => (k ? (Math.sin(k * left) - Math.sin(k * right)) / k : left - right);
    return this.series.reduce((total, weight, k) => total + weight * term(k), 0);
  }

  /** The energy at which the density is largest, within the inner 99% of the spectrum's width. */
  get peak(): number {
    const { min, max } = this.bounds;
    let best = { energy: min, density: -Infinity };
    for (let i = 0; i < PEAK_GRID; i++) {
      const energy = min + (max - min) * (0.005 + (0.99 * i) / (PEAK_GRID - 1));
      const density = this.at(energy);
      if (density > best.density) best = { energy, density };
    }
    return best.energy;
  }
}

/** The noise of a trace falls as 1/√(samples · dimension), so this product is what is kept fixed. */
export const samplesFor = (dimension: number, entries = 2 ** 20): number =>
  Math.min(MAX_DEFAULT_SAMPLES, Math.max(2, Math.ceil(entries / dimension)));

/** Short vectors go through the product together, which spreads the cost of a call. */
const blockSizeFor = (dimension: number): number => Math.max(1, Math.min(32, Math.floor(2 ** 15 / dimension)));

export const densityBytes = (dimension: number, complex: boolean): number =>
  2 * blockSizeFor(dimension) * vectorBytes(dimension, complex) + 2 ** 20;

/**
 * Takes moments / 2 products for each sample, since T_2k = 2 T_k² − 1 and T_2k−1 = 2 T_k T_k−1 − T_1.
 * `known` is the quick form for these bounds, if the caller has it.
 */
export function estimateDensity(
  map: HermitianMap,
  bounds: SpectralBounds,
  settings: DensitySettings,
  known?: QuickSeries,
): DensityOfStates {
  const { space, projector } = map;
  const { dimension, complex } = space;
  const samples = Math.min(dimension, settings.samples ?? samplesFor(dimension));
  const rescaling = new Rescaling(bounds);
  const random = new Random(settings.seed);
  const steps = Math.floor(settings.moments / 2);
  requireProducts(map, samples * steps, "Take fewer samples or moments.");
  const sums = new Float64Array(2 * steps + 1);
  const pays = !known && samples * steps >= LEAST_QUICK_PRODUCTS;
  const quick = pays ? map.quickSeries?.(rescaling, 4 * densityBytes(dimension, complex)) : known;
  const blockSize = quick ? 4 * Math.ceil(blockSizeFor(dimension) / 4) : blockSizeFor(dimension);
  const isExact = samples === dimension;
  for (let first = 0; first < samples; first += blockSize) {
    const length = Math.min(blockSize, samples - first);
    // The squared norms of a block are only needed in sum, which is one call in the stacked space.
    const stack = space.stacked(length);
    const stacks = [stack.allocate(), stack.allocate()];
    const blocks = stacks.map((stacked) => space.members(stacked, length));
    for (const [j, vector] of blocks[0].entries()) {
      if (isExact) space.setUnit(vector, first + j);
      else space.scale(vector, 1 / space.fillNoise(vector, random.key()));
    }
    projector?.apply(blocks[0]);
    sums[0] += projector ? stack.norm(stacks[0]) ** 2 : length;
    const add = (k: number, mixed: number, square: number): void => {
      sums[2 * k - 1] += mixed;
      sums[2 * k] += square;
      settings.onProgress?.({ stage: "density", fraction: (first + (length * k) / steps) / samples });
    };
    if (quick) quick.moments(blocks[0], steps, add);
    else {
      for (let k = 1; k <= steps; k++) {
        const overlaps = chebyshevStep(map, rescaling, k, blocks[1 - (k % 2)], blocks[k % 2]);
        const mixed = overlaps.reduce((total, overlap) => total + overlap);
        add(k, mixed, stack.norm(stacks[k % 2]) ** 2);
      }
    }
    stack.release(...stacks);
  }
  const moments = sums
    .subarray(0, settings.moments)
    .map((sum, k) => (sums[0] && rankOf(map) / sums[0]) * (2 * sum - sums[k % 2]));
  return new DensityOfStates(bounds, moments, settings.kernel, samples, bounds.products + samples * steps);
}
