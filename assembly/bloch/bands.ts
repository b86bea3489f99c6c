import { diagonalizeHermitian } from "../dense/hermitian";
import { clear, doubleAt, indexAt } from "../dense/scalars";
import { addTo, laneSum } from "../simd";
import { buildBlochMatrix, HoppingTable } from "./matrix";

@unmanaged
class BandProblem {
  table: HoppingTable;
  /** Three reduced coordinates for each momentum. */
  momenta: usize;
  /** `size` energies for each momentum. */
  energies: usize;
  /** A matrix for each momentum, or null. */
  vectors: usize;
  /** `groups` weights for each energy, or null. */
  weights: usize;
  groups: u32;
  /** For each orbital its group; `groups` or more stands for none. */
  groupOf: usize;
  /** For each thread a matrix and 5 · size doubles. */
  scratch: usize;
  scratchPerThread: u32;
}

function buildAt(p: BandProblem, point: u32, matrix: usize): void {
  const k = p.momenta + 24 * point;
  buildBlochMatrix(p.table, doubleAt(k, 0), doubleAt(k, 1), doubleAt(k, 2), matrix);
}

function weigh(p: BandProblem, point: u32, vectors: usize): void {
  const n = p.table.size;
  const groups = p.groups;
  for (let band: u32 = 0; band < n; band++) {
    const weights = p.weights + (((point * n + band) * groups) << 3);
    clear(weights, groups << 3);
    for (let orbital: u32 = 0; orbital < n; orbital++) {
      const group = indexAt(p.groupOf, orbital);
      const entry = v128.load(vectors + ((band * n + orbital) << 4));
      if (group < groups) addTo(weights + (group << 3), laneSum(f64x2.mul(entry, entry)));
    }
  }
}

/** Builds, diagonalizes and projects at a range of momenta, and returns at how many that did not converge. */
export function solveBands(p: BandProblem, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const n = p.table.size;
  const matrixBytes = (n * n) << 4;
  const own = p.scratch + thread * p.scratchPerThread;
  const withVectors = p.vectors !== 0 || p.weights !== 0;
  let failures: f64 = 0;
  for (let point = begin; point < end; point++) {
    const matrix = p.vectors ? p.vectors + point * matrixBytes : own;
    buildAt(p, point, matrix);
    if (!diagonalizeHermitian<v128>(matrix, n, p.energies + ((point * n) << 3), withVectors, own + matrixBytes))
      failures++;
    if (p.weights) weigh(p, point, matrix);
  }
  return failures;
}

/** The step before the blocked solver, for one momentum of a large cell. The matrix is the start of `scratch`. */
export function buildLargeBloch(p: BandProblem): f64 {
  buildAt(p, 0, p.scratch);
  return 0;
}

/** The step after it. */
export function weighLargeBloch(p: BandProblem): f64 {
  weigh(p, 0, p.scratch);
  return 0;
}
