import { requireFinite, requireKnownKeys } from "../checks.js";
import { InputError, quote } from "../errors.js";

/** What rounding leaves of a degeneracy, as shares of the levels' width and of the largest |E|. */
const [OF_WIDTH, OF_SIZE] = [1e-12, 64 * Number.EPSILON];

/** The default of `zeroGap`. A constant in H counts only through its rounding. */
const roundingGap = (norm: number, width: number): number => Math.max(OF_WIDTH * Math.min(norm, width), OF_SIZE * norm);

export interface LevelStatisticsOptions {
  /** Gaps up to this size count as zero. Default: 10⁻¹² of the levels' width, or the rounding of the largest |E|. */
  readonly zeroGap?: number;
}

export interface LevelStatistics {
  /** The mean of `ratios`, or null for fewer than 3 levels. */
  readonly gapRatio: number | null;
  /** min/max of each two consecutive gaps, from the lowest level up. Two zero gaps give 0. */
  readonly ratios: Float64Array;
  /** The number of zero gaps. Any at all suggest a symmetry that the sector leaves unresolved. */
  readonly degeneracies: number;
}

/** The ratios of consecutive gaps of any number of levels, which may come in any order. None is trimmed. */
export function levelStatistics(energies: ArrayLike<number>, options: LevelStatisticsOptions = {}): LevelStatistics {
  requireKnownKeys("The options", options, ["zeroGap"]);
  if (!Array.isArray(energies) && !ArrayBuffer.isView(energies)) {
    throw new InputError(`energies must be a list of numbers, not ${quote(energies)}.`);
  }
  for (let i = 0; i < energies.length; i++) requireFinite(`energies[${i}]`, energies[i]);
  const sorted = Float64Array.from(energies).sort();
  const [lowest = 0, highest = 0] = [sorted[0], sorted.at(-1)];
  const { zeroGap = roundingGap(Math.max(-lowest, highest), highest - lowest) } = options;
  requireFinite("zeroGap", zeroGap, 0);
  const gaps = sorted.subarray(1).map((energy, n) => (energy - sorted[n] > zeroGap ? energy - sorted[n] : 0));
  const ratios = gaps.subarray(1).map((gap, n) => Math.min(gap, gaps[n]) / Math.max(gap, gaps[n]) || 0);
  return {
    gapRatio: ratios.length > 0 ? ratios.reduce((total, ratio) => total + ratio, 0) / ratios.length : null,
    ratios,
    degeneracies: gaps.reduce((count, gap) => count + Number(gap === 0), 0),
  };
}

/**
 * The mean of min/max of consecutive gaps: about 0.386 for Poisson levels, 0.531 for the GOE and 0.600 for the GUE.
 * @throws {InputError} for fewer than 3 levels.
 * @example gapRatio([0, 1, 3]); // 0.5
 */
export function gapRatio(energies: ArrayLike<number>, options: LevelStatisticsOptions = {}): number {
  const mean = levelStatistics(energies, options).gapRatio;
  if (mean === null) throw new InputError(`A gap ratio needs at least 3 levels, not ${energies.length}.`);
  return mean;
}
