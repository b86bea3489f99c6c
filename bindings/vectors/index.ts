// What the rest of the library sees of vectors, and the one place that chooses where they lie.
import { type Workspace, withWorkspace } from "../workspace.js";
import { PagedSpace, PagePool, type Paging } from "./paged.js";
import { ResidentSpace } from "./resident.js";
import type { VectorSpace } from "./space.js";

export { isKet, type Ket, runsOf, type StoredVector, storedRuns, vectorBytes } from "./ket.js";
export type { Fusion, Product } from "./product.js";
export { rotationBytes, type VectorSpace } from "./space.js";

let paging: Paging | undefined;
const pools = new WeakMap<Workspace, PagePool>();

/** Puts the vectors of all later calls in pages or, with no argument, back in linear memory. */
export function usePages(settings?: Paging): void {
  paging = settings;
}

export function spaceIn(workspace: Workspace, dimension: number, complex: boolean): VectorSpace {
  if (!paging) return new ResidentSpace(workspace, dimension, complex);
  const pool = pools.get(workspace) ?? new PagePool(paging);
  pools.set(workspace, pool);
  return new PagedSpace(workspace, dimension, complex, pool);
}

/** Lends a space to `work`, and takes back its vectors when that returns or throws. */
export const withSpace = <T>(dimension: number, complex: boolean, work: (space: VectorSpace) => T): T =>
  withWorkspace((workspace) => work(spaceIn(workspace, dimension, complex)));
