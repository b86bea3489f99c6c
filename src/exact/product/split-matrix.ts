// An operator on a sector with no group, as H = Σ_k A_k(high half) ⊗ B_k(low half): no list of states, and no matrix.
import { SplitWriter, splitProduct } from "../../../bindings/product/split.js";
import type { LowOperator } from "../../../bindings/product/split-low.js";
import type { Row } from "../../../bindings/product/split-panels.js";
import type { Workspace } from "../../../bindings/workspace.js";
import { groupBy, remember } from "../../math/collections.js";
import { modulus } from "../../math/complex.js";
import type { Filter } from "../../symmetry/filter.js";
import type { CompiledOperator, Entry } from "./entries.js";
import { forEachHalfWord, HalfEntry, HalfIndex, splitEntries } from "./half-words.js";
import type { SectorProduct } from "./product.js";
import { lowMatrix, lowOperator } from "./split-low.js";

const IDENTITY = new HalfIndex([new HalfEntry(0, 0, 0, 0, 1, 0)]);

/** `level` is the number of modes in the low half, and `complex` tells whether the vectors are. */
export function splitMap(
  workspace: Workspace,
  operator: CompiledOperator,
  filter: Filter,
  { level, complex }: { level: number; complex: boolean },
): SectorProduct {
  const tables = workspace.cached([operator, filter, level, complex], (own) => {
    const writer = new SplitWriter(operator.complex, complex, commonestValue(operator.entries));
    describeRows(writer, operator, filter, level);
    return writer.store(own);
  });
  const multiply = splitProduct(workspace, tables);
  return { dimension: Number(filter.automaton.count), complex, strategy: "split", multiply };
}

function describeRows(writer: SplitWriter, operator: CompiledOperator, filter: Filter, level: number): void {
  const { entries, layout } = operator;
  const { lowOnly, high } = splitEntries(entries, layout.fields[level]?.shift ?? layout.bits, writer.unit);
  const classes = filter.automaton.counts[level].map((_, node) => {
    const lows = { words: [] as number[], places: new Map<number, number>() };
    forEachHalfWord(filter, [level, 0], node, (word) => lows.places.set(word, lows.words.push(word) - 1));
    writer.addClass(lows.words.length, (first, count) => lowMatrix(lowOnly, lows, first, count));
    return lows;
  });
  const rows = new Map<number, Row>();
  forEachHalfWord(filter, [layout.fields.length, level], 0, (word, node) =>
    rows.set(word, writer.addRow(node, classes[node].words.length)),
  );
  // A low operator does the same to all pairs of rows of the same two classes, so it is written once for them.
  const written = new Map<HalfIndex, Map<number, LowOperator>>();
  const identity = writer.low.multiple(1, 0);
  const between = (low: HalfIndex, to: Row, from: Row): LowOperator => {
    const known = remember(written, low, () => new Map());
    const key = 2 * (to.node * classes.length + from.node) + Number(to === from);
    return remember(known, key, () => lowOperator(writer.low, low, classes[to.node], classes[from.node], to === from));
  };
  rows.forEach((row, word) => {
    for (let i = 0, count = high.match(word); i < count; i++) {
      const entry = high.found[i];
      const source = entry.flip ? rows.get(word ^ entry.flip) : row;
      if (source === undefined) continue;
      const low = entry.low || source.node !== row.node ? between(entry.low ?? IDENTITY, row, source) : identity;
      writer.addTerm(entry.signAt(word), entry, low, source);
    }
    writer.endRow(row, high.diagonal[0], high.diagonal[1]);
  });
}

/** The real value that most off-diagonal entries have. In units of that, they need no multiplication. */
function commonestValue(entries: readonly Entry[]): number {
  const largest = entries.reduce((most, { value }) => Math.max(most, modulus(value)), 0);
  // Dividing by a value far below the others could overflow.
  const eligible = entries.filter(({ flip, value }) => flip && value[1] === 0 && 2 ** 20 * modulus(value) > largest);
  const groups = [...groupBy(eligible, ({ value }) => value[0]).values()];
  return groups.reduce((a, b) => (b.length > a.length ? b : a), [])[0]?.value[0] ?? 1;
}
