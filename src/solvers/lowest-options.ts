import { requireCallback, requireInteger, requireRelativeTolerance } from "../checks.js";
import { DEFAULT_SEED } from "../math/random.js";
import type { ProgressListener } from "../progress.js";
import type { CheckpointOption } from "./checkpoint.js";

export interface LowestMapOptions {
  /** How many levels to find; a degenerate level counts once for each of its states. Default: 1. */
  readonly count?: number;
  /** The largest residual ‖Hψ − Eψ‖ to accept, as a share of ‖H‖. At least 1e-14. Default: 1e-10. */
  readonly tolerance?: number;
  /** Seeds the start vectors. Default: 1. */
  readonly seed?: number;
  /** The Lanczos steps after which the search for a level gives up. Default: 20,000. */
  readonly maxSteps?: number;
  readonly onProgress?: ProgressListener;
}

export interface LowestSettings extends Required<Omit<LowestMapOptions, "onProgress">>, CheckpointOption {
  readonly onProgress?: ProgressListener | undefined;
}

export const LOWEST_KEYS: readonly (keyof LowestMapOptions)[] = [
  "count",
  "tolerance",
  "seed",
  "maxSteps",
  "onProgress",
];

/** Checks the values and fills in the defaults. Other keys are left to the caller, which may have some of its own. */
export function lowestSettings(options: LowestMapOptions): LowestSettings {
  const { count = 1, tolerance = 1e-10, seed = DEFAULT_SEED, maxSteps = 20_000, onProgress } = options;
  requireInteger("count", count, 1);
  requireRelativeTolerance(tolerance);
  requireInteger("seed", seed);
  requireInteger("maxSteps", maxSteps, 1);
  requireCallback("onProgress", onProgress);
  return { count, tolerance, seed, maxSteps, onProgress };
}
