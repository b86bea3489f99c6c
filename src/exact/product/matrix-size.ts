// The size of a packed matrix, told without listing its basis.
import { sliceRowBytes } from "../../../bindings/product/packing.js";
import { Random } from "../../math/random.js";
import type { Filter } from "../../symmetry/filter.js";
import type { CompiledOperator } from "./entries.js";

const MOST_SAMPLES = 64;
const MOST_COMPARISONS = 2 ** 16;

/** From the rows of some random configurations, at four bytes an entry. Tiles take less, and wide entries more. */
export function estimateMatrixBytes({ entries }: CompiledOperator, filter: Filter, rows: number): number {
  const moving = entries.filter(({ flip }) => flip !== 0n);
  const samples = Math.min(MOST_SAMPLES, Math.ceil(MOST_COMPARISONS / moving.length));
  const random = new Random(1);
  let found = 0;
  for (let sample = 0; sample < samples; sample++) {
    const word = drawWord(filter, random);
    for (const { mask, pattern } of moving) if ((word & mask) === pattern) found++;
  }
  return Math.ceil(rows * sliceRowBytes(found / samples, 4));
}

function drawWord({ automaton, layout }: Filter, random: Random): bigint {
  let [rank, node, word] = [random.key() % automaton.count, 0, 0n];
  for (let mode = automaton.dimensions.length - 1; mode >= 0; mode--) {
    const endings = (digit: number): bigint => automaton.counts[mode][automaton.child(mode, node, digit)] ?? 0n;
    let digit = 0;
    while (rank >= endings(digit)) rank -= endings(digit++);
    word |= layout.place(mode, digit);
    node = automaton.child(mode, node, digit);
  }
  return word;
}
