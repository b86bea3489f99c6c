// Packs a generated slice, to be stored or used once. The format is sliced ELLPACK with sorted rows (SELL-C-σ): the R rows
// are ordered by falling length and taken in quads, whose four rows a, b, c, d are padded with zeros to the length of a.
//
//   slice   │ each quad's length: u32 × R/4 │ the rows in order: u8 × R │ diagonal: f64 × R │ a₀ b₀ c₀ d₀ a₁ b₁ ... │
//   entry   │ code │ column: columnBits │ in 4 bytes, or else the generator's pair in 8. The code indexes a table of values
import { Generator } from "./generator";
import { CODE_AT, diagonalOf, generateRows, PAIR_BYTES } from "./slices";

@unmanaged
export class Packing {
  generator: Generator;
  sliceRows: u32;
  longestRow: u32;
  /** 32 if an entry takes 8 bytes. */
  columnBits: u32;
  /** Each thread's scratch begins with the slice that it builds. */
  scratch: usize;
  scratchBytes: u32;
  spareAt: u32;
  /** The rest is for the tiled form (bands.ts), and 0 otherwise. A tile has 2^tileBits columns. */
  tileBits: u32;
  bucketCount: u32;
  /** The code that most entries are expected to have, or 0. */
  plainCode: u32;
  bandSlices: u32;
  diagonalAt: u32;
  countsAt: u32;
  listAt: u32;
}

export function scratchOf(p: Packing, thread: u32): usize {
  return p.scratch + thread * p.scratchBytes;
}

export function orderAt(p: Packing, slice: usize): usize {
  return slice + p.sliceRows;
}

export function diagonalAt(p: Packing, slice: usize): usize {
  return slice + 2 * p.sliceRows;
}

export function entriesAt(p: Packing, slice: usize): usize {
  return slice + (2 + sizeof<f64>()) * p.sliceRows;
}

export function columnAt<E>(entry: usize, columnMask: u32): u32 {
  return sizeof<E>() == 8 ? load<u32>(entry) : load<u32>(entry) & columnMask;
}

export function codeAt<E>(entry: usize, columnBits: u32): u32 {
  return sizeof<E>() == 8 ? load<u32>(entry, CODE_AT) : load<u32>(entry) >> columnBits;
}

function rowLength(rowEnds: usize, row: u32): u32 {
  return u32(load<usize>(rowEnds + (row << 2)) - load<usize>(rowEnds + (row << 2) - 4)) / PAIR_BYTES;
}

/** A counting sort of the rows, longest first. */
function orderRows(p: Packing, rowEnds: usize, scratch: usize): void {
  const starts = scratch + p.spareAt;
  memory.fill(starts, 0, (p.longestRow + 1) << 2);
  for (let row: u32 = 0; row < p.sliceRows; row++) {
    const counter = starts + ((p.longestRow - rowLength(rowEnds, row)) << 2);
    store<u32>(counter, load<u32>(counter) + 1);
  }
  for (let i: u32 = 0, total: u32 = 0; i <= p.longestRow; i++) {
    const count = load<u32>(starts + (i << 2));
    store<u32>(starts + (i << 2), total);
    total += count;
  }
  for (let row: u32 = 0; row < p.sliceRows; row++) {
    const counter = starts + ((p.longestRow - rowLength(rowEnds, row)) << 2);
    store<u8>(orderAt(p, scratch) + load<u32>(counter), row);
    store<u32>(counter, load<u32>(counter) + 1);
  }
}

function interleave<E>(p: Packing, rowEnds: usize, scratch: usize): usize {
  const columnBits = p.columnBits;
  let out = entriesAt(p, scratch);
  for (let quad: u32 = 0; quad < p.sliceRows; quad += 4) {
    const order = orderAt(p, scratch) + quad;
    const longest = rowLength(rowEnds, load<u8>(order));
    const end = out + longest * 4 * sizeof<E>();
    store<u32>(scratch + quad, longest);
    for (let lane: u32 = 0; lane < 4; lane++) {
      const rowEnd = rowEnds + (u32(load<u8>(order + lane)) << 2);
      let target = out + lane * sizeof<E>();
      for (let at = load<usize>(rowEnd - 4), stop = load<usize>(rowEnd); at < stop; at += PAIR_BYTES) {
        if (sizeof<E>() == 8) store<u64>(target, load<u64>(at));
        else store<u32>(target, load<u32>(at) | (load<u32>(at, CODE_AT) << columnBits));
        target += 4 * sizeof<E>();
      }
      for (; target < end; target += 4 * sizeof<E>()) store<E>(target, 0 as E);
    }
    out = end;
  }
  return out;
}

/** Builds a slice at the start of the thread's scratch, and returns its size in bytes. */
export function buildSlice(p: Packing, index: u32, thread: u32): u32 {
  const scratch = scratchOf(p, thread);
  const rowEnds = generateRows(p.generator, index, thread);
  memory.copy(diagonalAt(p, scratch), diagonalOf(p.generator, thread), p.sliceRows << 3);
  orderRows(p, rowEnds, scratch);
  return u32(
    (p.columnBits == 32 ? interleave<u64>(p, rowEnds, scratch) : interleave<u32>(p, rowEnds, scratch)) - scratch,
  );
}
