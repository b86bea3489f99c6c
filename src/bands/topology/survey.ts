// The sum of the fluxes is an integer on any mesh, so it proves nothing. Lines are added here until the mesh can be trusted.

import type { Mesh } from "../../../bindings/bloch/frames.js";
import { ConvergenceError, formatCount } from "../../errors.js";
import { largestMagnitude } from "../../math/arrays.js";
import type { ProgressListener } from "../../progress.js";
import { descend, type Low, placeOf, requireGap, Valleys } from "./gaps.js";
import type { Sampler } from "./sampler.js";

const LARGEST_FLUX = 1;
const LEAST_OVERLAP = 0.6;
/** The work, in units of `Sampler.pointCost`, up to which a mesh grows to prove the gap, and to follow the states. */
const [PROOF_WORK, MOST_WORK] = [2 ** 24, 2 ** 28];
const MAX_ROUNDS = 48;
/** The states of the chosen bands are followed in both directions, however steep some far band is in one. */
const MOST_ANISOTROPY = 8;

/** How far a result can be trusted. */
export interface Resolution {
  /** The least direct gap found between the chosen bands and the others, also off the grid. Null if all are chosen. */
  readonly gap: number | null;
  /** Whether a bound on the bands' slopes proves that the gap stays open between the momenta. If not, it was searched. */
  readonly gapProven: boolean;
  /** The largest Berry flux through a plaquette of the refined grid. */
  readonly largestFlux: number;
  /** The momenta per direction after refinement. */
  readonly refinedGrid: number[];
}

export interface Survey {
  readonly mesh: Mesh;
  /** The argument of the product of the links round each plaquette, the first direction fastest. */
  readonly fluxes: Float64Array;
  readonly resolution: Resolution;
  /** The momenta at which the gap has its deepest local minima. */
  readonly valleys: number[][];
}

/** For each direction, which intervals are to be halved. */
type Marks = [Uint8Array, Uint8Array];

interface Scan {
  readonly fluxes: Float64Array;
  readonly low: Low;
  readonly valleys: Valleys;
  /** Where the states or the gap change too fast. */
  readonly rough: Marks;
  /** Those, and where the slopes would allow the gap to close. */
  readonly unproven: Marks;
}

function scan(sampler: Sampler, mesh: Mesh, onRow: (share: number) => void): Scan {
  const [first, second] = mesh;
  const { isSurface, slopes } = sampler;
  const width = first.length - 1;
  const marks = (): Marks => [new Uint8Array(width), new Uint8Array(second.length - 1)];
  const [rough, unproven] = [marks(), marks()];
  const fluxes = new Float64Array(isSurface ? width * (second.length - 1) : 0);
  const low: Low = { gap: Infinity, at: [], widths: [] };
  const valleys = new Valleys(mesh);
  const pace = [0, 1].map((axis) => Math.max(slopes[axis], slopes[1 - axis] / MOST_ANISOTROPY));
  const mark = (target: Marks, i: number, j: number, along: number, across: number): void => {
    // The first direction stays symmetric under k → −k, as Kramers degeneracy and a quantized Zak phase need.
    if (2 * along >= across) target[0][i] = target[0][width - 1 - i] = 1;
    if (isSurface && 2 * across >= along) target[1][j - 1] = 1;
  };
  sampler.eachRow(mesh, true, (j, upper, previous) => {
    valleys.add(upper.gaps);
    onRow(j / second.length);
    const lower = isSurface ? previous : upper;
    const height = isSurface ? Math.abs(second[j] - second[j === 0 ? 1 : j - 1]) : 0;
    for (let i = 0; i < width; i++) {
      const length = first[i + 1] - first[i];
      if (upper.gaps[i] < low.gap)
        Object.assign(low, { gap: upper.gaps[i], at: [first[i], second[j]], widths: [length, height] });
      if (!lower) continue;
      const least = Math.min(lower.gaps[i], lower.gaps[i + 1], upper.gaps[i], upper.gaps[i + 1]);
      const most = Math.max(lower.gaps[i], lower.gaps[i + 1], upper.gaps[i], upper.gaps[i + 1]);
      let flux = 0;
      let overlap = Math.min(lower.links[4 * i], upper.links[4 * i]);
      if (isSurface) {
        const turn = lower.links[4 * i + 1] + upper.links[4 * i + 7] - upper.links[4 * i + 1] - upper.links[4 * i + 3];
        flux = turn - 2 * Math.PI * Math.round(turn / (2 * Math.PI));
        fluxes[i + width * (j - 1)] = flux;
        overlap = Math.min(overlap, upper.links[4 * i + 2], upper.links[4 * i + 6]);
      }
      // Every point is within half a plaquette of a corner, and two bands approach at twice the slope at most.
      const along = slopes[0] * length;
      const across = slopes[1] * height;
      const isUnproven = least <= 1.25 * (along + across);
      const isRough = overlap < LEAST_OVERLAP || Math.abs(flux) > LARGEST_FLUX || (isUnproven && most > 1.5 * least);
      if (isUnproven) mark(unproven, i, j, along, across);
      if (isRough) for (const target of [rough, unproven]) mark(target, i, j, pace[0] * length, pace[1] * height);
    }
  });
  return { fluxes, low, valleys, rough, unproven };
}

