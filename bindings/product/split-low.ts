// Operators on the low half of a word, as the tables of assembly/product/split-rows.ts and split-tiles.ts.
import { LINE_BYTES, type TableWriter } from "../table-writer.js";

export const STRIDE_BYTES = 128;
export const SECTION_BYTES = 1024;
const COLUMN_BYTES = 12;

/** Some targets of a matrix within a row, as CSR. The diagonal element comes first in each target's list; `values` has re and im in turn. */
export type LowMatrix = Readonly<Record<"starts" | "sources" | "values", readonly number[]>>;

/** Elements of one value, as runs along diagonals: the first target, first source and length of each run in turn. */
export type Segment = Readonly<{ re: number; im: number; runs: readonly number[] }>;

/** The kinds of term, in the order that a row lists them. */
export const KIND = { weighted: 0, unit: 1, scaled: 2, listed: 3, nothing: 4 } as const;

/** A handle on an operator from one row to another: re + i·im times the identity, or times what lies at `table`. */
export type LowOperator = Readonly<Record<"kind" | "table" | "re" | "im", number>>;

export class LowTables {
  readonly scalarBytes: number;
  /** The bytes of one state in a vector. */
  readonly stateBytes: number;
  /** The scalars of a state: a real matrix treats the two parts of a complex number as two states. */
  private readonly parts: number;

  constructor(
    private readonly tables: TableWriter,
    private readonly isMatrixComplex: boolean,
    isVectorComplex: boolean,
  ) {
    this.scalarBytes = isMatrixComplex ? 16 : 8;
    this.stateBytes = isVectorComplex ? 16 : 8;
    this.parts = this.stateBytes / this.scalarBytes;
  }

  multiple(re: number, im: number): LowOperator {
    return { kind: re || im ? KIND.scaled : KIND.nothing, table: 0, re, im };
  }

  /** `values` has re and im in turn. Only for a term whose source is its own row. */
  diagonal(values: Float64Array): LowOperator {
    const table = this.tables.align(LINE_BYTES).length;
    for (let i = 0; i < values.length; i += 2) {
      for (let part = 0; part < this.parts; part++) this.writeScalar(values[i], values[i + 1]);
    }
    return { kind: KIND.weighted, table, re: 1, im: 0 };
  }

  /** Writes a `Listing` for a target row of `length` states. */
  sparse(segments: readonly Segment[], length: number): LowOperator {
    const { tables, stateBytes } = this;
    const filled = segments.filter(({ runs }) => runs.length > 0);
    if (filled.length === 0) return this.multiple(0, 0);
    // These only steer the touching of the source, so they need not be its exact extent.
    const first = filled.reduce((least, { runs }) => Math.min(least, runs[1]), Infinity);
    const stop = filled.reduce((most, { runs }) => Math.max(most, runs[runs.length - 2] + runs[runs.length - 1]), 0);
    const pace = Math.floor(((stop - first) * stateBytes) / Math.ceil((length * stateBytes) / STRIDE_BYTES));
    const table = tables.length;
    const endAt = tables.u32(first * stateBytes).u32(pace).length;
    tables.u32(0);
    for (const segment of filled) this.writeSegment(segment);
    tables.replaceU32(endAt, tables.length);
    return { kind: KIND.listed, table, re: 1, im: 0 };
  }

  /**
   * Writes the `Column`s of a matrix, each section's in the order of their lengths, and returns where they begin.
   * It asks for one section at a time, since the lists of a whole long row would take megabytes.
   */
  columns(length: number, targets: (first: number, count: number) => LowMatrix): number {
    const start = this.tables.length;
    const section = SECTION_BYTES / this.stateBytes;
    const [PLACE_MASK, ALL_UNITS, LENGTH_SHIFT] = [127, 128, 8];
    for (let first = 0; first < length; first += section) {
      const order = new Uint32Array(Math.min(section, length - first));
      const matrix = targets(first, order.length);
      const { starts, values } = matrix;
      for (let place = 0; place < order.length; place++) {
        const begin = starts[place];
        const end = starts[place + 1];
        // Elements that are 1 save a multiplication only if all are: a mixed column would mispredict its two loops.
        let areUnits = true;
        for (let k = begin + 1; k < end; k++) areUnits &&= values[2 * k] === 1 && values[2 * k + 1] === 0;
        order[place] = ((end - begin) << LENGTH_SHIFT) | (areUnits ? ALL_UNITS : 0) | place;
      }
      for (const key of order.sort()) this.writeColumn(matrix, key & PLACE_MASK, (key & ALL_UNITS) > 0);
    }
    return start;
  }

  private writeScalar(re: number, im: number): void {
    this.tables.f64(re);
    if (this.isMatrixComplex) this.tables.f64(im);
  }

  private writeColumn({ starts, sources, values }: LowMatrix, place: number, areUnits: boolean): void {
    const { tables, parts, scalarBytes } = this;
    const diagonal = starts[place];
    const stop = starts[place + 1];
    const head = COLUMN_BYTES + scalarBytes;
    const end = head + (stop - diagonal - 1) * (areUnits ? 4 : 4 + scalarBytes);
    for (let part = 0; part < parts; part++) {
      tables.u32((place * parts + part) * scalarBytes);
      tables.u32(areUnits ? end : head).u32(end);
      this.writeScalar(values[2 * diagonal], values[2 * diagonal + 1]);
      for (let k = diagonal + 1; k < stop; k++) {
        if (!areUnits) this.writeScalar(values[2 * k], values[2 * k + 1]);
        tables.u32(LINE_BYTES * (sources[k] * parts + part));
      }
    }
  }

  /** Cuts each run into whole lines, then pieces of 16 bytes, then what is left. */
  private writeSegment({ re, im, runs }: Segment): void {
    const { tables, parts, scalarBytes } = this;
    const ends = tables.f64(re).f64(im).length;
    tables.u32(0).u32(0).u32(0);
    let larger = 2 ** 16;
    for (const [kind, bytes] of [LINE_BYTES, 16, scalarBytes].entries()) {
      const piece = bytes / scalarBytes;
      for (let i = 0; i < runs.length; i += 3) {
        const length = runs[i + 2] * parts;
        for (let done = length - (length % larger); done + piece <= length; done += piece) {
          tables.u32((runs[i] * parts + done) | ((runs[i + 1] * parts + done) << 16));
        }
      }
      tables.replaceU32(ends + 4 * kind, tables.length);
      larger = piece;
    }
  }
}
