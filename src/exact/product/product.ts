import type { Fusion, Product } from "../../../bindings/vectors/product.js";
import type { Block, Workspace } from "../../../bindings/workspace.js";

/**
 * How an operator is applied: from tables of half words, from a stored matrix, from one that is partly stored, or with
 * every row built when it is needed. "none" is for a sector with no state.
 */
export type Strategy = "split" | "packed" | "partial" | "onTheFly" | "none";

/** An operator ready to multiply. Between two sectors, `dimension` is that of y, `b` is ignored and no overlap returned. */
export interface SectorProduct {
  readonly dimension: number;
  readonly complex: boolean;
  readonly strategy: Strategy;
  readonly multiply: Product;
}

/**
 * How many of `count` items go into a chunk, if `most` make a full one. A product of a few chunks is cut into an even
 * number of equal ones, so that no thread waits; a `block` of vectors makes a smaller product worth sharing.
 */
export function evenStep(count: number, most: number, block: number): number {
  const chunks = count / most;
  if (chunks > 16 || chunks * block < 0.5) return most;
  return Math.ceil(count / (2 * Math.ceil(chunks / 2)));
}

/** Lends `run` the record that assembly/product/fusion.ts describes. */
export function withFusion<T>(
  workspace: Workspace,
  { xs, ys, square }: { xs: readonly Block[]; ys: readonly Block[]; square: boolean },
  { a, b, c }: Fusion,
  run: (fusion: Block) => T,
): T {
  const record = workspace.record("Fusion", { xs, ys, square, count: xs.length, a, b, c });
  const result = run(record);
  workspace.release(record);
  return result;
}
