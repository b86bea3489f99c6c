import { addScalar, doubleAt, indexAt, setDouble, times } from "../dense/scalars";
import { addTo, conjugate, multiplyAdd } from "../simd";
import { decayOf, entry, fillPhases, halfSign, NormalGrid, solveAt } from "./grid";

function occupation(p: NormalGrid, energy: f64): f64 {
  if (p.temperature === 0) return 0.5 - halfSign(energy, p.zero);
  const tail = decayOf(abs(energy) / p.temperature);
  return (energy > 0 ? tail : 1) / (1 + tail);
}

/** Adds a range of the grid to ρ of each slot, not yet divided by the grid's size. */
export function sumNormalDensity(p: NormalGrid, begin: u32, end: u32, chunk: u32, thread: u32): f64 {
  const size = p.table.size;
  const u = p.scratch + thread * p.scratchPerThread;
  const phases = u + ((size * size) << 4);
  const levels = phases + (p.slots << 4);
  const counts = p.sums + chunk * ((p.slots + 1) << 4);
  for (let point = begin; point < end; point++) {
    if (!solveAt(p, point, 1, u, levels, levels + 8 * size)) addTo(counts + 8, 1);
    for (let n: u32 = 0; n < size; n++) setDouble(levels, n, occupation(p, doubleAt(levels, n)));
    fillPhases(p, point, phases);
    for (let slot: u32 = 0; slot < p.slots; slot++) {
      const i = indexAt(p.orbitals, 2 * slot);
      const j = indexAt(p.orbitals, 2 * slot + 1);
      let sum = f64x2.splat(0);
      for (let n: u32 = 0; n < size; n++) {
        const product = times<v128>(entry(u, size, i, n), conjugate(entry(u, size, j, n)));
        sum = multiplyAdd(sum, product, f64x2.splat(doubleAt(levels, n)));
      }
      addScalar<v128>(counts + ((slot + 1) << 4), times<v128>(conjugate(v128.load(phases + (slot << 4))), sum));
    }
  }
  return 0;
}
