import { withWorkspace } from "../../../bindings/workspace.js";
import type { HoppingList } from "../bands/hopping-table.js";
import { solveBands } from "../bands/solve.js";
import type { Ensemble } from "./momentum-sum.js";

const MOST_ROOT_STEPS = 200;

function levelsOn(model: HoppingList, grid: readonly number[]): Float64Array {
  const writeMomentum = (point: number, target: Float64Array, offset: number): void => {
    for (let axis = 0, rest = point; axis < grid.length; rest = Math.floor(rest / grid[axis++])) {
      target[offset + axis] = (rest % grid[axis]) / grid[axis];
    }
  };
  const count = grid.reduce((product, n) => product * n);
  return withWorkspace((workspace) =>
    solveBands(workspace, model, { count, writeMomentum }).energies.view(Float64Array).slice().sort(),
  );
}

/**
 * The μ at which a model with no pairing has the filling, by Newton's method within a bracket. It settles where μ lies
 * within a gap, which matching the summed density would leave open. It holds all levels of the grid at once.
 */
export function fermiLevel(model: HoppingList, { grid, temperature }: Ensemble, filling: number): number {
  const levels = levelsOn(model, grid);
  const particles = filling * grid.reduce((product, n) => product * n);
  const last = levels.length - 1;
  let level = (levels[Math.max(0, Math.ceil(particles) - 1)] + levels[Math.min(last, Math.floor(particles))]) / 2;
  let [low, high] = [levels[0] - 750 * temperature, levels[last] + 750 * temperature];
  for (let step = 0; temperature > 0 && step < MOST_ROOT_STEPS; step++) {
    // Particles above and holes below are counted apart from the whole levels, so that a gap does not round them away.
    let [below, excited, slope] = [0, 0, 0];
    for (const energy of levels) {
      const tail = 1 / (1 + Math.exp(Math.abs(energy - level) / temperature));
      if (energy < level) below++;
      excited += energy < level ? -tail : tail;
      slope += (tail * (1 - tail)) / temperature;
    }
    const excess = below - particles + excited;
    if (excess === 0) break;
    if (excess > 0) high = level;
    else low = level;
    const next = level - excess / slope;
    if (Math.abs(next - level) <= 1e-10 * temperature) return next;
    level = next > low && next < high ? next : (low + high) / 2;
  }
  return level;
}
