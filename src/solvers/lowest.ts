import { range } from "../math/integers.js";
import type { Progress } from "../progress.js";
import { denseLevels } from "./dense-levels.js";
import { type FoundPairs, listed } from "./eigenpairs.js";
import { counting, type HermitianMap, rankOf } from "./linear-map.js";
import { goesDense, requireLowestBytes } from "./lowest-budget.js";
import { lowestByLanczos } from "./lowest-lanczos.js";
import type { LowestSettings } from "./lowest-options.js";

/**
 * The `count` lowest eigenpairs of `map`, or all of them if it has fewer, each with a residual of at most
 * `tolerance` · ‖H‖. A single energy takes two vectors, and its residual is read from the recurrence; all other
 * residuals are measured.
 * @throws {CapacityError} if `lowestBytes` are not available.
 * @throws {ConvergenceError} if the iteration gives up; the error carries the best energies and their residuals.
 */
export function lowestEigenpairs(given: HermitianMap, settings: LowestSettings, withVectors: boolean): FoundPairs {
  const map = counting(given);
  const count = Math.min(settings.count, rankOf(map));
  if (count === 0) return { ...listed([]), vectors: [], norm: 0, products: 0 };
  requireLowestBytes(map.space, count, withVectors);
  let reached = 0;
  const onProgress = ({ stage, fraction }: Progress): void => {
    // Residuals do not fall steadily, but a progress bar should never go back.
    reached = Math.min(1, Math.max(reached, fraction));
    settings.onProgress?.({ stage, fraction: reached });
  };
  const isDense = goesDense(map.space.dimension, count);
  if (isDense) settings.checkpoint?.noteDense(map.space.dimension);
  const result = isDense
    ? denseLevels(map, { choose: () => range(count), wanted: withVectors ? "vectors" : "residuals" })
    : lowestByLanczos(map, { ...settings, count, onProgress }, withVectors);
  onProgress({ stage: "solver", fraction: 1 });
  return { ...result, products: map.products };
}
