// The terms of a split product that involve the high half, one row at a time.
// Offsets and lengths are in bytes, within the vector or within the tables.
//
//   listing   │ Listing │ Segment │ runs of a line │ runs of 16 bytes │ single doubles │ Segment │ ...
//   run       │ target: u16 │ source: u16 │                  places in the two rows, counted in scalars
//   scratch   │ Sweep │ a Stream for each term │ one stride │
import { addTo, multiplyAdd, scaled, timesI } from "../simd";
import { Fusion } from "./fusion";

/** The bytes of a row that are summed in registers at a time. */
const STRIDE: usize = 128;
const PAGE: usize = 4096;
const SOURCE_AT: u32 = 2;

@unmanaged
export class Row {
  /** The factor of the row itself. */
  re: f64;
  im: f64;
  offset: u32;
  bytes: u32;
  /** Where its `Term`s of each kind begin. The first kind multiplies the row itself by a diagonal B. */
  terms: u32;
  /** These add another row as it is: instructions set the speed, and most factors of most models are 1. */
  unitTerms: u32;
  /** These add a multiple of another row. */
  scaledTerms: u32;
  /** These have a `Listing` for B. */
  listedTerms: u32;
  termsEnd: u32;
}

/** The row gains (the complex number at `factor`) · B · (the row at `source`). */
@unmanaged
class Term {
  source: u32;
  factor: u32;
  table: u32;
}

/** A sparse B. */
@unmanaged
class Listing {
  /** Where it first reads the source, and how far it advances there for each stride of the target. */
  first: u32;
  pace: u32;
  end: u32;
}

/** The elements of B that have one value, with the ends of its three lists of runs. */
@unmanaged
class Segment {
  re: f64;
  im: f64;
  linesEnd: u32;
  pairsEnd: u32;
  end: u32;
}

/** A term made ready for one row and one vector. */
@unmanaged
class Stream {
  re: f64;
  im: f64;
  /** The address of the source row, or of the weights. */
  source: usize;
  pace: u32;
}

/** Two real products, or one complex one. */
function times<S>(a: v128, b: v128): v128 {
  if (!isVector<S>()) return f64x2.mul(a, b);
  return multiplyAdd(f64x2.mul(v128.shuffle<f64>(a, a, 0, 0), b), v128.shuffle<f64>(a, a, 1, 1), timesI(b));
}

/** The streams of a row by kind, as in `Row`. */
@unmanaged
class Sweep {
  units: usize;
  scaled: usize;
  listings: usize;
  end: usize;
}

/**
 * Sets the row of y to a·(the sum of the streams) + c·y. They are read side by side, so that their cache misses overlap;
 * and since WebAssembly has no prefetch, the sources of the listings are touched along the way.
 */
