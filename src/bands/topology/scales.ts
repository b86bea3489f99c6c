// What the hoppings tell about the bands before any is solved.
import type { Cell } from "../../lattice/lattice.js";
import { largestMagnitude } from "../../math/arrays.js";
import type { BlochModel } from "../bloch-model.js";

export const TOLERANCE = Math.sqrt(Number.EPSILON);

type Visitor = (i: number, j: number, cell: Cell, re: number, im: number) => void;

/** Makes no object for a hopping, of which a Wannier90 file has hundreds of thousands. */
export function eachHopping(model: BlochModel, visit: Visitor): void {
  if (model.table) {
    const { count, cells, cellOf, i, j, re, im } = model.table;
    for (let h = 0; h < count; h++) visit(i[h], j[h], cells[cellOf[h]], re[h], im[h]);
  } else for (const { i, j, cell, value } of model.hoppings) visit(i, j, cell, value[0], value[1]);
}

/** For each orbital, the weighted moduli of its hoppings. The largest sum bounds the norm of a Hermitian matrix. */
function rowSums(model: BlochModel, weight: (i: number, j: number, cell: Cell) => number): Float64Array {
  const sums = new Float64Array(model.orbitals.length);
  eachHopping(model, (i, j, cell, re, im) => {
    sums[i] += Math.hypot(re, im) * weight(i, j, cell);
  });
  return sums;
}

export interface EnergyScales {
  /** How far rounding can move a band. The zero of energy and a far orbital enter here alone. */
  readonly rounding: number;
  /** The energy that counts as zero: the rounding, and a tiny share of the hoppings of the least mobile orbital. */
  readonly negligible: number;
}

export function energyScales(model: BlochModel): EnergyScales {
  const rounding = 64 * Number.EPSILON * largestMagnitude(rowSums(model, () => 1));
  const mobilities = rowSums(model, (_i, _j, cell) => Number(cell.some((x) => x !== 0))).filter((sum) => sum > 0);
  return { rounding, negligible: rounding + (mobilities.length > 0 ? TOLERANCE * Math.min(...mobilities) : 0) };
}

/** A bound on the slope of any band along one reduced coordinate. */
export function slopeBound(model: BlochModel, axis: number): number {
  const x = model.orbitals.map(({ position }) => position[axis]);
  return 2 * Math.PI * largestMagnitude(rowSums(model, (i, j, cell) => Math.abs(cell[axis] + (x[j] - x[i]))));
}
