import { requireFinite } from "../checks.js";
import { InputError, quote } from "../errors.js";
import type { State } from "../exact/state.js";
import { MixedState } from "./mixed-state.js";

/** States within this share of ‖H‖ of the lowest belong to the ground level. */
export const DEGENERACY_THRESHOLD = 1e-10;

/** e^{−E/T} / Z for each level. T = Infinity gives equal weights, and T = 0 equal weights on the ground level. */
export function gibbsWeights(energies: ArrayLike<number>, temperature: number): Float64Array {
  if (typeof temperature !== "number" || !(temperature >= 0)) {
    throw new InputError(`temperature must be a number from 0 to Infinity, not ${quote(temperature)}.`);
  }
  if (!(energies?.length > 0)) throw new InputError("A Gibbs state needs at least one level.");
  let [lowest, largest] = [Infinity, 0];
  for (let n = 0; n < energies.length; n++) {
    requireFinite(`energies[${n}]`, energies[n]);
    [lowest, largest] = [Math.min(lowest, energies[n]), Math.max(largest, Math.abs(energies[n]))];
  }
  const weights = Float64Array.from(energies, (energy) =>
    temperature === 0
      ? Number(energy - lowest <= DEGENERACY_THRESHOLD * largest)
      : Math.exp((lowest - energy) / temperature),
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

/**
 * e^{−H/T} / Z on the given eigenstates, which may come from several sectors. It copies no state, so each further
 * temperature is free.
 * @throws {InputError} for a negative temperature.
 * @example gibbsState(allStates(H, sector(space, { sz: 0 })), 0.5);
 */
export function gibbsState(
  levels: { readonly energies: ArrayLike<number>; readonly states: readonly State[] },
  temperature: number,
): MixedState {
  if (!Array.isArray(levels?.states)) {
    throw new InputError(`A Gibbs state needs energies and states, as allStates gives them, not ${quote(levels)}.`);
  }
  return new MixedState(gibbsWeights(levels.energies, temperature), levels.states);
}
