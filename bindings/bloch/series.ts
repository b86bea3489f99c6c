// What all kernels of this folder start from: a Hermitian matrix that depends on a point k of up to three dimensions.
import type { Block, Workspace } from "../workspace.js";

type Point = readonly number[];

type Entry = Readonly<{ i: number; j: number; value: readonly [re: number, im: number] }>;

/** M(k) = Σ e^{2πi k·displacement} · entries. Only the lower triangle is listed, and equal places add up. */
export interface MatrixSeries {
  readonly size: number;
  readonly waves: readonly { readonly displacement: Point; readonly entries: readonly Entry[] }[];
}

/** Kernels take three coordinates in every dimension. */
export function inThreeDimensions(points: readonly Point[]): Float64Array {
  const padded = new Float64Array(3 * points.length);
  for (let point = 0; point < points.length; point++) padded.set(points[point], 3 * point);
  return padded;
}

/** The record that `buildBlochMatrix` of assembly/bloch/matrix.ts reads. */
export function seriesRecord(workspace: Workspace, { size, waves }: MatrixSeries): Block {
  const all = waves.flatMap(({ entries }) => entries);
  const ends = new Uint32Array(waves.length);
  for (const [wave, { entries }] of waves.entries()) ends[wave] = (ends[wave - 1] ?? 0) + entries.length;
  const displacements = inThreeDimensions(waves.map(({ displacement }) => displacement));
  const places = Uint32Array.from(all, ({ i, j }) => i + size * j);
  const values = Float64Array.from(all.flatMap(({ value }) => value));
  return workspace.record("HoppingTable", { size, groups: waves.length, displacements, ends, places, values });
}

export const gridPoints = (grid: Point): number => grid.reduce((product, n) => product * n);

/** The bytes of so many doubles, in whole cache lines, and `spare` more lines to keep threads apart. */
export const inLines = (doubles: number, spare = 1): number => 64 * (Math.ceil(doubles / 8) + spare);

/** The fields of a record by which each thread finds a part of its own. */
export const scratchFields = (workspace: Workspace, bytes: number): { scratch: Block; scratchPerThread: number } => ({
  scratch: workspace.allocate(bytes * workspace.threads),
  scratchPerThread: bytes,
});
