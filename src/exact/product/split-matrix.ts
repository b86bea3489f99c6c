// The tables of assembly/product/split.ts. They grow as the square root of the dimension.
import { TableWriter } from "../../../bindings/table-writer.js";
import type { Block, Workspace } from "../../../bindings/workspace.js";
import { groupBy, remember } from "../../math/collections.js";
import { add, type Complex, isZero, multiply, ONE, scale, ZERO } from "../../math/complex.js";
import { parity32 } from "../../math/integers.js";
import type { Filter } from "../../symmetry/filter.js";
import type { CompiledOperator } from "./entries.js";
import { forEachHalfWord, type HalfIndex, type HighEntry, type LowEntry, splitEntries } from "./half-words.js";
import { evenStep, type SectorMap, withFusion } from "./product.js";

const LINE_BYTES = 64;
const ELEMENTS_PER_CHUNK = 2 ** 14;

/** The low words that can follow one node of the automaton, each with its place in a row. */
type RowClass = ReadonlyMap<number, number>;

interface Row {
  readonly word: number;
  readonly offset: number;
  readonly lows: RowClass;
}

interface Element {
  readonly target: number;
  readonly source: number;
  readonly value: Complex;
}

/** A low operator between two classes: a multiple of the identity, a diagonal, or a list of elements. */
interface Action {
  readonly kind: typeof WHOLE | typeof WEIGHTED | typeof LISTED | typeof NOTHING;
  readonly factor: Complex;
  readonly table: number;
  readonly tableEnd: number;
}

const [WHOLE, WEIGHTED, LISTED, NOTHING] = [0, 1, 2, 3] as const;

export function splitMap(
  workspace: Workspace,
  operator: CompiledOperator,
  filter: Filter,
  { level, complex }: { level: number; complex: boolean },
): SectorMap {
  const dimension = Number(filter.automaton.count);
  const { tileCount, tiles, rows, terms, tables, scratch, rowBytes, scratchBytes } = workspace.cached(
    [operator, filter, level, complex],
    (own) => new SplitTables(operator, filter, level, complex).store(own),
  );
  const step = Math.ceil((ELEMENTS_PER_CHUNK * tileCount) / dimension);
  return {
    dimension,
    complex,
    strategy: "split",
    multiply: (xs, ys, coefficients) =>
      withFusion(workspace, { xs, ys, square: true }, coefficients, (fusion) => {
        const values = { tiles, rows, terms, tables, scratch, rowBytes, scratchBytes, complex, fusion };
        return workspace.runSums("splitProduct", values, xs.length, tileCount, evenStep(tileCount, step, xs.length));
      }),
  };
}

type StoredTables = Record<"tiles" | "rows" | "terms" | "tables" | "scratch", Block> &
  Record<"tileCount" | "rowBytes" | "scratchBytes", number>;

class SplitTables {
  private readonly scalarBytes: number;
  private readonly rowsByWord = new Map<number, Row>();
  private readonly lowOnly: HalfIndex<LowEntry>;
  private readonly high: HalfIndex<HighEntry>;
  private readonly actions = new Map<HalfIndex<LowEntry>, Map<RowClass, Map<RowClass, Action>>>();
  private readonly rows = new TableWriter();
  private readonly terms = new TableWriter();
  private readonly tables = new TableWriter();

  constructor(
    { entries, layout }: CompiledOperator,
    filter: Filter,
    level: number,
    private readonly complex: boolean,
  ) {
    this.scalarBytes = complex ? 16 : 8;
    ({ lowOnly: this.lowOnly, high: this.high } = splitEntries(entries, layout.fields[level]?.shift ?? layout.bits));
    const classes = filter.automaton.counts[level].map((_, node) => {
      const lows = new Map<number, number>();
      forEachHalfWord(filter, [level, 0], node, (word) => lows.set(word, lows.size));
      return lows;
    });
    let offset = 0;
    forEachHalfWord(filter, [layout.fields.length, level], 0, (word, node) => {
      this.rowsByWord.set(word, { word, offset, lows: classes[node] });
      offset += classes[node].size;
    });
  }

  store(workspace: Workspace): StoredTables {
    const lanes = LINE_BYTES / this.scalarBytes;
    const planned: { members: Row[]; lowEnds: number }[] = [];
    let longest = 0;
    for (const [lows, rows] of groupBy(this.rowsByWord.values(), (row) => row.lows)) {
      const lowEnds = this.writeLowTerms(lows);
      for (let i = 0; i < rows.length; i += lanes) planned.push({ members: rows.slice(i, i + lanes), lowEnds });
      longest = Math.max(longest, lows.size);
    }
    // In the order of the vector, the rows that a tile reads were mostly read a moment ago.
    planned.sort((a, b) => a.members[0].offset - b.members[0].offset);
    const tiles = new TableWriter();
    let firstRow = 0;
    for (const { members, lowEnds } of planned) {
      tiles.u32(members[0].lows.size).u32(lowEnds).u32(firstRow).u32(members.length);
      for (const row of members) this.writeRow(row);
      firstRow += members.length;
    }
    // An odd number of lines keeps the rows of a tile out of each other's cache sets.
    const rowBytes = LINE_BYTES * ((Math.ceil(longest / lanes) + 1) | 1);
    const scratchBytes = 2 * lanes * rowBytes;
    return {
      tiles: workspace.store(tiles.bytes),
      rows: workspace.store(this.rows.bytes),
      terms: workspace.store(this.terms.bytes),
      tables: workspace.store(this.tables.bytes),
      scratch: workspace.zeros(scratchBytes * workspace.threads),
      ...{ tileCount: planned.length, rowBytes, scratchBytes },
    };
  }

