// The loop over momenta. Besides its results it takes one matrix for each thread.
import { type Demand, requireDemand } from "../../bindings/demand.js";
import { diagonalize, diagonalizeBytes } from "../../bindings/dense.js";
import { configure } from "../../bindings/engine.js";
import type { Block, Workspace } from "../../bindings/workspace.js";
import { requireAngle, requireFeasible, requireList } from "../checks.js";
import { ConvergenceError, formatCount } from "../errors.js";
import type { Rows } from "../lattice/geometry.js";
import type { ProgressListener } from "../progress.js";
import { type HoppingList, hoppingTable } from "./hopping-table.js";

/** From here on the threads share each matrix, through the blocked solver, and no longer the momenta. */
const LEAST_BLOCKED_SIZE = 128;

export interface BandRequest {
  readonly count: number;
  /** Writes the reduced coordinates of a momentum to `target`, from `offset` on. */
  readonly writeMomentum: (point: number, target: Float64Array, offset: number) => void;
  readonly withVectors?: boolean;
  /** Disjoint sets of orbitals, on each of which the weight of every state is wanted. */
  readonly groups?: Rows;
  readonly onProgress?: ProgressListener;
}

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

/** Momentum by momentum, then band by band. What was not asked for is empty. */
export interface BandBlocks {
  readonly energies: Block;
  readonly vectors: Block;
  readonly weights: Block;
}

export function requireMomentum(name: string, momentum: readonly number[], dimension: number): void {
  requireList(name, momentum, dimension);
  for (const x of momentum) requireAngle(`Each entry of ${name}`, x);
}

/** @throws {CapacityError} if one pass over so many momenta would never end. */
export function requireSolvable({ orbitals, hoppings }: HoppingList, momenta: number): void {
  const work = `Solving ${formatCount(orbitals.length)} bands at ${formatCount(momenta)} momenta`;
  requireFeasible(
    work,
    8 * momenta * (orbitals.length ** 3 + hoppings.length),
    "Take fewer momenta, or a coarser grid.",
  );
}

export function requireMomenta(momenta: Rows, dimension: number): void {
  requireList("momenta", momenta);
  for (let i = 0; i < momenta.length; i++) requireMomentum(`momenta[${i}]`, momenta[i], dimension);
}

export const atMomenta = (momenta: Rows): BandRequest => ({
  count: momenta.length,
  writeMomentum: (point, target, offset) => target.set(momenta[point], offset),
});

/** The bytes of the energies, the vectors and the weights at one momentum. */
const stridesOf = (size: number, withVectors: boolean, groups: number): number[] => [
  8 * size,
  withVectors ? 16 * size * size : 0,
  8 * size * groups,
];
const scratchBytes = (size: number): number => 64 * Math.ceil((16 * size * size + 40 * size) / 64 + 1);

/** Of `solveBands`, for matrices of this size at `count` momenta. */
export function bandsDemand(size: number, count: number, groups = 0, withVectors = false): Demand {
  const results = count * stridesOf(size, withVectors, groups).reduce((total, stride) => total + stride);
  const work =
    size >= LEAST_BLOCKED_SIZE
      ? diagonalizeBytes(size, true, withVectors || groups > 0)
      : configure().threads * scratchBytes(size);
  const purpose = `Solving ${formatCount(size)} bands at ${formatCount(count)} momenta`;
  return { bytes: results + work, purpose, advice: "Take fewer momenta." };
}

/** @throws {CapacityError} if the results do not fit in memory. */
export function solveBands(workspace: Workspace, list: HoppingList, request: BandRequest): BandBlocks {
  const { count, writeMomentum, withVectors = false, groups = [], onProgress } = request;
  const size = list.orbitals.length;
  const isLarge = size >= LEAST_BLOCKED_SIZE;
  const matrixBytes = 16 * size * size;
  const strides = stridesOf(size, withVectors, groups.length);
  const scratchPerThread = scratchBytes(size);
  const problem = { size, complex: true, withVectors: withVectors || groups.length > 0 };
  const step = Math.ceil(2 ** 16 / (size + 4) ** 3);
  const batch = isLarge ? 1 : Math.min(count, 256 * step);
  requireSolvable(list, count);
  requireDemand(bandsDemand(size, count, groups.length, withVectors));
  const results = strides.map((stride) => workspace.allocate(count * stride));
  const groupOf = new Uint32Array(size).fill(groups.length);
  for (const [group, orbitals] of groups.entries()) for (const orbital of orbitals) groupOf[orbital] = group;
  const table = hoppingTable(workspace, list);
  const momenta = workspace.zeros(24 * batch);
  const scratch = workspace.allocate(isLarge ? matrixBytes : workspace.threads * scratchPerThread);
  for (let first = 0; first < count; first += batch) {
    const points = Math.min(batch, count - first);
    const target = momenta.view(Float64Array);
    for (let point = 0; point < points; point++) writeMomentum(first + point, target, 3 * point);
    const [energies, vectors, weights] = strides.map((stride, i) => (stride ? results[i].part(first * stride) : null));
    const outputs = { energies, vectors, weights, groups: groups.length, groupOf };
    const record = { table, momenta, scratch, scratchPerThread, ...outputs };
    if (isLarge) {
      workspace.run("buildLargeBloch", record);
      const values = diagonalize(workspace, scratch, problem);
      energies?.view(Float64Array).set(values);
      vectors?.view(Float64Array).set(scratch.view(Float64Array));
      if (weights) workspace.run("weighLargeBloch", record);
    } else if (workspace.run("solveBands", record, points, step) > 0) {
      throw new ConvergenceError(`The QL iteration did not converge on a Bloch matrix of size ${size}.`, undefined);
    }
    onProgress?.({ stage: "bands", fraction: (first + points) / count });
  }
  workspace.release(table, momenta, scratch);
  const [energies, vectors, weights] = results;
  return { energies, vectors, weights };
}

/** A copy of a block, cut into `count` rows. */
export function rowsOf(block: Block, count: number): Float64Array[] {
  const all = block.view(Float64Array).slice();
  const width = all.length / count;
  return Array.from({ length: count }, (_, row) => all.subarray(row * width, (row + 1) * width));
}
