import type { Product } from "../../../bindings/vectors/product.js";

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
