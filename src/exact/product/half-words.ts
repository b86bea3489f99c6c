// The halves of the words of a sector, and the halves of the entries that act on them.
import { groupBy, remember } from "../../math/collections.js";
import { type Complex, ONE } from "../../math/complex.js";
import type { Filter } from "../../symmetry/filter.js";
import type { Entry } from "./entries.js";

/** An entry's bits within one half, as signed 32-bit integers. */
export interface Half {
  readonly mask: number;
  readonly pattern: number;
  readonly flip: number;
  readonly signMask: number;
}

export type LowEntry = Half & { readonly value: Complex };

/** One term of Σ_k A_k(high) ⊗ B_k(low). Terms whose B differ only by `scale` share them. */
export type HighEntry = Half & { readonly scale: Complex; readonly low: HalfIndex<LowEntry> };

/** Entries by mask and pattern. */
export class HalfIndex<T extends Half> {
  private readonly masks: number[];
  private readonly byPattern: Map<number, T[]>[];

  constructor(entries: readonly T[]) {
    const groups = groupBy(entries, (entry) => entry.mask);
    this.masks = [...groups.keys()];
    this.byPattern = [...groups.values()].map((sharing) => groupBy(sharing, (entry) => entry.pattern));
  }

  forEachMatch(word: number, visit: (entry: T) => void): void {
    for (let i = 0; i < this.masks.length; i++) this.byPattern[i].get(word & this.masks[i])?.forEach(visit);
  }
}

/** The terms that leave the high half alone, and the others. */
export function splitEntries(
  entries: readonly Entry[],
  lowBits: number,
): { lowOnly: HalfIndex<LowEntry>; high: HalfIndex<HighEntry> } {
  const halfOf = (entry: Entry, take: (bits: bigint) => bigint): Half => {
    const int = (bits: bigint): number => Number(BigInt.asIntN(32, take(bits)));
    return { mask: int(entry.mask), pattern: int(entry.pattern), flip: int(entry.flip), signMask: int(entry.signMask) };
  };
  const keyOf = ({ mask, pattern, flip, signMask }: Half): string => `${mask} ${pattern} ${flip} ${signMask}`;
  const halves = entries.map((entry) => ({
    high: halfOf(entry, (bits) => bits >> BigInt(lowBits)),
    low: { ...halfOf(entry, (bits) => BigInt.asUintN(lowBits, bits)), value: entry.value },
  }));
  const groups = groupBy(halves, ({ high }) => keyOf(high));
  const untouched = keyOf({ mask: 0, pattern: 0, flip: 0, signMask: 0 });
  const lowOnly = new HalfIndex((groups.get(untouched) ?? []).map(({ low }) => low));
  groups.delete(untouched);
  const shared = new Map<string, HalfIndex<LowEntry>>();
  const high = [...groups.values()].map((group) => {
    const scale = group.length === 1 ? group[0].low.value : ONE;
    const lows = group.map(({ low }) => ({ ...low, value: group.length === 1 ? ONE : low.value }));
    const key = lows.map((low) => `${keyOf(low)} ${low.value}`).join();
    return { ...group[0].high, scale, low: remember(shared, key, () => new HalfIndex(lows)) };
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
