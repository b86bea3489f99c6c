// The sum over the grid, on all threads and in memory that does not grow with the grid.
import { type Demand, requireDemand } from "../../../bindings/demand.js";
import { configure } from "../../../bindings/engine.js";
import { withWorkspace } from "../../../bindings/workspace.js";
import type { Hopping } from "../../bands/fermion-terms.js";
import { type HoppingList, hoppingTable, inThreeDimensions } from "../../bands/hopping-table.js";
import { requireFeasible } from "../../checks.js";
import { ConvergenceError, formatCount, InputError } from "../../errors.js";
import { Matrix } from "../../math/arrays.js";
import type { Ensemble } from "../loop/momentum-sum.js";
import { hermitianPart } from "./modes.js";

/** Each chunk has sums of its own, so their number is bounded, and lower for a large matrix. */
const [MOST_CHUNKS, LEAST_CHUNKS, SUMS_BYTES] = [256, 8, 2 ** 25];
const PRODUCTS_PER_CHUNK = 2 ** 15;

/** Orbital i in cell 0 with orbital j in `cell`. */
export type OrbitalPair = Pick<Hopping, "i" | "j" | "cell">;

export interface NormalBands extends Ensemble {
  /** It includes −μ, and has every orbital at the origin. */
  readonly model: HoppingList;
}

export function susceptibilityDemand(
  size: number,
  slots: number,
  points: number,
): Demand & Record<"width" | "chunks" | "scratchPerThread" | "work", number> {
  const width = 2 * slots ** 2 + 2;
  const work = (slots + 20) * size ** 3 + width * size;
  requireFeasible(`A gap kernel of ${formatCount(slots)} slots on this grid`, points * work, "Take a coarser grid.");
  const chunks = Math.min(points, MOST_CHUNKS, Math.max(LEAST_CHUNKS, Math.floor(SUMS_BYTES / (8 * width))));
  const scratchPerThread = 64 * Math.ceil((7 * size ** 2 + 7 * size + 2 * slots) / 8 + 1);
  const bytes = 8 * width * chunks + scratchPerThread * configure().threads;
  return { width, chunks, scratchPerThread, work, bytes, purpose: `A gap kernel of ${formatCount(slots)} slots` };
}

/**
 * The Hermitian, positive semidefinite matrix χ of t = −χΔ over `slots`.
 * @throws {InputError} at T = 0, if a pair of states at k and −k costs no energy.
 */
export function pairSusceptibility(bands: NormalBands, slots: readonly OrbitalPair[]): Matrix {
  const { model, grid, temperature, zeroLevel } = bands;
  const [size, count] = [model.orbitals.length, slots.length];
  const points = grid.reduce((product, n) => product * n);
  const { width, chunks, scratchPerThread, work, ...demand } = susceptibilityDemand(size, count, points);
  requireDemand(demand);
  const step = Math.max(points / chunks, PRODUCTS_PER_CHUNK / work);
  const sums = withWorkspace((workspace) => {
    const problem = {
      table: hoppingTable(workspace, model),
      grid: Uint32Array.from([0, 1, 2], (axis) => grid[axis] ?? 1),
      temperature,
      zero: zeroLevel,
      slots: count,
      orbitals: Uint32Array.from(slots.flatMap(({ i, j }) => [i, j])),
      cells: inThreeDimensions(slots.map(({ cell }) => cell)),
      scratch: workspace.allocate(scratchPerThread * workspace.threads),
      scratchPerThread,
    };
    return workspace.runSums("sumPairSusceptibility", problem, width, points, step);
  });
  const [vanishing, failures] = sums;
  if (failures) throw new ConvergenceError(`The QL iteration did not converge on a matrix of size ${size}.`, undefined);
  if (vanishing) {
    throw new InputError(
      `At temperature 0 the gap kernel has a vanishing denominator: for ${formatCount(vanishing)} pairs of states ` +
        "on the grid, ε(k) + ε(−k) = 2μ. Give a temperature above 0.",
    );
  }
  return hermitianPart(new Matrix(count, count, true, sums.subarray(2)), 1 / points);
}
