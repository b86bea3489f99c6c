// The Hartree-Fock state that breaks no symmetry of the model.
import { withWorkspace } from "../../../bindings/workspace.js";
import { ConvergenceError, formatCount, InputError } from "../../errors.js";
import type { HoppingList } from "../bands/hopping-table.js";
import { solveBands } from "../bands/solve.js";
import { sumMomenta } from "../loop/momentum-sum.js";
import type { MeanFieldSolver } from "../loop/solver.js";
import { SlotValues } from "../slot-values.js";
import type { NormalBands } from "./susceptibility.js";
import { symmetricFixedPoint } from "./symmetric-point.js";

/** Of the fields, as a share of the model's energy scale. */
const TOLERANCE = 1e-10;
const FILLING_TOLERANCE = 1e-8;
const MOST_ROOT_STEPS = 200;

export interface NormalState extends NormalBands {
  readonly chemicalPotential: number;
  readonly density: number;
}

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
 * The μ at which the ascending `levels` hold `particles`, by Newton's method within a bracket. The kernel depends on
 * where μ lies within a gap, which matching the summed density would leave open.
 */
function fermiLevel(levels: Float64Array, particles: number, temperature: number): number {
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

/**
 * Iterates from infinite temperature, whose state has every symmetry. The solver must have no pairing channel.
 * @throws {ConvergenceError} if the fields do not settle.
 */
export function normalState(solver: MeanFieldSolver, maxIterations: number): NormalState {
  const { decoupling, ensemble, filling, energyScale } = solver;
  const { grid, temperature } = ensemble;
  const points = grid.reduce((product, n) => product * n);
  let state!: NormalState;
  const next = (data: readonly number[]): number[] => {
    const fields = new SlotValues(Float64Array.from(data));
    const level = filling && fermiLevel(levelsOn(decoupling.freeze(fields), grid), filling * points, temperature);
    const { amplitudes, chemicalPotential, density } =
      level === undefined ? solver.step(fields) : sumMomenta(decoupling, ensemble, fields, level);
    const model = decoupling.freeze(fields, chemicalPotential).squarified();
    state = { ...ensemble, model, chemicalPotential, density };
    return [...decoupling.fields(amplitudes).data];
  };
  const even = filling === undefined ? 0.5 : filling / decoupling.terms.orbitals.length;
  const start = [...decoupling.fields(decoupling.values(({ diagonal }) => (diagonal ? even : 0))).data];
  const { converged, residual, iterations } = symmetricFixedPoint(next, start, TOLERANCE * energyScale, maxIterations);
  if (!converged) {
    throw new ConvergenceError(
      `The normal state at temperature ${temperature} did not converge: after ${formatCount(iterations)} iterations ` +
        `its fields still change by ${residual.toExponential(1)}. Raise the temperature, the grid or maxIterations.`,
      state,
    );
  }
  if (filling !== undefined && !(Math.abs(state.density - filling) <= FILLING_TOLERANCE)) {
    throw new InputError(
      `At temperature ${temperature}, filling ${filling} ends inside a level of the grid, ` +
        "where the gap kernel has a vanishing denominator. Give a higher temperature.",
    );
  }
  return state;
}
