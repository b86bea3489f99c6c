// What may be rounding in a sum of products.
//
// A coefficient is uncertain by a share of the terms that were summed to give it. Besides, users bring rounding of their
// own, such as h·cos(π/2) for a zero, and no sum shows where that came from. It is judged by the sizes of all terms, and
// has to be negligible beside the lowest scale among them, so that a strong field or a penalty excuses nothing.
import { largestMagnitude } from "../math/arrays.js";
import { modulus } from "../math/complex.js";
import { attachments } from "../math/memo.js";
import type { ModeProduct } from "./mode-products.js";

/** A term this much weaker than the next stronger one begins a scale of its own. Disorder and long tails do not. */
export const SCALE_STEP = 100;
/** The share of some terms that rounding may leave of their sum, or of a zero beside them. */
export const LEFTOVER = 1e-14;
/** The users' own rounding is at most these shares of the largest term, and of the lowest scale. */
export const OF_LARGEST = 1e-12;
const OF_LOWEST = 1e-9;
/** No matrix element holds less than this share of the strongest hop. */
const OF_HOPS = 8 * Number.EPSILON;

/** The largest matrix element of a product. */
export const sizeOf = ({ value, factors }: ModeProduct): number =>
  factors.reduce((size, { matrix }) => size * matrix.largest, modulus(value));

export const largestOf = (products: readonly ModeProduct[]): number =>
  products.reduce((most, product) => Math.max(most, sizeOf(product)), 0);

export const isConstant = ({ factors }: ModeProduct): boolean => factors.length === 0;

export const isDiagonal = ({ factors }: ModeProduct): boolean =>
  factors.every(({ matrix }) => matrix.elements.every(({ to, from }) => to === from));

/** Of some sizes: the `least`, and the largest of the `highest` and of the `lowest` scale. Leftovers do not count. */
export function scalesAmong(
  sizes: readonly number[],
  leftover = (highest: number, _lowest: number): number => LEFTOVER * highest,
): { least: number; lowest: number; highest: number } {
  const descending = Float64Array.from(sizes).sort().reverse();
  const found = { least: Infinity, lowest: Infinity, highest: descending[0] ?? 0 };
  for (const size of descending) {
    if (size < found.highest && size < leftover(found.highest, found.lowest)) break;
    if (size * SCALE_STEP <= found.least) found.lowest = size;
    found.least = size;
  }
  return found;
}

const known = attachments<readonly ModeProduct[], number>();

/** The size below which any part of this sum is rounding. */
export function roundingOf(products: readonly ModeProduct[]): number {
  const rounding = known.get(products) ?? readRounding(products.filter((product) => !isConstant(product)));
  known.set(products, rounding);
  return rounding;
}

function readRounding(products: readonly ModeProduct[]): number {
  const sizes = products.map(sizeOf);
  const largest = largestOf(products);
  if (sizes.every((size) => OF_LOWEST * size >= OF_LARGEST * largest)) return OF_LARGEST * largest;
  const hops = products.filter((product) => !isDiagonal(product));
  const [coupling, hop] = [products, hops].map((some) => largestOf(some.filter(({ factors }) => factors.length > 1)));
  // The strongest coupling is meant however strong the fields are, and the strongest hop beside any penalty that leaves it a digit.
  const meant = hop > LEFTOVER * coupling ? hop : coupling || largest;
  return roundingAmong(sizes, meant, OF_HOPS * largestOf(hops));
}

/** The users' own rounding in terms of these sizes, of which that of the size `meant` is known to be none. */
export function roundingAmong(sizes: readonly number[], meant: number, least = 0): number {
  const largest = largestMagnitude(sizes);
  const beside = (lowest: number): number =>
    Math.max(least, Math.min(OF_LARGEST * largest, OF_LOWEST * Math.min(lowest, meant)));
  return beside(scalesAmong(sizes, (_, lowest) => beside(lowest)).lowest);
}
