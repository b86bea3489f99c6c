// How far the numbers of a cell may be from those that were meant, judged by the digits that were typed.
import { combine, dot, norm, type Rows } from "./geometry.js";
import type { UnitCell } from "./lattice.js";

/** For each entry of `vectors` and `positions`, the most by which it may have been rounded. */
export type Rounding = UnitCell;

/** Just under half a unit, since two equal numbers are never rounded to 1.000 and 1.001. */
const HALF_UNIT = 0.499;
/** Numbers that all have fewer significant digits, such as 1, 0.25 and 1.1, are meant exactly. */
const LEAST_ROUNDED = 3;

/** The powers of ten of the first and the last digit. Twelve digits hide the noise of a product such as 2.46 × 1e-10. */
function places(x: number): { first: number; last: number } {
  const [mantissa, exponent] = Math.abs(x).toExponential(11).split("e");
  const digits = mantissa.replace(".", "").replace(/0+$/, "").length;
  return { first: Number(exponent), last: Number(exponent) - digits + 1 };
}

/** A table may have a fixed number of decimals or of significant digits, so the coarser of the two readings counts. */
function entryRounding(rows: Rows, leastDigits: number, coarsestPlace: number): Rows {
  const typed = rows.flat().filter(Boolean).map(places);
  const shown = Math.max(...typed.map(({ first, last }) => first - last + 1));
  if (shown < LEAST_ROUNDED) return rows.map((row) => row.map(() => 0));
  const largest = Math.max(...typed.map(({ first }) => first));
  const finest = Math.min(largest - leastDigits + 1, ...typed.map(({ last }) => last));
  const placeOf = (x: number): number => {
    const { first, last } = places(x);
    // Beside 0.8663, a plain 1 is 1.0000, and not what is left of 1.0003.
    return first === last ? finest : Math.max(finest, first - Math.max(shown, leastDigits) + 1);
  };
  return rows.map((row) => row.map((x) => (x === 0 ? 0 : HALF_UNIT * 10 ** Math.min(coarsestPlace, placeOf(x)))));
}

/** A number does not keep its trailing zeros, so vectors have at least `digits` digits, and positions `decimals`. */
export const cellRounding = ({ vectors, positions }: UnitCell, digits = 4, decimals = 4): Rounding => ({
  vectors: entryRounding(vectors, digits, Infinity),
  positions: entryRounding(positions, 1, -decimals),
});

/** Two vectors in fractional coordinates, which stand for their scalar product. */
type Product = readonly [readonly number[], readonly number[]];

/** The most that rounding of the `vectors` changes the difference of two scalar products, to first order. */
export function productDoubt(vectors: Rows, rounding: Rounding, first: Product, second: Product): number {
  const [one, other] = [first, second].map(([a, b]) => {
    const [left, right] = [combine(a, vectors), combine(b, vectors)];
    return vectors.flatMap((row, j) => row.map((_, axis) => a[j] * right[axis] + b[j] * left[axis]));
  });
  return rounding.vectors.flat().reduce((doubt, most, at) => doubt + most * Math.abs(one[at] - other[at]), 0);
}

/** From site `from` of cell 0 to site `to` of `cell`. */
type Span = Readonly<{ from: number; to: number; cell: readonly number[] }>;

/** The most that rounding changes the difference of two lengths that are nearly equal, to first order. */
export function lengthDoubt({ vectors, positions }: UnitCell, rounding: Rounding, first: Span, second: Span): number {
  const spans = [first, second];
  const [a, b] = spans.map(({ from, to, cell }) => cell.map((x, j) => x + positions[to][j] - positions[from][j]));
  const cartesian = [a, b].map((fractional) => combine(fractional, vectors));
  let ofSquares = productDoubt(vectors, rounding, [a, a], [b, b]);
  for (const site of new Set(spans.flatMap(({ from, to }) => [from, to]))) {
    for (const [j, vector] of vectors.entries()) {
      const [one, other] = spans.map(
        ({ from, to }, n) => 2 * (Number(to === site) - Number(from === site)) * dot(cartesian[n], vector),
      );
      ofSquares += rounding.positions[site][j] * Math.abs(one - other);
    }
  }
  return ofSquares / (norm(cartesian[0]) + norm(cartesian[1]));
}