function sumStreams<S>(sweep: Sweep, row: Row, fusion: Fusion, x: usize, y: usize): void {
  const bytes = row.bytes;
  const old = fusion.c == 0 ? x : y;
  let touched: u32 = 0;
  for (let i: usize = 0; i < bytes; i += STRIDE) {
    let sum0 = isVector<S>() ? v128.load(changetype<usize>(row)) : f64x2.splat(row.re);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    let sum4 = sum0;
    let sum5 = sum0;
    let sum6 = sum0;
    let sum7 = sum0;
    let at = changetype<usize>(sweep) + offsetof<Sweep>();
    for (const stop = sweep.units; at < stop; at += offsetof<Stream>()) {
      const weights = changetype<Stream>(at).source + i;
      sum0 = f64x2.add(sum0, scaled<S>(at, v128.load(weights)));
      sum1 = f64x2.add(sum1, scaled<S>(at, v128.load(weights, 16)));
      sum2 = f64x2.add(sum2, scaled<S>(at, v128.load(weights, 32)));
      sum3 = f64x2.add(sum3, scaled<S>(at, v128.load(weights, 48)));
      sum4 = f64x2.add(sum4, scaled<S>(at, v128.load(weights, 64)));
      sum5 = f64x2.add(sum5, scaled<S>(at, v128.load(weights, 80)));
      sum6 = f64x2.add(sum6, scaled<S>(at, v128.load(weights, 96)));
      sum7 = f64x2.add(sum7, scaled<S>(at, v128.load(weights, 112)));
    }
    sum0 = times<S>(sum0, v128.load(x + i));
    sum1 = times<S>(sum1, v128.load(x + i, 16));
    sum2 = times<S>(sum2, v128.load(x + i, 32));
    sum3 = times<S>(sum3, v128.load(x + i, 48));
    sum4 = times<S>(sum4, v128.load(x + i, 64));
    sum5 = times<S>(sum5, v128.load(x + i, 80));
    sum6 = times<S>(sum6, v128.load(x + i, 96));
    sum7 = times<S>(sum7, v128.load(x + i, 112));
    for (const stop = sweep.scaled; at < stop; at += offsetof<Stream>()) {
      const source = changetype<Stream>(at).source + i;
      sum0 = f64x2.add(sum0, v128.load(source));
      sum1 = f64x2.add(sum1, v128.load(source, 16));
      sum2 = f64x2.add(sum2, v128.load(source, 32));
      sum3 = f64x2.add(sum3, v128.load(source, 48));
      sum4 = f64x2.add(sum4, v128.load(source, 64));
      sum5 = f64x2.add(sum5, v128.load(source, 80));
      sum6 = f64x2.add(sum6, v128.load(source, 96));
      sum7 = f64x2.add(sum7, v128.load(source, 112));
    }
    for (const stop = sweep.listings; at < stop; at += offsetof<Stream>()) {
      const source = changetype<Stream>(at).source + i;
      sum0 = f64x2.add(sum0, scaled<S>(at, v128.load(source)));
      sum1 = f64x2.add(sum1, scaled<S>(at, v128.load(source, 16)));
      sum2 = f64x2.add(sum2, scaled<S>(at, v128.load(source, 32)));
      sum3 = f64x2.add(sum3, scaled<S>(at, v128.load(source, 48)));
      sum4 = f64x2.add(sum4, scaled<S>(at, v128.load(source, 64)));
      sum5 = f64x2.add(sum5, scaled<S>(at, v128.load(source, 80)));
      sum6 = f64x2.add(sum6, scaled<S>(at, v128.load(source, 96)));
      sum7 = f64x2.add(sum7, scaled<S>(at, v128.load(source, 112)));
    }
    for (const stop = sweep.end; at < stop; at += offsetof<Stream>()) {
      const source = changetype<Stream>(at).source + (i / STRIDE) * changetype<Stream>(at).pace;
      touched |= load<u8>(source) | load<u8>(source, 64);
    }
    const a = f64x2.splat(fusion.a);
    const c = f64x2.splat(fusion.c);
    // A stride that runs past the row goes through the scratch.
    const out = i + STRIDE > bytes ? at : y + i;
    v128.store(out, multiplyAdd(f64x2.mul(a, sum0), c, v128.load(old + i)));
    v128.store(out, multiplyAdd(f64x2.mul(a, sum1), c, v128.load(old + i, 16)), 16);
    v128.store(out, multiplyAdd(f64x2.mul(a, sum2), c, v128.load(old + i, 32)), 32);
    v128.store(out, multiplyAdd(f64x2.mul(a, sum3), c, v128.load(old + i, 48)), 48);
    v128.store(out, multiplyAdd(f64x2.mul(a, sum4), c, v128.load(old + i, 64)), 64);
    v128.store(out, multiplyAdd(f64x2.mul(a, sum5), c, v128.load(old + i, 80)), 80);
    v128.store(out, multiplyAdd(f64x2.mul(a, sum6), c, v128.load(old + i, 96)), 96);
    v128.store(out, multiplyAdd(f64x2.mul(a, sum7), c, v128.load(old + i, 112)), 112);
  }
  const end = sweep.end;
  for (let i = bytes & ~(STRIDE - 1); i < bytes; i += 8) store<f64>(y + i, load<f64>(end + (i & (STRIDE - 1))));
  store<u32>(end, touched);
}

/** Asks for every page of the streams at once, so that the translations of their addresses overlap too. */
function touchPages(sweep: Sweep, bytes: usize): void {
  let touched: u32 = 0;
  for (let at = sweep.units; at < sweep.end; at += offsetof<Stream>()) {
    const source = changetype<Stream>(at).source;
    const reach = at < sweep.listings ? bytes : (bytes / STRIDE) * changetype<Stream>(at).pace;
    touched |= load<u8>(source);
    for (let page = (source | (PAGE - 1)) + 1; page - source < reach; page += PAGE) touched |= load<u8>(page);
  }
  store<u32>(sweep.end, touched);
}

