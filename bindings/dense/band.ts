// A tridiagonal matrix with the same values, by way of a band. The kernels are in assembly/dense/band.ts.

import { multiplyInto } from "../multiply.js";
import { vectorBytes } from "../vectors/ket.js";
import type { Block, Workspace } from "../workspace.js";
import { DenseMatrix } from "./matrix.js";
import type { Reduction } from "./reduction.js";
import { scaledReflectors } from "./reflectors.js";

/** A wider band makes the products quicker, and the chase slower. */
const WIDTH = 32;
const STEPS_PER_ROUND = 8;
/** The first stage's share of the time, roughly. */
const FIRST_STAGE = 0.85;

type Report = (done: number) => void;

export const bandBytes = (size: number, complex: boolean): number => 4 * WIDTH * vectorBytes(size + WIDTH, complex);

/** The matrix, of unit size, is lost. */
export function reduceThroughBand(square: DenseMatrix, report: Report): Reduction {
  const { workspace, rows: size, complex } = square;
  for (let next = WIDTH; next < size - 1; next += WIDTH) {
    reducePanel(square, next);
    report(FIRST_STAGE * (1 - (1 - next / size) ** 3));
  }
  const parts = complex ? 2 : 1;
  const band = workspace.zeros(2 * WIDTH * vectorBytes(size, complex));
  const [dense, narrow] = [square.block, band].map((block) => block.view(Float64Array));
  for (let j = 0, corner = 0; j < size; j++, corner += parts * (size + 1))
    narrow.set(dense.subarray(corner, corner + parts * Math.min(WIDTH + 1, size - j)), 2 * WIDTH * parts * j);
  chaseBulges(workspace, band, size, complex, (done) => report(FIRST_STAGE + (1 - FIRST_STAGE) * done));
  const [diagonal, offDiagonal] = [0, parts].map((offset) => {
    const entries = band.view(Float64Array);
    return workspace.store(Float64Array.from({ length: size }, (_, j) => entries[2 * WIDTH * parts * j + offset]));
  });
  workspace.release(band);
  return { diagonal, offDiagonal };
}

/** With Q = 1 − Y V†, the square from `next` on becomes Q†AQ = A − V W† − W V†, where W = AY − ½ V Y†AY. */
function reducePanel(square: DenseMatrix, next: number): void {
  const { workspace, rows: size, complex, strideBytes: stride } = square;
  const rows = size - next;
  const rest = square.submatrix(next, next, rows, rows);
  const all = DenseMatrix.allocate(workspace, rows, 3 * WIDTH, complex);
  const [v, w, copy] = [0, 1, 2].map((part) => all.columnRange(part * WIDTH, WIDTH));
  const taus = workspace.allocate(vectorBytes(WIDTH, complex));
  const panel = square.submatrix(next, next - WIDTH, rows, WIDTH).block;
  workspace.run("factorPanel", { panel, stride, rows, width: WIDTH, complex, vectors: v.block, taus });
  v.withEntries((entries) => copy.write(entries));
  const y = scaledReflectors(v, taus);
  const inner = DenseMatrix.allocate(workspace, WIDTH, WIDTH, complex);
  multiplyInto(w, rest, y, { hermitianA: true });
  multiplyInto(inner, y, w, { adjointA: true });
  multiplyInto(w, v, inner, { scale: -0.5, add: true });
  const [left, right] = [0, WIDTH].map((first) => all.columnRange(first, 2 * WIDTH));
  multiplyInto(rest, left, right, { adjointB: true, scale: -1, add: true, lowerOnly: true });
  workspace.release(all.block, taus, y.block, inner.block);
}

function chaseBulges(workspace: Workspace, band: Block, size: number, complex: boolean, report: Report): void {
  const steps = STEPS_PER_ROUND;
  const slots = Math.ceil(size / WIDTH / steps) + 2;
  const reflectors = workspace.allocate(slots * vectorBytes(3 * WIDTH, complex));
  const fixed = { band, size, width: WIDTH, complex, steps, reflectors, slots };
  for (let round = 0, firstSweep = 0; firstSweep < size - 1; round++) {
    const stepsTaken = (sweep: number): number => (round + 1) * steps - sweep * (steps + 1);
    const started = Math.min(size - 1, Math.ceil(stepsTaken(0) / (steps + 1)));
    workspace.run("chaseBulges", { ...fixed, round, firstSweep }, started - firstSweep, 1);
    while (firstSweep < started && firstSweep + 1 + stepsTaken(firstSweep) * WIDTH >= size) firstSweep++;
    if (round % 256 === 0) report(1 - (1 - firstSweep / size) ** 2);
  }
  workspace.release(reflectors);
}
