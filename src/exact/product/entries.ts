// The one form to which every operator compiles.

import { isOdd, type ModeFactor, type ModeProduct } from "../../algebra/mode-products.js";
import type { WordLayout } from "../../algebra/word-layout.js";
import { CapacityError, formatCount, InputError } from "../../errors.js";
import { remember } from "../../math/collections.js";
import { CancellingSum, type Complex, isZero, multiply, scale } from "../../math/complex.js";
import { parity64 } from "../../math/integers.js";
import { attachments } from "../../math/memo.js";

const MAX_ENTRIES = 2 ** 21;
/** Up to this many entries a product is written out element by element, so that it can cancel against others. */
const SHORT_PRODUCT = 64;

/** If (row & mask) = pattern, then ⟨row|O|row ^ flip⟩ gains value · (−1)^popcount(row & signMask). */
export interface Entry {
  readonly mask: bigint;
  readonly pattern: bigint;
  readonly flip: bigint;
  readonly signMask: bigint;
  readonly value: Complex;
}

export interface CompiledOperator {
  readonly layout: WordLayout;
  readonly entries: readonly Entry[];
  readonly complex: boolean;
}

const compiled = attachments<readonly ModeProduct[], CompiledOperator>();

/** @throws {CapacityError} beyond two million entries. */
export function compile(layout: WordLayout, products: readonly ModeProduct[]): CompiledOperator {
  const known = compiled.get(products);
  if (known) return known;
  const choices = products.map((product) => choicesOf(layout, product));
  const count = choices.reduce((total, lists) => total + lists.reduce((all, list) => all * list.length, 1), 0);
  if (count > MAX_ENTRIES) {
    throw new CapacityError(
      `The operator is too large: its terms have ${formatCount(count)} matrix elements on their own sites, and the ` +
        `limit is ${formatCount(MAX_ENTRIES)}.`,
    );
  }
  const sums = new Map<string, { first: Entry; total: CancellingSum }>();
  for (const [i, product] of products.entries()) {
    for (const entry of entriesOf(layout, product, choices[i])) {
      const key = `${entry.mask} ${entry.pattern} ${entry.flip} ${entry.signMask}`;
      const sum = remember(sums, key, () => ({ first: entry, total: new CancellingSum() }));
      sum.total.add(entry.value);
    }
  }
  const entries: Entry[] = [];
  for (const { first, total } of sums.values()) {
    const { mask, pattern, flip, signMask } = first;
    const { value } = total;
    if (!isZero(value)) entries.push({ mask, pattern, flip, signMask, value });
  }
  if (!entries.every(({ value }) => value.every(Number.isFinite))) {
    throw new InputError("The operator's matrix elements overflow. Use larger units.");
  }
  const operator = { layout, entries, complex: entries.some(({ value }) => value[1] !== 0) };
  compiled.set(products, operator);
  return operator;
}

/** For each factor, the entries that it has on its own mode. */
function choicesOf(layout: WordLayout, { factors }: ModeProduct): Entry[][] {
  const isLong = factors.reduce((count, { matrix }) => count * matrix.elements.length, 1) > SHORT_PRODUCT;
  return factors.map((factor) => (isLong && asPauli(layout, factor)) || elementsOf(layout, factor));
}

/** Most factors occur in many products. */
const written = attachments<ModeFactor["matrix"], Map<bigint, Entry[]>>();

function elementsOf(layout: WordLayout, { mode, matrix }: ModeFactor): Entry[] {
  const { mask } = layout.fields[mode];
  const byField = remember(written, matrix, () => new Map());
  return remember(byField, mask, () =>
    matrix.elements.map(({ to, from, value }) => {
      return { mask, pattern: layout.place(mode, to), flip: layout.place(mode, to ^ from), signMask: 0n, value };
    }),
  );
}

/** A multiple of X, Y or Z is a flip and a sign, whatever the digit: one entry in place of two. */
function asPauli(layout: WordLayout, { mode, matrix }: ModeFactor): Entry[] | undefined {
  if (matrix.dimension !== 2 || matrix.elements.length !== 2) return undefined;
  const [low, high] = matrix.elements.toSorted((a, b) => a.to - b.to);
  const sign = [1, -1].find((s) => high.value[0] === s * low.value[0] && high.value[1] === s * low.value[1]);
  if (sign === undefined || low.to === high.to || low.from === high.from) return undefined;
  const signMask = layout.place(mode, Number(sign < 0));
  return [{ mask: 0n, pattern: 0n, flip: layout.place(mode, low.from), signMask, value: low.value }];
}

function entriesOf(layout: WordLayout, { value, factors }: ModeProduct, choices: readonly Entry[][]): Entry[] {
  let passed = 0n;
  for (const factor of factors) {
    if (isOdd(layout, factor)) passed ^= layout.fermionMask & (layout.place(factor.mode, 1) - 1n);
  }
  let entries: Entry[] = [{ mask: 0n, pattern: 0n, flip: 0n, signMask: 0n, value }];
  for (const list of choices) {
    const longer: Entry[] = [];
    for (const a of entries) {
      for (const b of list) {
        longer.push({
          mask: a.mask | b.mask,
          pattern: a.pattern | b.pattern,
          flip: a.flip | b.flip,
          signMask: a.signMask | b.signMask,
          value: multiply(a.value, b.value),
        });
      }
    }
    entries = longer;
  }
  if (passed === 0n) return entries;
  // Fermions are passed in the column's state. The flip leads from there to the row, whose masked bits are known.
  return entries.map((entry) => {
    const signMask = entry.signMask ^ passed;
    const isNegative = parity64((entry.flip & passed) ^ (entry.pattern & signMask));
    return { ...entry, signMask: signMask & ~entry.mask, value: isNegative ? scale(entry.value, -1) : entry.value };
  });
}
