// Divide and conquer on a real tridiagonal matrix of unit size; bindings/dense/divide.ts runs the steps. Two solved
// halves and the coupling between them are a diagonal matrix plus one of rank one. To set that up takes only the first
// and last row of each half's vectors. Those rows are carried along by themselves, so the values cost O(n²), and have
// the same bits with and without the vectors.
import { innerProduct } from "../vectors";
import { diagonalizeTridiagonal } from "./ql";
import { doubleAt, indexAt, largestMagnitude, realPart, setDouble, setIndex } from "./scalars";
import { exactWeight, findRoot, rootVector } from "./secular";

@unmanaged
class Leaves {
  diagonal: usize;
  offDiagonal: usize;
  /** The first row of each leaf, and the size of the matrix. */
  bounds: usize;
  firstRow: usize;
  lastRow: usize;
  /** The leaf that starts at row j gets a square matrix here, after j · `stride` doubles. */
  vectors: usize;
  stride: u32;
  /** For each thread, `stride` doubles. */
  scratch: usize;
  count: u32;
}

/** Cuts a range of leaves loose and solves them. Returns how many did not converge. */
export function solveLeaves(p: Leaves, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const couplings = p.scratch + ((thread * p.stride) << 3);
  let failures: f64 = 0;
  for (let leaf = begin; leaf < end; leaf++) {
    const start = indexAt(p.bounds, leaf);
    const size = indexAt(p.bounds, leaf + 1) - start;
    const d = p.diagonal + (start << 3);
    const vectors = p.vectors + ((start * p.stride) << 3);
    memory.copy(couplings, p.offDiagonal + (start << 3), size << 3);
    if (leaf > 0) setDouble(d, 0, doubleAt(d, 0) - abs(doubleAt(p.offDiagonal, start - 1)));
    if (leaf + 1 < p.count) setDouble(d, size - 1, doubleAt(d, size - 1) - abs(doubleAt(couplings, size - 1)));
    memory.fill(vectors, 0, (size * size) << 3);
    for (let j: u32 = 0; j < size; j++) setDouble(vectors, j * (size + 1), 1);
    if (!diagonalizeTridiagonal(d, couplings, size, vectors, size << 3)) failures++;
    for (let j: u32 = 0; j < size; j++) {
      setDouble(p.firstRow, start + j, doubleAt(vectors, j * size));
      setDouble(p.lastRow, start + j, doubleAt(vectors, j * size + size - 1));
    }
  }
  return failures;
}

/** A rotation of two columns with nearly equal values, which takes all weight from the first. */
@unmanaged
class Rotation {
  dropped: u32;
  kept: u32;
  cosine: f64;
  sine: f64;
}

const ROTATION_BYTES: u32 = 24;

/**
 * The halves' columns go into slots: first the `count` that stay coupled, ascending, then those that are eigenvectors
 * already, descending. Every list has room for `size` entries.
 */
@unmanaged
class Merge {
  /** These three hold the halves' columns before, and the whole's after. */
  values: usize;
  firstRow: usize;
  lastRow: usize;
  size: u32;
  upperSize: u32;
  coupling: f64;
  /** By slot. */
  poles: usize;
  weights: usize;
  firsts: usize;
  lasts: usize;
  sources: usize;
  origins: usize;
  offsets: usize;
  /** The slot of each merged column. */
  order: usize;
  rotations: usize;
  /** `deflate` sets these two. */
  count: u32;
  rotationCount: u32;
}

/** The steps of a merge share one record, in which `deflate` leaves its counts. */
@unmanaged
class MergeStep {
  merge: Merge;
}

function rotatePair(first: usize, second: usize, cosine: f64, sine: f64): void {
  const x = load<f64>(first);
  const y = load<f64>(second);
  store<f64>(first, cosine * x - sine * y);
  store<f64>(second, sine * x + cosine * y);
}

function fillSlot(p: Merge, slot: u32, source: u32, pole: f64, first: f64, last: f64): void {
  setIndex(p.sources, slot, source);
  setDouble(p.poles, slot, pole);
  setDouble(p.firsts, slot, first);
  setDouble(p.lasts, slot, last);
}

function copySlot(p: Merge, to: u32, from: u32): void {
  fillSlot(p, to, indexAt(p.sources, from), doubleAt(p.poles, from), doubleAt(p.firsts, from), doubleAt(p.lasts, from));
}

/** Puts a finished column into the free `slot` or, to keep the order, behind it. They come nearly sorted. */
function retire(p: Merge, slot: u32, source: u32, pole: f64, first: f64, last: f64): void {
  for (; slot + 1 < p.size && doubleAt(p.poles, slot + 1) > pole; slot++) copySlot(p, slot, slot + 1);
  fillSlot(p, slot, source, pole, first, last);
}

/** If the poles of `slot` and the next are as good as equal, rotates all their weight into the next. */
function decouple(p: Merge, slot: u32, tolerance: f64): bool {
  const at = slot << 3;
  const x = load<f64>(p.weights + at);
  const y = load<f64>(p.weights + at, 8);
  const radius = sqrt(x * x + y * y);
  const cosine = y / radius;
  const sine = x / radius;
  const gap = load<f64>(p.poles + at, 8) - load<f64>(p.poles + at);
  if (abs(gap * cosine * sine) > tolerance) return false;
  store<f64>(p.poles + at, load<f64>(p.poles + at) + gap * sine * sine);
  store<f64>(p.poles + at, load<f64>(p.poles + at, 8) - gap * sine * sine, 8);
  store<f64>(p.weights + at, radius);
  rotatePair(p.firsts + at, p.firsts + at + 8, cosine, sine);
  rotatePair(p.lasts + at, p.lasts + at + 8, cosine, sine);
  const rotation = changetype<Rotation>(p.rotations + ROTATION_BYTES * p.rotationCount++);
  rotation.dropped = indexAt(p.sources, slot);
  rotation.kept = indexAt(p.sources, slot + 1);
  rotation.cosine = cosine;
  rotation.sine = sine;
  return true;
}

