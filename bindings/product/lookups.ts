// Entries in the form that assembly/product/entries.ts reads: grouped by mask, and looked up by pattern.
import { bitsFor, groupBy } from "../common.js";
import type { Records } from "../generated/layout.js";
import { type Scalar, TableWriter } from "../table-writer.js";

const WORD_BITS = 64;
const ENTRY_BYTES = 32;
export const LOOKUP_BYTES = 32;

/** If (row & mask) = pattern, it leads from the row to row ^ flip, with value · (−1)^popcount(row & signMask). */
export type Entry = Readonly<Record<"mask" | "pattern" | "flip" | "signMask", bigint> & { value: Scalar }>;

export interface LookupTables extends Pick<Records["Generator"], "lookups" | "lookupCount" | "restarts" | "slots"> {
  /** The entries that the slots point to, in order; those folded into a diagonal are not among them. */
  readonly listed: readonly Entry[];
  /** The most entries that can apply to one row. */
  readonly longestRow: number;
}

type Run = { readonly shift: number; readonly bits: number };

/** With `foldDiagonal`, real entries that neither flip nor have a sign are summed in their slot. */
export function lookupTables(entries: readonly Entry[], foldDiagonal: boolean): LookupTables {
  const lookups = new TableWriter();
  const slots = new TableWriter().u64(0n).f64(0);
  const listed: Entry[] = [];
  let longestRow = 0;
  const restarts = new Uint32Array(WORD_BITS + 1);
  const depthOf = (mask: bigint): number => (mask ? WORD_BITS + 1 - (mask & -mask).toString(2).length : 1);
  const byMask = groupBy(entries, (entry) => entry.mask);
  const groups = Array.from(byMask, ([mask, sharing]) => ({ mask, sharing, depth: depthOf(mask) }));
  // A mask lies within the top `depth` bits. The shallowest come first, so that the next row need not repeat them.
  for (const { mask, sharing, depth } of groups.sort((a, b) => a.depth - b.depth)) {
    const [low, high] = keyRuns(mask, Math.min(16, bitsFor(sharing.length) + 4));
    const [lowMask, highMask] = [2 ** low.bits - 1, (2 ** high.bits - 1) << low.bits];
    const keyMasks = lowMask + 2 ** 16 * highMask;
    const highShift = high.bits ? high.shift - low.bits : 0;
    const lowBits = BigInt(lowMask) << BigInt(low.shift);
    const highBits = BigInt(highMask) << BigInt(highShift);
    const guardMask = mask & ~(lowBits | highBits);
    const keyOf = ({ pattern }: Entry): number =>
      Number(((pattern & lowBits) >> BigInt(low.shift)) | ((pattern & highBits) >> BigInt(highShift)));
    let longestSlot = 0;
    for (const [guardPattern, guarded] of groupBy(sharing, (entry) => entry.pattern & guardMask)) {
      lookups.u64(guardMask).u64(guardPattern).u32(slots.length).u32(keyMasks).u32(low.shift).u32(highShift);
      const byKey = groupBy(guarded, keyOf);
      for (let key = 0; key < 2 ** (low.bits + high.bits); key++) {
        const first = listed.length;
        let diagonal = 0;
        for (const entry of byKey.get(key) ?? []) {
          if (foldDiagonal && !entry.flip && !entry.signMask && entry.value[1] === 0) diagonal += entry.value[0];
          else listed.push(entry);
        }
        const count = listed.length - first;
        slots.u32(ENTRY_BYTES * first);
        slots.u32(count).f64(diagonal);
        longestSlot = Math.max(longestSlot, count);
      }
    }
    longestRow += longestSlot;
    restarts.fill(lookups.length, depth);
  }
  const lookupCount = lookups.length / LOOKUP_BYTES;
  return { lookups: lookups.bytes, lookupCount, restarts, slots: slots.bytes, listed, longestRow };
}

/** The two longest runs of set bits, cut to `budget` bits in all, the lower one first. */
function keyRuns(mask: bigint, budget: number): [Run, Run] {
  const digits = [...mask.toString(2)].reverse().join("");
  const runs = Array.from(digits.matchAll(/1+/g), (run) => ({ shift: run.index, bits: run[0].length }));
  const none = { shift: 0, bits: 0 };
  const [longest = none, next = none] = runs.sort((a, b) => b.bits - a.bits);
  const first = { ...longest, bits: Math.min(longest.bits, budget) };
  const second = { ...next, bits: Math.min(next.bits, budget - first.bits) };
  return second.bits > 0 && second.shift < first.shift ? [second, first] : [first, second];
}
