// What all kernels of this folder start from: a Hermitian matrix that depends on a point k of up to three dimensions.
import type { Block, Workspace } from "../workspace.js";

type Point = readonly number[];

/** M(k) = Σ e^{2πi k·displacement} · entries, over waves. Only the lower triangle is listed, and equal places add up. */
export interface MatrixSeries {
  readonly size: number;
  /** Three coordinates for each wave. */
  readonly displacements: Float64Array;
  /** For each wave, the entry after its last. */
  readonly ends: Uint32Array;
  /** For each entry, row + size · column. */
  readonly places: Uint32Array;
  /** For each entry, a complex number. */
  readonly values: Float64Array;
  /** Three coordinates x for each row. If given, element (i, j) is further multiplied by e^{2πi k·(xⱼ − xᵢ)}. */
  readonly positions: Float64Array | null;
}

/** Kernels take three coordinates in every dimension. */
export function inThreeDimensions(points: readonly Point[]): Float64Array {
  const padded = new Float64Array(3 * points.length);
  for (let point = 0; point < points.length; point++) padded.set(points[point], 3 * point);
  return padded;
}

/** The record that `buildBlochMatrix` of assembly/bloch/matrix.ts reads. */
export const seriesRecord = (workspace: Workspace, series: MatrixSeries): Block =>
  workspace.record("HoppingTable", { ...series, groups: series.ends.length });

export const gridPoints = (grid: Point): number => grid.reduce((product, n) => product * n);

/** The bytes of so many doubles, in whole cache lines, and `spare` more lines to keep threads apart. */
export const inLines = (doubles: number, spare = 1): number => 64 * (Math.ceil(doubles / 8) + spare);

/** The fields of a record by which each thread finds a part of its own. */
export const scratchFields = (workspace: Workspace, bytes: number): { scratch: Block; scratchPerThread: number } => ({
  scratch: workspace.allocate(bytes * workspace.threads),
  scratchPerThread: bytes,
});
