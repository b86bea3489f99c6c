// Reduction in two stages, for the values of a matrix that no cache holds: to a band by matrix products, then to
// tridiagonal form by chasing bulges down the band. bindings/dense/band.ts runs the steps.
import { conjugate } from "../simd";
import { makeReflector, reflectBlock, reflectColumns } from "./householder";
import { addMultiple, clear, loadScalar, realPart, storeScalar, times } from "./scalars";

@unmanaged
class BandPanel {
  /** The `width` columns below the band, followed by the square that remains. */
  panel: usize;
  stride: u32;
  rows: u32;
  width: u32;
  complex: bool;
  /** Gets `width` reflectors of `rows` entries. Those that a short panel does not need are zero. */
  vectors: usize;
  taus: usize;
}

/** Moves the reflector of the column x to v, and leaves (β, 0, …). */
function extractReflector<S>(x: usize, bytes: usize, v: usize, tau: usize): void {
  const beta = makeReflector<S>(x, bytes, tau);
  for (let i: usize = 0; i < bytes; i += 8) store<f64>(v + i, load<f64>(x + i));
  clear(x, bytes);
  store<f64>(x, beta);
}

/** Completes the 4 × 4 blocks on the diagonal, as the product of a Hermitian factor requires. */
function mirrorDiagonal<S>(square: usize, stride: usize, size: u32): void {
  for (let j: u32 = 0; j < size; j++) {
    const corner = square + j * (stride + sizeof<S>());
    if (isVector<S>()) store<f64>(corner, 0, 8);
    for (let i: u32 = 1; i <= (j & 3); i++)
      storeScalar<S>(corner - i * sizeof<S>(), conjugate(loadScalar<S>(corner - i * stride)));
  }
}

function factorPanelOf<S>(p: BandPanel): void {
  const entry: usize = sizeof<S>();
  memory.fill(p.vectors, 0, p.rows * p.width * entry);
  clear(p.taus, p.width * entry);
  for (let j: u32 = 0; j < min(p.width, p.rows); j++) {
    const x = p.panel + j * (p.stride + entry);
    const v = p.vectors + j * (p.rows + 1) * entry;
    const bytes = (p.rows - j) * entry;
    extractReflector<S>(x, bytes, v, p.taus + j * entry);
    reflectColumns<S>(x + p.stride, p.stride, p.width - 1 - j, bytes, v, conjugate(loadScalar<S>(p.taus + j * entry)));
  }
  mirrorDiagonal<S>(p.panel + p.width * p.stride, p.stride, p.rows);
}

/** Replaces the panel by the R of its QR factorization. */
export function factorPanel(p: BandPanel): f64 {
  if (p.complex) factorPanelOf<v128>(p);
  else factorPanelOf<f64>(p);
  return 0;
}

/**
 * Sweep j clears column j, in steps of `width` rows. A step may follow the next step of the sweep before, so sweeps
 * that keep `steps` + 1 steps apart can all take `steps` steps at once.
 */
@unmanaged
class BulgeRound {
  /** Each column has 2 · `width` entries, from the diagonal down. */
  band: usize;
  size: u32;
  width: u32;
  complex: bool;
  round: u32;
  steps: u32;
  firstSweep: u32;
  /** A ring of `slots` places, each of 3 · `width` entries: a sweep's reflector, its work space, and its τ. */
  reflectors: usize;
  slots: u32;
}

/** B ← B (1 − τ v v†) for `count` columns. */
function reflectRows<S>(block: usize, stride: usize, count: u32, bytes: usize, v: usize, tau: v128, work: usize): void {
  clear(work, bytes);
  for (let j: u32 = 0; j < count; j++)
    addMultiple<S>(work, loadScalar<S>(v + j * sizeof<S>()), block + j * stride, bytes);
  for (let j: u32 = 0; j < count; j++) {
    const factor = times<S>(f64x2.neg(tau), conjugate(loadScalar<S>(v + j * sizeof<S>())));
    addMultiple<S>(block + j * stride, factor, work, bytes);
  }
}

function chase<S>(p: BulgeRound, sweep: u32): void {
  const entry: usize = sizeof<S>();
  const width = p.width;
  const stride = (2 * width - 1) * entry;
  const v = p.reflectors + (sweep % p.slots) * 3 * width * entry;
  const work = v + width * entry;
  const tau = work + width * entry;
  const first = i32(p.round * p.steps - sweep * (p.steps + 1));
  for (let step = max(0, first); step < first + i32(p.steps); step++) {
    const row = sweep + 1 + step * width;
    if (row >= p.size) return;
    const bytes = min(width, p.size - row) * entry;
    const corner = p.band + row * (stride + entry);
    const count = step == 0 ? 1 : width;
    const block = corner - count * stride;
    if (step > 0) reflectRows<S>(block, stride, count, bytes, v, loadScalar<S>(tau), work);
    extractReflector<S>(block, bytes, v, tau);
    if (realPart(loadScalar<S>(tau)) == 0) continue;
    reflectColumns<S>(block + stride, stride, count - 1, bytes, v, conjugate(loadScalar<S>(tau)));
    reflectBlock<S>(corner, stride, bytes, v, loadScalar<S>(tau), work);
  }
}

/** One round of a range of sweeps. */
export function chaseBulges(p: BulgeRound, begin: u32, end: u32): f64 {
  for (let i = begin; i < end; i++) {
    if (p.complex) chase<v128>(p, p.firstSweep + i);
    else chase<f64>(p, p.firstSweep + i);
  }
  return 0;
}
