import type { VectorSpace } from "./vector-space.js";
import type { Block } from "./workspace.js";

/** Entries to a chunk: enough to outweigh handing it to a thread. */
const STEP = 16_384;

/** Writes the two real vectors that make up the complex x, and tells whether the imaginary one is other than zero. */
export function separateParts({ workspace, dimension }: VectorSpace, x: Block, re: Block, im: Block): boolean {
  return workspace.run("separateParts", { x, re, im }, dimension, STEP) > 0;
}

/** Like `VectorSpace.combine` with complex targets and weights, for sources that are real. */
export function combineReal(
  { workspace, dimension }: VectorSpace,
  targets: readonly Block[],
  sources: readonly Block[],
  weights: Float64Array,
  mode: "add" | "replace",
): void {
  const counts = { sourceCount: sources.length, targetCount: targets.length };
  const step = 256 * Math.ceil((2 * STEP) / 256 / Math.max(2, sources.length * targets.length));
  workspace.run("combineReal", { sources, targets, ...counts, weights, replace: mode === "replace" }, dimension, step);
}
