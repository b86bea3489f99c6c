// Sets up assembly/product/slices.ts, which works out the rows of a matrix between two bases when they are asked for.
import type { Basis } from "../basis/basis.js";
import { neighbourTables } from "../basis/neighbours.js";
import { range, remember } from "../common.js";
import { LINE_BYTES, type Scalar, TableWriter, wholeLines } from "../table-writer.js";
import type { Block, Workspace } from "../workspace.js";
import { type Entry, LOOKUP_BYTES, lookupTables } from "./lookups.js";

/** Neighbours that one slice may have: what it needs of scratch then stays in a core's cache. */
const SLICE_ENTRIES = 2 ** 15;
const CANDIDATE_BYTES = 24;
/** Enough candidates for their cache misses to overlap, and few enough for the first cache. */
const BATCH_BYTES = 1024 * CANDIDATE_BYTES;

/** Each entry that applies to a row's word adds value · rowFactor · columnFactor at its neighbour's representative. */
export interface MatrixDescription {
  readonly entries: readonly Entry[];
  /** The masks of the fields whose image under the columns' group does not follow from the flipped bits alone. */
  readonly relabelledFields: readonly bigint[];
  rowFactor(stabiliserSize: number): number;
  /** `phase` is that of an element that takes the neighbour to its representative, in steps of the group's period. */
  columnFactor(stabiliserSize: number, phase: number): Scalar;
}

export interface RowGenerator {
  readonly record: Block;
  readonly rows: Basis;
  readonly columns: Basis;
  readonly sliceCount: number;
  readonly sliceRows: number;
  readonly longestRow: number;
  readonly rowScales: Block;
  /** Code 0 stands for zero, and code 1 + i · factors.length + j for coefficients[i] · factors[j]. */
  readonly coefficients: readonly Scalar[];
  readonly factors: readonly Scalar[];
  readonly codeCount: number;
}

export function storeGenerator(own: Workspace, rows: Basis, columns: Basis, matrix: MatrixDescription): RowGenerator {
  const lookup = lookupTables(matrix.entries, rows === columns);
  const { listed, longestRow } = lookup;
  const sizes = columns.stabiliserSizes.filter(Boolean);
  const factors = range(columns.group.period).flatMap((phase) => sizes.map((size) => matrix.columnFactor(size, phase)));
  const coefficients: Scalar[] = [];
  const codes = new Map<string, number>();
  const codeOf = (value: Scalar): number =>
    remember(codes, `${value}`, () => 1 + factors.length * (coefficients.push(value) - 1));
  const neighbours = neighbourTables(own, columns, listed, matrix.relabelledFields);
  const entries = new TableWriter();
  for (const [i, { value, flip, signMask }] of listed.entries()) {
    const plus = codeOf(value);
    const minus = signMask ? codeOf([-value[0], -value[1]]) : plus;
    entries.u32(neighbours.moveRows[i]).u32(plus).u32(minus).align(8).u64(flip).u64(signMask);
  }
  const quads = Math.min(64, Math.ceil(rows.dimension / 4), Math.floor(SLICE_ENTRIES / 4 / Math.max(1, longestRow)));
  const sliceRows = 4 * Math.max(1, quads);
  const scratch = layOutScratch(own, 8 * sliceRows, {
    imagesAt: 2 * neighbours.rowBytes,
    lastTieAt: LINE_BYTES + columns.tables.keyBytes,
    checkpointsAt: LOOKUP_BYTES * (lookup.lookupCount + 1),
    leastAt: 4 * longestRow,
    listAt: 4 * (longestRow + 1),
    rowEndsAt: 4 * sliceRows,
    candidatesAt: BATCH_BYTES + CANDIDATE_BYTES * longestRow,
    pairsAt: 8 * sliceRows * longestRow,
  });
  const isSigned = columns.tables.isSigned || listed.some(({ signMask }) => signMask);
  const shape = { sliceRows, isSigned, classCount: sizes.length, batchBytes: BATCH_BYTES };
  const tables = { rows: rows.record, columns: columns.record, entries: entries.bytes, neighbours: neighbours.record };
  // Spreading these would cost a small matrix a noticeable share of its time.
  const record = own.record("Generator", Object.assign(scratch, lookup, shape, tables));
  const rowScales = own.store(Float64Array.from(rows.stabiliserSizes, (size) => size && matrix.rowFactor(size)));
  const [sliceCount, codeCount] = [Math.ceil(rows.dimension / sliceRows), 1 + factors.length * coefficients.length];
  return { record, rows, columns, sliceCount, sliceRows, longestRow, rowScales, coefficients, factors, codeCount };
}

/** Allocates each thread's scratch: `firstBytes`, then the parts, a line apart. Their sizes are replaced by offsets. */
export function layOutScratch<Name extends string>(
  workspace: Workspace,
  firstBytes: number,
  parts: Record<Name, number>,
): Record<Name, number> & { scratch: Block; scratchBytes: number } {
  let scratchBytes = wholeLines(firstBytes) + LINE_BYTES;
  for (const name in parts) {
    [parts[name], scratchBytes] = [scratchBytes, scratchBytes + wholeLines(parts[name]) + LINE_BYTES];
  }
  return Object.assign(parts, { scratchBytes, scratch: workspace.allocate(scratchBytes * workspace.threads) });
}

/** The number that each code stands for. */
export function codeValues({ coefficients, factors, codeCount }: RowGenerator, complex: boolean): Float64Array {
  const values = new Float64Array(complex ? 2 * codeCount : codeCount);
  let at = complex ? 2 : 1;
  for (const [re, im] of coefficients) {
    for (const factor of factors) {
      values[at++] = re * factor[0] - im * factor[1];
      if (complex) values[at++] = re * factor[1] + im * factor[0];
    }
  }
  return values;
}

/** How many slices have about this many entries. */
export const slicesPerChunk = ({ sliceRows, longestRow }: RowGenerator, entries: number): number =>
  Math.ceil(entries / (sliceRows * (longestRow + 2)));
