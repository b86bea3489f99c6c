// G(z) = ⟨v|(z − H)⁻¹|v⟩ = 1/(z − α₀ − β₀²/(z − α₁ − …)) at z = ω + iη, from a Lanczos chain.
import type { Chain } from "./chains.js";

/** −Im G(ω + iη)/π. Summed from the far end, where every imaginary part has one sign and nothing cancels. */
export function broadenedDensity({ diagonal, offDiagonal }: Chain, frequency: number, broadening: number): number {
  let [re, im] = [0, 0];
  for (let k = diagonal.length - 1; k >= 0; k--) {
    const beta = offDiagonal[k];
    const x = frequency - diagonal[k] - beta * (beta * re);
    const y = broadening - beta * (beta * im);
    const size = Math.abs(x) + y;
    const square = size * ((x / size) ** 2 + (y / size) ** 2);
    re = x / size / square;
    im = -y / size / square;
  }
  return -im / Math.PI;
}

/**
 * Follows the error of the fraction as its chain grows, in O(1) for each frequency and step.
 * With pivots d_k = z − α_k − β_{k−1}²/d_{k−1}, the Krylov solution of (z − H)x = v has the residual ρ = Π β_k/d_k.
 * G then is Σ ρ_{k−1}²/d_k, and is wrong by at most |ρ|²/η.
 */
export class FractionError {
  /** For each frequency: β²/d in units of η, ρ, and Im ηG. */
  private readonly state: Float64Array;
  private steps = 0;

  constructor(
    private readonly frequencies: Float64Array,
    private readonly broadening: number,
  ) {
    this.state = Float64Array.from({ length: 5 * frequencies.length }, (_, i) => Number(i % 5 === 2));
  }

  /** The largest bound on the error of Im G, as a share of Im G at the same frequency. */
  of({ diagonal, offDiagonal }: Chain): number {
    const { state, frequencies, broadening } = this;
    let worst = 0;
    for (let i = 0, at = 0; i < frequencies.length; i++, at += 5) {
      for (let k = this.steps; k < diagonal.length; k++) {
        const beta = offDiagonal[k] / broadening;
        const x = (frequencies[i] - diagonal[k]) / broadening - state[at];
        const y = 1 - state[at + 1];
        const re = x / (x * x + y * y);
        const im = -y / (x * x + y * y);
        const a = state[at + 2];
        const b = state[at + 3];
        state[at] = beta * beta * re;
        state[at + 1] = beta * beta * im;
        state[at + 2] = beta * (a * re - b * im);
        state[at + 3] = beta * (a * im + b * re);
        state[at + 4] += (a * a - b * b) * im + 2 * a * b * re;
      }
      const bound = state[at + 2] ** 2 + state[at + 3] ** 2;
      if (bound !== 0) worst = Math.max(worst, bound / Math.abs(state[at + 4]));
    }
    this.steps = diagonal.length;
    return worst;
  }
}
