import { addMultiple, addScalar, clear, doubleAt, indexAt, setDouble, times } from "../dense/scalars";
import { addTo, conjugate } from "../simd";
import { entry, fillPhases, halfSign, NormalGrid, solveAt } from "./grid";

/** (1 − f(a) − f(b)) / (a + b) for T > 0, in a form that survives a + b → 0. Math.expm1 needs no table. */
function thermalWeight(a: f64, b: f64, temperature: f64): f64 {
  const p = 1 + Math.expm1(-abs(a) / temperature);
  const q = 1 + Math.expm1(-abs(b) / temperature);
  const x = abs(a + b) / temperature;
  const decay = x > f64.EPSILON ? -Math.expm1(-x) / abs(a + b) : 1 / temperature;
  return ((copysign(1.0, a) * b > 0 ? 1 : max(p, q)) * decay) / ((1 + p) * (1 + q));
}

/** Fills L_nm by columns, and returns how many of its denominators vanish at T = 0. */
function fillWeights(p: NormalGrid, here: usize, opposite: usize, weights: usize): f64 {
  const size = p.table.size;
  let vanishing: f64 = 0;
  for (let m: u32 = 0; m < size; m++) {
    for (let n: u32 = 0; n < size; n++) {
      const a = doubleAt(here, n);
      const b = doubleAt(opposite, m);
      let weight: f64 = 0;
      if (p.temperature > 0) weight = thermalWeight(a, b, p.temperature);
      else if (abs(a + b) < p.zeroLevel) vanishing++;
      else weight = (halfSign(a, p.zeroLevel) + halfSign(b, p.zeroLevel)) / (a + b);
      setDouble(weights, n + size * m, weight);
    }
  }
  return vanishing;
}

/** response ← u · (L ∘ u† Δ w*) for the Δ(k) of one slot, whose two entries are `phase` and −`phase`*. */
function respond(size: u32, u: usize, w: usize, weights: usize, i: u32, j: u32, phase: v128, response: usize): void {
  const columnBytes: usize = size << 4;
  clear(response, size * columnBytes);
  for (let m: u32 = 0; m < size; m++) {
    const direct = times<v128>(conjugate(phase), entry(w, size, j, m));
    const exchanged = times<v128>(phase, entry(w, size, i, m));
    for (let n: u32 = 0; n < size; n++) {
      const pair = f64x2.sub(times<v128>(direct, entry(u, size, i, n)), times<v128>(exchanged, entry(u, size, j, n)));
      const factor = f64x2.mul(conjugate(pair), f64x2.splat(doubleAt(weights, n + size * m)));
      if (v128.any_true(f64x2.abs(factor)))
        addMultiple<v128>(response + m * columnBytes, factor, u + n * columnBytes, columnBytes);
    }
  }
}

/** Adds a range of the grid to χ, the matrix of t = −χΔ over the pairing slots, not yet divided by the grid's size. */
export function sumPairSusceptibility(p: NormalGrid, begin: u32, end: u32, chunk: u32, thread: u32): f64 {
  const size = p.table.size;
  const slots = p.slots;
  const matrixBytes: usize = (size * size) << 4;
  // u and w are the eigenvectors at k and −k, and `here` and `opposite` their energies.
  const u = p.scratch + thread * p.scratchPerThread;
  const w = u + matrixBytes;
  const response = w + matrixBytes;
  const phases = response + matrixBytes;
  const work = phases + (slots << 4);
  const here = work + 40 * size;
  const opposite = here + 8 * size;
  const weights = opposite + 8 * size;
  const vanishing = p.sums + chunk * ((slots * slots + 1) << 4);
  const failures = vanishing + 8;
  const sums = failures + 8;
  for (let point = begin; point < end; point++) {
    if (!solveAt(p, point, 1, u, here, work) || !solveAt(p, point, -1, w, opposite, work)) addTo(failures, 1);
    addTo(vanishing, fillWeights(p, here, opposite, weights));
    fillPhases(p, point, phases);
    for (let source: u32 = 0; source < slots; source++) {
      const phase = v128.load(phases + (source << 4));
      const pair = p.orbitals + 8 * source;
      respond(size, u, w, weights, indexAt(pair, 0), indexAt(pair, 1), phase, response);
      for (let target: u32 = 0; target < slots; target++) {
        const i = indexAt(p.orbitals, 2 * target);
        const j = indexAt(p.orbitals, 2 * target + 1);
        let sum = f64x2.splat(0);
        for (let m: u32 = 0; m < size; m++)
          sum = f64x2.add(sum, times<v128>(entry(response, size, i, m), entry(w, size, j, m)));
        const share = times<v128>(conjugate(v128.load(phases + (target << 4))), sum);
        addScalar<v128>(sums + ((target + slots * source) << 4), share);
      }
    }
  }
  return 0;
}
