// Writes generated rows out as lists of (column, value), for users who want the matrix itself.
import { Generator } from "./generator";
import { CODE_AT, diagonalOf, generateRows, PAIR_BYTES, rowsOfSlice } from "./slices";

@unmanaged
class Unpacking {
  generator: Generator;
  firstSlice: u32;
  /** Complex, whatever the matrix. */
  values: usize;
  rowScales: usize;
  /** Each row of the range has a length, and room for one entry more than the longest row. */
  lengths: usize;
  columns: usize;
  data: usize;
}

/** Adds a value to the row that has `length` entries from `first`, keeping its columns sorted. Returns the new length. */
function insert(p: Unpacking, first: u32, length: u32, column: u32, value: v128): u32 {
  const columns = p.columns + (first << 2);
  const data = p.data + (first << 4);
  let place = length;
  while (place > 0 && load<u32>(columns + (place << 2) - 4) >= column) place--;
  const at = data + (place << 4);
  const isNew = place == length || load<u32>(columns + (place << 2)) != column;
  if (isNew) {
    memory.copy(columns + (place << 2) + 4, columns + (place << 2), (length - place) << 2);
    memory.copy(at + 16, at, (length - place) << 4);
    store<u32>(columns + (place << 2), column);
    v128.store(at, value);
    return length + 1;
  }
  // What is left when phases cancel is rounding.
  const sum = f64x2.add(v128.load(at), value);
  const size = f64x2.abs(value);
  const rounding = 64 * f64.EPSILON * (f64x2.extract_lane(size, 0) + f64x2.extract_lane(size, 1));
  v128.store(at, v128.and(sum, f64x2.gt(f64x2.abs(sum), f64x2.splat(rounding))));
  return length;
}

export function unpackSlices(p: Unpacking, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const generator = p.generator;
  for (let index = p.firstSlice + begin; index < p.firstSlice + end; index++) {
    const rowEnds = generateRows(generator, index, thread);
    let pair = load<usize>(rowEnds - 4);
    for (let local: u32 = 0; local < rowsOfSlice(generator, index); local++) {
      const row = index * generator.sliceRows + local;
      const slot = row - p.firstSlice * generator.sliceRows;
      const first = slot * (generator.longestRow + 1);
      const scale = v128.load64_splat(p.rowScales + (u32(load<u8>(generator.rows.classes + row)) << 3));
      let length = insert(p, first, 0, row, v128.load64_zero(diagonalOf(generator, thread) + (local << 3)));
      for (const stop = load<usize>(rowEnds + (local << 2)); pair < stop; pair += PAIR_BYTES) {
        const value = f64x2.mul(scale, v128.load(p.values + (load<u32>(pair, CODE_AT) << 4)));
        length = insert(p, first, length, load<u32>(pair), value);
      }
      store<u32>(p.lengths + (slot << 2), length);
    }
  }
  return 0;
}
