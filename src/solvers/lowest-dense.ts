import { diagonalize, diagonalizeBytes } from "../../bindings/dense.js";
import { type VectorSpace, vectorBytes } from "../../bindings/vector-space.js";
import { Vector } from "../math/arrays.js";
import { type Eigenpairs, measureLevel, requireFiniteProduct } from "./eigenpairs.js";
import type { ResidentMap } from "./linear-map.js";

export const denseBytes = (dimension: number, complex: boolean): number =>
  diagonalizeBytes(dimension, complex) + 2 * vectorBytes(dimension, complex);

/** The lowest `count` eigenpairs from the whole matrix, which is read off the map column by column. */
export function denseLowest(
  space: VectorSpace,
  map: ResidentMap,
  count: number,
  withVectors: boolean,
): Omit<Eigenpairs, "products"> {
  const { workspace, dimension, complex, doubles } = space;
  const matrix = workspace.allocate(8 * doubles * dimension);
  const [x, y] = [space.allocate(), space.allocate()];
  const column = (index: number): Float64Array => matrix.part(8 * doubles * index, 8 * doubles).view(Float64Array);
  for (let index = 0; index < dimension; index++) {
    x.view(Float64Array).fill(0)[complex ? 2 * index : index] = 1;
    // The overlap with x multiplies every entry of y, if only by zero, so it shows any that is not finite.
    requireFiniteProduct(map.multiply([x], [y], { a: 1, b: 0, c: 0 })[0]);
    column(index).set(y.view(Float64Array));
  }
  const values = diagonalize(workspace, matrix, { size: dimension, complex, withVectors: true });
  const norm = Math.max(Math.abs(values[0]), Math.abs(values[dimension - 1]));
  requireFiniteProduct(norm);
  const energies = values.slice(0, count);
  const vectors: Vector[] = [];
  const residuals = energies.map((near, index) => {
    space.write(x, column(index));
    if (withVectors) vectors.push(new Vector(dimension, complex, space.read(x)));
    const { energy, residual } = measureLevel(space, map, x, y, { near, norm });
    return Math.hypot(residual, energy - near);
  });
  workspace.release(matrix, x, y);
  return { energies, residuals, vectors, norm };
}
