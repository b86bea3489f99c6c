// What an operator on the low half of a word does to the states of a row.
import type { LowMatrix, LowOperator, LowTables, Segment } from "../../../bindings/product/split-low.js";
import type { HalfEntry, HalfIndex } from "./half-words.js";

/** The low words that can follow one node of the automaton. */
export interface RowClass {
  readonly words: readonly number[];
  /** The place of each word in a row. */
  readonly places: ReadonlyMap<number, number>;
}

export function lowMatrix(low: HalfIndex, { words, places }: RowClass, first: number, length: number): LowMatrix {
  const matrix = { starts: [0], sources: [] as number[], values: [] as number[] };
  for (let target = first; target < first + length; target++) {
    const count = low.match(words[target]);
    matrix.sources.push(target);
    matrix.values.push(low.diagonal[0], low.diagonal[1]);
    for (let i = 0; i < count; i++) {
      const entry = low.found[i];
      const source = places.get(words[target] ^ entry.flip);
      if (source === undefined) continue;
      const sign = entry.signAt(words[target]);
      matrix.sources.push(source);
      matrix.values.push(sign * entry.re, sign * entry.im);
    }
    matrix.starts.push(matrix.sources.length);
  }
  return matrix;
}

/** Gives the operator to `out` in its simplest form. Only a row that is its own source can have a diagonal one. */
export function lowOperator(out: LowTables, low: HalfIndex, to: RowClass, from: RowClass, isOwn: boolean): LowOperator {
  if (low.isDiagonal && to === from) {
    const values = new Float64Array(2 * to.words.length);
    let isConstant = true;
    for (let i = 0; i < values.length; i += 2) {
      low.match(to.words[i / 2]);
      values[i] = low.diagonal[0];
      values[i + 1] = low.diagonal[1];
      isConstant &&= values[i] === values[0] && values[i + 1] === values[1];
    }
    if (isConstant) return out.multiple(values[0], values[1]);
    if (isOwn) return out.diagonal(values);
  }
  const segmentsOf = (entry: HalfEntry): Segment[] =>
    (entry.signMask ? [1, -1] : [1]).map((sign) => segmentOf(entry, sign, to, from));
  return out.sparse(low.entries.flatMap(segmentsOf), to.words.length);
}

/** The elements to which an entry gives one sign. */
function segmentOf(entry: HalfEntry, sign: number, { words }: RowClass, { places }: RowClass): Segment {
  const { mask, pattern, flip } = entry;
  const runs: number[] = [];
  for (let target = 0; target < words.length; target++) {
    if ((words[target] & mask) !== pattern || entry.signAt(words[target]) !== sign) continue;
    const source = places.get(words[target] ^ flip);
    if (source === undefined) continue;
    const at = runs.length - 3;
    if (at >= 0 && runs[at] + runs[at + 2] === target && runs[at + 1] + runs[at + 2] === source) runs[at + 2]++;
    else runs.push(target, source, 1);
  }
  return { re: sign * entry.re, im: sign * entry.im, runs };
}
