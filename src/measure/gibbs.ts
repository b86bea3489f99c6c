import { requireFinite } from "../checks.js";
import { InputError, quote } from "../errors.js";
import type { State } from "../exact/state.js";
import { largestMagnitude } from "../math/arrays.js";
import { warn } from "../warnings.js";
import { MixedState } from "./mixed-state.js";

/** Gaps below this share of ‖H‖ may be rounding. */
export const GAP_ROUNDING = 1e-13;

/** How many of the energies lie within `resolution` of the lowest. Warns if that is a close call. `norm` is ‖H‖. */
export function groundCount(
  ascending: Float64Array,
  { resolution, norm }: { resolution: number; norm: number },
): number {
  const gaps = ascending.map((energy) => energy - ascending[0]);
  const count = gaps.filter((gap) => gap <= resolution).length;
  const isSplit = gaps[count - 1] > Math.max(resolution / 100, 16 * Number.EPSILON * norm);
  if (isSplit || gaps[count] < 4 * resolution) {
    const [gap, verdict] = isSplit ? [gaps[count - 1], "is counted in"] : [gaps[count], "is left out of"];
    warn(
      `A state ${gap.toPrecision(1)} above the lowest ${verdict} the ground level, which holds all within ` +
        `${resolution.toPrecision(1)}. That is a close call, and what is averaged at T = 0 depends on it.`,
      "ground level",
    );
  }
  return count;
}

/**
 * e^{−E/T} / Z for each level. T = Infinity gives equal weights, and T = 0 equal weights on the levels within
 * `resolution` of the lowest: by default, within rounding.
 */
export function gibbsWeights(energies: ArrayLike<number>, temperature: number, resolution?: number): Float64Array {
  if (typeof temperature !== "number" || !(temperature >= 0)) {
    throw new InputError(`temperature must be a number from 0 to Infinity, not ${quote(temperature)}.`);
  }
  if (!(energies?.length > 0)) throw new InputError("A Gibbs state needs at least one level.");
  if (resolution !== undefined) requireFinite("resolution", resolution, 0);
  let lowest = Infinity;
  for (let n = 0; n < energies.length; n++) {
    requireFinite(`energies[${n}]`, energies[n]);
    lowest = Math.min(lowest, energies[n]);
  }
  const within = resolution ?? GAP_ROUNDING * largestMagnitude(energies);
  const weights = Float64Array.from(energies, (energy) =>
    temperature === 0 ? Number(energy - lowest <= within) : Math.exp((lowest - energy) / temperature),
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
  levels: { readonly energies: ArrayLike<number>; readonly states: readonly State[]; readonly resolution?: number },
  temperature: number,
): MixedState {
  if (!Array.isArray(levels?.states)) {
    throw new InputError(`A Gibbs state needs energies and states, as allStates gives them, not ${quote(levels)}.`);
  }
  return new MixedState(gibbsWeights(levels.energies, temperature, levels.resolution), levels.states);
}
