// Decides whether two sums of mode products are the same operator, however each is spelt.
import { remember } from "../math/collections.js";
import {
  add,
  type Complex,
  conjugate,
  isZero,
  modulus,
  multiply,
  ONE,
  scale,
  subtract,
  ZERO,
} from "../math/complex.js";
import { LocalMatrix, sumOfElements } from "./local-matrix.js";
import type { ModeProduct } from "./mode-products.js";
import { requireProductCount } from "./operator.js";
import { LEFTOVER, sizeOf } from "./rounding.js";

/** A matrix with less than this share outside the span of some others is one of their combinations. */
const DEPENDENT = 1e-13;

/** A product whose weight differs between the two sums. */
export interface Difference {
  /** Its first occurrence in each sum, if there is one. */
  readonly left: ModeProduct | undefined;
  readonly right: ModeProduct | undefined;
  readonly leftValue: Complex;
  readonly rightValue: Complex;
  /** The occurrences that nothing cancels exactly, with the signs that they have in left − right. */
  readonly unmatched: readonly ModeProduct[];
}

/**
 * The product most to blame if the sums differ, or nothing. A coefficient may differ by `rounding`, and by a `share` of the
 * terms that were summed to give it. Terms that cancel exactly leave no rounding, so they do not count, however large.
 */
export function findDifference(
  left: readonly ModeProduct[],
  right: readonly ModeProduct[],
  rounding: number,
  share = LEFTOVER,
): Difference | undefined {
  // What is left may still cancel, as XX + YY does against S⁺S⁻: write it in independent products.
  const bases = new Map<number, ModeBasis>();
  const totals = new Map<string, { total: Complex; summed: number; culprit: Tally; blame: number }>();
  let written = 0;
  for (const entry of tally(left, right)) {
    const unmatched = unmatchedOf(entry);
    const difference = totalOf(unmatched);
    if (isZero(difference)) continue;
    const summed = unmatched.reduce((size, product) => size + sizeOf(product), 0);
    let parts = [{ key: "", value: difference }];
    const resolved = unmatched[0].factors.map(({ mode, matrix }) => ({
      mode,
      components: remember(bases, mode, () => new ModeBasis(matrix.dimension)).components(matrix),
    }));
    requireProductCount(written + resolved.reduce((count, { components }) => count * components.length, 1));
    for (const { mode, components } of resolved) {
      parts = parts.flatMap(({ key, value }) =>
        components.map(([index, weight]) => ({
          key: index === 0 ? key : `${key}${mode}:${index} `,
          value: multiply(value, weight),
        })),
      );
    }
    written += parts.length;
    for (const { key, value } of parts) {
      const known = remember(totals, key, () => ({ total: ZERO, summed: 0, culprit: entry, blame: 0 }));
      known.total = add(known.total, value);
      known.summed += summed;
      if (modulus(value) > known.blame) Object.assign(known, { culprit: entry, blame: modulus(value) });
    }
  }
  for (const { total, summed, culprit } of totals.values()) {
    if (!(modulus(total) <= Math.max(rounding, share * summed))) return differenceOf(culprit);
  }
  return undefined;
}

/** The same sum without the products that cancel exactly. */
export const withoutOpposites = (products: readonly ModeProduct[]): ModeProduct[] =>
  tally(products, []).flatMap(unmatchedOf);

/** The occurrences of one product in each sum. */
interface Tally {
  readonly left: ModeProduct[];
  readonly right: ModeProduct[];
}

const totalOf = (products: readonly ModeProduct[]): Complex =>
  products.reduce((total, { value }) => add(total, value), ZERO);

function unmatchedOf({ left, right }: Tally): ModeProduct[] {
  const isMatched = ({ value }: ModeProduct, i: number): boolean => isZero(subtract(value, right[i].value));
  if (left.length === right.length && left.every(isMatched)) return [];
  const waiting = new Map<string, ModeProduct[]>();
  for (const product of [...left, ...right.map((other) => ({ ...other, value: scale(other.value, -1) }))]) {
    const opposite = waiting.get(`${scale(product.value, -1)}`)?.pop();
    if (!opposite) remember(waiting, `${product.value}`, () => []).push(product);
  }
  return [...waiting.values()].flat();
}

