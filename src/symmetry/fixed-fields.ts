// A field that is a multiple of a fixed charge only adds a constant. Left among the terms, 10⁹ Σ Sᶻ would round each
// diagonal element to 10⁻⁷, even where it sums to zero.

import { LocalMatrix } from "../algebra/local-matrix.js";
import { type ModeProduct, modeProduct } from "../algebra/mode-products.js";
import { isConstant, isDiagonal, largestOf, SCALE_STEP, scalesAmong, sizeOf } from "../algebra/rounding.js";
import type { WordLayout } from "../algebra/word-layout.js";
import { dot } from "../lattice/geometry.js";
import { largestMagnitude } from "../math/arrays.js";
import { CancellingSum, ONE } from "../math/complex.js";
import type { SumRule } from "./rules.js";

/** Fields are taken out if they are this many times all that stays, and that many times its lowest scale. */
const [OVER_STRONGEST, OVER_LOWEST] = [10, 1000];
/** What the matrices of a field and the fit of the charges may lose of it. */
const FIT_ROUNDING = 8 * Number.EPSILON;
/** A charge with less than this share outside the span of the others is one of their combinations. */
const DEPENDENT = 1e-9;

type Products = readonly ModeProduct[];
/** A number for each digit of each mode. */
type Table = SumRule["values"];

const isField = (product: ModeProduct): boolean =>
  product.factors.length === 1 &&
  product.value[1] === 0 &&
  isDiagonal(product) &&
  product.factors[0].matrix.elements.every(({ value }) => value[1] === 0);

/**
 * Products that act as the given ones do on states with these charges, with a constant in place of strong fields.
 * Nothing, if that gains no digits.
 */
export function withoutFixedFields(
  layout: WordLayout,
  charges: readonly SumRule[],
  products: Products,
): Products | undefined {
  const fixed = charges.filter(({ modulus, tolerance }) => !modulus && tolerance === 0);
  if (fixed.length === 0) return undefined;
  let [current, reduced]: [Products, Products?] = [products];
  const strongest = largestOf(products.filter(isField));
  // One scale at a time, so that a weak field is never added to a strong one.
  for (let fields = strongestFields(current); fields.size > 0; fields = strongestFields(current)) {
    const size = largestOf([...fields]);
    // The user may have subtracted the fields' constant. The two must cancel before a weak one is added.
    const isOffset = (product: ModeProduct): boolean => isConstant(product) && SCALE_STEP * sizeOf(product) > size;
    const others = current.filter((product) => !fields.has(product) && !isOffset(product));
    if (size < OVER_STRONGEST * largestOf(others.filter((other) => !isConstant(other) && !isField(other)))) break;
    const { constant, rest } = fitted(layout, fixed, [...fields]);
    if (size < OVER_STRONGEST * largestOf(rest)) break;
    for (const { value } of current.filter(isOffset)) constant.add(value);
    const [{ source }] = fields;
    current = [...others, ...rest].concat(modeProduct(layout, constant.value, [], source) ?? []);
    const varying = current.filter((product) => !isConstant(product));
    const { lowest } = scalesAmong((varying.length > 0 ? varying : current).map(sizeOf));
    const standsOut = strongest >= OVER_STRONGEST * largestOf(varying) && strongest >= OVER_LOWEST * lowest;
    if (standsOut || current.length === 0) reduced = current;
    // What the fit left has no part along the charges.
    if (rest.length > 0) break;
  }
  return reduced;
}

/** The fields of the highest scale. */
function strongestFields(products: Products): Set<ModeProduct> {
  const descending = products.filter(isField).sort((a, b) => sizeOf(b) - sizeOf(a));
  const end = descending.findIndex((field, i) => i > 0 && SCALE_STEP * sizeOf(field) <= sizeOf(descending[i - 1]));
  return new Set(end < 0 ? descending : descending.slice(0, end));
}

/** Σ fields = Σ λ_c Q_c + an offset on each mode + the rest, with the λ that leave the least. */
function fitted(
  layout: WordLayout,
  charges: readonly SumRule[],
  fields: Products,
): { constant: CancellingSum; rest: Products } {
  const table = layout.fields.map(({ dimension }) => new Array<number>(dimension).fill(0));
  const sources = layout.fields.map(() => fields[0].source);
  for (const { value, factors, source } of fields) {
    const [{ mode, matrix }] = factors;
    for (const element of matrix.elements) table[mode][element.to] += value[0] * element.value[0];
    sources[mode] = source;
  }
  const remainder = (weights: readonly number[]): Table =>
    table.map((row, mode) =>
      row.map((entry, digit) =>
        charges.reduce((left, { values }, c) => left - weights[c] * values[mode][digit], entry),
      ),
    );
  const solve = leastSquares(charges.map(({ values }) => centred(values)));
  const rough = solve(centred(table));
  // The second pass removes what rounding left of the first.
  const weights = solve(centred(remainder(rough))).map((step, c) => rough[c] + step);
  const left = remainder(weights);
  const rounding = FIT_ROUNDING * largestMagnitude(table.flat());
  const isWhole = largestMagnitude(centred(left)) <= rounding;
  const constant = new CancellingSum();
  for (const [c, { target }] of charges.entries()) constant.add([weights[c] * target, 0]);
  // The first digit's share goes to the constant, so that an offset does not pass for a strong field.
  for (const [offset] of left) if (!isWhole || Math.abs(offset) > rounding) constant.add([offset, 0]);
  const rest = left.flatMap((row, mode) => {
    const matrix = LocalMatrix.diagonal(row.map((entry) => (isWhole ? 0 : entry - row[0])));
    return modeProduct(layout, ONE, [{ mode, matrix }], sources[mode]) ?? [];
  });
  return { constant, rest };
}

/** All entries in one list, less the mean of their mode. */
const centred = (table: Table): number[] =>
  table.flatMap((row) => {
    const mean = row.reduce((total, entry) => total + entry, 0) / row.length;
    return row.map((entry) => entry - mean);
  });

/** Gives the weights with which the columns come nearest to a vector. A dependent column gets none. */
function leastSquares(columns: readonly number[][]): (wanted: readonly number[]) => number[] {
  const orthogonal: { vector: number[]; weights: number[] }[] = [];
  const solve = (wanted: readonly number[]): number[] =>
    orthogonal.reduce(
      (total, { vector, weights }) => {
        const share = dot(vector, wanted) / dot(vector, vector);
        return total.map((weight, c) => weight + share * weights[c]);
      },
      columns.map(() => 0),
    );
  for (const [c, column] of columns.entries()) {
    const weights = solve(column).map((weight, other) => Number(other === c) - weight);
    const vector = column.map((_, i) => columns.reduce((total, other, k) => total + weights[k] * other[i], 0));
    if (largestMagnitude(vector) > DEPENDENT * largestMagnitude(column)) orthogonal.push({ vector, weights });
  }
  return solve;
}
