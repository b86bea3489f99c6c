// Multiplies a band of the tiled form (bands.ts) with a vector. The table of values is indexed by an entry's top byte,
// and holds a real value as (v, v, 0, 0) and a complex one as (re, re, −im, im).
import { multiplyAdd, swapLanes } from "../simd";
import { BUCKET_BYTES, bandEntriesAt, bucketsAt, END_AT, KIND_BITS, PLAIN, ROW_BITS, RUN } from "./bands";
import { Packing } from "./packing";

const VALUE_BYTES: u32 = 32;

function addPair(sum: usize, source: usize, offset: u32, re: v128, im: v128, turns: bool): void {
  const z = v128.load(source + offset);
  const product = turns ? multiplyAdd(f64x2.mul(re, z), im, swapLanes(z)) : f64x2.mul(re, z);
  v128.store(sum + offset, f64x2.add(v128.load(sum + offset), product));
}

/** `kind` is a constant wherever this is inlined. */
function addEntry<S>(entry: u32, kind: u32, mask: u32, plain: v128, values: usize, x: usize, out: usize): void {
  const sum = out + (entry & ((1 << ROW_BITS) - 1)) * sizeof<S>();
  const source = x + ((entry >> ROW_BITS) & mask) * sizeof<S>();
  const value = values + (entry >> 24) * VALUE_BYTES;
  if (!isVector<S>() && !(kind & RUN)) {
    const factor = kind & PLAIN ? f64x2.extract_lane(plain, 0) : load<f64>(value);
    store<f64>(sum, load<f64>(sum) + factor * load<f64>(source));
    return;
  }
  const turns = isVector<S>() && !(kind & PLAIN);
  const re = kind & PLAIN ? plain : v128.load(value);
  const im = turns ? v128.load(value, 16) : re;
  inline.always(addPair(sum, source, 0, re, im, turns));
  if (kind & RUN) inline.always(addPair(sum, source, 16, re, im, turns));
  if (isVector<S>() && kind & RUN) {
    inline.always(addPair(sum, source, 32, re, im, turns));
    inline.always(addPair(sum, source, 48, re, im, turns));
  }
}

/** K only carries the kind, as the logarithm of its size, so that the compiler makes a loop for each kind. */
function addEntries<S, K>(at: usize, stop: usize, mask: u32, plain: v128, values: usize, x: usize, out: usize): void {
  const kind: u32 = alignof<K>();
  if (!(kind & RUN)) {
    for (; stop - at >= 16; at += 16) {
      inline.always(addEntry<S>(load<u32>(at), kind, mask, plain, values, x, out));
      inline.always(addEntry<S>(load<u32>(at, 4), kind, mask, plain, values, x, out));
      inline.always(addEntry<S>(load<u32>(at, 8), kind, mask, plain, values, x, out));
      inline.always(addEntry<S>(load<u32>(at, 12), kind, mask, plain, values, x, out));
    }
  }
  for (; at < stop; at += 4) inline.always(addEntry<S>(load<u32>(at), kind, mask, plain, values, x, out));
}

function addBucket<S>(p: Packing, bucket: u32, at: usize, stop: usize, values: usize, x: usize, out: usize): void {
  const mask = (1 << p.tileBits) - 1;
  const plain = v128.load(values + ((p.plainCode << p.tileBits) >> 3));
  x += ((bucket >> KIND_BITS) << p.tileBits) * sizeof<S>();
  if (bucket & RUN) {
    if (bucket & PLAIN) addEntries<S, u64>(at, stop, mask, plain, values, x, out);
    else addEntries<S, u32>(at, stop, mask, plain, values, x, out);
  } else if (bucket & PLAIN) addEntries<S, u16>(at, stop, mask, plain, values, x, out);
  else addEntries<S, u8>(at, stop, mask, plain, values, x, out);
}

/** Reads a word of each cache line of a tile. Read in order, the lines arrive sooner than when the entries ask for them. */
function warmTile<S>(p: Packing, tile: u32, x: usize, sink: usize): void {
  const stop = x + min((tile + 1) << p.tileBits, p.generator.columns.dimension) * sizeof<S>();
  let seen: u32 = 0;
  for (let at = x + (tile << p.tileBits) * sizeof<S>(); stop - at >= 256; at += 256)
    seen ^= load<u32>(at) ^ load<u32>(at, 64) ^ load<u32>(at, 128) ^ load<u32>(at, 192);
  store<u32>(sink, seen);
}

/** Adds a band times x to the sums at `out`. */
export function sweepBand<S>(p: Packing, band: usize, values: usize, x: usize, out: usize, sink: usize): void {
  let header = bucketsAt(band);
  const first = bandEntriesAt(band);
  // A tile is worth warming if it has more than one entry for every two cache lines of x.
  const denseBytes = (u32(sizeof<S>()) << p.tileBits) >> 5;
  for (let at = first; header < first; ) {
    const tile = load<u32>(header) >> KIND_BITS;
    let next = header + BUCKET_BYTES;
    while (next < first && load<u32>(next) >> KIND_BITS == tile) next += BUCKET_BYTES;
    if (u32(load<usize>(next - (BUCKET_BYTES - END_AT)) - at) > denseBytes) warmTile<S>(p, tile, x, sink);
    for (; header < next; header += BUCKET_BYTES) {
      const stop = load<usize>(header, END_AT);
      addBucket<S>(p, load<u32>(header), at, stop, values, x, out);
      at = stop;
    }
  }
}
