// The Hartree-Fock state that breaks no symmetry of the model.
import { withWorkspace } from "../../../bindings/workspace.js";
import { ConvergenceError, formatCount, InputError } from "../../errors.js";
import type { HoppingList } from "../bands/hopping-table.js";
import { solveBands } from "../bands/solve.js";
import type { FermionTerms, Hopping } from "../fermion-terms.js";
import { type NormalBands, normalDensity, ZERO_ENERGY } from "./sums.js";
import { symmetricFixedPoint } from "./symmetric-point.js";
import type { Vertex } from "./vertices.js";

/** Of the fields, as a share of the model's energy scale. */
const TOLERANCE = 1e-10;
const FILLING_TOLERANCE = 1e-8;
const MOST_ROOT_STEPS = 200;

export interface NormalProblem {
  readonly terms: FermionTerms;
  readonly vertex: Vertex;
  readonly grid: readonly number[];
  readonly ensemble: { readonly chemicalPotential: number } | { readonly filling: number };
  readonly energyScale: number;
  readonly maxIterations: number;
}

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

/** The μ at which the ascending `levels` hold `particles`, by Newton's method within a bracket. */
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
 * Iterates from infinite temperature, whose state has every symmetry.
 * @throws {ConvergenceError} if the fields do not settle.
 */
export function normalState(problem: NormalProblem, temperature: number): NormalState {
  const { terms, vertex, grid, ensemble, energyScale, maxIterations } = problem;
  const size = terms.orbitals.length;
  const home = grid.map(() => 0);
  const orbitals = terms.orbitals.map(() => ({ position: home }));
  const points = grid.reduce((product, n) => product * n);
  let state!: NormalState;
  const next = (fields: readonly number[]): number[] => {
    const added = vertex.slots.map((slot, n): Hopping => ({ ...slot, value: [fields[2 * n], fields[2 * n + 1]] }));
    const hoppings = [...terms.hoppings, ...added];
    const chemicalPotential =
      "filling" in ensemble
        ? fermiLevel(levelsOn({ orbitals, hoppings }, grid), ensemble.filling * points, temperature)
        : ensemble.chemicalPotential;
    const shifts = orbitals.map((_, i): Hopping => ({ i, j: i, cell: home, value: [-chemicalPotential, 0] }));
    const bands = { model: { orbitals, hoppings: [...hoppings, ...shifts] }, grid, temperature };
    const amplitudes = normalDensity(bands, vertex.slots);
    state = { ...bands, chemicalPotential, density: orbitals.reduce((sum, _, i) => sum + amplitudes[2 * i], 0) };
    return vertex.fields(amplitudes);
  };
  const even = "filling" in ensemble ? ensemble.filling / size : 0.5;
  const start = vertex.fields(vertex.slots.flatMap((_, slot) => [slot < size ? even : 0, 0]));
  const { converged, residual, iterations } = symmetricFixedPoint(next, start, TOLERANCE * energyScale, maxIterations);
  if (!converged) {
    throw new ConvergenceError(
      `The normal state at temperature ${temperature} did not converge: after ${formatCount(iterations)} iterations ` +
        `its fields still change by ${residual.toExponential(1)}. Raise the temperature, the grid or maxIterations.`,
      state,
    );
  }
  if ("filling" in ensemble && !(Math.abs(state.density - ensemble.filling) <= FILLING_TOLERANCE)) {
    throw new InputError(
      `At temperature ${temperature}, filling ${ensemble.filling} ends inside a level of the grid (to ${ZERO_ENERGY}), ` +
        "where the gap kernel has a vanishing denominator. Give a higher temperature.",
    );
  }
  return state;
}
