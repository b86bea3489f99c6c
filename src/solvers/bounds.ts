// Both ends of a spectrum from one Lanczos run in two vectors.

import { requireOneOf } from "../checks.js";
import { ConvergenceError, formatCount } from "../errors.js";
import { DEFAULT_SEED, Random } from "../math/random.js";
import { tridiagonalPair } from "../math/small-eigenproblems.js";
import type { ProgressListener } from "../progress.js";
import type { Warned } from "../warnings.js";
import type { Level } from "./eigenpairs.js";
import { type HermitianMap, rankOf } from "./linear-map.js";
import { lowestSettings } from "./lowest-options.js";
import { Recurrence } from "./recurrence.js";

const MAX_STEPS = 20_000;
/** About the chance that the start has so small a part in a level outside the safe bounds that it stays hidden. */
const RISK = 1e-6;
/** The residual at which an end has converged and the margin added to it, both as shares of half the width. */
const MODES = { precise: { residual: 1e-10, margin: 1e-3 }, rough: { residual: 1e-2, margin: 1e-2 } };
/** As shares of ‖H‖: what rounding leaves of a residual, and the least margin. */
const [ROUNDING, LEAST_MARGIN] = [64 * Number.EPSILON, 1e-10];
const ZERO_LEVEL: Level = { energy: 0, residual: 0 };

export interface SpectralBounds extends Warned {
  /** The lowest and the highest level. They are approached from within. */
  readonly min: number;
  readonly max: number;
  /** An interval that holds the whole spectrum, as Chebyshev series need. Its width is never zero. */
  readonly safeMin: number;
  readonly safeMax: number;
  /** How often H was applied. */
  readonly products: number;
}

export interface BoundsOptions {
  /** Seeds the start vector. Default: 1. */
  readonly seed?: number;
  /** Stops once the safe bounds are certain, after about 100 products. They are then 1 to 2% wider than the spectrum. */
  readonly rough?: boolean;
  readonly onProgress?: ProgressListener | undefined;
}

export const BOUNDS_KEYS: readonly (keyof BoundsOptions)[] = ["seed", "rough", "onProgress"];

/** Checks the values. Other keys are left to the caller. */
export function boundsSettings({ rough = false, seed, onProgress }: BoundsOptions): BoundsOptions {
  requireOneOf("rough", rough, [true, false]);
  return { rough, onProgress, seed: lowestSettings({ seed, onProgress }).seed };
}

/**
 * The ends of the spectrum of `map`, in two vectors, which are given back. A map of dimension 0 counts as zero.
 * @throws {ConvergenceError} if the iteration gives up.
 */
export function spectralBounds(map: HermitianMap, settings: BoundsOptions = {}): SpectralBounds {
  const { seed = DEFAULT_SEED, rough = false, onProgress } = settings;
  const mode = rough ? MODES.rough : MODES.precise;
  let ends: Level[] = [0, 1].map(() => ({ energy: 0, residual: Infinity }));
  if (rankOf(map) === 0) return widen([ZERO_LEVEL, ZERO_LEVEL], 0, 0);
  const { space } = map;
  // Rough bounds only have to enclose the spectrum, so they need not resolve its ends.
  const ceiling = (!rough && map.scales?.ceiling) || Infinity;
  const work = [space.allocate(), space.allocate()] as const;
  const run = new Recurrence({ map, work, locked: [], key: new Random(seed).key() });
  for (let nextTest = 8, fraction = 0; ; ) {
    run.advance();
    const floor = ROUNDING * Math.max(run.size, map.scales?.weakest ?? 0);
    const isInvariant = run.offDiagonal[run.steps - 1] <= floor;
    if (!isInvariant && run.steps < nextTest) continue;
    nextTest += 4 + Math.floor(run.steps / 32);
    // A converged value sprouts copies, during which its residual rises again; so the best is kept while it stays put.
    ends = ritzEnds(run).map((end, side) => {
      const { energy, residual } = ends[side];
      return residual < end.residual && Math.abs(end.energy - energy) <= residual + floor ? ends[side] : end;
    });
    const bounds = widen(ends, mode.margin, run.steps);
    const wanted = (mode.residual * Math.min(bounds.max - bounds.min, ceiling)) / 2 + floor;
    const worst = Math.max(ends[0].residual, ends[1].residual);
    const isSafe = [bounds.safeMin, bounds.safeMax].every(
      (edge) => growth(run, edge) > Math.sqrt(space.dimension) / RISK,
    );
    if (isInvariant || (worst <= wanted && isSafe)) {
      space.release(...work);
      onProgress?.({ stage: "bounds", fraction: 1 });
      return bounds;
    }
    fraction = Math.max(fraction, Math.min(0.99, Math.log(worst / run.size) / Math.log(wanted / run.size)));
    onProgress?.({ stage: "bounds", fraction });
    if (run.steps < MAX_STEPS) continue;
    throw new ConvergenceError(
      `The ends of the spectrum did not converge in ${formatCount(run.steps)} Lanczos steps: a residual is ` +
        `${worst.toExponential(1)}, and ${wanted.toExponential(1)} is needed. Ask for rough bounds.`,
      bounds,
    );
  }
}

function ritzEnds(run: Recurrence): Level[] {
  const last = run.steps - 1;
  return [0, last].map((index) => {
    const { value, vector } = tridiagonalPair(run, index);
    return { energy: run.origin + value, residual: Math.abs(vector[last]) * run.offDiagonal[last] };
  });
}

function widen([low, high]: readonly Level[], share: number, products: number): SpectralBounds {
  const [min, max] = [low.energy, Math.max(low.energy, high.energy)];
  const margin = (share * (max - min)) / 2 + LEAST_MARGIN * (Math.max(-min, max) || 1);
  return { min, max, safeMin: min - low.residual - margin, safeMax: max + high.residual + margin, products };
}

/** |p_k(E)| of the Lanczos polynomial, for E outside the Ritz values. No state beyond E has more than its inverse in v_0. */
function growth({ diagonal, offDiagonal, origin }: Recurrence, energy: number): number {
  let [pivot, product] = [Infinity, 1];
  for (let k = 0; k < diagonal.length; k++) {
    const lastBeta = offDiagonal[k - 1] ?? 0;
    pivot = diagonal[k] - (energy - origin) - lastBeta * (lastBeta / pivot);
    product *= Math.abs(pivot) / offDiagonal[k];
  }
  return product;
}
