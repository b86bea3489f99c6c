// Rules that turn a Lanczos chain into ⟨v|f(H − origin)|v⟩ ≈ Σ_j weights[j] · f(nodes[j]), for a unit vector v.
import { tridiagonalEnds } from "../math/small-eigenproblems.js";
import type { Chain } from "./chains.js";
import { unitFor } from "./eigenpairs.js";

export interface Rule {
  /** Ascending. */
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

export interface GaussRule extends Rule {
  /** A bound, for all times, on the rate at which e^{−iHt}v leaves the Krylov space. */
  readonly leakRate: number;
}

/** With m steps it is exact for polynomials of degree 2m − 1. Takes O(m²) time and O(m) memory. */
export function gaussRule({ diagonal, offDiagonal }: Chain): GaussRule {
  const size = diagonal.length;
  const unit = unitFor(diagonal.reduce((most, alpha, k) => Math.max(most, Math.abs(alpha), offDiagonal[k]), 0));
  const { values: nodes, ends } = tridiagonalEnds({ diagonal, offDiagonal }, unit);
  return {
    nodes,
    weights: nodes.map((_, j) => ends[2 * j] ** 2),
    leakRate: offDiagonal[size - 1] * nodes.reduce((sum, _, j) => sum + Math.abs(ends[2 * j] * ends[2 * j + 1]), 0),
  };
}

/**
 * The Gauss-Radau rule, with one node fixed at `floor`, below the spectrum.
 * It overestimates ⟨e^{−βH}⟩ and the Gauss rule underestimates it, so the two enclose the true value.
 */
export function radauRule({ diagonal, offDiagonal }: Chain, floor: number): Rule {
  let correction = 0;
  for (const [k, beta] of offDiagonal.entries()) correction = beta * (beta / (diagonal[k] - floor - correction));
  return gaussRule({ diagonal: [...diagonal, floor + correction], offDiagonal: [...offDiagonal, 0] });
}

/** The steps at which a test that costs O(steps²) is next made. */
export const nextCheck = (steps: number): number => Math.max(steps + 8, Math.ceil(1.25 * steps));

/**
 * A bound on the Gauss rule's error for e^{−iHt} at all |t| ≤ `time`: twice the tail of the Chebyshev series beyond the
 * rule's degree, by Kapteyn's inequality. Gershgorin's interval of the chain stands for the spectrum.
 */
export function oscillationError({ diagonal, offDiagonal }: Chain, time: number): number {
  let [low, high] = [Infinity, -Infinity];
  for (const [k, alpha] of diagonal.entries()) {
    const radius = offDiagonal[k] + (offDiagonal[k - 1] ?? 0);
    [low, high] = [Math.min(low, alpha - radius), Math.max(high, alpha + radius)];
  }
  const degree = 2 * diagonal.length;
  const ratio = (time * (high - low)) / 2 / degree;
  if (ratio >= 1) return Infinity;
  const decay = Math.acosh(1 / ratio) - Math.sqrt(1 - ratio ** 2);
  // Just below 1 the two terms cancel, and rounding can leave the wrong sign.
  if (!(decay > 0)) return Infinity;
  return (4 * Math.exp(-degree * decay)) / -Math.expm1(-decay);
}
