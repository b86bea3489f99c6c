import { type Ket, rotationBytes } from "../../../bindings/vectors/index.js";
import { withEigenbasis } from "../../math/small-eigenproblems.js";
import { type LockedLevel, measureLevel } from "../eigenpairs.js";
import type { HermitianMap } from "../linear-map.js";
import type { RitzValue } from "./block-lanczos.js";

const BATCH = 4;

/**
 * The best eigenpairs of H within the span of some Ritz vectors of the filter, ascending and with measured residuals.
 * Two energies share each value of the filter, and only this step can part them. It takes two products for each.
 */
export function rayleighRitz(
  map: HermitianMap,
  basis: readonly Ket[],
  ritz: readonly RitzValue[],
  scale: { near: number; norm: number },
): LockedLevel[] {
  const { space } = map;
  const { complex } = space;
  const size = ritz.length;
  if (size === 0) return [];
  const width = complex ? 2 : 1;
  const weights = new Float64Array(width * basis.length * size);
  for (const [j, { coefficients }] of ritz.entries()) weights.set(coefficients, j * coefficients.length);
  const vectors = ritz.map(() => space.allocate());
  space.combine(vectors, basis, weights, "replace");
  const images = vectors.slice(0, BATCH).map(() => space.allocate());
  const matrix = new Float64Array(width * size * size);
  for (let first = 0; first < size; first += BATCH) {
    const batch = vectors.slice(first, first + BATCH);
    map.multiply(batch, images.slice(0, batch.length), { a: 1, b: -scale.near, c: 0 });
    const columns = space.overlaps(vectors, images.slice(0, batch.length));
    matrix.set(columns, width * size * first);
  }
  const column = (j: number): Float64Array => matrix.subarray(width * size * j, width * size * (j + 1));
  const rotation = withEigenbasis({ size, complex, column }, { withVectors: true }, (_, read) => read(0, size));
  space.rotate(vectors, rotation);
  const levels = vectors.map((vector) => ({ vector, ...measureLevel(map, vector, images[0], scale) }));
  space.release(...images);
  return levels.sort((a, b) => a.energy - b.energy);
}

/** The memory that `rayleighRitz` takes beside the vectors that it returns. */
export const rayleighRitzBytes = (vectorBytes: number, size: number): number =>
  BATCH * vectorBytes + rotationBytes(vectorBytes, size);
