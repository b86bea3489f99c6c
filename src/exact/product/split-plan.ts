// Where to cut a word into halves, if anywhere.
import { LONGEST_ROW, TILE_ROWS } from "../../../bindings/product/split.js";
import type { Filter } from "../../symmetry/filter.js";

/** A tile of longer rows would not stay in a core's cache. Only a few states may lie in such rows. */
const LONGEST_USUAL_ROW = 6000;
const MAX_HALF_WORDS = 2 ** 19;

export interface Cut {
  /** The number of modes in the low half. */
  readonly level: number;
  /** Whether the rows are long enough, and the tiles full enough, for splitting to pay. */
  readonly pays: boolean;
}

/** The cut between two sites that makes the smallest tables. */
export function chooseCut({ automaton, layout, isCountable }: Filter): Cut | undefined {
  if (!isCountable) return undefined;
  const dimension = Number(automaton.count);
  let best: { cut: Cut; cost: number } | undefined;
  let paths = [1];
  for (let level = layout.fields.length; level >= 0; level--) {
    const lengths = automaton.counts[level].map(Number);
    const lowBits = layout.fields[level]?.shift ?? layout.bits;
    const [rows, lows] = [paths, lengths].map((list) => list.reduce((total, count) => total + count, 0));
    const isPossible =
      layout.firstModes.includes(level) &&
      Math.max(lowBits, layout.bits - lowBits) <= 32 &&
      Math.max(rows, lows) <= MAX_HALF_WORDS &&
      lengths.every((length) => length <= LONGEST_ROW) &&
      paths.reduce((total, count, node) => total + count * lengths[node] ** 2, 0) <= LONGEST_USUAL_ROW * dimension;
    // A row's record is several times the size of a low word's.
    const cost = 2 * rows + lows;
    if (isPossible && !(best && best.cost <= cost)) {
      const tiled = paths.reduce((total, count, node) => total + (count + TILE_ROWS / 2) * lengths[node], 0);
      best = { cut: { level, pays: dimension >= 16 * rows && tiled <= 2 * dimension }, cost };
    }
    if (level === 0) break;
    const below = automaton.counts[level - 1].map(() => 0);
    for (const [edge, child] of automaton.children[level - 1].entries()) {
      if (child >= 0) below[child] += paths[Math.floor(edge / automaton.dimensions[level - 1])];
    }
    paths = below;
  }
  return best?.cut;
}
