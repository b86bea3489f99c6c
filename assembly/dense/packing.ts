// Copies of factors in the order in which the product reads them: slivers of four real rows, 32 bytes for each step
// along the sum. A complex product becomes a real one here: a + ib on the left turns into [[a, −b], [b, a]], and on
// the right into the column (a, b). A short sliver repeats its last row, whose results are dropped.
import { timesI } from "../simd";

/** A matrix seen along the sum of a product. Its lines are the rows of a left factor, or the columns of a right one. */
@unmanaged
export class Factor {
  data: usize;
  /** Bytes from one line to the next, and from one term of the sum to the next. */
  lineStep: u32;
  depthStep: u32;
  complex: bool;
  conjugate: bool;
}

function pairAt(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

function signsOf(factor: Factor): v128 {
  return f64x2(0.0, factor.conjugate ? -0.0 : 0.0);
}

/** Up to four real lines. */
export function packReal(to: usize, from: usize, factor: Factor, lines: u32, depth: u32): void {
  const step = factor.depthStep;
  const stop = to + (depth << 5);
  if (factor.lineStep == 8 && lines >= 4) {
    for (; to < stop; to += 32, from += step) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
    }
    return;
  }
  const second = min<u32>(1, lines - 1) * factor.lineStep;
  const third = min<u32>(2, lines - 1) * factor.lineStep;
  const fourth = min<u32>(3, lines - 1) * factor.lineStep;
  for (; to < stop; to += 32, from += step) {
    v128.store(to, pairAt(from, from + second));
    v128.store(to, pairAt(from + third, from + fourth), 16);
  }
}

/** Up to two rows of a complex product. Against a complex right factor, each term of the sum becomes two. */
export function packComplexRows(to: usize, from: usize, factor: Factor, lines: u32, depth: u32, doubled: bool): void {
  const step = factor.depthStep;
  const second = lines > 1 ? factor.lineStep : 0;
  const signs = signsOf(factor);
  const kept = i64x2(-1, factor.complex ? -1 : 0);
  for (let k: u32 = 0; k < depth; k++, from += step, to += doubled ? 64 : 32) {
    const upper = v128.and(v128.xor(v128.load(from), signs), kept);
    const lower = v128.and(v128.xor(v128.load(from + second), signs), kept);
    v128.store(to, upper);
    v128.store(to, lower, 16);
    if (!doubled) continue;
    v128.store(to, timesI(upper), 32);
    v128.store(to, timesI(lower), 48);
  }
}

/** Up to four complex columns. */
export function packComplexColumns(to: usize, from: usize, factor: Factor, lines: u32, depth: u32): void {
  const step = factor.depthStep;
  const signs = signsOf(factor);
  for (let line: u32 = 0; line < 4; line += 2) {
    const first = from + min(line, lines - 1) * factor.lineStep;
    const second = from + min(line + 1, lines - 1) * factor.lineStep;
    for (let k: u32 = 0, at = to + (line << 3); k < depth; k++, at += 64) {
      const x = v128.xor(v128.load(first + k * step), signs);
      const y = v128.xor(v128.load(second + k * step), signs);
      v128.store(at, v128.shuffle<f64>(x, y, 0, 2));
      v128.store(at, v128.shuffle<f64>(x, y, 1, 3), 32);
    }
  }
}
