// The product for a sector with no group. A state is a high word and a low word; the states with one high word are a
// row of the vector, and H = Σ_k A_k(high) ⊗ B_k(low). There is no list of states and no matrix.
//
// Terms within the high half add whole rows. Terms within the low half do the same to every row of a class, so they act
// on a tile of such rows, transposed to put the rows side by side in SIMD lanes. Only terms across the cut go one by one.
import { addressAt, addTo, laneSum, multiplyAdd, scaled, timesI } from "../simd";
import { Fusion, finish, finishPair } from "./fusion";

/** A column of a transposed tile is one cache line: 8 real rows or 4 complex ones. */
const LINE: usize = 64;

/** Offsets into a vector count its elements; those into the tables count bytes. */
@unmanaged
class Tile {
  length: u32;
  /** For each low word, where its `Element`s end; before the first, where they begin. */
  lowEnds: u32;
  firstRow: u32;
  rowCount: u32;
}

@unmanaged
class Row {
  offset: u32;
  /** Its `Term`s: first those that scale a whole row, then those that weight one, then those that list elements. */
  terms: u32;
  weightedTerms: u32;
  listedTerms: u32;
  termsEnd: u32;
}

/** The row gains (re + i·im) · B · (the row at `source`). */
@unmanaged
class Term {
  re: f64;
  im: f64;
  source: u32;
  /** B's diagonal, or its `Element`s. */
  table: u32;
  tableEnd: u32;
  unused: u32;
}

/** Offsets in bytes within a row or a transposed tile, followed by a scalar. */
@unmanaged
class Element {
  target: u32;
  source: u32;
}

@unmanaged
class SplitProduct {
  tiles: usize;
  rows: usize;
  terms: usize;
  tables: usize;
  complex: bool;
  fusion: Fusion;
  /** Each thread has a transposed tile, and then the sums of its rows, `rowBytes` apart. */
  scratch: usize;
  scratchBytes: u32;
  rowBytes: u32;
  sums: usize;
}

function rowOf(p: SplitProduct, tile: Tile, lane: u32): Row {
  // A tile with too few rows repeats its last.
  return changetype<Row>(p.rows + (tile.firstRow + min(lane, tile.rowCount - 1)) * offsetof<Row>());
}

function transpose<S>(p: SplitProduct, tile: Tile, x: usize, columns: usize): void {
  const bytes = tile.length * sizeof<S>();
  for (let part: u32 = 0; part < 4; part++) {
    let target = columns + (part << 4);
    if (isVector<S>()) {
      const row = x + (rowOf(p, tile, part).offset << 4);
      for (let i: usize = 0; i < bytes; i += 16, target += LINE) v128.store(target, v128.load(row + i));
    } else {
      const even = x + (rowOf(p, tile, 2 * part).offset << 3);
      const odd = x + (rowOf(p, tile, 2 * part + 1).offset << 3);
      for (let i: usize = 0; i < bytes; i += 16, target += 2 * LINE) {
        const a = v128.load(even + i);
        const b = v128.load(odd + i);
        v128.store(target, v128.shuffle<f64>(a, b, 0, 2));
        v128.store(target, v128.shuffle<f64>(a, b, 1, 3), LINE);
      }
    }
  }
}

function storeColumnPart<S>(target: usize, rowBytes: usize, value: v128): usize {
  if (isVector<S>()) {
    v128.store(target, value);
    return target + rowBytes;
  }
  v128.store64_lane(target, value, 0);
  v128.store64_lane(target + rowBytes, value, 1);
  return target + 2 * rowBytes;
}

/** Starts the sums of the tile's rows with the terms of the low half. */
function applyLow<S>(p: SplitProduct, tile: Tile, columns: usize, sums: usize): void {
  const tables = p.tables;
  const rowBytes = p.rowBytes;
  let ends = tables + tile.lowEnds;
  let at = tables + load<u32>(ends - 4);
  for (const sumsEnd = sums + tile.length * sizeof<S>(); sums < sumsEnd; sums += sizeof<S>(), ends += 4) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (const stop = tables + load<u32>(ends); at < stop; at += offsetof<Element>() + sizeof<S>()) {
      const source = columns + changetype<Element>(at).source;
      const value = at + offsetof<Element>();
      sum0 = f64x2.add(sum0, scaled<S>(value, v128.load(source)));
      sum1 = f64x2.add(sum1, scaled<S>(value, v128.load(source, 16)));
      sum2 = f64x2.add(sum2, scaled<S>(value, v128.load(source, 32)));
      sum3 = f64x2.add(sum3, scaled<S>(value, v128.load(source, 48)));
    }
    const second = storeColumnPart<S>(sums, rowBytes, sum0);
    const third = storeColumnPart<S>(second, rowBytes, sum1);
    storeColumnPart<S>(storeColumnPart<S>(third, rowBytes, sum2), rowBytes, sum3);
  }
}

/** Two real numbers or one complex number of the diagonal at `weights`, times as much of x. */
function weighted<S>(weights: usize, x: v128): v128 {
  return isVector<S>() ? scaled<S>(weights, x) : f64x2.mul(v128.load(weights), x);
}

/**
 * Adds the terms on whole rows, and finishes the row; returns its share of Re⟨x|y⟩. The source rows and y are all read side
 * by side, a line at a time, so that their cache misses overlap.
 */