function differenceOf(entry: Tally): Difference {
  const { left, right } = entry;
  const unmatched = unmatchedOf(entry);
  const [leftValue, rightValue] = [left, right].map(totalOf);
  const difference = totalOf(unmatched);
  // Where the totals would read alike in a message, what the sums have in common is left out.
  const isHidden = modulus(difference) < LEFTOVER * modulus(leftValue);
  const values = isHidden ? { leftValue: difference, rightValue: ZERO } : { leftValue, rightValue };
  return { left: left[0], right: right[0], ...values, unmatched };
}

const BASE = 2 ** 13;

function tally(left: readonly ModeProduct[], right: readonly ModeProduct[]): Tally[] {
  // Each factor, which is a shape on a mode, gets a number from 1 on.
  const numbers = new Map<string, number[]>();
  let count = 0;
  const entries = new Map<number | string, Tally>();
  const entryOf = ({ factors }: ModeProduct): Tally => {
    let key: number | string = 0;
    for (const { mode, matrix } of factors) {
      const byMode = remember(numbers, matrix.key, () => []);
      byMode[mode] ??= ++count;
      // The numbers are the digits of one key for as long as that is exact, since text is slow to look up.
      const digit = byMode[mode];
      key = typeof key === "number" && key < BASE ** 3 && digit < BASE ? key * BASE + digit : `${key} ${digit}`;
    }
    return remember(entries, key, () => ({ left: [], right: [] }));
  };
  for (const product of left) entryOf(product).left.push(product);
  for (const product of right) entryOf(product).right.push(product);
  return [...entries.values()];
}

type Components = readonly (readonly [index: number, weight: Complex])[];

/**
 * Independent matrices on one mode: the identity, then those that occur, each scaled to a largest element of 1.
 * Taking them as they come keeps a long string of factors a single product.
 */
class ModeBasis {
  /** Orthonormal matrices of the same span, each with its weights in the basis. */
  private readonly orthonormal: { matrix: LocalMatrix; weights: Complex[] }[] = [];
  private readonly known = new Map<string, Components>();

  constructor(dimension: number) {
    this.components(LocalMatrix.identity(dimension));
  }

  components(matrix: LocalMatrix): Components {
    return remember(this.known, matrix.key, () => this.resolve(matrix));
  }

  private resolve(matrix: LocalMatrix): Components {
    const weights = this.orthonormal.map(() => ZERO);
    let rest = matrix;
    // The second pass removes what rounding left of the first.
    for (const unit of [...this.orthonormal, ...this.orthonormal]) {
      const share = overlap(unit.matrix, rest);
      if (isZero(share)) continue;
      const removed = unit.matrix.weighted(() => scale(share, -1));
      rest = sumOfElements(matrix.dimension, [...rest.elements, ...removed.elements]);
      for (const [i, weight] of unit.weights.entries()) weights[i] = add(weights[i], multiply(share, weight));
    }
    const { largest } = matrix;
    const negligible = DEPENDENT * largest;
    if (rest.largest <= negligible) return [...weights.entries()].filter(([, weight]) => modulus(weight) > negligible);
    const norm = Math.sqrt(overlap(rest, rest)[0]);
    this.orthonormal.push({
      matrix: rest.weighted(() => [1 / norm, 0]),
      weights: [...weights.map((weight) => scale(weight, -1 / norm)), scale(ONE, largest / norm)],
    });
    return [[weights.length, [largest, 0]]];
  }
}

/** tr(a† b). */
function overlap(a: LocalMatrix, b: LocalMatrix): Complex {
  const values = new Map(a.elements.map(({ to, from, value }) => [to + a.dimension * from, conjugate(value)]));
  return b.elements.reduce(
    (total, { to, from, value }) => add(total, multiply(values.get(to + a.dimension * from) ?? ZERO, value)),
    ZERO,
  );
}
