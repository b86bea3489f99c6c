// The terms of a split product that lie within the low half. They do the same to every row of a class, so they act on a tile
// of such rows a, b, ..., h at once. The tile is transposed first, so that one SIMD operation serves several rows.
//
//   scratch   │ sums: 8 rows of a section │ a₀ b₀ ... h₀ │ a₁ b₁ ... h₁ │ ...         each column is one cache line
//   column    │ Column │ diagonal │ source: u32, for each element that is 1 │ value, source: u32, for each other │
import { laneSum, multiplyAdd, scaled } from "../simd";
import { Fusion } from "./fusion";

const LINE: usize = 64;
/** A tile is finished in sections of this many bytes of each row, whose sums stay in the first cache. */
const SECTION: usize = 1024;
/** The extra line keeps the rows of a section out of each other's cache sets. */
const SECTION_ROW: usize = SECTION + LINE;
export const ROW_OFFSETS_BYTES: u32 = 8 * 4;

/** The offsets of 8 real rows or 4 complex ones follow. If it has fewer, the last is repeated. */
@unmanaged
export class Tile {
  /** Of one row. */
  bytes: u32;
  rowCount: u32;
  /** Where its `Column`s begin in the tables. */
  columns: u32;
}

/** Within a section the columns are sorted by their numbers of elements, so that the loops over those are predictable. */
@unmanaged
class Column {
  /** The offset within a row of the section. */
  target: u32;
  /** Where the two lists end, counted from the column. */
  unitsEnd: u32;
  end: u32;
}

function rowOffset(tile: Tile, lane: u32): usize {
  return load<u32>(changetype<usize>(tile) + (lane << 2), offsetof<Tile>());
}

function transpose<S>(tile: Tile, x: usize, target: usize): void {
  const row0 = rowOffset(tile, 0);
  const row1 = rowOffset(tile, 1);
  const row2 = rowOffset(tile, 2);
  const row3 = rowOffset(tile, 3);
  for (const stop = x + tile.bytes; x < stop; x += 16, target += (16 / sizeof<S>()) * LINE) {
    if (isVector<S>()) {
      v128.store(target, v128.load(x + row0));
      v128.store(target, v128.load(x + row1), 16);
      v128.store(target, v128.load(x + row2), 32);
      v128.store(target, v128.load(x + row3), 48);
    } else {
      transposePair(x + row0, x + row1, target);
      transposePair(x + row2, x + row3, target + 16);
      transposePair(x + rowOffset(tile, 4), x + rowOffset(tile, 5), target + 32);
      transposePair(x + rowOffset(tile, 6), x + rowOffset(tile, 7), target + 48);
    }
  }
}

/** Two columns of two real rows. */
function transposePair(first: usize, second: usize, target: usize): void {
  const a = v128.load(first);
  const b = v128.load(second);
  v128.store(target, v128.shuffle<f64>(a, b, 0, 2));
  v128.store(target, v128.shuffle<f64>(a, b, 1, 3), LINE);
}

