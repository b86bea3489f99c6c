// The tiled form, for vectors that outgrow the caches. A band is thousands of consecutive rows, whose sums stay in the
// cache. Its entries are sorted into tiles of consecutive columns, so that it reads x once, from start to end.
//
//   band     │ diagonal's bytes: u32, buckets in use: u32 │ diagonal (palette.ts) │ buckets │ entries: u32 ... │
//   bucket   │ tile << KIND_BITS | RUN | PLAIN: u32 │ the address at which its entries end: u32 │
//   entry    │ code │ column in the tile: tileBits │ row in the band: ROW_BITS │
//
// The order of a row's entries depends on its slice alone, and not on the height of the band.
import { addressAt } from "../simd";
import { Packing, scratchOf } from "./packing";
import { expandDiagonal, packDiagonal } from "./palette";
import { CODE_AT, diagonalOf, generateRows, PAIR_BYTES } from "./slices";

const USED_AT: u32 = 4;
const HEAD_BYTES: u32 = 8;
export const END_AT: u32 = 4;
export const BUCKET_BYTES: u32 = 8;
export const KIND_BITS: u32 = 2;
export const ROW_BITS: u32 = 16;
/** The entry stands for four, in consecutive rows and consecutive columns. */
export const RUN: u32 = 2;
/** The entry has the code `plainCode`, whose value is real. */
export const PLAIN: u32 = 1;

/** Until it is sorted, an entry is listed with its bucket, a u16. */
const LISTED_BYTES: u32 = 6;
const BUCKET_AT: u32 = 4;
const SLOT_BITS: u32 = 10;
const STEP: u64 = 1 << 40;
/** A slice's entries are listed in windows of 8 strands of 32 pairs. */
const STRAND_BYTES: u32 = 32 * PAIR_BYTES;
const WINDOW_BYTES: u32 = 8 * STRAND_BYTES;

export function slicesOfBand(p: Packing, index: u32): u32 {
  return min(p.bandSlices, (p.generator.rows.dimension - 1) / p.sliceRows + 1 - index * p.bandSlices);
}

function rowsOfBand(p: Packing, index: u32): u32 {
  const rows = p.bandSlices * p.sliceRows;
  return min(rows, p.generator.rows.dimension - index * rows);
}

/** Where a band's list of buckets begins. */
export function bucketsAt(band: usize): usize {
  return band + HEAD_BYTES + load<u32>(band);
}

/** Where its entries begin. */
export function bandEntriesAt(band: usize): usize {
  return bucketsAt(band) + load<u32>(band, USED_AT) * BUCKET_BYTES;
}

/** The diagonal elements of the band's slice k, which are written to the scratch if they are not stored as they are. */
export function diagonalOfSlice(p: Packing, band: usize, index: u32, k: u32, scratch: usize): usize {
  const first = k * p.sliceRows;
  const rows = rowsOfBand(p, index);
  if (load<u32>(band) == rows << 3) return band + HEAD_BYTES + (first << 3);
  expandDiagonal(band + HEAD_BYTES, first, min(p.sliceRows, rows - first), scratch + p.diagonalAt);
  return scratch + p.diagonalAt;
}

function slotOf(slots: usize, key: u64): usize {
  return slots + (((u32(key) * 0x9e3779b1) >> (32 - SLOT_BITS)) << 3);
}

/** Takes the slot of a run one step further, if it holds `key`; tells whether it did. */
function advance(slots: usize, key: u64): u32 {
  const slot = inline.always(slotOf(slots, key));
  const held = load<u64>(slot);
  store<u64>(slot, select<u64>(held + STEP, held, held == key));
  return u32(held == key);
}

/**
 * Overwrites a slice's (column, code) pairs with (entry, bucket) pairs, and returns their end. If four rows have one code in
 * the columns 7, 8, 9 and 10, that is a run, and only the first is kept. To find runs, the first row puts its pairs in a hash
 * table, and each later row adds a STEP to those that it continues. A second pass then takes exactly one entry of each row.
 */
