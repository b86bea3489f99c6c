// Writes the tables of assembly/product/split.ts. They grow as the square root of the dimension.
import { LINE_BYTES, TableWriter, wholeLines } from "../table-writer.js";
import type { Product } from "../vectors/product.js";
import type { Block, KernelArguments, Workspace } from "../workspace.js";
import { fusedProduct } from "./fusion.js";
import { KIND, type LowMatrix, type LowOperator, LowTables, SECTION_BYTES, STRIDE_BYTES } from "./split-low.js";
import { panelsOf, type Row } from "./split-panels.js";

/** Places in a row take 16 bits, and a complex vector may count two for a state. */
export const LONGEST_ROW = 2 ** 15 - 1;
export const TILE_ROWS = 8;
const ROW_RECORD_BYTES = 44;
/** Of a `Stream`; a `Sweep` is no larger. */
const STREAM_BYTES = 24;
/** A product of fewer states than this is not worth waking the threads for. */
const LEAST_SHARED_STATES = 2 ** 13;

type Factor = Pick<LowOperator, "re" | "im">;

export interface SplitTables {
  readonly fields: Omit<KernelArguments<"splitProduct">, "fusion" | "sums">;
  readonly unit: number;
  readonly states: number;
  readonly panelCount: number;
}

export const splitProduct = (workspace: Workspace, { fields, unit, states, panelCount }: SplitTables): Product =>
  fusedProduct(workspace, { square: true, unit }, (fusion, count) => {
    const step = states * count < LEAST_SHARED_STATES ? panelCount * count : 1;
    return workspace.runSums("splitProduct", { ...fields, fusion }, count, panelCount * count, step);
  });

/** Takes H / `unit`: first all classes and rows, then for each row in the same order its terms and `endRow`. */
export class SplitWriter {
  readonly low: LowTables;
  private readonly classes: number[] = [];
  private readonly rows: Row[] = [];
  private readonly rowRecords = new TableWriter();
  private readonly terms = new TableWriter();
  private readonly tables = new TableWriter();
  /** Where the tables hold a coefficient, and after it minus that. */
  private readonly coefficients = new Map<Factor, number>();
  /** The current row's terms, up to `pendingEnd`: the kind, source, factor and table of each in turn. */
  private readonly pending: number[] = [];
  private pendingEnd = 0;
  private bytes = 0;
  private mostTerms = 0;

  constructor(
    private readonly isMatrixComplex: boolean,
    isVectorComplex: boolean,
    readonly unit: number,
  ) {
    this.low = new LowTables(this.tables, isMatrixComplex, isVectorComplex);
  }

  /** Adds the class of the next node, with what the terms within the low half do to its rows. */
  addClass(length: number, targets: (first: number, count: number) => LowMatrix): void {
    this.classes.push(this.low.columns(length, targets));
  }

  /** Appends a row of `length` states to the vector. */
  addRow(node: number, length: number): Row {
    const row = { node, offset: this.bytes, bytes: length * this.low.stateBytes };
    this.rows.push(row);
    this.bytes += row.bytes;
    return row;
  }

  /** The current row gains sign · coefficient · low · (the row `source`). */
  addTerm(sign: number, coefficient: Factor, low: LowOperator, source: Row): void {
    if (low.kind === KIND.nothing) return;
    const re = coefficient.re * low.re - coefficient.im * low.im;
    const im = coefficient.re * low.im + coefficient.im * low.re;
    const isUnit = low.kind === KIND.scaled && re === sign && im === 0;
    const at = isUnit ? 0 : this.factorAt(re, im, low.re === 1 && low.im === 0 ? coefficient : undefined);
    this.pending[this.pendingEnd++] = isUnit ? KIND.unit : low.kind;
    this.pending[this.pendingEnd++] = source.offset;
    this.pending[this.pendingEnd++] = sign < 0 && !isUnit ? at + 16 : at;
    this.pending[this.pendingEnd++] = low.table;
  }

  /** The row gains re + i·im times itself as well. */
  endRow({ offset, bytes }: Row, re: number, im: number): void {
    const { rowRecords, terms, pending, pendingEnd } = this;
    rowRecords.f64(re).f64(im).u32(offset).u32(bytes).u32(terms.length);
    for (let kind = 0; kind < KIND.nothing; kind++) {
      for (let at = 0; at < pendingEnd; at += 4) {
        if (pending[at] === kind) for (let field = 1; field < 4; field++) terms.u32(pending[at + field]);
      }
      rowRecords.u32(terms.length);
    }
    this.mostTerms = Math.max(this.mostTerms, pendingEnd / 4);
    this.pendingEnd = 0;
  }

  store(workspace: Workspace): SplitTables {
    const [panels, tiles] = [new TableWriter(), new TableWriter()];
    const planned = panelsOf(this.rows, LINE_BYTES / this.low.scalarBytes);
    let [rowCount, longest] = [0, 0];
    for (const panel of planned) {
      panels.u32(ROW_RECORD_BYTES * rowCount).u32(tiles.length);
      rowCount += panel.rows.length;
      for (const members of panel.tiles) {
        tiles.u32(members[0].bytes).u32(members.length).u32(this.classes[members[0].node]);
        for (let lane = 0; lane < TILE_ROWS; lane++) tiles.u32(members[Math.min(lane, members.length - 1)].offset);
        longest = Math.max(longest, members[0].bytes / this.low.scalarBytes);
      }
    }
    panels.u32(ROW_RECORD_BYTES * rowCount).u32(tiles.length);
    const tileBytes = TILE_ROWS * (SECTION_BYTES + LINE_BYTES) + (longest + 1) * LINE_BYTES;
    const scratchBytes = wholeLines(Math.max(tileBytes, (this.mostTerms + 1) * STREAM_BYTES + STRIDE_BYTES));
    const store = ({ bytes }: TableWriter): Block => workspace.store(bytes);
    const fields = {
      ...{ panels: store(panels), rows: store(this.rowRecords), terms: store(this.terms), tiles: store(tiles) },
      ...{ tables: store(this.tables), scratch: workspace.zeros(scratchBytes * workspace.threads), scratchBytes },
      complex: this.isMatrixComplex,
    };
    return { fields, unit: this.unit, states: this.bytes / this.low.stateBytes, panelCount: planned.length };
  }

  /** Where the tables hold re + i·im, and after it minus that. It is written only once for each `key`. */
  private factorAt(re: number, im: number, key: Factor | undefined): number {
    let at = key && this.coefficients.get(key);
    if (at === undefined) {
      at = this.tables.length;
      this.tables.f64(re).f64(im).f64(-re).f64(-im);
      if (key) this.coefficients.set(key, at);
    }
    return at;
  }
}