/** Sums `count` columns into the rows of a section, whose first column is `own`; returns where the next begins. */
function sumColumns<S>(at: usize, count: u32, transposed: usize, own: usize, section: usize): usize {
  for (; count > 0; count--) {
    const column = changetype<Column>(at);
    const unitsEnd = at + column.unitsEnd;
    const end = at + column.end;
    const target = section + column.target;
    const diagonal = own + column.target * (LINE / sizeof<S>());
    at += offsetof<Column>();
    let sum0 = scaled<S>(at, v128.load(diagonal));
    let sum1 = scaled<S>(at, v128.load(diagonal, 16));
    let sum2 = scaled<S>(at, v128.load(diagonal, 32));
    let sum3 = scaled<S>(at, v128.load(diagonal, 48));
    for (at += sizeof<S>(); at + 4 < unitsEnd; at += 8) {
      const first = transposed + load<u32>(at);
      const second = transposed + load<u32>(at, 4);
      sum0 = f64x2.add(sum0, f64x2.add(v128.load(first), v128.load(second)));
      sum1 = f64x2.add(sum1, f64x2.add(v128.load(first, 16), v128.load(second, 16)));
      sum2 = f64x2.add(sum2, f64x2.add(v128.load(first, 32), v128.load(second, 32)));
      sum3 = f64x2.add(sum3, f64x2.add(v128.load(first, 48), v128.load(second, 48)));
    }
    if (at < unitsEnd) {
      const last = transposed + load<u32>(at);
      sum0 = f64x2.add(sum0, v128.load(last));
      sum1 = f64x2.add(sum1, v128.load(last, 16));
      sum2 = f64x2.add(sum2, v128.load(last, 32));
      sum3 = f64x2.add(sum3, v128.load(last, 48));
    }
    for (at = unitsEnd; at < end; at += 4 + sizeof<S>()) {
      const source = transposed + load<u32>(at, sizeof<S>());
      sum0 = f64x2.add(sum0, scaled<S>(at, v128.load(source)));
      sum1 = f64x2.add(sum1, scaled<S>(at, v128.load(source, 16)));
      sum2 = f64x2.add(sum2, scaled<S>(at, v128.load(source, 32)));
      sum3 = f64x2.add(sum3, scaled<S>(at, v128.load(source, 48)));
    }
    if (isVector<S>()) {
      v128.store(target, sum0);
      v128.store(target, sum1, SECTION_ROW);
      v128.store(target, sum2, 2 * SECTION_ROW);
      v128.store(target, sum3, 3 * SECTION_ROW);
    } else {
      v128.store64_lane(target, sum0, 0);
      v128.store64_lane(target, sum0, 1, SECTION_ROW);
      v128.store64_lane(target, sum1, 0, 2 * SECTION_ROW);
      v128.store64_lane(target, sum1, 1, 3 * SECTION_ROW);
      v128.store64_lane(target, sum2, 0, 4 * SECTION_ROW);
      v128.store64_lane(target, sum2, 1, 5 * SECTION_ROW);
      v128.store64_lane(target, sum3, 0, 6 * SECTION_ROW);
      v128.store64_lane(target, sum3, 1, 7 * SECTION_ROW);
    }
  }
  return at;
}

/** y ← y + a·sums + b·x; returns Re⟨x|y⟩. */
function addSectionRow(a: f64, b: f64, sums: usize, x: usize, y: usize, bytes: usize): f64 {
  const factor = f64x2.splat(a);
  const shift = f64x2.splat(b);
  let even = f64x2.splat(0);
  let odd = even;
  const stop = y + bytes;
  for (; y + 32 <= stop; sums += 32, x += 32, y += 32) {
    const x0 = v128.load(x);
    const x1 = v128.load(x, 16);
    const first = multiplyAdd(multiplyAdd(v128.load(y), factor, v128.load(sums)), shift, x0);
    const second = multiplyAdd(multiplyAdd(v128.load(y, 16), factor, v128.load(sums, 16)), shift, x1);
    v128.store(y, first);
    v128.store(y, second, 16);
    even = multiplyAdd(even, first, x0);
    odd = multiplyAdd(odd, second, x1);
  }
  let overlap = laneSum(f64x2.add(even, odd));
  for (; y < stop; sums += 8, x += 8, y += 8) {
    const next = load<f64>(y) + a * load<f64>(sums) + b * load<f64>(x);
    store<f64>(y, next);
    overlap += next * load<f64>(x);
  }
  return overlap;
}

/** Adds a·H_low x + b·x to the tile's rows of y; returns their share of Re⟨x|y⟩. */
export function finishTile<S>(tile: Tile, tables: usize, fusion: Fusion, x: usize, y: usize, scratch: usize): f64 {
  const transposed = scratch + 8 * SECTION_ROW;
  transpose<S>(tile, x, transposed);
  let column = tables + tile.columns;
  let overlap: f64 = 0;
  for (let done: usize = 0; done < tile.bytes; done += SECTION) {
    const bytes = min(SECTION, tile.bytes - done);
    column = sumColumns<S>(column, bytes / sizeof<S>(), transposed, transposed + done * (LINE / sizeof<S>()), scratch);
    for (let lane: u32 = 0; lane < tile.rowCount; lane++) {
      const offset = rowOffset(tile, lane) + done;
      overlap += addSectionRow(fusion.a, fusion.b, scratch + lane * SECTION_ROW, x + offset, y + offset, bytes);
    }
  }
  return overlap;
}