function findRuns(p: Packing, rowEnds: usize, firstRow: u32, slots: usize): usize {
  const tileBits = p.tileBits;
  const columnMask = (1 << tileBits) - 1;
  const plainCode = p.plainCode;
  let out = load<usize>(rowEnds - 4);
  let stamp: u64 = 0;
  memory.fill(slots, 0, 8 << SLOT_BITS);
  for (let row = firstRow; row < firstRow + p.sliceRows; row += 4, rowEnds += 16, stamp += 2 * STEP) {
    const first = load<usize>(rowEnds - 4);
    let at = first;
    stamp += STEP;
    for (const stop = load<usize>(rowEnds); at < stop; at += PAIR_BYTES)
      store<u64>(inline.always(slotOf(slots, load<u64>(at))), load<u64>(at) + stamp);
    for (let lane: u32 = 1; lane < 4; lane++, stamp += STEP) {
      for (const stop = addressAt(rowEnds, lane), shift = stamp - lane; at < stop; at += PAIR_BYTES)
        inline.always(advance(slots, load<u64>(at) + shift));
    }
    at = first;
    for (let lane: u32 = 0; lane < 4; lane++, stamp += STEP) {
      const drop = lane ? PAIR_BYTES : 0;
      for (const stop = addressAt(rowEnds, lane), shift = stamp - lane; at < stop; at += PAIR_BYTES) {
        const isRun = inline.always(advance(slots, load<u64>(at) + shift));
        const column = load<u32>(at);
        const code = load<u32>(at, CODE_AT);
        store<u32>(out, (row + lane) | (((column & columnMask) | (code << tileBits)) << ROW_BITS));
        store<u32>(out, ((column >> tileBits) << KIND_BITS) + isRun * RUN + u32(code == plainCode), BUCKET_AT);
        out += PAIR_BYTES - (drop & -isRun);
      }
    }
  }
  return out;
}

/** Appends pairs to the list and counts them by bucket. Returns the list's end. */
function listPairs(first: usize, end: usize, list: usize, counts: usize): usize {
  for (let window: usize = 0; window < end - first; window += WINDOW_BYTES) {
    const stop = min(end - first, window + WINDOW_BYTES);
    // The strands take turns, because an entry that follows one of its own row would wait for the sum.
    for (let start = window; start < window + STRAND_BYTES; start += PAIR_BYTES) {
      for (let at = start; at < stop; at += STRAND_BYTES, list += LISTED_BYTES) {
        const count = counts + (load<u32>(first + at, BUCKET_AT) << 2);
        store<u64>(list, load<u64>(first + at));
        store<u32>(count, load<u32>(count) + 4);
      }
    }
  }
  return list;
}

/** Generates a band: all before its buckets goes to the start of the thread's scratch. Returns its size in bytes. */
export function listBand(p: Packing, index: u32, thread: u32): u32 {
  const scratch = scratchOf(p, thread);
  const counts = scratch + p.countsAt;
  let list = scratch + p.listAt;
  memory.fill(counts, 0, p.bucketCount << 2);
  for (let k: u32 = 0, count = slicesOfBand(p, index); k < count; k++) {
    const rowEnds = generateRows(p.generator, index * p.bandSlices + k, thread);
    memory.copy(scratch + p.diagonalAt + ((k * p.sliceRows) << 3), diagonalOf(p.generator, thread), p.sliceRows << 3);
    const end = findRuns(p, rowEnds, k * p.sliceRows, scratch + p.spareAt);
    list = listPairs(load<usize>(rowEnds - 4), end, list, counts);
  }
  let used: u32 = 0;
  for (let bucket: u32 = 0; bucket < p.bucketCount; bucket++) used += u32(load<u32>(counts + (bucket << 2)) != 0);
  store<u32>(scratch, packDiagonal(scratch + p.diagonalAt, rowsOfBand(p, index), scratch + HEAD_BYTES));
  store<u32>(scratch, used, USED_AT);
  const entries = u32(list - scratch - p.listAt) / LISTED_BYTES;
  return (u32(bandEntriesAt(scratch) - scratch) + 4 * entries + 7) & ~7;
}

/** Writes the band that `listBand` left in the scratch to `band`, which may be the scratch itself: a counting sort. */
export function sortBand(p: Packing, scratch: usize, band: usize): void {
  const cursors = scratch + p.countsAt;
  if (band != scratch) memory.copy(band, scratch, bucketsAt(scratch) - scratch);
  let header = bucketsAt(band);
  const first = bandEntriesAt(band);
  let end = first;
  for (let bucket: u32 = 0; bucket < p.bucketCount; bucket++) {
    const bytes = load<u32>(cursors + (bucket << 2));
    if (!bytes) continue;
    store<usize>(cursors + (bucket << 2), end);
    end += bytes;
    store<u32>(header, bucket);
    store<usize>(header, end, END_AT);
    header += BUCKET_BYTES;
  }
  let at = scratch + p.listAt;
  for (const stop = at + ((end - first) >> 2) * LISTED_BYTES; at < stop; at += LISTED_BYTES) {
    const cursor = cursors + (u32(load<u16>(at, BUCKET_AT)) << 2);
    const place = load<usize>(cursor);
    store<u32>(place, load<u32>(at));
    store<usize>(cursor, place + 4);
  }
}
