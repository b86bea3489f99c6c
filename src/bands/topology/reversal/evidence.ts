// Tells noise from a true breaking of time reversal. Both measures are ratios, and neither depends on the basis:
// the splitting of Kramers partners, which finds a field even if it turns no state, and the tilt of the reversed bands
// against those at −k, which finds an antiferromagnet even if it splits no level.
import { SymmetryError } from "../../../errors.js";
import { largestMagnitude } from "../../../math/arrays.js";
import { warn } from "../../../warnings.js";
import { describeMomentum } from "../gaps.js";
import type { Sample } from "./samples.js";

/** Up to this ratio a defect is what six printed decimals leave. */
const ROUNDED = 3e-5;
/** Up to this ratio a tilt needs no explanation. */
export const NOTABLE = 1e-3;
/** What a Wannier fit may leave: a splitting, as a share of the typical gap, and a mean tilt. */
const [NOISY_SPLITTING, NOISY_TILT] = [2e-3, 0.03];
/** Noise spares nothing. A tilt so many times the splitting of any band has a cause of its own. */
const UNEXPLAINED = 100;
/** Beyond this ratio at any momentum, the index could depend on how the symmetry is restored. */
const DECISIVE = 0.1;

export interface Tilted extends Sample {
  readonly tilt: number;
}

export const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length;
const rounded = (value: number): number => Number(value.toPrecision(3));
const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

export const broken = (how: string): SymmetryError =>
  new SymmetryError(`The model breaks time reversal, so it has no Z2 index: ${how}`);
const IF_NOISE = "If that is noise, give tolerance the energy by which time reversal may be broken.";

/**
 * For each band, its largest splitting as a share of its mean distance across the gap. The bands' widths cap that
 * distance, or a far orbital would excuse anything.
 */
export function splittingShares(samples: readonly Sample[]): number[] {
  const across = (read: (sample: Sample) => Float64Array): number[][] =>
    Array.from(samples[0].energies, (_, band) => samples.map((sample) => read(sample)[band]));
  const width = across(({ energies }) => energies).reduce((sum, all) => sum + (Math.max(...all) - Math.min(...all)), 0);
  const distances = across(({ distances }) => distances).map(mean);
  return across(({ splittings }) => splittings).map(
    (all, band) => largestMagnitude(all) / Math.min(distances[band], width) || 0,
  );
}

/** @throws {SymmetryError} if a chosen band is split by more than noise. */
export function requireUnsplit(samples: readonly Sample[], bands: readonly number[]): void {
  const shares = splittingShares(samples);
  const band = bands.reduce((worst, next) => (shares[next] > shares[worst] ? next : worst));
  if (shares[band] <= NOISY_SPLITTING) return;
  const { splittings, momentum } = samples.reduce((a, b) => (b.splittings[band] > a.splittings[band] ? b : a));
  throw broken(
    `band ${band} is ${rounded(splittings[band])} from its Kramers partner at ${describeMomentum(momentum)}. ${IF_NOISE}`,
  );
}

/** The largest mean tilt that noise explains, given the `splittingShares` of all bands. */
export const noisyTilt = (shares: readonly number[]): number =>
  Math.min(NOISY_TILT, Math.max(NOTABLE, UNEXPLAINED * Math.max(...shares)));

export const tiltError = (tilt: number, isStated: boolean): SymmetryError =>
  broken(
    `${isStated ? "timeReversal" : "even the best antiunitary map that squares to −1"} takes the chosen bands at k to ` +
      `states that are ${percent(tilt)} off those at −k, on average.${tilt < DECISIVE ? ` ${IF_NOISE}` : ""}`,
  );

/**
 * The energy by which the samples break time reversal. It warns of a notable defect, unless `tolerance` allows for it.
 * @throws {SymmetryError} if it exceeds `tolerance`, or a defect is too large for the gap at its momentum.
 */
export function deviationOf(
  samples: readonly Tilted[],
  bands: readonly number[],
  tolerance: number | undefined,
): number {
  let [deviation, worst, where] = [0, 0, ""];
  for (const { momentum, splittings, distances, gap, tilt } of samples) {
    const share = Math.max(tilt, ...bands.map((band) => splittings[band] / distances[band]));
    deviation = Math.max(deviation, Number.isFinite(gap) ? tilt * gap : 0, ...bands.map((band) => splittings[band]));
    if (share > worst) [worst, where] = [share, `${percent(share)} of the gap at ${describeMomentum(momentum)}`];
  }
  if (worst > DECISIVE) throw broken(`the defect is ${where}, and more than a tenth could change the index.`);
  if (deviation > (tolerance ?? Infinity))
    throw broken(`the defect is ${rounded(deviation)}, which is over tolerance.`);
  if (tolerance === undefined && worst > ROUNDED) {
    warn(
      `The chosen bands break time reversal by ${where}. That was taken for noise, and the Z2 index is that of the ` +
        `nearest symmetric bands; a weak magnet has none. A tolerance of ${rounded(1.1 * deviation)} accepts this.`,
    );
  }
  return deviation;
}