function finishRow<S>(p: SplitProduct, row: Row, j: u32, sums: usize, bytes: usize): f64 {
  const fusion = p.fusion;
  const x = addressAt(fusion.xs, j);
  const offset = row.offset * sizeof<S>();
  const own = x + offset;
  const y = addressAt(fusion.ys, j) + offset;
  const old = fusion.c == 0 ? own : y;
  const a = f64x2.splat(fusion.a);
  const b = f64x2.splat(fusion.b);
  const c = f64x2.splat(fusion.c);
  let overlap = f64x2.splat(0);
  const first = p.terms + row.terms;
  const middle = p.terms + row.weightedTerms;
  const stop = p.terms + row.listedTerms;
  const tables = p.tables;
  for (let i: usize = 0; i < bytes; i += LINE) {
    let sum0 = v128.load(sums + i);
    let sum1 = v128.load(sums + i, 16);
    let sum2 = v128.load(sums + i, 32);
    let sum3 = v128.load(sums + i, 48);
    let at = first;
    for (; at < middle; at += offsetof<Term>()) {
      const source = x + changetype<Term>(at).source * sizeof<S>() + i;
      sum0 = f64x2.add(sum0, scaled<S>(at, v128.load(source)));
      sum1 = f64x2.add(sum1, scaled<S>(at, v128.load(source, 16)));
      sum2 = f64x2.add(sum2, scaled<S>(at, v128.load(source, 32)));
      sum3 = f64x2.add(sum3, scaled<S>(at, v128.load(source, 48)));
    }
    for (; at < stop; at += offsetof<Term>()) {
      const source = x + changetype<Term>(at).source * sizeof<S>() + i;
      const weights = tables + changetype<Term>(at).table + i;
      sum0 = f64x2.add(sum0, scaled<S>(at, weighted<S>(weights, v128.load(source))));
      sum1 = f64x2.add(sum1, scaled<S>(at, weighted<S>(weights + 16, v128.load(source, 16))));
      sum2 = f64x2.add(sum2, scaled<S>(at, weighted<S>(weights + 32, v128.load(source, 32))));
      sum3 = f64x2.add(sum3, scaled<S>(at, weighted<S>(weights + 48, v128.load(source, 48))));
    }
    if (i + LINE > bytes) {
      // The last line runs past the row, so it goes through the scratch.
      v128.store(sums + i, sum0);
      v128.store(sums + i, sum1, 16);
      v128.store(sums + i, sum2, 32);
      v128.store(sums + i, sum3, 48);
      return laneSum(overlap) + finish(fusion, j, sums + i, offset + i, bytes - i);
    }
    sum0 = finishPair(sum0, own + i, y + i, old + i, a, b, c);
    sum1 = finishPair(sum1, own + i + 16, y + i + 16, old + i + 16, a, b, c);
    sum2 = finishPair(sum2, own + i + 32, y + i + 32, old + i + 32, a, b, c);
    sum3 = finishPair(sum3, own + i + 48, y + i + 48, old + i + 48, a, b, c);
    overlap = f64x2.add(overlap, f64x2.add(f64x2.add(sum0, sum1), f64x2.add(sum2, sum3)));
  }
  return laneSum(overlap);
}

function addElements<S>(p: SplitProduct, term: Term, x: usize, sums: usize): void {
  const source = x + term.source * sizeof<S>();
  const re = term.re;
  const im = f64x2.splat(term.im);
  const stop = p.tables + term.tableEnd;
  for (let at = p.tables + term.table; at < stop; at += offsetof<Element>() + sizeof<S>()) {
    const element = changetype<Element>(at);
    const target = sums + element.target;
    if (isVector<S>()) {
      const part = scaled<S>(at + offsetof<Element>(), v128.load(source + element.source));
      v128.store(target, multiplyAdd(multiplyAdd(v128.load(target), f64x2.splat(re), part), im, timesI(part)));
    } else addTo(target, re * load<f64>(at, offsetof<Element>()) * load<f64>(source + element.source));
  }
}

function multiplyTile<S>(p: SplitProduct, tile: Tile, j: u32, columns: usize): f64 {
  const x = addressAt(p.fusion.xs, j);
  const bytes = tile.length * sizeof<S>();
  let sums = columns + (p.scratchBytes >> 1);
  let overlap: f64 = 0;
  transpose<S>(p, tile, x, columns);
  applyLow<S>(p, tile, columns, sums);
  for (let lane: u32 = 0; lane < tile.rowCount; lane++, sums += p.rowBytes) {
    const row = rowOf(p, tile, lane);
    for (let at = row.listedTerms; at < row.termsEnd; at += offsetof<Term>()) {
      addElements<S>(p, changetype<Term>(p.terms + at), x, sums);
    }
    overlap += finishRow<S>(p, row, j, sums, bytes);
  }
  return overlap;
}

/** The fused product on a range of tiles. */
export function splitProduct(p: SplitProduct, begin: u32, end: u32, chunk: u32, thread: u32): f64 {
  const columns = p.scratch + thread * p.scratchBytes;
  for (let j: u32 = 0; j < p.fusion.count; j++) {
    for (let index = begin; index < end; index++) {
      const tile = changetype<Tile>(p.tiles + index * offsetof<Tile>());
      const overlap = p.complex ? multiplyTile<v128>(p, tile, j, columns) : multiplyTile<f64>(p, tile, j, columns);
      addTo(p.sums + ((chunk * p.fusion.count + j) << 3), overlap);
    }
  }
  return 0;
}
