// The product with a matrix in packed slices. A slice that is not stored is built when it is needed, to the same bits.
// Four rows advance together: their gathers overlap, and the loop ends once for all four.
import { addressAt, addTo, multiplyAdd, timesI } from "../simd";
import { diagonalOfSlice, listBand, slicesOfBand, sortBand } from "./bands";
import { Fusion, finish } from "./fusion";
import { buildSlice, codeAt, columnAt, diagonalAt, entriesAt, orderAt, Packing, scratchOf } from "./packing";
import { rowsOfSlice } from "./slices";
import { sweepBand } from "./sweep";

@unmanaged
class PackedProduct {
  packing: Packing;
  /** The address of each slice or band, or 0 if it is not stored. */
  parts: usize;
  /** The scalar that each code stands for. */
  values: usize;
  /** The factor of a row, by its class. */
  rowScales: usize;
  complex: bool;
  fusion: Fusion;
  sums: usize;
}

/** The off-diagonal sum of each row of a real slice. */
function gatherReal<E>(p: PackedProduct, slice: usize, x: usize, out: usize): void {
  const values = p.values;
  const bits = p.packing.columnBits;
  const mask = u32((u64(1) << bits) - 1);
  const size = sizeof<E>();
  let at = entriesAt(p.packing, slice);
  for (let quad: u32 = 0; quad < p.packing.sliceRows; quad += 4) {
    let sum0: f64 = 0;
    let sum1: f64 = 0;
    let sum2: f64 = 0;
    let sum3: f64 = 0;
    for (const stop = at + load<u32>(slice + quad) * 4 * size; at < stop; at += 4 * size) {
      sum0 += load<f64>(values + (codeAt<E>(at, bits) << 3)) * load<f64>(x + (columnAt<E>(at, mask) << 3));
      const at1 = at + size;
      sum1 += load<f64>(values + (codeAt<E>(at1, bits) << 3)) * load<f64>(x + (columnAt<E>(at1, mask) << 3));
      const at2 = at + 2 * size;
      sum2 += load<f64>(values + (codeAt<E>(at2, bits) << 3)) * load<f64>(x + (columnAt<E>(at2, mask) << 3));
      const at3 = at + 3 * size;
      sum3 += load<f64>(values + (codeAt<E>(at3, bits) << 3)) * load<f64>(x + (columnAt<E>(at3, mask) << 3));
    }
    const rows = load<u32>(orderAt(p.packing, slice) + quad);
    store<f64>(out + ((rows & 255) << 3), sum0);
    store<f64>(out + (((rows >> 8) & 255) << 3), sum1);
    store<f64>(out + (((rows >> 16) & 255) << 3), sum2);
    store<f64>(out + ((rows >> 24) << 3), sum3);
  }
}

/** The same for a complex one. The real and imaginary parts of the values have sums of their own until the row ends. */
function gatherComplex<E>(p: PackedProduct, slice: usize, x: usize, out: usize): void {
  const values = p.values;
  const bits = p.packing.columnBits;
  const mask = u32((u64(1) << bits) - 1);
  const size = sizeof<E>();
  let at = entriesAt(p.packing, slice);
  for (let quad: u32 = 0; quad < p.packing.sliceRows; quad += 4) {
    let re0 = f64x2.splat(0);
    let re1 = re0;
    let re2 = re0;
    let re3 = re0;
    let im0 = re0;
    let im1 = re0;
    let im2 = re0;
    let im3 = re0;
    for (const stop = at + load<u32>(slice + quad) * 4 * size; at < stop; at += 4 * size) {
      let value = values + (codeAt<E>(at, bits) << 4);
      let source = v128.load(x + (columnAt<E>(at, mask) << 4));
      re0 = multiplyAdd(re0, v128.load64_splat(value), source);
      im0 = multiplyAdd(im0, v128.load64_splat(value, 8), source);
      value = values + (codeAt<E>(at + size, bits) << 4);
      source = v128.load(x + (columnAt<E>(at + size, mask) << 4));
      re1 = multiplyAdd(re1, v128.load64_splat(value), source);
      im1 = multiplyAdd(im1, v128.load64_splat(value, 8), source);
      value = values + (codeAt<E>(at + 2 * size, bits) << 4);
      source = v128.load(x + (columnAt<E>(at + 2 * size, mask) << 4));
      re2 = multiplyAdd(re2, v128.load64_splat(value), source);
      im2 = multiplyAdd(im2, v128.load64_splat(value, 8), source);
      value = values + (codeAt<E>(at + 3 * size, bits) << 4);
      source = v128.load(x + (columnAt<E>(at + 3 * size, mask) << 4));
      re3 = multiplyAdd(re3, v128.load64_splat(value), source);
      im3 = multiplyAdd(im3, v128.load64_splat(value, 8), source);
    }
    const rows = load<u32>(orderAt(p.packing, slice) + quad);
    v128.store(out + ((rows & 255) << 4), f64x2.add(re0, timesI(im0)));
    v128.store(out + (((rows >> 8) & 255) << 4), f64x2.add(re1, timesI(im1)));
    v128.store(out + (((rows >> 16) & 255) << 4), f64x2.add(re2, timesI(im2)));
    v128.store(out + ((rows >> 24) << 4), f64x2.add(re3, timesI(im3)));
  }
}

