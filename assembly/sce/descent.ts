// Lowers ½ ‖R x − c‖² + threshold · ‖x‖₁ + ½ shift · ‖x‖² for an upper triangle R. A sweep of coordinate descent finds
// which coefficients vanish, and Newton steps solve for the others. Their Cholesky factor is never made afresh: a
// coefficient that enters or leaves costs O(n²). Each step needs the last, so threads take separate problems.
import { addMultiple, clear, doubleAt, indexAt, realPart, setDouble, setIndex } from "../dense/scalars";
import { innerProduct } from "../vectors";

/** Added to the factor's diagonal, as a share of it. It keeps steps finite where columns are dependent. */
const DAMPING: f64 = 1e-12;
/** From one threshold to the next. Small steps are quicker than a large one, in which most that enter leave again. */
const THRESHOLD_RATIO: f64 = 0.5;

/** Triangles are packed by columns. The lists after `target` start as zeros, and last from one call to the next. */
@unmanaged
class SparseFit {
  /** The next problem. */
  next: SparseFit;
  size: u32;
  tolerance: f64;
  triangle: usize;
  target: usize;
  x: usize;
  /** The entries of RᵀR that have been needed. */
  gram: usize;
  /** U with UᵀU = RᵀR + shift over the coefficients in `support`, in that order. */
  factor: usize;
  support: usize;
  /** For each coefficient, whether it is in `support`. */
  isHeld: usize;
  /** The length of `support`, and the threshold and shift of the last call. */
  held: u32;
  threshold: f64;
  shift: f64;
  /** Receives the largest slope that remains along a coordinate. */
  violation: usize;
  /** Six vectors. */
  scratch: usize;
}

@unmanaged
class SparseFits {
  first: SparseFit;
  threshold: f64;
  shift: f64;
  maxSweeps: u32;
}

function columnOf(triangle: usize, j: u32): usize {
  return triangle + ((j * (j + 1)) << 2);
}

function dot(x: usize, y: usize, length: u32): f64 {
  return realPart(innerProduct<f64>(x, y, length << 3));
}

function subtract(y: usize, factor: f64, x: usize, length: u32): void {
  addMultiple<f64>(y, f64x2(-factor, 0), x, length << 3);
}

/** The first is c − R x, and the second the slopes. */
function vectorOf(p: SparseFit, index: u32): usize {
  return p.scratch + ((index * p.size) << 3);
}

/** Finds the residual afresh, and from it the steepest way down along each coordinate. Returns the largest. */
function findSlopes(p: SparseFit, threshold: f64, shift: f64): f64 {
  const residual = vectorOf(p, 0);
  memory.copy(residual, p.target, p.size << 3);
  for (let j: u32 = 0; j < p.size; j++)
    if (doubleAt(p.x, j) != 0) subtract(residual, doubleAt(p.x, j), columnOf(p.triangle, j), j + 1);
  let largest: f64 = 0;
  for (let j: u32 = 0; j < p.size; j++) {
    const x = doubleAt(p.x, j);
    const pull = dot(columnOf(p.triangle, j), residual, j + 1);
    const slope = x == 0 ? max(0, abs(pull) - threshold) : pull - shift * x - copysign(threshold, x);
    setDouble(vectorOf(p, 1), j, slope);
    largest = max(largest, abs(slope));
  }
  return largest;
}

/** Visits the vanishing coefficients that have a slope. The Newton steps see to the others. */
function sweep(p: SparseFit, threshold: f64, shift: f64): void {
  const residual = vectorOf(p, 0);
  for (let j: u32 = 0; j < p.size; j++) {
    if (doubleAt(p.x, j) != 0 || doubleAt(vectorOf(p, 1), j) <= p.tolerance / 8) continue;
    const column = columnOf(p.triangle, j);
    const pull = dot(column, residual, j + 1);
    if (abs(pull) <= threshold) continue;
    setDouble(p.x, j, (pull - copysign(threshold, pull)) / (gramEntry(p, j, j) + shift));
    subtract(residual, doubleAt(p.x, j), column, j + 1);
  }
}

/** y ← U⁻ᵀ y */
function solveForward(factor: usize, y: usize, count: u32): void {
  for (let i: u32 = 0; i < count; i++) {
    const column = columnOf(factor, i);
    setDouble(y, i, (doubleAt(y, i) - dot(column, y, i)) / doubleAt(column, i));
  }
}

function gramEntry(p: SparseFit, i: u32, j: u32): f64 {
  const column = columnOf(p.gram, max(i, j));
  const row = min(i, j);
  if (doubleAt(column, row) == 0)
    setDouble(column, row, dot(columnOf(p.triangle, i), columnOf(p.triangle, j), row + 1));
  return doubleAt(column, row);
}