  /** Returns the offset of the list of ends. */
  private writeLowTerms(lows: RowClass): number {
    const { tables } = this;
    const ends = [tables.align(8).length];
    for (const word of lows.keys()) {
      for (const { source, value } of elementsOfWord(this.lowOnly, word, lows, lows)) {
        tables
          .u32(0)
          .u32(LINE_BYTES * source)
          .scalar(value, this.complex);
      }
      ends.push(tables.length);
    }
    const first = tables.length + 4;
    for (const end of ends) tables.u32(end);
    return first;
  }

  private writeRow(row: Row): void {
    const byKind: { value: Complex; source: Row; action: Action }[][] = [[], [], [], []];
    let own = ZERO;
    this.high.forEachMatch(row.word, (entry) => {
      const source = entry.flip ? this.rowsByWord.get(row.word ^ entry.flip) : row;
      if (!source) return;
      const action = this.actionOf(entry.low, row.lows, source.lows);
      const value = signed(multiply(entry.scale, action.factor), row.word & entry.signMask);
      if (source === row && action.kind === WHOLE) own = add(own, value);
      else byKind[action.kind].push({ value, source, action });
    });
    if (!isZero(own)) byKind[WHOLE].push({ value: own, source: row, action: identity(ONE) });
    this.rows.u32(row.offset);
    for (const kind of [WHOLE, WEIGHTED, LISTED]) {
      this.rows.u32(this.terms.length);
      for (const { value, source, action } of byKind[kind]) {
        this.terms.scalar(value, true).u32(source.offset).u32(action.table).u32(action.tableEnd).u32(0);
      }
    }
    this.rows.u32(this.terms.length);
  }

  private actionOf(low: HalfIndex<LowEntry>, targets: RowClass, sources: RowClass): Action {
    const byTargets = remember(this.actions, low, () => new Map());
    const bySources = remember(byTargets, targets, () => new Map());
    return remember(bySources, sources, () => this.writeAction(low, targets, sources));
  }

  private writeAction(low: HalfIndex<LowEntry>, targets: RowClass, sources: RowClass): Action {
    const elements = [...targets.keys()].flatMap((word) => elementsOfWord(low, word, targets, sources));
    if (elements.length === 0) return { ...identity(ZERO), kind: NOTHING };
    const { tables, complex, scalarBytes } = this;
    const table = tables.align(16).length;
    if (targets !== sources || elements.some(({ target, source }) => target !== source)) {
      for (const { target, source, value } of elements) {
        tables
          .u32(scalarBytes * target)
          .u32(scalarBytes * source)
          .scalar(value, complex);
      }
      return { kind: LISTED, factor: ONE, table, tableEnd: tables.length };
    }
    const diagonal = new Array<Complex>(targets.size).fill(ZERO);
    for (const { target, value } of elements) diagonal[target] = value;
    if (diagonal.every(([re, im]) => re === diagonal[0][0] && im === diagonal[0][1])) return identity(diagonal[0]);
    for (const value of diagonal) tables.scalar(value, complex);
    return { kind: WEIGHTED, factor: ONE, table, tableEnd: tables.length };
  }
}

const identity = (factor: Complex): Action => ({ kind: WHOLE, factor, table: 0, tableEnd: 0 });
const signed = (value: Complex, bits: number): Complex => (bits && parity32(bits) ? scale(value, -1) : value);

/** One row of a low operator, with all that leaves the word as it is summed into one element. */
function elementsOfWord(low: HalfIndex<LowEntry>, word: number, targets: RowClass, sources: RowClass): Element[] {
  const target = targets.get(word) as number;
  const elements: Element[] = [];
  let [re, im] = [0, 0];
  low.forEachMatch(word, (entry) => {
    const value = signed(entry.value, word & entry.signMask);
    const source = entry.flip ? sources.get(word ^ entry.flip) : undefined;
    if (source !== undefined) elements.push({ target, source, value });
    if (entry.flip) return;
    re += value[0];
    im += value[1];
  });
  const source = sources.get(word);
  if (source !== undefined && (re !== 0 || im !== 0)) elements.push({ target, source, value: [re, im] });
  return elements;
}
