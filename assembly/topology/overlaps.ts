// Small complex matrices, stored by columns, that compare the states at two momenta.
import { addMultiple, clear, times } from "../dense/scalars";
import { conjugate, laneSum, multiplyAdd, swapLanes } from "../simd";

const MAX_POLAR_STEPS = 60;

function squaredModulus(z: v128): f64 {
  return laneSum(f64x2.mul(z, z));
}

/** out ← a†b, for two matrices of `rows` × `columns`. */
export function adjointProduct(out: usize, a: usize, b: usize, rows: u32, columns: u32): void {
  const bytes: usize = rows << 4;
  for (let j: u32 = 0; j < columns; j++) {
    for (let i: u32 = 0; i < columns; i++) {
      let straight = f64x2.splat(0);
      let crossed = f64x2.splat(0);
      for (let at: usize = 0; at < bytes; at += 16) {
        const x = v128.load(a + i * bytes + at);
        const y = v128.load(b + j * bytes + at);
        straight = multiplyAdd(straight, x, y);
        crossed = multiplyAdd(crossed, x, swapLanes(y));
      }
      v128.store(out + ((i + j * columns) << 4), f64x2(laneSum(straight), laneSum(conjugate(crossed))));
    }
  }
}

/** out ← ab, for two square matrices. */
export function squareProduct(out: usize, a: usize, b: usize, size: u32): void {
  const bytes: usize = size << 4;
  clear(out, size * bytes);
  for (let j: u32 = 0; j < size; j++) {
    for (let i: u32 = 0; i < size; i++)
      addMultiple<v128>(out + j * bytes, v128.load(b + j * bytes + (i << 4)), a + i * bytes, bytes);
  }
}

/** By elimination with pivoting, which destroys the matrix. */
export function determinant(matrix: usize, size: u32): v128 {
  const bytes: usize = size << 4;
  let product = f64x2(1, 0);
  for (let j: u32 = 0; j < size; j++) {
    const corner = matrix + j * (bytes + 16);
    const rest = bytes - (j << 4);
    const end = corner + (size - j) * bytes;
    let best = corner;
    for (let other = corner + bytes; other < end; other += bytes)
      if (squaredModulus(v128.load(other)) > squaredModulus(v128.load(best))) best = other;
    if (best !== corner) {
      product = f64x2.neg(product);
      for (let at: usize = 0; at < rest; at += 16) {
        const kept = v128.load(corner + at);
        v128.store(corner + at, v128.load(best + at));
        v128.store(best + at, kept);
      }
    }
    const pivot = v128.load(corner);
    if (squaredModulus(pivot) < f64.MIN_NORMAL_VALUE) return f64x2.splat(0);
    product = times<v128>(product, pivot);
    const factor = f64x2.div(conjugate(pivot), f64x2.splat(-squaredModulus(pivot)));
    for (let other = corner + bytes; other < end; other += bytes)
      addMultiple<v128>(other, times<v128>(factor, v128.load(other)), corner, rest);
  }
  return product;
}

/**
 * Replaces a matrix with singular values in (0, 1] by the nearest unitary one, through X ← X(3 − X†X)/2.
 * `scratch` holds two such matrices.
 */
export function makeUnitary(matrix: usize, size: u32, scratch: usize): void {
  const bytes: usize = (size * size) << 4;
  for (let step = 0; step < MAX_POLAR_STEPS; step++) {
    adjointProduct(scratch, matrix, matrix, size, size);
    let defect: f64 = 0;
    for (let at: usize = 0; at < bytes; at += (size + 1) << 4) {
      store<f64>(scratch + at, load<f64>(scratch + at) - 1);
      defect = max(defect, abs(load<f64>(scratch + at)));
    }
    squareProduct(scratch + bytes, matrix, scratch, size);
    addMultiple<f64>(matrix, f64x2(-0.5, 0), scratch + bytes, bytes);
    // Each step squares the defect.
    if (defect < 1e-9) return;
  }
}
