import { diagonalize, diagonalizeBytes } from "../../bindings/dense.js";
import { type VectorSpace, vectorBytes } from "../../bindings/vector-space.js";
import type { Block } from "../../bindings/workspace.js";
import { Vector } from "../math/arrays.js";
import type { ProgressListener } from "../progress.js";
import { type Eigenpairs, measureLevel, requireFiniteProduct } from "./eigenpairs.js";
import type { ResidentMap } from "./linear-map.js";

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
export function denseLevels(
  space: VectorSpace,
  map: ResidentMap,
  { choose, wanted, onProgress }: DenseRequest,
): Omit<Eigenpairs, "products"> {
  const { workspace, dimension, complex, doubles } = space;
  const matrix = workspace.allocate(8 * doubles * dimension);
  const scratch = space.allocate();
  const column = (index: number): Block => matrix.part(8 * doubles * index, 8 * doubles);
  for (let index = 0; index < dimension; index++) {
    scratch.view(Float64Array).fill(0)[complex ? 2 * index : index] = 1;
    // The overlap with x multiplies every entry of y, if only by zero, so it shows any that is not finite.
    requireFiniteProduct(map.multiply([scratch], [column(index)], { a: 1, b: 0, c: 0 })[0]);
  }
  const withVectors = wanted !== "energies";
  const values = diagonalize(workspace, matrix, { size: dimension, complex, withVectors }, onProgress);
  const norm = Math.max(Math.abs(values[0]), Math.abs(values[dimension - 1]));
  requireFiniteProduct(norm);
  const places = choose(values);
  const vectors = wanted === "vectors" ? places.map((i) => new Vector(dimension, complex, space.read(column(i)))) : [];
  const residuals = Float64Array.from(withVectors ? places : [], (i) => {
    const { energy, residual } = measureLevel(space, map, column(i), scratch, { near: values[i], norm });
    return Math.hypot(residual, energy - values[i]);
  });
  workspace.release(matrix, scratch);
  return { energies: Float64Array.from(places, (i) => values[i]), residuals, vectors, norm };
}
