// One pass over a grid of momenta: build, diagonalize, occupy and accumulate.
import { buildBlochMatrix, HoppingTable } from "../bloch/matrix";
import { phaseAt } from "../bloch/phase";
import { diagonalizeHermitian } from "../dense/hermitian";
import { addScalar, doubleAt, setDouble, times } from "../dense/scalars";
import { laneSum, multiplyAdd, swapLanes } from "../simd";

/** A wanted entry of f(H) − ½, and the number of its cell. */
@unmanaged
class Probe {
  row: u32;
  column: u32;
  cell: u32;
}

/** What one chunk adds up. A complex number for each probe follows it. */
@unmanaged
class Share {
  /** Σ (f − ½) E */
  energy: f64;
  entropy: f64;
  /** The distances from zero to the nearest level. */
  below: f64;
  above: f64;
}

@unmanaged
class MomentumSum {
  table: HoppingTable;
  n1: u32;
  n2: u32;
  n3: u32;
  /** A Nambu matrix also holds all about −k, so only one of the two is visited. */
  nambu: bool;
  temperature: f64;
  /** At zero temperature, a level this near to zero has f − ½ = `zeroExcess` and the entropy `zeroEntropy`. */
  zeroLevel: f64;
  zeroExcess: f64;
  zeroEntropy: f64;
  /** Null, or room for the energies at all momenta. */
  levels: usize;
  /** Those of one cell stand together. */
  probes: usize;
  probeCount: u32;
  cells: usize;
  /** For each thread a matrix and 6 · size doubles. */
  scratch: usize;
  scratchPerThread: u32;
  /** A `Share` for each chunk, all zeros. */
  shares: usize;
}

/** Replaces each energy by f − ½. Neither expm1 nor log1p needs a table. */
function occupy(p: MomentumSum, values: usize, weight: f64, share: Share): void {
  for (let level: u32 = 0; level < p.table.size; level++) {
    const energy = doubleAt(values, level);
    const distance = abs(energy);
    if (energy < 0) share.below = min(share.below, distance);
    else share.above = min(share.above, distance);
    let excess: f64 = 0.5;
    if (distance < 40 * p.temperature) {
      const x = distance / p.temperature;
      const drop = Math.expm1(-x);
      excess = (-0.5 * drop) / (2 + drop);
      share.entropy += weight * (Math.log1p(1 + drop) + x * (0.5 - excess));
    } else if (p.temperature === 0 && distance <= p.zeroLevel) {
      excess = p.zeroExcess * copysign(1.0, -energy);
      share.entropy += weight * p.zeroEntropy;
    }
    share.energy -= weight * excess * distance;
    setDouble(values, level, weight * excess * copysign(1.0, -energy));
  }
}

/** Σ weight · u_row · u_column* over the eigenvectors u. */
function weightedEntry(vectors: usize, n: u32, weights: usize, row: u32, column: u32): v128 {
  let direct = f64x2.splat(0);
  let crossed = f64x2.splat(0);
  for (let level: u32 = 0; level < n; level++) {
    const vector = vectors + ((level * n) << 4);
    const left = f64x2.mul(v128.load(vector + (row << 4)), v128.load64_splat(weights + (level << 3)));
    const right = v128.load(vector + (column << 4));
    direct = multiplyAdd(direct, left, right);
    crossed = multiplyAdd(crossed, left, swapLanes(right));
  }
  return f64x2(laneSum(direct), f64x2.extract_lane(crossed, 1) - f64x2.extract_lane(crossed, 0));
}

/** Returns at how many momenta the eigensolver did not converge. */
export function sumMomenta(p: MomentumSum, begin: u32, end: u32, chunk: u32, thread: u32): f64 {
  const n = p.table.size;
  const matrix = p.scratch + thread * p.scratchPerThread;
  const values = matrix + ((n * n) << 4);
  const share = changetype<Share>(p.shares + chunk * (offsetof<Share>() + (p.probeCount << 4)));
  const sums = changetype<usize>(share) + offsetof<Share>();
  share.below = share.above = Infinity;
  let failures: f64 = 0;
  for (let point = begin; point < end; point++) {
    const m1 = point % p.n1;
    const m2 = (point / p.n1) % p.n2;
    const m3 = point / (p.n1 * p.n2);
    const partner = ((p.n1 - m1) % p.n1) + p.n1 * (((p.n2 - m2) % p.n2) + p.n2 * ((p.n3 - m3) % p.n3));
    if (p.nambu && partner < point) continue;
    const k1 = <f64>m1 / p.n1;
    const k2 = <f64>m2 / p.n2;
    const k3 = <f64>m3 / p.n3;
    buildBlochMatrix(p.table, k1, k2, k3, matrix);
    if (!diagonalizeHermitian<v128>(matrix, n, values, true, values + (n << 3))) failures++;
    for (let level: u32 = 0; p.levels && level < n; level++)
      setDouble(p.levels, point * n + level, doubleAt(values, level));
    occupy(p, values, p.nambu && partner === point ? 0.5 : 1, share);
    let current = u32.MAX_VALUE;
    let phase = f64x2.splat(0);
    for (let index: u32 = 0; index < p.probeCount; index++) {
      const probe = changetype<Probe>(p.probes + index * offsetof<Probe>());
      if (probe.cell !== current) phase = phaseAt(-k1, -k2, -k3, p.cells, probe.cell);
      current = probe.cell;
      const entry = weightedEntry(matrix, n, values, probe.row, probe.column);
      addScalar<v128>(sums + (index << 4), times<v128>(phase, entry));
    }
  }
  return failures;
}
