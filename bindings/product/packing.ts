// The form that a generator's rows take for the product: slices (assembly/product/packing.ts) or tiled bands (bands.ts).
import { bitsFor } from "../common.js";
import type { Block, Workspace } from "../workspace.js";
import { codeValues, layOutScratch, type RowGenerator } from "./generator.js";

/** The sizes that choose and shape the tiled form. Tests lower them, to reach it with small matrices. */
export const TILING = {
  /** A shorter vector is gathered from the cache as it is. */
  leastColumns: 2 ** 16,
  /** A tile of x then fits the first-level cache. */
  tileBits: 11,
};
/** An entry has 16 bits for its row, and a listed one 16 for its bucket. */
const MAX_BAND_ROWS = 2 ** 16;
const MAX_BUCKETS = 2 ** 16;
const BUCKETS_PER_TILE = 4;
const LISTED_BYTES = 6;
const RUN_TABLE_BYTES = 2 ** 13;
/** With fewer, threads would wait for the last one. */
const BANDS_PER_THREAD = 16;
const SCRATCH_SHARE = 1 / 16;

export interface Tiling {
  readonly tileBits: number;
  readonly bandSlices: number;
}

const UNTILED: Tiling = { tileBits: 0, bandSlices: 0 };

export interface Packing extends Tiling {
  readonly record: Block;
  readonly columnBits: number;
  /** A part is a slice, or in the tiled form a band. */
  readonly partCount: number;
  /** The most bytes that a part can take. */
  readonly partBytes: number;
}

/**
 * Tiles, if the vector is long and a code fits a byte. They set the order of a row's sum, so they follow from the matrix
 * alone. The height of the bands changes no bit: it is lowered until the threads' scratch is a small part of `spareBytes`.
 */
export function chooseTiling(generator: RowGenerator, threads: number, spareBytes: number): Tiling {
  const { columns, codeCount, sliceCount, sliceRows, longestRow } = generator;
  if (columns.dimension < TILING.leastColumns || codeCount > 256) return UNTILED;
  const tileBits = Math.min(16 - bitsFor(codeCount), TILING.tileBits);
  if (bucketsFor(generator, tileBits) > MAX_BUCKETS) return UNTILED;
  const rows = Math.min(MAX_BAND_ROWS, (SCRATCH_SHARE * spareBytes) / threads / (10 * longestRow + 32));
  const slices = Math.max(1, Math.min(rows / sliceRows, sliceCount / (BANDS_PER_THREAD * threads)));
  // Rounded, so that a little more or less free memory finds the same matrix in the cache.
  return { tileBits, bandSlices: 2 ** Math.floor(Math.log2(slices)) };
}

const bucketsFor = ({ columns }: RowGenerator, tileBits: number): number =>
  BUCKETS_PER_TILE * Math.ceil(columns.dimension / 2 ** tileBits);

/** A row's share of the lengths, its number and its diagonal element take 10 bytes. */
export const sliceRowBytes = (entries: number, entryBytes: number): number => 10 + entries * entryBytes;

export function packingOf(workspace: Workspace, generator: RowGenerator, spareBytes: number): Packing {
  const tiling = chooseTiling(generator, workspace.threads, spareBytes);
  return workspace.cached([generator, tiling.tileBits, tiling.bandSlices], (own) =>
    buildPacking(own, generator, tiling),
  );
}

function buildPacking(workspace: Workspace, generator: RowGenerator, tiling: Tiling): Packing {
  const { columns, codeCount, sliceCount, sliceRows, longestRow } = generator;
  const { tileBits, bandSlices } = tiling;
  const bucketCount = bandSlices && bucketsFor(generator, tileBits);
  // Code 1 is the first coefficient, with no phase and on the longest orbits.
  const plainCode = Number(generator.coefficients[0]?.[1] === 0);
  const neededBits = Math.max(1, bitsFor(columns.dimension));
  const columnBits = codeCount <= 2 ** (32 - neededBits) ? neededBits : 32;
  const rows = sliceRows * (bandSlices || 1);
  // As drawn in bands.ts: a diagonal element and entries for each row, then the buckets and the head.
  const partBytes = bandSlices
    ? rows * (8 + 4 * longestRow) + 16 * Math.min(bucketCount, rows * longestRow) + 16
    : rows * sliceRowBytes(longestRow, columnBits === 32 ? 8 : 4);
  const scratch = layOutScratch(workspace, partBytes, {
    spareAt: Math.max(16 * rows, bandSlices ? RUN_TABLE_BYTES : 4 * longestRow + 4),
    diagonalAt: bandSlices && 8 * rows,
    countsAt: 4 * bucketCount,
    listAt: bandSlices && LISTED_BYTES * rows * longestRow + 2,
  });
  const shape = { sliceRows, longestRow, columnBits, bucketCount, plainCode, generator: generator.record };
  const record = workspace.record("Packing", Object.assign(scratch, tiling, shape));
  return { tileBits, bandSlices, record, columnBits, partBytes, partCount: Math.ceil(sliceCount / (bandSlices || 1)) };
}

/** The table of values that the product reads. A tiled entry's top byte is its code and some bits of its column. */
export function packedValues(generator: RowGenerator, tiling: Tiling, complex: boolean): Float64Array {
  const values = codeValues(generator, complex);
  if (!tiling.bandSlices) return values;
  const table = new Float64Array(4 * 256);
  for (let byte = 0; byte < 256; byte++) {
    const code = (byte << 8) >> tiling.tileBits;
    if (code >= generator.codeCount) break;
    const [re, im] = complex ? values.subarray(2 * code) : [values[code], 0];
    table.set([re, re, -im, im], 4 * byte);
  }
  return table;
}
