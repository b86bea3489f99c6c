import { addScalar, indexAt, times } from "../dense/scalars";
import { phaseAt } from "./phase";

/** The hoppings of the lower triangle, in groups of one displacement, which share their phase. */
@unmanaged
export class HoppingTable {
  size: u32;
  groups: u32;
  /** Three fractional coordinates for each group. */
  displacements: usize;
  /** For each group, the hopping after its last. */
  ends: usize;
  /** For each hopping, row + size · column. */
  places: usize;
  /** For each hopping, a complex number. */
  values: usize;
  /** Three fractional coordinates for each orbital, or 0 if the displacements already include them. */
  positions: usize;
}

/** Writes the lower triangle of the complex Bloch matrix at a reduced momentum, by columns, and zeros above it. */
export function buildBlochMatrix(table: HoppingTable, k1: f64, k2: f64, k3: f64, matrix: usize): void {
  const bytes: usize = (table.size * table.size) << 4;
  for (let at: usize = 0; at < bytes; at += 16) v128.store(matrix + at, f64x2.splat(0));
  const places = table.places;
  const values = table.values;
  let hopping: u32 = 0;
  for (let group: u32 = 0; group < table.groups; group++) {
    const phase = phaseAt(k1, k2, k3, table.displacements, group);
    for (const end = indexAt(table.ends, group); hopping < end; hopping++) {
      addScalar<v128>(matrix + (indexAt(places, hopping) << 4), times<v128>(phase, v128.load(values + (hopping << 4))));
    }
  }
  if (table.positions) addPositionPhases(table, k1, k2, k3, matrix);
}

/** Multiplies element (i, j) below the diagonal by e^{2πi k·(xⱼ − xᵢ)}: row n by e^{−2πi k·xₙ}, column n by its inverse. */
function addPositionPhases(table: HoppingTable, k1: f64, k2: f64, k3: f64, matrix: usize): void {
  const size = table.size;
  for (let n: u32 = 0; n < size; n++) {
    const phase = phaseAt(k1, k2, k3, table.positions, n);
    const inverse = f64x2.mul(phase, f64x2(1, -1));
    for (let other: u32 = 0; other < size; other++) {
      if (other === n) continue;
      const at = matrix + ((other < n ? n + size * other : other + size * n) << 4);
      v128.store(at, times<v128>(other < n ? inverse : phase, v128.load(at)));
    }
  }
}
