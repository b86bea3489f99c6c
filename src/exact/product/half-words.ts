// The halves of the words of a sector, and the halves of the entries that act on them.
import { groupBy, remember } from "../../math/collections.js";
import { type Complex, divide, modulus, ONE } from "../../math/complex.js";
import { parity32 } from "../../math/integers.js";
import type { Filter } from "../../symmetry/filter.js";
import type { Entry } from "./entries.js";

/** An entry's mask, pattern, flip and sign mask within one half, as signed 32-bit integers. */
type Bits = readonly [number, number, number, number];

export class HalfEntry {
  /** In the high half it is one term of Σ_k A_k(high) ⊗ B_k(low), and `low` is B unless that is 1. */
  constructor(
    readonly mask: number,
    readonly pattern: number,
    readonly flip: number,
    readonly signMask: number,
    readonly re: number,
    readonly im: number,
    readonly low?: HalfIndex,
  ) {}

  signAt(word: number): number {
    return this.signMask && parity32(word & this.signMask) ? -1 : 1;
  }
}

/** Entries by mask and pattern. */
export class HalfIndex {
  readonly isDiagonal: boolean;
  /** What `match` found: the sum of the entries that only scale the word, and the others. */
  readonly diagonal = new Float64Array(2);
  readonly found: HalfEntry[] = [];
  private readonly masks: number[];
  private readonly byPattern: Map<number, HalfEntry[]>[];

  constructor(readonly entries: readonly HalfEntry[]) {
    const groups = groupBy(entries, (entry) => entry.mask);
    this.isDiagonal = entries.every(({ flip }) => flip === 0);
    this.masks = [...groups.keys()];
    this.byPattern = [...groups.values()].map((sharing) => groupBy(sharing, (entry) => entry.pattern));
  }

  /** Fills `diagonal` and the start of `found` for this word, and returns how many were found. */
  match(word: number): number {
    const { masks, byPattern, found, diagonal } = this;
    let count = 0;
    diagonal[0] = diagonal[1] = 0;
    for (let i = 0; i < masks.length; i++) {
      const entries = byPattern[i].get(word & masks[i]);
      for (let j = 0; entries !== undefined && j < entries.length; j++) {
        const entry = entries[j];
        if (entry.flip !== 0 || entry.low !== undefined) found[count++] = entry;
        else {
          const sign = entry.signAt(word);
          diagonal[0] += sign * entry.re;
          diagonal[1] += sign * entry.im;
        }
      }
    }
    return count;
  }
}

/** Whether two quotients differ by no more than their rounding. */
const isSameRatio = (a: HalfEntry, b: HalfEntry): boolean =>
  Math.hypot(a.re - b.re, a.im - b.im) <= 4 * Number.EPSILON * Math.hypot(a.re, a.im);

/** The terms that leave the high half alone, and the others, in units of `unit`. Multiples of one B share it. */
export function splitEntries(
  entries: readonly Entry[],
  lowBits: number,
  unit: number,
): { lowOnly: HalfIndex; high: HalfIndex } {
  const bitsOf = ({ mask, pattern, flip, signMask }: Entry, take: (bits: bigint) => bigint): Bits => {
    const int = (bits: bigint): number => Number(BigInt.asIntN(32, take(bits))) | 0;
    return [int(mask), int(pattern), int(flip), int(signMask)];
  };
  const halves = entries.map((entry) => ({
    high: bitsOf(entry, (bits) => bits >> BigInt(lowBits)),
    low: bitsOf(entry, (bits) => BigInt.asUintN(lowBits, bits)),
    value: [entry.value[0] / unit, entry.value[1] / unit] as const,
  }));
  const groups = groupBy(halves, ({ high }) => high.join());
  const untouched = "0,0,0,0";
  const lowOnly = new HalfIndex((groups.get(untouched) ?? []).map(({ low, value }) => new HalfEntry(...low, ...value)));
  groups.delete(untouched);
  const shared = new Map<string, HalfIndex[]>();
  const high = [...groups.values()].map((group) => {
    const scale = group.map(({ value }) => value).reduce((a, b) => (modulus(b) > modulus(a) ? b : a));
    const shape = group.map(({ low }) => low).join();
    if (shape === untouched) return new HalfEntry(...group[0].high, ...scale);
    const relative = (value: Complex): Complex => (value === scale ? ONE : divide(value, scale));
    const lows = group.map(({ low, value }) => new HalfEntry(...low, ...relative(value)));
    const alike = remember(shared, shape, () => []);
    const known = alike.find((index) => index.entries.every((entry, i) => isSameRatio(entry, lows[i])));
    return new HalfEntry(...group[0].high, ...scale, known ?? alike[alike.push(new HalfIndex(lows)) - 1]);
  });
  return { lowOnly, high: new HalfIndex(high) };
}

/** Visits in ascending order the words that the modes from `top` down to `bottom` can hold after a node. */
export function forEachHalfWord(
  { automaton, layout }: Filter,
  [top, bottom]: readonly [number, number],
  start: number,
  visit: (word: number, node: number) => void,
): void {
  const base = layout.fields[bottom]?.shift ?? 0;
  const descend = (level: number, node: number, word: number): void => {
    if (level === bottom) return void visit(word, node);
    const { dimension, shift } = layout.fields[level - 1];
    for (let digit = 0; digit < dimension; digit++) {
      const child = automaton.child(level - 1, node, digit);
      if (child >= 0) descend(level - 1, child, word | (digit << (shift - base)));
    }
  };
  descend(top, start, 0);
}
