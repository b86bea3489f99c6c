// Random vectors for the part of a trace that lies above some known levels.

import type { Ket } from "../../../bindings/vectors/index.js";
import { requireAtMost, requireInteger } from "../../checks.js";
import { DEFAULT_SEED, Random } from "../../math/random.js";
import { confine, type SpaceMap } from "../../solvers/linear-map.js";
import { type ChainSettings, chainSettings, type LanczosOptions } from "../excitations.js";

const MAX_SAMPLES = 1e6;
/** The errors need each sample at each time or temperature. */
const MAX_SAMPLED_VALUES = 2 ** 24;

export interface SamplingOptions extends LanczosOptions {
  /** The number of random vectors, from 2 to 10⁶. Default: 64. */
  readonly samples?: number;
  /** How many of the lowest states enter exactly, outside the samples. Default: 8. */
  readonly exactLevels?: number;
}

export interface SamplingSettings extends ChainSettings {
  readonly samples: number;
  readonly exactLevels: number;
  readonly seed: number;
}

export function samplingSettings(options: SamplingOptions): SamplingSettings {
  const { samples = 64, exactLevels = 8, seed = DEFAULT_SEED } = options;
  requireInteger("samples", samples, 2, MAX_SAMPLES);
  requireInteger("exactLevels", exactLevels, 1);
  return { ...chainSettings(options, 1e-10), samples, exactLevels, seed };
}

/** `key` names the list of times or temperatures, which has so many `points`. */
export function requireSampleable({ samples }: SamplingSettings, key: string, points: number): void {
  requireAtMost(`samples × ${key}`, samples * points, MAX_SAMPLED_VALUES, "values");
}

/** Not the stream of `seed` itself: the states found within a degenerate level depend on that noise. */
export const sampleStream = (seed: number): Random => new Random(Number(new Random(seed).key() >> 12n));

/**
 * Fills each target with a random unit vector orthogonal to the orthonormal `locked` ones, and returns the number of
 * states that it stands for. The mean of that number times |r⟩⟨r| is exactly the projector onto the complement.
 */
export function drawSample(map: SpaceMap, targets: readonly Ket[], locked: readonly Ket[], random: Random): number[] {
  const { space } = map;
  const lengths = targets.map((target) => space.fillNoise(target, random.key()));
  // Once is enough: what rounding brings back of the locked states gets a weight of the order of its square.
  confine(map, targets, locked);
  return targets.map((target, i) => {
    const left = space.norm(target);
    space.scale(target, 1 / left);
    return space.dimension * (left / lengths[i]) ** 2;
  });
}
