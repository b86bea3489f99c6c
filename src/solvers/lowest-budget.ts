// The memory that the search for the lowest levels plans with.
import { type VectorSpace, vectorBytes } from "../../bindings/vectors/index.js";
import { formatCount } from "../errors.js";
import { denseBytes } from "./dense-levels.js";
import { MAX_HARVEST } from "./harvest.js";

/** The recurrence works in so many vectors. */
const WORK_VECTORS = 2;
/** Room for the tridiagonal matrix, the kernels' records and their partial sums. */
const OVERHEAD_BYTES = 2 ** 17;

/** Lanczos would take about as many products as the matrix has columns. */
export const goesDense = (dimension: number, count: number): boolean => dimension <= 32 + 6 * count;

/** A single energy needs no Ritz vector, since nothing has to be deflated. */
export const needsVectors = (count: number, withVectors: boolean): boolean => withVectors || count > 1;

/**
 * The Ritz vectors that a run may form while so many are locked. They stand beside the locked ones that they displace,
 * which the run still needs for its replay. Each displacing state repeats a level that stays, so a run brings at most
 * half of `count` of them.
 */
export const vectorsLeft = (count: number, locked: number): number =>
  count + Math.min(Math.floor(count / 2), MAX_HARVEST) - locked;

/** The memory that `lowestEigenpairs` needs. It uses more only where that is free. */
export function lowestBytes(dimension: number, complex: boolean, count: number, withVectors: boolean): number {
  if (goesDense(dimension, count)) return denseBytes(dimension, complex) + OVERHEAD_BYTES;
  const vectors = WORK_VECTORS + (needsVectors(count, withVectors) ? vectorsLeft(count, 0) : 0);
  const bytes = vectors * vectorBytes(dimension, complex);
  return bytes + Math.ceil(bytes / 1024) + OVERHEAD_BYTES;
}

/** @throws {CapacityError} if `lowestBytes` are not available. */
export function requireLowestBytes(space: VectorSpace, count: number, withVectors: boolean): void {
  const { dimension, complex } = space;
  const levels = count === 1 ? "the lowest level" : `${formatCount(Math.min(count, dimension))} levels`;
  const purpose = `Finding ${levels} in ${formatCount(dimension)} dimensions`;
  space.requireBytes(lowestBytes(dimension, complex, count, withVectors), purpose);
}
