// What every pass over momenta checks, and the pass that keeps the bands.

import { type BandRequest, type Bands, bandBytes, diagonalizeSeries } from "../../bindings/bloch/bands.js";
import { gridPoints } from "../../bindings/bloch/series.js";
import { type Demand, requireDemand } from "../../bindings/demand.js";
import type { DenseMatrix } from "../../bindings/dense/matrix.js";
import type { Workspace } from "../../bindings/workspace.js";
import { requireAngle, requireFeasible, requireList } from "../checks.js";
import { formatCount } from "../errors.js";
import type { Rows } from "../lattice/geometry.js";
import { blochSeries, type HoppingList, hoppingCount } from "./bloch-series.js";

/** The size of a calculation on the infinite lattice. */
export interface ZonePlan {
  /** The rows of a Bloch matrix. */
  readonly orbitals: number;
  /** Before any refinement. */
  readonly momenta: number;
  readonly demands: readonly Demand[];
}

export function bandsPlan(list: HoppingList, momenta: number, groups = 0): ZonePlan {
  requireSolvable(list, momenta);
  const orbitals = list.orbitals.length;
  return { orbitals, momenta, demands: [bandsDemand(orbitals, momenta, groups)] };
}

export function requireMomentum(name: string, momentum: readonly number[], dimension: number): void {
  requireList(name, momentum, dimension);
  for (const x of momentum) requireAngle(`Each entry of ${name}`, x);
}

const solving = (size: number, count: number): string =>
  `Solving ${formatCount(size)} bands at ${formatCount(count)} momenta`;

/** @throws {CapacityError} if one pass over so many momenta would never end. */
export function requireSolvable(list: HoppingList, momenta: number): void {
  const size = list.orbitals.length;
  const operations = 8 * momenta * (size ** 3 + hoppingCount(list));
  requireFeasible(solving(size, momenta), operations, "Take fewer momenta, or a coarser grid.");
}

export function requireMomenta(momenta: Rows, dimension: number): void {
  requireList("momenta", momenta);
  for (let i = 0; i < momenta.length; i++) requireMomentum(`momenta[${i}]`, momenta[i], dimension);
}

export const atMomenta = (momenta: Rows): BandRequest => ({
  count: momenta.length,
  writeMomentum: (point, target, offset) => target.set(momenta[point], offset),
});

/** All points of a grid, whose first coordinate runs fastest. */
export const onGrid = (grid: readonly number[]): BandRequest => ({
  count: gridPoints(grid),
  writeMomentum: (point, target, offset) => {
    for (let axis = 0, rest = point; axis < grid.length; rest = Math.floor(rest / grid[axis++]))
      target[offset + axis] = (rest % grid[axis]) / grid[axis];
  },
});

/** Of `solveBands`, for matrices of this size at `count` momenta. */
export function bandsDemand(size: number, count: number, groups = 0, withVectors = false): Demand {
  return {
    bytes: bandBytes(size, count, groups, withVectors),
    purpose: solving(size, count),
    advice: "Take fewer momenta.",
  };
}

/** @throws {CapacityError} if the results do not fit in memory. */
export function solveBands(workspace: Workspace, list: HoppingList, request: BandRequest): Bands {
  requireSolvable(list, request.count);
  requireDemand(bandsDemand(list.orbitals.length, request.count, request.groups?.length, request.withVectors));
  return diagonalizeSeries(workspace, blochSeries(list), request);
}

/** The lowest and the highest level of each of `size` bands, from their levels at one momentum after another. */
export function bandRanges(levels: Float64Array, size: number): [number, number][] {
  const ranges = Array.from({ length: size }, (): [number, number] => [Infinity, -Infinity]);
  for (let at = 0; at < levels.length; at++) {
    const range = ranges[at % size];
    range[0] = Math.min(range[0], levels[at]);
    range[1] = Math.max(range[1], levels[at]);
  }
  return ranges;
}

/** A copy of one of the results, cut into its momenta. */
export function byMomentum(result: DenseMatrix): Float64Array[] {
  const all = result.read();
  const width = all.length / result.columns;
  return Array.from({ length: result.columns }, (_, point) => all.subarray(point * width, (point + 1) * width));
}
