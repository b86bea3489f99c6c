// Bounds, the density of states and interior levels of a user's linear map.

import { vectorBytes, withSpace } from "../../bindings/vectors/index.js";
import { requireKnownKeys } from "../checks.js";
import { formatCount } from "../errors.js";
import { BOUNDS_KEYS, type BoundsOptions, boundsSettings, type SpectralBounds, spectralBounds } from "./bounds.js";
import {
  DENSITY_KEYS,
  type DensityOfStates,
  type DensityOfStatesOptions,
  densityBytes,
  densitySettings,
  estimateDensity,
} from "./density.js";
import { asVector } from "./eigenpairs.js";
import type { CountingMap } from "./linear-map.js";
import { type InteriorEigenpairs, interiorBytes, interiorEigenpairs, interiorPurpose } from "./polfed/interior.js";
import { INTERIOR_KEYS, type InteriorMapOptions, interiorSettings } from "./polfed/options.js";
import { type LinearMap, shapeOf, userMap } from "./user-map.js";

/** A callback on one thread, with its copies, against our own products. */
const CALLBACK_SLOWNESS = 8;

function withMap<T>(
  map: LinearMap,
  purpose: string,
  bytes: (dimension: number, complex: boolean) => number,
  work: (checked: CountingMap) => T,
): T {
  const { dimension, complex } = shapeOf(map);
  return withSpace(dimension, complex, (space) => {
    space.requireBytes(bytes(dimension, complex), `${purpose} in ${formatCount(dimension)} dimensions`);
    return work(userMap(space, map));
  });
}

/** The lowest and the highest eigenvalue of a Hermitian map, and an interval that surely holds all, in two vectors. */
export function eigenvalueBounds(map: LinearMap, options: BoundsOptions = {}): SpectralBounds {
  requireKnownKeys("options", options, BOUNDS_KEYS);
  const settings = boundsSettings(options);
  const bytes = (dimension: number, complex: boolean): number => 2 * vectorBytes(dimension, complex);
  return withMap(map, "Finding the bounds", bytes, (checked) => ({
    ...spectralBounds(checked, settings),
    products: checked.products,
  }));
}

/** The smoothed density of a Hermitian map's eigenvalues, for about `samples` · `moments` / 2 products. */
export function eigenvalueDensity(map: LinearMap, options: DensityOfStatesOptions = {}): DensityOfStates {
  requireKnownKeys("options", options, DENSITY_KEYS);
  const settings = densitySettings(options);
  return withMap(map, "The density of states", densityBytes, (checked) => {
    const bounds = spectralBounds(checked, settings);
    return estimateDensity(checked, { ...bounds, products: checked.products }, settings);
  });
}

/**
 * The `count` eigenvalues of a Hermitian map that are nearest to `target`, or all if it has fewer, each as often as it
 * occurs. Each residual is at most `tolerance` · ‖H‖. The map runs on the calling thread.
 * @throws {InputError} if the target lies outside the spectrum.
 * @throws {CapacityError} if the Krylov space cannot fit.
 * @throws {ConvergenceError} if the iteration gives up; the error carries the best values found.
 */
export function interiorEigenvalues(
  map: LinearMap,
  options: InteriorMapOptions = {},
): Omit<InteriorEigenpairs, "vectors"> {
  const { vectors: _, ...values } = solve(map, options, false);
  return values;
}

/** Like `interiorEigenvalues`, with orthonormal eigenvectors. */
export const interiorEigenvectors = (map: LinearMap, options: InteriorMapOptions = {}): InteriorEigenpairs =>
  solve(map, options, true);

function solve(map: LinearMap, options: InteriorMapOptions, withVectors: boolean): InteriorEigenpairs {
  requireKnownKeys("options", options, INTERIOR_KEYS);
  const settings = interiorSettings(options);
  const bytes = (dimension: number, complex: boolean): number =>
    interiorBytes(dimension, complex, settings, withVectors);
  return withMap(map, interiorPurpose(settings), bytes, (checked) => {
    const found = interiorEigenpairs(checked, settings, { withVectors, slowness: CALLBACK_SLOWNESS });
    return { ...found, vectors: found.vectors.map(asVector), products: checked.products };
  });
}