/** Makes coefficient j the last of `count` + 1 in the factor. */
function hold(p: SparseFit, j: u32, count: u32, shift: f64): void {
  const column = columnOf(p.factor, count);
  for (let i: u32 = 0; i < count; i++) setDouble(column, i, gramEntry(p, indexAt(p.support, i), j));
  solveForward(p.factor, column, count);
  const square = gramEntry(p, j, j) + shift;
  setDouble(column, count, sqrt(max(0, square - dot(column, column, count)) + DAMPING * square));
  setIndex(p.support, count, j);
  store<bool>(p.isHeld + j, true);
}

/** Applies the Givens rotations from `first` up to `end` to a column. */
function rotate(p: SparseFit, from: usize, to: usize, first: u32, end: u32): f64 {
  const cosines = vectorOf(p, 4);
  const sines = vectorOf(p, 5);
  let upper = doubleAt(from, first);
  for (let i = first; i < end; i++) {
    const lower = doubleAt(from, i + 1);
    setDouble(to, i, doubleAt(cosines, i) * upper + doubleAt(sines, i) * lower);
    upper = doubleAt(cosines, i) * lower - doubleAt(sines, i) * upper;
  }
  return upper;
}

/** Takes a place out of the factor, which leaves `count`, and keeps y = U⁻ᵀ · slopes. */
function drop(p: SparseFit, place: u32, count: u32, y: usize): void {
  store<bool>(p.isHeld + indexAt(p.support, place), false);
  for (let j = place; j < count; j++) {
    const from = columnOf(p.factor, j + 1);
    const to = columnOf(p.factor, j);
    memory.copy(to, from, place << 3);
    const upper = rotate(p, from, to, place, j);
    const lower = doubleAt(from, j + 1);
    const length = sqrt(upper * upper + lower * lower);
    setDouble(vectorOf(p, 4), j, upper / length);
    setDouble(vectorOf(p, 5), j, lower / length);
    setDouble(to, j, length);
    setIndex(p.support, j, indexAt(p.support, j + 1));
  }
  rotate(p, y, y, place, count);
}

/** Goes to the minimum for the present signs. A coefficient that reaches 0 on the way leaves. Returns how many stay. */
function newtonSteps(p: SparseFit, count: u32): u32 {
  const y = vectorOf(p, 2);
  const step = vectorOf(p, 3);
  for (let i: u32 = 0; i < count; i++) setDouble(y, i, doubleAt(vectorOf(p, 1), indexAt(p.support, i)));
  solveForward(p.factor, y, count);
  while (count > 0) {
    memory.copy(step, y, count << 3);
    let length: f64 = 1;
    let blocking = count;
    for (let i = count; i-- > 0; ) {
      const column = columnOf(p.factor, i);
      const move = doubleAt(step, i) / doubleAt(column, i);
      setDouble(step, i, move);
      subtract(step, move, column, i);
      const x = doubleAt(p.x, indexAt(p.support, i));
      if (x != 0 && (x < 0 == move < 0 || abs(x) > length * abs(move))) continue;
      length = x == 0 ? 0 : -x / move;
      blocking = i;
    }
    for (let i: u32 = 0; i < count; i++) {
      const j = indexAt(p.support, i);
      const x = doubleAt(p.x, j);
      const next = x + length * doubleAt(step, i);
      setDouble(p.x, j, i == blocking || next < 0 != x < 0 ? 0 : next);
      setDouble(y, i, (1 - length) * doubleAt(y, i));
    }
    if (blocking == count) break;
    drop(p, blocking, --count, y);
  }
  return count;
}

function descend(p: SparseFit, last: f64, shift: f64, maxSweeps: u32): void {
  let count = p.held;
  let threshold = p.threshold > 0 ? p.threshold : findSlopes(p, 0, shift);
  if (shift != p.shift) {
    count = 0;
    clear(p.isHeld, p.size);
  }
  let sweeps: u32 = 0;
  let violation: f64;
  do {
    threshold = threshold > p.tolerance ? max(last, THRESHOLD_RATIO * threshold) : last;
    violation = findSlopes(p, threshold, shift);
    for (; violation > p.tolerance && sweeps < maxSweeps; sweeps++) {
      sweep(p, threshold, shift);
      for (let j: u32 = 0; j < p.size; j++)
        if (doubleAt(p.x, j) != 0 && !load<bool>(p.isHeld + j)) hold(p, j, count++, shift);
      findSlopes(p, threshold, shift);
      count = newtonSteps(p, count);
      violation = findSlopes(p, threshold, shift);
    }
  } while (threshold > last);
  store<f64>(p.violation, violation);
  p.held = count;
  p.threshold = threshold;
  p.shift = shift;
}

/** Takes each of a range of problems from its last solution to the one for these weights. */
export function descendCoordinates(p: SparseFits, begin: u32, end: u32): f64 {
  for (let i: u32 = 0, fit = p.first; i < end; i++, fit = fit.next)
    if (i >= begin) descend(fit, p.threshold, p.shift, p.maxSweeps);
  return 0;
}
