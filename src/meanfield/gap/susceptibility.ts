import { pairPlan, sumPairs } from "../../../bindings/bloch/grid-sums.js";
import { gridPoints } from "../../../bindings/bloch/series.js";
import { type Demand, requireDemand } from "../../../bindings/demand.js";
import { blochSeries, type HoppingList } from "../../bands/bloch-series.js";
import type { Hopping } from "../../bands/fermion-terms.js";
import { requireFeasible } from "../../checks.js";
import { ConvergenceError, formatCount, InputError } from "../../errors.js";
import { Matrix } from "../../math/arrays.js";
import type { Ensemble } from "../loop/momentum-sum.js";
import { hermitianPart } from "./modes.js";

/** Orbital i in cell 0 with orbital j in `cell`. */
export type OrbitalPair = Pick<Hopping, "i" | "j" | "cell">;

export interface NormalBands extends Ensemble {
  /** It includes −μ, and has every orbital at the origin. */
  readonly model: HoppingList;
}

export function susceptibilityDemand(size: number, slots: number, points: number): Demand {
  const { work, bytes } = pairPlan(size, slots, points);
  const purpose = `A gap kernel of ${formatCount(slots)} slots`;
  requireFeasible(`${purpose} on this grid`, points * work, "Take a coarser grid.");
  return { bytes, purpose };
}

/**
 * The Hermitian, positive semidefinite matrix χ of t = −χΔ over `slots`.
 * @throws {InputError} at T = 0, if a pair of states at k and −k costs no energy.
 */
export function pairSusceptibility(bands: NormalBands, slots: readonly OrbitalPair[]): Matrix {
  const [size, count, points] = [bands.model.orbitals.length, slots.length, gridPoints(bands.grid)];
  requireDemand(susceptibilityDemand(size, count, points));
  const { matrix, vanishing, failures } = sumPairs({ ...bands, series: blochSeries(bands.model) }, slots);
  if (failures) throw new ConvergenceError(`The QL iteration did not converge on a matrix of size ${size}.`, undefined);
  if (vanishing) {
    throw new InputError(
      `At temperature 0 the gap kernel has a vanishing denominator: for ${formatCount(vanishing)} pairs of states ` +
        "on the grid, ε(k) + ε(−k) = 2μ. Give a temperature above 0.",
    );
  }
  return hermitianPart(new Matrix(count, count, true, matrix), 1 / points);
}
