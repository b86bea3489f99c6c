// The matrix product. A chunk is a tile of the target: its rows of the left factor are packed for the second cache,
// four columns of the right one for the first, and 4 × 4 sums are held in registers. Every entry is summed in the same
// order whatever the tiles are.
import { multiplyAdd } from "../simd";
import { Factor, packComplexColumns, packComplexRows, packReal } from "./packing";

/** Real terms of the sum in one pass. bindings/multiply.ts sizes the scratch space from it. */
const DEPTH: u32 = 256;
/** A cache line more than a sliver needs, so that slivers do not compete for the same sets of the cache. */
const SLIVER_BYTES: u32 = 32 * DEPTH + 64;

@unmanaged
class MatrixProduct {
  target: usize;
  /** Bytes from one column of the target to the next. */
  stride: u32;
  left: Factor;
  right: Factor;
  /** If `left` is Hermitian, its adjoint, which supplies what lies above the 4 × 4 blocks on the diagonal. Or else `left`. */
  mirror: Factor;
  /** In doubles, as is `tileRows`: twice the entries of a complex column. */
  rows: u32;
  columns: u32;
  depth: u32;
  tileRows: u32;
  tileColumns: u32;
  scale: f64;
  add: bool;
  lowerOnly: bool;
  scratch: usize;
  scratchPerThread: u32;
}

function storeColumn(at: usize, upper: v128, lower: v128, scale: v128, add: bool): void {
  v128.store(at, multiplyAdd(add ? v128.load(at) : f64x2.splat(0), scale, upper));
  v128.store(at, multiplyAdd(add ? v128.load(at, 16) : f64x2.splat(0), scale, lower), 16);
}

/** The 4 × 4 product of two slivers. */
function multiplySlivers(a: usize, b: usize, bytes: u32, target: usize, stride: u32, scale: f64, add: bool): void {
  let upper0 = f64x2.splat(0);
  let upper1 = upper0;
  let upper2 = upper0;
  let upper3 = upper0;
  let lower0 = upper0;
  let lower1 = upper0;
  let lower2 = upper0;
  let lower3 = upper0;
  const stop = a + bytes;
  do {
    const upper = v128.load(a);
    const lower = v128.load(a, 16);
    const b0 = v128.load64_splat(b);
    upper0 = multiplyAdd(upper0, upper, b0);
    lower0 = multiplyAdd(lower0, lower, b0);
    const b1 = v128.load64_splat(b, 8);
    upper1 = multiplyAdd(upper1, upper, b1);
    lower1 = multiplyAdd(lower1, lower, b1);
    const b2 = v128.load64_splat(b, 16);
    upper2 = multiplyAdd(upper2, upper, b2);
    lower2 = multiplyAdd(lower2, lower, b2);
    const b3 = v128.load64_splat(b, 24);
    upper3 = multiplyAdd(upper3, upper, b3);
    lower3 = multiplyAdd(lower3, lower, b3);
    a += 32;
    b += 32;
  } while (a != stop);
  const scales = f64x2.splat(scale);
  storeColumn(target, upper0, lower0, scales, add);
  storeColumn(target + stride, upper1, lower1, scales, add);
  storeColumn(target + 2 * stride, upper2, lower2, scales, add);
  storeColumn(target + 3 * stride, upper3, lower3, scales, add);
}

function storeCorner(target: usize, stride: u32, square: usize, rows: u32, columns: u32, add: bool): void {
  for (let j: u32 = 0; j < columns; j++, target += stride, square += 32) {
    for (let at: u32 = 0; at < rows << 3; at += 8)
      store<f64>(target + at, (add ? load<f64>(target + at) : 0) + load<f64>(square + at));
  }
}

/** Packs the entries that `left`, which is p.left or p.mirror, supplies. */
function packLeft(p: MatrixProduct, left: Factor, to: usize, top: u32, bottom: u32, first: u32, depth: u32): void {
  const doubled = p.right.complex;
  const complex = left.complex || doubled;
  const isHermitian = p.mirror != p.left;
  const isMirror = left != p.left;
  // Where columns are contiguous, a few at a time are read from end to end.
  const group = left.lineStep < left.depthStep ? 8 : depth;
  for (let k = first; k < first + depth; k += group) {
    const groupEnd = min(k + group, first + depth);
    for (let row = top, sliver = to; row < bottom; row += 4, sliver += SLIVER_BYTES) {
      const line = row >> u32(complex);
      const border = isHermitian ? (line | 3) + 1 : groupEnd;
      const begin = isMirror ? max(k, border) : k;
      const end = isMirror ? groupEnd : min(groupEnd, border);
      if (begin >= end) continue;
      const from = left.data + line * left.lineStep + begin * left.depthStep;
      const at = sliver + (begin - first) * (doubled ? 64 : 32);
      if (complex) packComplexRows(at, from, left, (bottom - row) >> 1, end - begin, doubled);
      else packReal(at, from, left, bottom - row, end - begin);
    }
  }
}

function multiplyTile(p: MatrixProduct, top: u32, firstColumn: u32, scratch: usize): void {
  const right = p.right;
  const stride = p.stride;
  const rowShift = u32(p.left.complex || right.complex);
  const depthShift = u32(right.complex);
  const bottom = min(p.rows, top + p.tileRows);
  const endColumn = min(min(p.columns, firstColumn + p.tileColumns), p.lowerOnly ? bottom >> rowShift : p.columns);
  if (endColumn <= firstColumn) return;
  const square = scratch;
  const sliver = square + 128;
  const slivers = sliver + SLIVER_BYTES;
  for (let first: u32 = 0; first < p.depth; first += DEPTH >> depthShift) {
    const depth = min(DEPTH >> depthShift, p.depth - first);
    const bytes = depth << (5 + depthShift);
    const add = p.add || first > 0;
    packLeft(p, p.left, slivers, top, bottom, first, depth);
    if (p.mirror != p.left) packLeft(p, p.mirror, slivers, top, bottom, first, depth);
    for (let column = firstColumn; column < endColumn; column += 4) {
      const columns = min<u32>(4, endColumn - column);
      const from = right.data + column * right.lineStep + first * right.depthStep;
      if (right.complex) packComplexColumns(sliver, from, right, columns, depth);
      else packReal(sliver, from, right, columns, depth);
      for (let row = p.lowerOnly ? max(top, column << rowShift) : top; row < bottom; row += 4) {
        const target = p.target + column * stride + (row << 3);
        const rows = min<u32>(4, bottom - row);
        const whole = rows + columns == 8;
        const a = slivers + ((row - top) >> 2) * SLIVER_BYTES;
        if (whole) multiplySlivers(a, sliver, bytes, target, stride, p.scale, add);
        else {
          multiplySlivers(a, sliver, bytes, square, 32, p.scale, false);
          storeCorner(target, stride, square, rows, columns, add);
        }
      }
    }
  }
}

/** target ← scale · left · right, or that added to the target, over a range of tiles. */
export function multiplyTiles(p: MatrixProduct, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const down = (p.rows + p.tileRows - 1) / p.tileRows;
  const scratch = p.scratch + thread * p.scratchPerThread;
  for (let tile = begin; tile < end; tile++)
    multiplyTile(p, (tile % down) * p.tileRows, (tile / down) * p.tileColumns, scratch);
  return 0;
}
