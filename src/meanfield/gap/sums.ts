// Sums over the grid for a normal state, on all threads and in memory that does not grow with the grid.
import { withWorkspace } from "../../../bindings/workspace.js";
import { ConvergenceError, formatCount, InputError } from "../../errors.js";
import { Matrix } from "../../math/arrays.js";
import { type HoppingList, hoppingTable, inThreeDimensions } from "../bands/hopping-table.js";
import { hermitianPart } from "./modes.js";
import type { OrbitalPair } from "./vertices.js";

export const ZERO_ENERGY = 1.5e-8;
/** Each chunk has sums of its own, so their number is bounded, and lower for a large matrix. */
const [MOST_CHUNKS, LEAST_CHUNKS, SUMS_BYTES] = [256, 8, 2 ** 25];
const PRODUCTS_PER_CHUNK = 2 ** 15;

export interface NormalBands {
  /** It includes −μ, and has every orbital at the origin. */
  readonly model: HoppingList;
  readonly grid: readonly number[];
  readonly temperature: number;
}

function average(
  kernel: "sumNormalDensity" | "sumPairSusceptibility",
  { model, grid, temperature }: NormalBands,
  slots: readonly OrbitalPair[],
  columns: number,
): Float64Array {
  const [size, count] = [model.orbitals.length, slots.length];
  const points = grid.reduce((product, n) => product * n);
  const width = 2 * count * columns + 2;
  const chunks = Math.min(points, MOST_CHUNKS, Math.max(LEAST_CHUNKS, Math.floor(SUMS_BYTES / (8 * width))));
  const step = Math.max(points / chunks, PRODUCTS_PER_CHUNK / ((columns + 20) * size ** 3 + width * size));
  const scratchPerThread = 64 * Math.ceil((7 * size ** 2 + 7 * size + 2 * count) / 8 + 1);
  const sums = withWorkspace((workspace) => {
    const scratchBytes = scratchPerThread * workspace.threads;
    workspace.requireBytes(8 * width * chunks + scratchBytes, `A gap kernel of ${formatCount(count)} slots`);
    const problem = {
      table: hoppingTable(workspace, model),
      grid: Uint32Array.from([0, 1, 2], (axis) => grid[axis] ?? 1),
      temperature,
      zero: ZERO_ENERGY,
      slots: count,
      orbitals: Uint32Array.from(slots.flatMap(({ i, j }) => [i, j])),
      cells: inThreeDimensions(slots.map(({ cell }) => cell)),
      scratch: workspace.allocate(scratchBytes),
      scratchPerThread,
    };
    return workspace.runSums(kernel, problem, width, points, step);
  });
  const [vanishing, failures] = sums;
  if (failures) throw new ConvergenceError(`The QL iteration did not converge on a matrix of size ${size}.`, undefined);
  if (vanishing) {
    throw new InputError(
      `At temperature 0 the gap kernel has a vanishing denominator: for ${formatCount(vanishing)} pairs of states ` +
        "on the grid, ε(k) + ε(−k) = 2μ. Give a temperature above 0.",
    );
  }
  return sums.subarray(2).map((sum) => sum / points);
}

/** The real and the imaginary part of ρ for each slot. */
export const normalDensity = (bands: NormalBands, slots: readonly OrbitalPair[]): Float64Array =>
  average("sumNormalDensity", bands, slots, 1);

/**
 * The Hermitian, positive semidefinite matrix χ of t = −χΔ over `slots`.
 * @throws {InputError} at T = 0, if a pair of states at k and −k costs no energy.
 */
export function pairSusceptibility(bands: NormalBands, slots: readonly OrbitalPair[]): Matrix {
  const { length } = slots;
  return hermitianPart(new Matrix(length, length, true, average("sumPairSusceptibility", bands, slots, length)));
}