const halve = (axis: readonly number[], marks: Uint8Array): number[] =>
  axis.flatMap((k, i) => (marks[i] ? [k, (k + axis[i + 1]) / 2] : k));
const refined = (mesh: Mesh, marks: Marks): Mesh => [halve(mesh[0], marks[0]), halve(mesh[1], marks[1])];
const size = (mesh: Mesh): number => mesh[0].length * mesh[1].length;
const isClean = (marks: Marks): boolean => marks.every((axis) => !axis.includes(1));

/**
 * Refines a mesh, whose first direction runs from 0 to 1, until it resolves the chosen bands.
 * @throws {InputError} if their gap closes.
 * @throws {ConvergenceError} if the mesh would grow too large.
 */
export function survey(sampler: Sampler, start: Mesh, onProgress?: ProgressListener): Survey {
  const allowed = (work: number, factor: number): number =>
    Math.min(2 ** 25, Math.max(work / sampler.pointCost, factor * size(start), factor * 1024));
  let mesh = start;
  let lowest: Low = { gap: Infinity, at: [], widths: [] };
  for (let round = 0; ; round++) {
    const stage = round === 0 ? "momenta" : `refinement ${round}`;
    const { fluxes, low, valleys, rough, unproven } = scan(sampler, mesh, (fraction) =>
      onProgress?.({ stage, fraction }),
    );
    if (low.gap < lowest.gap * (1 - 1e-6)) lowest = descend(sampler, low);
    requireGap(sampler, lowest);
    const proving = refined(mesh, unproven);
    const canProve = !isClean(unproven) && size(proving) <= allowed(PROOF_WORK, 2);
    if (!canProve && isClean(rough)) {
      const resolution = {
        gap: Number.isFinite(lowest.gap) ? lowest.gap : null,
        gapProven: isClean(unproven),
        largestFlux: largestMagnitude(fluxes),
        refinedGrid: [mesh[0].length - 1, mesh[1].length - Number(sampler.isSurface)],
      };
      return { mesh, fluxes, resolution, valleys: valleys.deepest().map(({ at }) => sampler.momentum(at)) };
    }
    const next = canProve ? proving : refined(mesh, rough);
    if (round === MAX_ROUNDS || size(next) > allowed(MOST_WORK, 8)) {
      throw new ConvergenceError(
        `The states still change too fast on a grid refined to ${formatCount(size(mesh))} momenta: the gap nearly ` +
          `closes, to ${placeOf(sampler, lowest)}. A finer grid is refined further.`,
        { gap: lowest.gap },
      );
    }
    mesh = next;
  }
}
