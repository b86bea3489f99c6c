import { diagonalize } from "../../../bindings/dense.js";
import { VectorSpace } from "../../../bindings/vector-space.js";
import type { Block } from "../../../bindings/workspace.js";
import { measureLevel, type ResidentLevel } from "../eigenpairs.js";
import type { ResidentMap } from "../linear-map.js";
import type { RitzValue } from "./block-lanczos.js";

const BATCH = 4;
const STRIP_DOUBLES = 2048;

/**
 * The best eigenpairs of H within the span of some Ritz vectors of the filter, ascending and with measured residuals.
 * Two energies share each value of the filter, and only this step can part them. It takes two products for each.
 */
export function rayleighRitz(
  space: VectorSpace,
  map: ResidentMap,
  basis: readonly Block[],
  ritz: readonly RitzValue[],
  scale: { near: number; norm: number },
): ResidentLevel[] {
  const { workspace, complex } = space;
  const size = ritz.length;
  if (size === 0) return [];
  const width = complex ? 2 : 1;
  const weights = new Float64Array(width * basis.length * size);
  for (const [j, { coefficients }] of ritz.entries()) weights.set(coefficients, j * coefficients.length);
  const vectors = ritz.map(() => space.allocate());
  space.combine(vectors, basis, weights, "replace");
  const images = vectors.slice(0, BATCH).map(() => space.allocate());
  const matrix = workspace.allocate(8 * width * size * size);
  for (let first = 0; first < size; first += BATCH) {
    const batch = vectors.slice(first, first + BATCH);
    map.multiply(batch, images.slice(0, batch.length), { a: 1, b: -scale.near, c: 0 });
    const columns = space.overlaps(vectors, images.slice(0, batch.length));
    matrix.view(Float64Array).set(columns, width * size * first);
  }
  diagonalize(workspace, matrix, { size, complex, withVectors: true });
  rotate(space, vectors, matrix.view(Float64Array).slice());
  const levels = vectors.map((vector) => ({ vector, ...measureLevel(space, map, vector, images[0], scale) }));
  workspace.release(matrix, ...images);
  return levels.sort((a, b) => a.energy - b.energy);
}

/** vectors ← vectors · rotation, a strip at a time, so that no second set is needed. */
function rotate({ workspace, doubles, complex }: VectorSpace, vectors: readonly Block[], rotation: Float64Array): void {
  for (let first = 0; first < doubles; first += STRIP_DOUBLES) {
    const length = Math.min(STRIP_DOUBLES, doubles - first);
    const strip = new VectorSpace(workspace, complex ? length / 2 : length, complex);
    const parts = vectors.map((vector) => vector.part(8 * first, 8 * length));
    const copies = parts.map(() => strip.allocate());
    strip.combine(copies, parts, rotation, "replace");
    for (const [j, part] of parts.entries()) strip.update(part, 1, copies[j], 0);
    workspace.release(...copies);
  }
}

/** The memory that `rayleighRitz` takes beside the vectors that it returns. */
export const rayleighRitzBytes = (vectorBytes: number, size: number): number =>
  BATCH * vectorBytes + size * Math.min(vectorBytes, 8 * STRIP_DOUBLES);
