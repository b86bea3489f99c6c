import { ConvergenceError } from "../../errors.js";
import { fillLevels } from "./fermi-level.js";
import type { Ensemble, PassOptions, TrialState } from "./momentum-sum.js";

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

/** What one search for μ hands to the next. */
export interface Search {
  guess: number;
  /** The miss in the density, and in μ over the working scale, that may be made up to first order with no more pass. */
  slack: number;
  /** The last two states of equal fields, whose difference is the response to μ. */
  secant?: readonly [TrialState, TrialState];
}

/** The state moved along the secant by `steps` of it. F = E − TS has the slope μ, which gives it to second order. */
function corrected(
  state: TrialState,
  [from, to]: readonly TrialState[],
  steps: number,
  temperature: number,
): TrialState {
  const [miss, move, heat] = (["density", "chemicalPotential", "entropy"] as const).map(
    (key) => steps * (to[key] - from[key]),
  );
  return {
    amplitudes: state.amplitudes.plus(to.amplitudes.minus(from.amplitudes), steps),
    chemicalPotential: state.chemicalPotential + move,
    density: state.density + miss,
    trialEnergy: state.trialEnergy + miss * (state.chemicalPotential + move / 2) + temperature * heat,
    entropy: state.entropy + heat,
    gaps: state.gaps,
  };
}

/**
 * Solves n(μ) = filling. With no pairing, the levels of the first pass give μ. Otherwise it goes by secants where n is
 * smooth, beginning with that of the last search, and by the tangents of Ω where it has steps.
 */
export function atFilling(
  stateAt: (mu: number, options: PassOptions) => TrialState,
  filling: number,
  search: Search,
  scale: number,
  ensemble: Ensemble,
): TrialState {
  const { temperature, zeroLevel } = ensemble;
  let low: TrialState | undefined;
  let high: TrialState | undefined;
  let previous: TrialState | undefined;
  let [mu, stride, share] = [search.guess, 0, 0.5];
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    let levels: Float64Array | undefined;
    const keep = (lent: Float64Array): void => {
      levels = lent.slice();
    };
    const state = stateAt(mu, { share, onLevels: trial === 0 ? keep : undefined });
    share = 0.5;
    const miss = filling - state.density;
    if (Math.abs(miss) <= DENSITY_TOLERANCE * Math.max(1, filling)) return state;
    if (previous) search.secant = [previous, state];
    const [from, to] = search.secant ?? [state, state];
    const steps = miss / (to.density - from.density);
    const secant = steps * (to.chemicalPotential - from.chemicalPotential);
    // Over a change in μ that is small beside the temperature or the gap, n is smooth.
    const smoothRange = Math.max(temperature, Math.min(...state.gaps) / 2);
    const isNear = Math.abs(secant) <= Math.min(search.slack * scale, smoothRange / 4);
    if (isNear && secant * miss > 0 && Math.abs(miss) <= search.slack)
      return corrected(state, [from, to], steps, temperature);
    if (miss > 0) low = state;
    else high = state;
    const isGaining = !previous || Math.abs(miss) < 0.5 * Math.abs(filling - previous.density);
    previous = state;
    if (levels) {
      const filled = fillLevels(levels, ensemble, filling, 0);
      [mu, share] = [mu + filled.level, filled.share];
      continue;
    }
    if (!low || !high) {
      stride = stride ? 8 * stride : Math.max(scale, temperature) * Math.min(0.1, Math.abs(miss));
      mu += isGaining && secant * miss > 0 && Math.abs(secant) < 8 * stride ? secant : Math.sign(miss) * stride;
      continue;
    }
    const [left, right] = [low.chemicalPotential, high.chemicalPotential];
    const middle = (left + right) / 2;
    const isInside = (x: number, margin = 0): boolean => x > left + margin && x < right - margin;
    if (right - left < 1e-14 * scale || !isInside(middle))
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
