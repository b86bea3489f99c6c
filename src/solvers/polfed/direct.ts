// The levels nearest a target where no filter is needed: in a small space, and at an end of the spectrum.
import { diagonalize } from "../../../bindings/dense.js";
import type { VectorSpace } from "../../../bindings/vector-space.js";
import type { Block } from "../../../bindings/workspace.js";
import { Vector } from "../../math/arrays.js";
import { type Eigenpairs, measureLevel, requireFiniteProduct } from "../eigenpairs.js";
import type { ResidentMap } from "../linear-map.js";
import { lowestEigenpairs, lowestSettings } from "../lowest.js";
import type { InteriorSettings } from "./options.js";
import { nearestLevels } from "./search.js";

export type Found = Omit<Eigenpairs, "products">;

const indexed = (energies: Float64Array): { energy: number; index: number }[] =>
  Array.from(energies, (energy, index) => ({ energy, index }));

/** From the whole matrix, read off the map. `aim` gives the target once the ends are known. Only vectors have residuals. */
export function denseInterior(
  space: VectorSpace,
  map: ResidentMap,
  { count, onProgress }: InteriorSettings,
  aim: (ends: { min: number; max: number }) => number,
  withVectors: boolean,
): Found & { target: number } {
  const { workspace, dimension, complex, doubles } = space;
  const matrix = workspace.allocate(8 * doubles * dimension);
  const scratch = space.allocate();
  const column = (index: number): Block => matrix.part(8 * doubles * index, 8 * doubles);
  for (let index = 0; index < dimension; index++) {
    scratch.view(Float64Array).fill(0)[complex ? 2 * index : index] = 1;
    requireFiniteProduct(map.multiply([scratch], [column(index)], { a: 1, b: 0, c: 0 })[0]);
  }
  const values = diagonalize(workspace, matrix, { size: dimension, complex, withVectors }, onProgress);
  const [min, max] = [values[0], values[dimension - 1]];
  const norm = Math.max(Math.abs(min), Math.abs(max));
  requireFiniteProduct(norm);
  const target = aim({ min, max });
  const levels = nearestLevels(indexed(values), target, count);
  const measured = withVectors ? levels : [];
  const vectors = measured.map(({ index }) => new Vector(dimension, complex, space.read(column(index))));
  const residuals = Float64Array.from(measured, ({ energy: near, index }) => {
    const { energy, residual } = measureLevel(space, map, column(index), scratch, { near, norm });
    return Math.hypot(residual, energy - near);
  });
  workspace.release(matrix, scratch);
  return { energies: Float64Array.from(levels, ({ energy }) => energy), residuals, vectors, norm, target };
}

/**
 * By plain Lanczos, from the `depth` outermost levels at the bottom (`side` 1) or the top (−1) of the spectrum.
 * Gives nothing if a level further in could be among the nearest.
 */
export function edgeInterior(
  space: VectorSpace,
  map: ResidentMap,
  { count, target, tolerance, seed, onProgress }: InteriorSettings & { target: number },
  { side, depth }: { side: number; depth: number },
  withVectors: boolean,
): Found | undefined {
  const { dimension, complex } = map;
  const oriented: ResidentMap = {
    dimension,
    complex,
    multiply: (x, y, fusion) => map.multiply(x, y, { ...fusion, a: side * fusion.a }),
  };
  const settings = lowestSettings({ count: depth, tolerance, seed, onProgress });
  const { energies, residuals, vectors, norm } = lowestEigenpairs(space.workspace, oriented, settings, withVectors);
  const levels = nearestLevels(indexed(energies.map((energy) => side * energy + 0)), target, count);
  const reach = energies[energies.length - 1] - side * target + 64 * Number.EPSILON * norm;
  const isProven = levels.every(({ energy }) => Math.abs(energy - target) <= reach);
  if (!isProven && depth < dimension) return undefined;
  return {
    energies: Float64Array.from(levels, ({ energy }) => energy),
    residuals: Float64Array.from(levels, ({ index }) => residuals[index]),
    vectors: withVectors ? levels.map(({ index }) => vectors[index]) : [],
    norm,
  };
}