/** Step 1: fills the slots, and returns how many columns stay coupled. Their poles are distinct, their weights not 0. */
export function deflate(step: MergeStep): f64 {
  const p = step.merge;
  const rho = 2 * abs(p.coupling);
  const tolerance = 2 * f64.EPSILON * max(max(rho, largestMagnitude(p.values, p.size << 3)), 1.0 / 256);
  let count: u32 = 0;
  let free = p.size;
  p.rotationCount = 0;
  for (let upper: u32 = 0, lower = p.upperSize; upper < p.upperSize || lower < p.size; ) {
    const isUpper = lower == p.size || (upper < p.upperSize && doubleAt(p.values, upper) <= doubleAt(p.values, lower));
    const source = isUpper ? upper++ : lower++;
    const first = doubleAt(p.firstRow, source);
    const last = doubleAt(p.lastRow, source);
    const weight = Math.SQRT1_2 * (isUpper ? last : p.coupling < 0 ? -first : first);
    if (rho * abs(weight) <= tolerance) {
      retire(p, --free, source, doubleAt(p.values, source), isUpper ? first : 0, isUpper ? 0 : last);
      continue;
    }
    fillSlot(p, count, source, doubleAt(p.values, source), isUpper ? first : 0, isUpper ? 0 : last);
    setDouble(p.weights, count, weight);
    if (count == 0 || !decouple(p, count - 1, tolerance)) {
      count++;
      continue;
    }
    const slot = count - 1;
    const dropped = indexAt(p.sources, slot);
    const pole = doubleAt(p.poles, slot);
    const droppedFirst = doubleAt(p.firsts, slot);
    const droppedLast = doubleAt(p.lasts, slot);
    copySlot(p, slot, count);
    retire(p, --free, dropped, pole, droppedFirst, droppedLast);
  }
  p.count = count;
  return count;
}

/** Step 2, over the coupled slots. */
export function findRoots(step: MergeStep, begin: u32, end: u32): f64 {
  const p = step.merge;
  for (let j = begin; j < end; j++) findRoot(p.poles, p.weights, p.count, 2 * abs(p.coupling), j, p.origins, p.offsets);
  return 0;
}

/** Step 3, over the coupled slots. */
export function correctWeights(step: MergeStep, begin: u32, end: u32): f64 {
  const p = step.merge;
  for (let i = begin; i < end; i++)
    setDouble(p.weights, i, copysign(exactWeight(p.poles, p.count, i, p.origins, p.offsets), doubleAt(p.weights, i)));
  return 0;
}

/** Step 4: writes the values of the whole, and their slots. */
export function orderValues(step: MergeStep): f64 {
  const p = step.merge;
  for (let column: u32 = 0, root: u32 = 0, retired = p.size; column < p.size; column++) {
    const rootValue = root < p.count ? doubleAt(p.origins, root) + doubleAt(p.offsets, root) : Infinity;
    const isRoot = retired == p.count || rootValue <= doubleAt(p.poles, retired - 1);
    const slot = isRoot ? root++ : --retired;
    setIndex(p.order, column, slot);
    setDouble(p.values, column, isRoot ? rootValue : doubleAt(p.poles, slot));
  }
  return 0;
}

@unmanaged
class MergedColumns {
  merge: Merge;
  firstColumn: u32;
  /** Gets the merged vectors in the basis of the halves' vectors, unless it is 0. */
  mixing: usize;
  /** For each thread, `size` + 1 doubles. */
  scratch: usize;
}

function undoRotations(p: Merge, column: usize): void {
  for (let r = p.rotationCount; r > 0; r--) {
    const rotation = changetype<Rotation>(p.rotations + ROTATION_BYTES * (r - 1));
    rotatePair(column + (rotation.dropped << 3), column + (rotation.kept << 3), rotation.cosine, -rotation.sine);
  }
}

/** Step 5, over columns of the whole: their first and last entries, and their part of `mixing`. */
export function mergeColumns(q: MergedColumns, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const p = q.merge;
  const vector = q.scratch + ((thread * (p.size + 1)) << 3);
  const bytes = p.count << 3;
  for (let j = begin; j < end; j++) {
    const column = q.firstColumn + j;
    const slot = indexAt(p.order, column);
    const mixing = q.mixing + ((j * p.size) << 3);
    if (q.mixing) memory.fill(mixing, 0, p.size << 3);
    if (slot < p.count) {
      rootVector(p.poles, p.weights, p.count, doubleAt(p.origins, slot), doubleAt(p.offsets, slot), vector);
      const scale = 1 / sqrt(realPart(innerProduct<f64>(vector, vector, bytes)));
      setDouble(p.firstRow, column, scale * realPart(innerProduct<f64>(p.firsts, vector, bytes)));
      setDouble(p.lastRow, column, scale * realPart(innerProduct<f64>(p.lasts, vector, bytes)));
      if (q.mixing)
        for (let i: u32 = 0; i < p.count; i++) setDouble(mixing, indexAt(p.sources, i), scale * doubleAt(vector, i));
    } else {
      setDouble(p.firstRow, column, doubleAt(p.firsts, slot));
      setDouble(p.lastRow, column, doubleAt(p.lasts, slot));
      if (q.mixing) setDouble(mixing, indexAt(p.sources, slot), 1);
    }
    if (q.mixing) undoRotations(p, mixing);
  }
  return 0;
}
