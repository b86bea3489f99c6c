import type { Block } from "../arena.js";

/** A vector in linear memory. Outside `bindings/` it is only a handle. */
export type ResidentVector = Block;

/** The coefficients of y ← a·Hx + b·x + c·y. With c = 0, y may hold anything before. */
export interface Fusion {
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

/** y_j ← a·Hx_j + b·x_j + c·y_j for a block of vectors, and returns each Re⟨x_j|y_j⟩. No y may be an x. */
export type Product<V = ResidentVector> = (xs: readonly V[], ys: readonly V[], fusion: Fusion) => Float64Array;
