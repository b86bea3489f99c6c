import { buildBlochMatrix, HoppingTable } from "../bloch/matrix";
import { phaseAt } from "../bloch/phase";
import { diagonalizeHermitian } from "../dense/hermitian";

/** The normal state on a grid, and the slots whose amplitudes are summed over it. */
@unmanaged
export class NormalGrid {
  /** h, with every orbital at the origin. */
  table: HoppingTable;
  n1: u32;
  n2: u32;
  n3: u32;
  temperature: f64;
  /** At T = 0, energies and denominators below this count as zero. */
  zeroLevel: f64;
  slots: u32;
  /** Two orbitals for each slot. */
  orbitals: usize;
  /** Three coordinates for each slot. */
  cells: usize;
  /** For each chunk: the count of vanishing denominators, that of failures, and the complex matrix χ by columns. */
  sums: usize;
  /** For each thread 7n² + 7n + 2·slots doubles, as `sumPairSusceptibility` divides them. */
  scratch: usize;
  scratchPerThread: u32;
}

function momentum(p: NormalGrid, point: u32, axis: u32): f64 {
  if (axis === 0) return <f64>(point % p.n1) / p.n1;
  return axis === 1 ? <f64>((point / p.n1) % p.n2) / p.n2 : <f64>(point / p.n1 / p.n2) / p.n3;
}

/** The eigenpairs of h(sign · k). Tells whether they converged. */
export function solveAt(p: NormalGrid, point: u32, sign: f64, vectors: usize, energies: usize, work: usize): bool {
  const k1 = sign * momentum(p, point, 0);
  buildBlochMatrix(p.table, k1, sign * momentum(p, point, 1), sign * momentum(p, point, 2), vectors);
  return diagonalizeHermitian<v128>(vectors, p.table.size, energies, true, work);
}

/** e^{ik·R} for each slot. */
export function fillPhases(p: NormalGrid, point: u32, phases: usize): void {
  const k1 = momentum(p, point, 0);
  const k2 = momentum(p, point, 1);
  const k3 = momentum(p, point, 2);
  for (let slot: u32 = 0; slot < p.slots; slot++) v128.store(phases + (slot << 4), phaseAt(k1, k2, k3, p.cells, slot));
}

export function entry(matrix: usize, size: u32, row: u32, column: u32): v128 {
  return v128.load(matrix + ((row + size * column) << 4));
}

/** ½ − f(energy) at T = 0. */
export function halfSign(energy: f64, zero: f64): f64 {
  return abs(energy) < zero ? 0 : copysign(0.5, energy);
}
