// The tables of assembly/product/split.ts. They grow as the square root of the dimension.
import { TableWriter } from "../../../bindings/table-writer.js";
import type { Block, Workspace } from "../../../bindings/workspace.js";
import { groupBy, remember } from "../../math/collections.js";
import { modulus, multiply, ONE, scale } from "../../math/complex.js";
import type { Filter } from "../../symmetry/filter.js";
import type { CompiledOperator, Entry } from "./entries.js";
import { forEachHalfWord, HalfEntry, HalfIndex, splitEntries } from "./half-words.js";
import { type SectorProduct, withFusion } from "./product.js";
import {
  type Action,
  action,
  BAND_BYTES,
  LINE_BYTES,
  LowTables,
  NOTHING,
  type RowClass,
  SCALED,
  STRIDE_BYTES,
  UNIT,
} from "./split-low.js";
import { panelsOf, type Row } from "./split-panels.js";

const TILE_ROWS = 8;
/** Of a `Stream`; a `Sweep` is no larger. */
const STREAM_BYTES = 24;
/** A product of fewer states than this is not worth waking the threads for. */
const LEAST_SHARED_STATES = 2 ** 13;

export function splitMap(
  workspace: Workspace,
  operator: CompiledOperator,
  filter: Filter,
  { level, complex }: { level: number; complex: boolean },
): SectorProduct {
  const dimension = Number(filter.automaton.count);
  const { panelCount, unit, ...tables } = workspace.cached([operator, filter, level, complex], (own) =>
    new SplitTables(operator, filter, level, complex).store(own),
  );
  return {
    dimension,
    complex,
    strategy: "split",
    multiply: (xs, ys, { a, b, c }) =>
      withFusion(workspace, { xs, ys, square: true }, { a: a * unit, b, c }, (fusion) => {
        const items = panelCount * xs.length;
        const step = dimension * xs.length < LEAST_SHARED_STATES ? items : 1;
        return workspace.runSums(
          "splitProduct",
          { ...tables, complex: operator.complex, fusion },
          xs.length,
          items,
          step,
        );
      }),
  };
}

/** The real value that most off-diagonal entries have. In units of that, they need no multiplication. */
function commonestValue(entries: readonly Entry[]): number {
  const largest = entries.reduce((most, { value }) => Math.max(most, modulus(value)), 0);
  // Dividing by a value far below the others could overflow.
  const eligible = entries.filter(({ flip, value }) => flip && value[1] === 0 && 2 ** 20 * modulus(value) > largest);
  const groups = [...groupBy(eligible, ({ value }) => value[0]).values()];
  return groups.reduce((a, b) => (b.length > a.length ? b : a), [])[0]?.value[0] ?? 1;
}

type StoredTables = Record<"panels" | "rows" | "terms" | "tiles" | "tables" | "scratch", Block> &
  Record<"panelCount" | "scratchBytes" | "unit", number>;

const AS_IT_IS = action(SCALED);
const IDENTITY = new HalfIndex([new HalfEntry([0, 0, 0, 0], ONE)]);

class SplitTables {
  private readonly rows = new TableWriter();
  private readonly terms = new TableWriter();
  private readonly tables = new TableWriter();
  private readonly low: LowTables;
  private readonly classes: readonly RowClass[];
  private readonly rowsByWord = new Map<number, Row>();
  private readonly lowOnly: HalfIndex;
  private readonly high: HalfIndex;
  /** By low operator, then by the classes of target and source. */
  private readonly actions = new Map<HalfIndex, Map<number, Action>>();
  /** Where the tables hold an entry's value, and after it minus that. */
  private readonly values = new Map<HalfEntry, number>();
  /** The terms of the current row: kind, source, factor and table of each in turn. */
  private readonly pending: number[] = [];
  private readonly unit: number;
  private mostTerms = 0;

  constructor({ entries, layout, complex }: CompiledOperator, filter: Filter, level: number, isVectorComplex: boolean) {
    const lowBits = layout.fields[level]?.shift ?? layout.bits;
    this.low = new LowTables(this.tables, complex, isVectorComplex);
    this.unit = commonestValue(entries);
    ({ lowOnly: this.lowOnly, high: this.high } = splitEntries(entries, lowBits, this.unit));
    this.classes = filter.automaton.counts[level].map((_, node) => {
      const lows = { words: [] as number[], places: new Map<number, number>() };
      forEachHalfWord(filter, [level, 0], node, (word) => lows.places.set(word, lows.words.push(word) - 1));
      return lows;
    });
    let offset = 0;
    forEachHalfWord(filter, [layout.fields.length, level], 0, (word, node) => {
      const bytes = this.classes[node].words.length * this.low.stateBytes;
      this.rowsByWord.set(word, { word, node, offset, bytes });
      offset += bytes;
    });
  }

