import { withWorkspace } from "../../../bindings/workspace.js";
import type { HoppingList } from "../../bands/bloch-series.js";
import { onGrid, solveBands } from "../../bands/solve.js";
import { largestMagnitude } from "../../math/arrays.js";
import type { Ensemble } from "./momentum-sum.js";

const MOST_ROOT_STEPS = 200;

export const levelsOn = (model: HoppingList, grid: readonly number[]): Float64Array =>
  withWorkspace((workspace) => solveBands(workspace, model, onGrid(grid)).energies.read());

/** The μ at which a model with no pairing has the filling. It holds all levels of the grid at once. */
export const fermiLevel = (model: HoppingList, ensemble: Ensemble, filling: number): number =>
  fillLevels(levelsOn(model, ensemble.grid), ensemble, filling).level;

/**
 * Fills the levels of a grid, by Newton's method within a bracket. Without a `guess` it settles where μ lies within a
 * gap, which matching the summed density would leave open. `share` is the occupation at μ. It may sort the levels.
 */
export function fillLevels(
  levels: Float64Array,
  { grid, temperature, zeroLevel }: Ensemble,
  filling: number,
  guess?: number,
): { level: number; share: number } {
  const wanted = filling * grid.reduce((product, n) => product * n);
  const particles = Math.abs(wanted - Math.round(wanted)) < 1e-15 * wanted ? Math.round(wanted) : wanted;
  let level = guess ?? 0;
  if (guess === undefined || temperature === 0) {
    levels.sort();
    level =
      (levels[Math.max(0, Math.ceil(particles) - 1)] + levels[Math.min(levels.length - 1, Math.floor(particles))]) / 2;
  }
  if (temperature === 0) {
    let [below, within] = [0, 0];
    for (const energy of levels) {
      if (energy < level - zeroLevel) below++;
      else if (energy <= level + zeroLevel) within++;
    }
    return { level, share: within ? (particles - below) / within : 0.5 };
  }
  let high = largestMagnitude(levels) + 750 * temperature;
  let low = -high;
  for (let step = 0; step < MOST_ROOT_STEPS; step++) {
    // Particles above and holes below are counted apart from the whole levels, so that a gap does not round them away.
    let [below, excited, slope] = [0, 0, 0];
    for (let at = 0; at < levels.length; at++) {
      const energy = levels[at];
      const tail = 1 / (1 + Math.exp(Math.abs(energy - level) / temperature));
      if (energy < level) below++;
      excited += energy < level ? -tail : tail;
      slope += tail * (1 - tail);
    }
    const excess = below - particles + excited;
    if (excess === 0) break;
    if (excess > 0) high = level;
    else low = level;
    const next = level - temperature * (excess / slope);
    if (Math.abs(next - level) <= 1e-10 * temperature + Number.EPSILON * Math.abs(level))
      return { level: next, share: 0.5 };
    level = next > low && next < high ? next : (low + high) / 2;
  }
  return { level, share: 0.5 };
}
