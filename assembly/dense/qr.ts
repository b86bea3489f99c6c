// Householder QR of real matrices: rows absorbed into a triangle, column pivoting, and triangular solves.
import { innerProduct } from "../vectors";
import { makeReflector, reflectColumns } from "./householder";
import { addMultiple, doubleAt, indexAt, loadScalar, realPart, setDouble, setIndex } from "./scalars";

@unmanaged
class AbsorbedColumns {
  /** An entry on the triangle's diagonal. Strides are in bytes. */
  corner: usize;
  triangleStride: u32;
  /** The same column of the new rows, from a spare row above them. */
  panel: usize;
  stride: u32;
  rows: u32;
  width: u32;
  taus: usize;
}

/** Clears `width` columns of the new rows against the triangle, and leaves the tails of the reflectors there. */
export function absorbColumns(p: AbsorbedColumns): f64 {
  const bytes: usize = (p.rows + 1) << 3;
  for (let j: u32 = 0; j < p.width; j++) {
    // A reflector touches one row of the triangle, which visits the spare row so that columns are contiguous.
    const row = p.corner + (j << 3);
    for (let k = j; k < p.width; k++) store<f64>(p.panel + k * p.stride, load<f64>(row + k * p.triangleStride));
    const v = p.panel + j * p.stride;
    const tau = p.taus + (j << 3);
    const beta = makeReflector<f64>(v, bytes, tau);
    reflectColumns<f64>(v + p.stride, p.stride, p.width - j - 1, bytes, v, loadScalar<f64>(tau));
    store<f64>(v, beta);
    for (let k = j; k < p.width; k++) store<f64>(row + k * p.triangleStride, load<f64>(p.panel + k * p.stride));
  }
  return 0;
}

@unmanaged
class BlockSum {
  target: usize;
  targetStride: u32;
  source: usize;
  sourceStride: u32;
  rows: u32;
  scale: f64;
}

/** target ← target + scale · source on a range of columns. */
export function addBlock(p: BlockSum, begin: u32, end: u32): f64 {
  for (let j = begin; j < end; j++)
    addMultiple<f64>(p.target + j * p.targetStride, f64x2(p.scale, 0), p.source + j * p.sourceStride, p.rows << 3);
  return 0;
}

@unmanaged
class PivotStep {
  /** `size` rows. Columns past the first `size` are reflected, but never chosen. */
  matrix: usize;
  size: u32;
  step: u32;
  /** The squared norm of each column from row `step` down. */
  norms: usize;
  order: usize;
  /** τ, then the reflector. */
  reflector: usize;
}

/** Brings the longest remaining column to place `step`, clears it below the diagonal, and returns its length. */
export function pivotColumns(p: PivotStep): f64 {
  const step = p.step;
  const stride: usize = p.size << 3;
  let best = step;
  for (let j = step + 1; j < p.size; j++) if (doubleAt(p.norms, j) > doubleAt(p.norms, best)) best = j;
  const column = p.matrix + step * stride;
  const other = p.matrix + best * stride;
  for (let i: u32 = 0; i < p.size; i++) {
    const entry = doubleAt(other, i);
    setDouble(other, i, doubleAt(column, i));
    setDouble(column, i, i < step ? entry : 0);
    if (i >= step) setDouble(p.reflector, 1 + i - step, entry);
  }
  const chosen = indexAt(p.order, best);
  setIndex(p.order, best, indexAt(p.order, step));
  setIndex(p.order, step, chosen);
  const beta = makeReflector<f64>(p.reflector + 8, (p.size - step) << 3, p.reflector);
  setDouble(column, step, beta);
  return abs(beta);
}

/** Reflects a range of the columns after `step`. Their norms are summed afresh, as updating them would cancel. */
export function reflectRest(p: PivotStep, begin: u32, end: u32): f64 {
  const bytes: usize = (p.size - p.step) << 3;
  for (let j = p.step + 1 + begin; j < p.step + 1 + end; j++) {
    const column = p.matrix + ((j * p.size + p.step) << 3);
    reflectColumns<f64>(column, 0, 1, bytes, p.reflector + 8, loadScalar<f64>(p.reflector));
    setDouble(p.norms, j, realPart(innerProduct<f64>(column + 8, column + 8, bytes - 8)));
  }
  return 0;
}

@unmanaged
class TriangularSystem {
  triangle: usize;
  size: u32;
  transposed: bool;
  x: usize;
}

/** x ← R⁻¹ x, or R⁻ᵀ x, for an upper triangle R. */
export function solveTriangle(p: TriangularSystem): f64 {
  for (let i: u32 = 0; i < p.size; i++) {
    const j = p.transposed ? i : p.size - 1 - i;
    const column = p.triangle + ((j * p.size) << 3);
    const known = p.transposed ? realPart(innerProduct<f64>(column, p.x, j << 3)) : 0;
    const value = (doubleAt(p.x, j) - known) / doubleAt(column, j);
    setDouble(p.x, j, value);
    if (!p.transposed) addMultiple<f64>(p.x, f64x2(-value, 0), column, j << 3);
  }
  return 0;
}