function plusScaled<S>(y: v128, re: v128, im: v128, x: v128): v128 {
  return isVector<S>() ? multiplyAdd(multiplyAdd(y, re, x), im, timesI(x)) : multiplyAdd(y, re, x);
}

function addListing<S>(term: Term, tables: usize, a: f64, x: usize, target: usize): void {
  const listing = tables + term.table;
  const source = x + term.source;
  const stop = tables + changetype<Listing>(listing).end;
  for (let at = listing + offsetof<Listing>(); at < stop; ) {
    const segment = changetype<Segment>(at);
    const value = f64x2.mul(f64x2.splat(a), scaled<S>(tables + term.factor, v128.load(at)));
    const re = v128.shuffle<f64>(value, value, 0, 0);
    const im = v128.shuffle<f64>(value, value, 1, 1);
    at += offsetof<Segment>();
    for (const end = tables + segment.linesEnd; at < end; at += 4) {
      const to = target + usize(load<u16>(at)) * sizeof<S>();
      const from = source + usize(load<u16>(at, SOURCE_AT)) * sizeof<S>();
      v128.store(to, plusScaled<S>(v128.load(to), re, im, v128.load(from)));
      v128.store(to, plusScaled<S>(v128.load(to, 16), re, im, v128.load(from, 16)), 16);
      v128.store(to, plusScaled<S>(v128.load(to, 32), re, im, v128.load(from, 32)), 32);
      v128.store(to, plusScaled<S>(v128.load(to, 48), re, im, v128.load(from, 48)), 48);
    }
    for (const end = tables + segment.pairsEnd; at < end; at += 4) {
      const to = target + usize(load<u16>(at)) * sizeof<S>();
      const from = source + usize(load<u16>(at, SOURCE_AT)) * sizeof<S>();
      v128.store(to, plusScaled<S>(v128.load(to), re, im, v128.load(from)));
    }
    if (isVector<S>()) continue;
    const single = f64x2.extract_lane(value, 0);
    for (const end = tables + segment.end; at < end; at += 4) {
      addTo(target + (usize(load<u16>(at)) << 3), single * load<f64>(source + (usize(load<u16>(at, SOURCE_AT)) << 3)));
    }
  }
}

/** Where the stream of the term at this offset goes. */
function streamOf(row: Row, term: u32, scratch: usize): usize {
  return scratch + offsetof<Sweep>() + ((term - row.terms) / offsetof<Term>()) * offsetof<Stream>();
}

/** Sets a row of y to a·(H − H_low) x + c·y. */
export function startRow<S>(
  row: Row,
  terms: usize,
  tables: usize,
  fusion: Fusion,
  x: usize,
  y: usize,
  scratch: usize,
): void {
  const sweep = changetype<Sweep>(scratch);
  sweep.units = streamOf(row, row.unitTerms, scratch);
  sweep.scaled = streamOf(row, row.scaledTerms, scratch);
  sweep.listings = streamOf(row, row.listedTerms, scratch);
  let end = scratch + offsetof<Sweep>();
  for (let at = row.terms; at < row.termsEnd; at += offsetof<Term>(), end += offsetof<Stream>()) {
    const term = changetype<Term>(terms + at);
    const stream = changetype<Stream>(end);
    v128.store(end, v128.load(tables + term.factor));
    stream.source = at < row.unitTerms ? tables + term.table : x + term.source;
    if (at < row.listedTerms) continue;
    stream.source += changetype<Listing>(tables + term.table).first;
    stream.pace = changetype<Listing>(tables + term.table).pace;
  }
  sweep.end = end;
  touchPages(sweep, row.bytes);
  sumStreams<S>(sweep, row, fusion, x + row.offset, y + row.offset);
  for (let at = row.listedTerms; at < row.termsEnd; at += offsetof<Term>()) {
    addListing<S>(changetype<Term>(terms + at), tables, fusion.a, x, y + row.offset);
  }
}