  store(workspace: Workspace): StoredTables {
    const columns = this.classes.map((lows) => this.low.writeColumns(this.lowOnly, lows));
    const [panels, tiles] = [new TableWriter(), new TableWriter()];
    const planned = panelsOf([...this.rowsByWord.values()], LINE_BYTES / this.low.scalarBytes);
    let longest = 0;
    for (const panel of planned) {
      panels.u32(this.rows.length).u32(tiles.length);
      for (const row of panel.rows) this.writeRow(row);
      for (const members of panel.tiles) {
        tiles.u32(members[0].bytes).u32(members.length).u32(columns[members[0].node]);
        for (let lane = 0; lane < TILE_ROWS; lane++) tiles.u32(members[Math.min(lane, members.length - 1)].offset);
        longest = Math.max(longest, members[0].bytes / this.low.scalarBytes);
      }
    }
    panels.u32(this.rows.length).u32(tiles.length);
    const tileBytes = TILE_ROWS * (BAND_BYTES + LINE_BYTES) + (longest + 1) * LINE_BYTES;
    const streamBytes = (this.mostTerms + 1) * STREAM_BYTES + STRIDE_BYTES;
    const scratchBytes = LINE_BYTES * Math.ceil(Math.max(tileBytes, streamBytes) / LINE_BYTES);
    return {
      panels: workspace.store(panels.bytes),
      rows: workspace.store(this.rows.bytes),
      terms: workspace.store(this.terms.bytes),
      tiles: workspace.store(tiles.bytes),
      tables: workspace.store(this.tables.bytes),
      scratch: workspace.zeros(scratchBytes * workspace.threads),
      ...{ panelCount: planned.length, scratchBytes, unit: this.unit },
    };
  }

  private writeRow(row: Row): void {
    const { rows, terms, pending, high } = this;
    const count = high.match(row.word);
    let end = 0;
    for (let i = 0; i < count; i++) {
      const entry = high.found[i];
      const source = entry.flip ? this.rowsByWord.get(row.word ^ entry.flip) : row;
      if (source === undefined) continue;
      const low = entry.low === undefined && source.node === row.node ? AS_IT_IS : this.actionOf(entry, row, source);
      const sign = entry.signAt(row.word);
      const re = sign * (entry.re * low.re - entry.im * low.im);
      const im = sign * (entry.re * low.im + entry.im * low.re);
      const kind = low.kind === SCALED && re === 1 && im === 0 ? UNIT : low.kind;
      pending[end++] = kind;
      pending[end++] = source.offset;
      pending[end++] = kind === UNIT || kind === NOTHING ? 0 : this.factorAt(entry, sign, low);
      pending[end++] = low.table;
    }
    rows.f64(high.diagonal[0]).f64(high.diagonal[1]).u32(row.offset).u32(row.bytes).u32(terms.length);
    for (let kind = 0; kind < NOTHING; kind++) {
      for (let at = 0; at < end; at += 4) {
        if (pending[at] === kind)
          terms
            .u32(pending[at + 1])
            .u32(pending[at + 2])
            .u32(pending[at + 3]);
      }
      rows.u32(terms.length);
    }
    this.mostTerms = Math.max(this.mostTerms, count);
  }

  /** Where the tables hold the product of the entry's value, the sign and the action's factor. */
  private factorAt(entry: HalfEntry, sign: number, { re, im }: Action): number {
    const isPlain = re === 1 && im === 0;
    let at = isPlain ? this.values.get(entry) : undefined;
    if (at === undefined) {
      const value = multiply([entry.re, entry.im], [re, im]);
      at = this.tables.length;
      this.tables.scalar(value, true).scalar(scale(value, -1), true);
      if (isPlain) this.values.set(entry, at);
    }
    return sign < 0 ? at + 16 : at;
  }

  private actionOf({ low = IDENTITY }: HalfEntry, target: Row, source: Row): Action {
    const known = remember(this.actions, low, () => new Map());
    const key = 2 * (target.node * this.classes.length + source.node) + Number(target === source);
    return remember(known, key, () =>
      this.low.writeAction(low, this.classes[target.node], this.classes[source.node], target === source),
    );
  }
}
