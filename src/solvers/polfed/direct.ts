// The levels nearest a target where no filter is needed: in a small space, and at an end of the spectrum.

import type { CheckpointOption } from "../checkpoint.js";
import { denseLevels } from "../dense-levels.js";
import type { FoundPairs } from "../eigenpairs.js";
import { type HermitianMap, rankOf } from "../linear-map.js";
import { lowestEigenpairs } from "../lowest.js";
import { lowestSettings } from "../lowest-options.js";
import type { InteriorSettings } from "./options.js";
import { nearestLevels } from "./search.js";

export type Found = Omit<FoundPairs, "products">;

const indexed = (energies: Float64Array): { energy: number; index: number }[] =>
  Array.from(energies, (energy, index) => ({ energy, index }));

/** From the whole matrix, read off the map. `aim` gives the target once the ends are known. Only vectors have residuals. */
export function denseInterior(
  map: HermitianMap,
  { count, onProgress }: InteriorSettings,
  aim: (ends: { min: number; max: number }) => number,
  withVectors: boolean,
): Found & { target: number } {
  let target = 0;
  const choose = (values: Float64Array): number[] => {
    target = aim({ min: values[0], max: values[values.length - 1] });
    return nearestLevels(indexed(values), target, count).map(({ index }) => index);
  };
  const found = denseLevels(map, { choose, wanted: withVectors ? "vectors" : "energies", onProgress });
  return { ...found, target };
}

/**
 * By plain Lanczos, from the `depth` outermost levels at the bottom (`side` 1) or the top (−1) of the spectrum.
 * Gives nothing if a level further in could be among the nearest.
 */
export function edgeInterior(
  map: HermitianMap,
  { count, target, tolerance, seed, onProgress }: InteriorSettings & { target: number },
  { side, depth, checkpoint }: { side: number; depth: number } & CheckpointOption,
  withVectors: boolean,
): Found | undefined {
  const oriented: HermitianMap = {
    ...map,
    quickSeries: undefined,
    multiply: (x, y, fusion) => map.multiply(x, y, { ...fusion, a: side * fusion.a }),
  };
  const settings = { ...lowestSettings({ count: depth, tolerance, seed, onProgress }), checkpoint };
  const { energies, residuals, vectors, norm } = lowestEigenpairs(oriented, settings, withVectors);
  const levels = nearestLevels(indexed(energies.map((energy) => side * energy + 0)), target, count);
  const reach = energies[energies.length - 1] - side * target + 64 * Number.EPSILON * norm;
  const isProven = levels.every(({ energy }) => Math.abs(energy - target) <= reach);
  if (!isProven && depth < rankOf(map)) return undefined;
  return {
    energies: Float64Array.from(levels, ({ energy }) => energy),
    residuals: Float64Array.from(levels, ({ index }) => residuals[index]),
    vectors: withVectors ? levels.map(({ index }) => vectors[index]) : [],
    norm,
  };
}