/** Scales the sums of a slice's rows, adds the diagonal, and finishes that part of vector j. */
function finishSlice<S>(p: PackedProduct, index: u32, j: u32, diagonal: usize, out: usize): f64 {
  const generator = p.packing.generator;
  const first = index * generator.sliceRows;
  const rows = rowsOfSlice(generator, index);
  const classes = generator.rows.classes + first;
  const scales = p.rowScales;
  // Between two spaces the diagonal is zero, and x may be shorter than y.
  const own = p.fusion.square ? addressAt(p.fusion.xs, j) + first * sizeof<S>() : out;
  for (let row: u32 = 0; row < rows; row++) {
    const scale = scales + (u32(load<u8>(classes + row)) << 3);
    const at = row * sizeof<S>();
    if (isVector<S>()) {
      const scaled = f64x2.mul(v128.load64_splat(scale), v128.load(out + at));
      v128.store(out + at, multiplyAdd(scaled, v128.load64_splat(diagonal + (row << 3)), v128.load(own + at)));
    } else
      store<f64>(out + at, load<f64>(scale) * load<f64>(out + at) + load<f64>(diagonal + at) * load<f64>(own + at));
  }
  return finish(p.fusion, j, out, first * sizeof<S>(), rows * sizeof<S>());
}

function finishAny(p: PackedProduct, index: u32, j: u32, diagonal: usize, out: usize): f64 {
  return p.complex ? finishSlice<v128>(p, index, j, diagonal, out) : finishSlice<f64>(p, index, j, diagonal, out);
}

/** The fused product on a range of slices. */
export function packedProduct(p: PackedProduct, begin: u32, end: u32, chunk: u32, thread: u32): f64 {
  const wide = p.packing.columnBits == 32;
  const scratch = scratchOf(p.packing, thread);
  const out = scratch + p.packing.spareAt;
  for (let index = begin; index < end; index++) {
    let slice = addressAt(p.parts, index);
    if (!slice) {
      buildSlice(p.packing, index, thread);
      slice = scratch;
    }
    for (let j: u32 = 0; j < p.fusion.count; j++) {
      const x = addressAt(p.fusion.xs, j);
      if (p.complex && wide) gatherComplex<u64>(p, slice, x, out);
      else if (p.complex) gatherComplex<u32>(p, slice, x, out);
      else if (wide) gatherReal<u64>(p, slice, x, out);
      else gatherReal<u32>(p, slice, x, out);
      addTo(p.sums + ((chunk * p.fusion.count + j) << 3), finishAny(p, index, j, diagonalAt(p.packing, slice), out));
    }
  }
  return 0;
}

/** The same on a range of bands. Each slice has a sum of its own, so that the height of the bands changes no bit. */
export function tiledProduct(p: PackedProduct, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const packing = p.packing;
  const scratch = scratchOf(packing, thread);
  const out = scratch + packing.spareAt;
  const sliceBytes = packing.sliceRows << (p.complex ? 4 : 3);
  for (let index = begin; index < end; index++) {
    let band = addressAt(p.parts, index);
    const count = slicesOfBand(packing, index);
    if (!band) {
      listBand(packing, index, thread);
      sortBand(packing, scratch, scratch);
      band = scratch;
    }
    for (let j: u32 = 0; j < p.fusion.count; j++) {
      memory.fill(out, 0, count * sliceBytes);
      const x = addressAt(p.fusion.xs, j);
      if (p.complex) sweepBand<v128>(packing, band, p.values, x, out, scratch + packing.countsAt);
      else sweepBand<f64>(packing, band, p.values, x, out, scratch + packing.countsAt);
      for (let k: u32 = 0; k < count; k++) {
        const slice = index * packing.bandSlices + k;
        const diagonal = diagonalOfSlice(packing, band, index, k, scratch);
        const overlap = finishAny(p, slice, j, diagonal, out + k * sliceBytes);
        store<f64>(p.sums + ((slice * p.fusion.count + j) << 3), overlap);
      }
    }
  }
  return 0;
}
