import { type StoredVector, vectorBytes } from "../../bindings/vectors/index.js";
import { diagonalizeBytes, withEigenbasis } from "../math/small-eigenproblems.js";
import type { ProgressListener } from "../progress.js";
import { type FoundPairs, measureLevel, requireFiniteProduct } from "./eigenpairs.js";
import { type HermitianMap, PLAIN, rankOf } from "./linear-map.js";

export const denseBytes = (dimension: number, complex: boolean): number =>
  diagonalizeBytes(dimension, complex) + 2 * vectorBytes(dimension, complex);

export interface DenseRequest {
  /** The places of the wanted levels among all, which ascend. */
  choose(values: Float64Array): readonly number[];
  /** Residuals need the vectors, whether or not these are returned. */
  readonly wanted: "energies" | "residuals" | "vectors";
  readonly onProgress?: ProgressListener;
}

/** Some eigenpairs from the whole matrix, which is read off the map column by column. */
export function denseLevels(map: HermitianMap, request: DenseRequest): Omit<FoundPairs, "products"> {
  const { space, projector } = map;
  const { dimension: size, complex } = space;
  const { choose, wanted, onProgress } = request;
  const [x, y] = [space.allocate(), space.allocate()];
  const entries = new Float64Array(space.doubles);
  // With a projector the matrix is (H − lift)P + lift, whose unwanted states lie at `lift`, above all others.
  const lift = projector ? 2 * projector.outerNorm || 1 : 0;
  const column = (index: number): Float64Array => {
    space.setUnit(x, index);
    projector?.apply([x]);
    // The overlap with x multiplies every entry of y, if only by zero, so it shows any that is not finite.
    requireFiniteProduct(map.multiply([x], [y], projector ? { ...PLAIN, b: -lift } : PLAIN)[0]);
    space.read(y, entries)[complex ? 2 * index : index] += lift;
    return entries;
  };
  const withVectors = wanted !== "energies";
  const found = withEigenbasis({ size, complex, column }, { withVectors, onProgress }, (all, vectors) => {
    const values = all.subarray(0, rankOf(map));
    const norm = Math.max(Math.abs(values[0]), Math.abs(values[values.length - 1]));
    requireFiniteProduct(norm);
    const places = choose(values);
    const stored: StoredVector[] = [];
    const residuals = Float64Array.from(withVectors ? places : [], (i) => {
      const data = vectors(i, 1);
      if (wanted === "vectors") stored.push({ length: size, complex, data });
      space.write(x, data);
      const { energy, residual } = measureLevel(map, x, y, { near: values[i], norm });
      return Math.hypot(residual, energy - values[i]);
    });
    return { energies: Float64Array.from(places, (i) => values[i]), residuals, vectors: stored, norm };
  });
  space.release(x, y);
  return found;
}
