import { ConvergenceError } from "../../errors.js";
import type { Ensemble, TrialState } from "./momentum-sum.js";

const DENSITY_TOLERANCE = 1e-12;
const MOST_TRIALS = 300;

/** The mixture of two states that has the filling. At a degenerate Fermi level it fills all its states alike. */
function blend(low: TrialState, high: TrialState, filling: number, chemicalPotential: number): TrialState {
  const share = (filling - low.density) / (high.density - low.density);
  return {
    amplitudes: low.amplitudes.times(1 - share).plus(high.amplitudes, share),
    chemicalPotential,
    density: filling,
    trialEnergy: low.trialEnergy + share * (high.trialEnergy - low.trialEnergy),
    entropy: low.entropy + share * (high.entropy - low.entropy),
    gaps: [0, 0],
  };
}

/** Solves n(μ) = filling from a guess: by secants where n is smooth, and by the tangents of Ω where it has steps. */
export function atFilling(
  stateAt: (mu: number) => TrialState,
  filling: number,
  guess: number,
  energyScale: number,
  { temperature, zeroLevel }: Ensemble,
): TrialState {
  let low: TrialState | undefined;
  let high: TrialState | undefined;
  let previous: TrialState | undefined;
  let [mu, stride] = [guess, 0];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const state = stateAt(mu);
    const miss = filling - state.density;
    if (Math.abs(miss) <= DENSITY_TOLERANCE * Math.max(1, filling)) return state;
    if (miss > 0) low = state;
    else high = state;
    const secant = previous
      ? (miss * (mu - previous.chemicalPotential)) / (state.density - previous.density)
      : Number.NaN;
    const isGaining = !previous || Math.abs(miss) < 0.5 * Math.abs(filling - previous.density);
    previous = state;
    if (!low || !high) {
      stride = stride ? 8 * stride : Math.max(energyScale, temperature) * Math.min(0.1, Math.abs(miss));
      mu += isGaining && secant * miss > 0 && Math.abs(secant) < 8 * stride ? secant : Math.sign(miss) * stride;
      continue;
    }
    const [left, right] = [low.chemicalPotential, high.chemicalPotential];
    const middle = (left + right) / 2;
    const isInside = (x: number, margin = 0): boolean => x > left + margin && x < right - margin;
    if (right - left < 1e-14 * energyScale || !isInside(middle))
      return { ...blend(low, high, filling, middle), gaps: state.gaps };
    const jump = high.density - low.density;
    const kink = (high.trialEnergy - low.trialEnergy) / jump;
    const hasStep = temperature === 0 && jump > 1e-6;
    if (hasStep && !isInside(kink, 2 * zeroLevel) && Math.min(...low.gaps, ...high.gaps) <= 2 * zeroLevel) {
      return blend(low, high, filling, kink);
    }
    if (isGaining && isInside(mu + secant)) mu += secant;
    else mu = hasStep && isInside(kink) ? kink : middle;
  }
  throw new ConvergenceError(`No chemical potential gives the filling ${filling}.`, previous);
}
