// The eigenpairs of a series at many points, and counts of the eigenvalues. Besides its results, the loop over the
// points takes one matrix for each thread. The kernels are in assembly/bloch/.
import { ConvergenceError } from "../../src/errors.js";
import type { ProgressListener } from "../../src/progress.js";
import { diagonalize, diagonalizeBytes } from "../dense/eigensolver.js";
import { DenseMatrix } from "../dense/matrix.js";
import { configure } from "../engine.js";
import type { Workspace } from "../workspace.js";
import { inLines, inThreeDimensions, type MatrixSeries, scratchFields, seriesRecord } from "./series.js";

/** From here on the threads share each matrix, through the blocked solver, and no longer the points. */
const LEAST_BLOCKED_SIZE = 128;
/** The doubles that the partial counts of all chunks may take. */
export const MAX_SUMS = 2 ** 23;

export interface BandRequest {
  readonly count: number;
  /** Writes the coordinates of a point to `target`, from `offset` on. */
  readonly writeMomentum: (point: number, target: Float64Array, offset: number) => void;
  readonly withVectors?: boolean;
  /** Disjoint sets of rows, on each of which the weight of every eigenvector is wanted. */
  readonly groups?: readonly (readonly number[])[];
  readonly onProgress?: ProgressListener;
}

/** Each has a column for each point, which runs band by band. What was not asked for has no rows. */
export type Bands = Readonly<Record<"energies" | "vectors" | "weights", DenseMatrix>>;

const scratchBytes = (size: number): number => inLines(2 * size * size + 5 * size);

export function bandBytes(size: number, count: number, groups: number, withVectors: boolean): number {
  const results = 8 * size * count * (1 + groups + (withVectors ? 2 * size : 0));
  if (size < LEAST_BLOCKED_SIZE) return results + configure().threads * scratchBytes(size);
  return results + diagonalizeBytes(size, true, withVectors || groups > 0);
}

export function diagonalizeSeries(workspace: Workspace, series: MatrixSeries, request: BandRequest): Bands {
  const { count, writeMomentum, withVectors = false, groups = [], onProgress } = request;
  const { size } = series;
  const energies = DenseMatrix.allocate(workspace, size, count, false);
  const vectors = DenseMatrix.allocate(workspace, withVectors ? size * size : 0, count, true);
  const weights = DenseMatrix.allocate(workspace, size * groups.length, count, false);
  const groupOf = new Uint32Array(size).fill(groups.length);
  for (const [group, rows] of groups.entries()) for (const row of rows) groupOf[row] = group;
  const table = seriesRecord(workspace, series);
  const large = size >= LEAST_BLOCKED_SIZE && DenseMatrix.allocate(workspace, size, size, true);
  const step = Math.ceil(2 ** 16 / (size + 4) ** 3);
  const batch = large ? 1 : Math.min(count, 256 * step);
  const momenta = workspace.zeros(3 * 8 * batch);
  const room = large ? { scratch: large.block, scratchPerThread: 0 } : scratchFields(workspace, scratchBytes(size));
  for (let first = 0; first < count; first += batch) {
    const points = Math.min(batch, count - first);
    const target = momenta.view(Float64Array);
    for (let point = 0; point < points; point++) writeMomentum(first + point, target, 3 * point);
    const place = (result: DenseMatrix) => (result.rows ? result.column(first) : null);
    const outputs = { energies: place(energies), vectors: place(vectors), weights: place(weights) };
    const record = { table, momenta, groups: groups.length, groupOf, ...room, ...outputs };
    if (large) {
      workspace.run("buildLargeBloch", record);
      energies.write(diagonalize(large, { withVectors: withVectors || groups.length > 0 }), first);
      if (withVectors) large.withEntries((entries) => vectors.write(entries, first));
      if (outputs.weights) workspace.run("weighLargeBloch", record);
    } else if (workspace.run("solveBands", record, points, step) > 0) {
      throw new ConvergenceError(`The QL iteration did not converge on a Bloch matrix of size ${size}.`, undefined);
    }
    onProgress?.({ stage: "bands", fraction: (first + points) / count });
  }
  workspace.release(table, momenta, room.scratch);
  return { energies, vectors, weights };
}

export interface Counting {
  /** The grid on which the bands were solved. */
  readonly grid: readonly number[];
  /** The corners of the simplices at a point, as steps on the grid, none negative. A band is linear within each. */
  readonly simplices: readonly (readonly (readonly number[])[])[];
  /** For a single corner: the distribution that spreads it, and its slope per interval, at even steps over ±`reach`. */
  readonly spread?: { readonly reach: number; readonly table: Float64Array } | undefined;
  /** The energies at which to count: so many, from `lowest` on. */
  readonly mesh: { readonly lowest: number; readonly spacing: number; readonly meshPoints: number };
}

/** For each energy of the mesh, the shares of all simplices that lie since the one before: in all, then by group. */
export function countBands({ energies, weights }: Bands, { grid, simplices, spread, mesh }: Counting): Float64Array {
  const { workspace, rows: bands, columns: count } = energies;
  const [groups, [n1, n2 = 1, n3 = 1]] = [weights.rows / bands, grid];
  const record = {
    ...{ energies: energies.block, weights: weights.block, bands, groups, n1, n2, n3, ...mesh },
    offsets: Uint32Array.from(inThreeDimensions(simplices.flat())),
    simplices: simplices.length,
    corners: simplices[0].length,
    reach: spread?.reach ?? 0,
    gaussian: spread?.table ?? null,
    intervals: spread ? spread.table.length / 2 - 1 : 0,
    ...scratchFields(workspace, inLines(2 + groups)),
  };
  const width = mesh.meshPoints * (groups + 1);
  return workspace.runSums("countBandStates", record, width, count, count / Math.min(64, Math.floor(MAX_SUMS / width)));
}
