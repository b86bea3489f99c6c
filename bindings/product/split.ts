// Writes the tables of assembly/product/split.ts. They grow as the square root of the dimension.
import { LINE_BYTES, TableWriter, wholeLines } from "../table-writer.js";
import type { Product } from "../vectors/product.js";
import type { Block, Workspace } from "../workspace.js";
import { fusedProduct } from "./fusion.js";
import { KIND, type LowOperator, LowTables, SECTION_BYTES, STRIDE_BYTES } from "./split-low.js";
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

/** Stored tables, which give their product to any call that uses them. */
export type SplitTables = (workspace: Workspace) => Product;

/** First `addRow` for all rows of the vector. Then, for each in the same order, `addTerm` for its terms and `endRow`. */
export class SplitWriter {
  readonly low: LowTables;
  private readonly rows: Row[] = [];
  private readonly rowRecords = new TableWriter();
  private readonly terms = new TableWriter();
  private readonly tables = new TableWriter();
  /** Where the tables hold a coefficient, and after it minus that. */
  private readonly coefficients = new Map<Factor, number>();
  /** The current row's terms by kind: the source, factor and table of each in turn. */
  private readonly pending: number[][] = [[], [], [], []];
  private bytes = 0;
  private mostTerms = 0;

  constructor(
    private readonly isMatrixComplex: boolean,
    isVectorComplex: boolean,
  ) {
    this.low = new LowTables(this.tables, isMatrixComplex, isVectorComplex);
  }

  /** Appends a row of `length` states to the vector. Rows with one `node` are of one class. */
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
    if (low.kind === KIND.scaled && re === sign && im === 0) this.pending[KIND.unit].push(source.offset, 0, 0);
    else {
      const at = this.factorAt(re, im, low.re === 1 && low.im === 0 ? coefficient : undefined);
      this.pending[low.kind].push(source.offset, sign < 0 ? at + 16 : at, low.table);
    }
  }

  /** The row gains re + i·im times itself as well. */
  endRow({ offset, bytes }: Row, re: number, im: number): void {
    const { rowRecords, terms } = this;
    rowRecords.f64(re).f64(im).u32(offset).u32(bytes).u32(terms.length);
    let count = 0;
    for (const fields of this.pending) {
      for (let i = 0; i < fields.length; i++) terms.u32(fields[i]);
      rowRecords.u32(terms.length);
      count += fields.length / 3;
      fields.length = 0;
    }
    this.mostTerms = Math.max(this.mostTerms, count);
  }

  /** `lowMatrices` has, by node, what `low.matrix` returned for the terms within the low half. All was given in units of `unit`. */
  store(workspace: Workspace, lowMatrices: readonly number[], unit: number): SplitTables {
    const [panels, tiles] = [new TableWriter(), new TableWriter()];
    const planned = panelsOf(this.rows, LINE_BYTES / this.low.scalarBytes);
    let [rowCount, longest] = [0, 0];
    for (const panel of planned) {
      panels.u32(ROW_RECORD_BYTES * rowCount).u32(tiles.length);
      rowCount += panel.rows.length;
      for (const members of panel.tiles) {
        tiles.u32(members[0].bytes).u32(members.length).u32(lowMatrices[members[0].node]);
        for (let lane = 0; lane < TILE_ROWS; lane++) tiles.u32(members[Math.min(lane, members.length - 1)].offset);
        longest = Math.max(longest, members[0].bytes / this.low.scalarBytes);
      }
    }
    panels.u32(ROW_RECORD_BYTES * rowCount).u32(tiles.length);
    const tileBytes = TILE_ROWS * (SECTION_BYTES + LINE_BYTES) + (longest + 1) * LINE_BYTES;
    const scratchBytes = wholeLines(Math.max(tileBytes, (this.mostTerms + 1) * STREAM_BYTES + STRIDE_BYTES));
    const blocks = [panels, this.rowRecords, this.terms, tiles, this.tables].map(({ bytes }) => workspace.store(bytes));
    blocks.push(workspace.zeros(scratchBytes * workspace.threads));
    const states = this.bytes / this.low.stateBytes;
    return productOf(blocks, { scratchBytes, unit, states, panelCount: planned.length }, this.isMatrixComplex);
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

/** Apart from the writer, so that the cache does not keep the writer's buffers alive. */
function productOf(
  [panels, rows, terms, tiles, tables, scratch]: Block[],
  { scratchBytes, unit, states, panelCount }: Record<"scratchBytes" | "unit" | "states" | "panelCount", number>,
  complex: boolean,
): SplitTables {
  return (workspace) =>
    fusedProduct(workspace, { square: true, unit }, (fusion, count) => {
      const fields = { panels, rows, terms, tiles, tables, scratch, scratchBytes, complex, fusion };
      const items = panelCount * count;
      return workspace.runSums("splitProduct", fields, count, items, states * count < LEAST_SHARED_STATES ? items : 1);
    });
}
