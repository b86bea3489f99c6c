// The Hartree-Fock state that breaks no symmetry of the model.
import { ConvergenceError, formatCount, InputError } from "../../errors.js";
import { fermiLevel } from "../loop/fermi-level.js";
import { sumMomenta } from "../loop/momentum-sum.js";
import { AMPLIFICATION, type MeanFieldSolver } from "../loop/solver.js";
import type { SlotValues } from "../slot-values.js";
import type { NormalBands } from "./susceptibility.js";
import { symmetricFixedPoint } from "./symmetric-point.js";

/** Of the fields, each in its own unit. */
const TOLERANCE = 1e-10;
const FILLING_TOLERANCE = 1e-8;
/** No larger change of the fields is put down to rounding. */
const MOST_ROUNDING = 1e-6;

export interface NormalState extends NormalBands {
  readonly chemicalPotential: number;
  readonly density: number;
}

/**
 * Iterates from infinite temperature, whose state has every symmetry. The solver must have no pairing channel.
 * @throws {ConvergenceError} if the fields do not settle.
 */
export function normalState(solver: MeanFieldSolver, maxIterations: number): NormalState {
  const { decoupling, ensemble, filling, fieldScales, noise } = solver;
  const { temperature } = ensemble;
  let state!: NormalState;
  const next = (reduced: SlotValues): SlotValues => {
    const fields = fieldScales.restore(reduced);
    const level = filling && fermiLevel(decoupling.freeze(fields), ensemble, filling);
    const { amplitudes, chemicalPotential, density } =
      level === undefined ? solver.step(fields) : sumMomenta(decoupling, ensemble, fields, level);
    const model = decoupling.freeze(fields, chemicalPotential).squarified();
    state = { ...ensemble, model, chemicalPotential, density };
    return fieldScales.reduce(decoupling.fields(amplitudes));
  };
  const even = filling === undefined ? 0.5 : filling / decoupling.terms.orbitals.length;
  const start = fieldScales.reduce(decoupling.fields(decoupling.values(({ diagonal }) => (diagonal ? even : 0))));
  const { converged, residual, iterations } = symmetricFixedPoint(
    next,
    start,
    Math.max(TOLERANCE, noise),
    maxIterations,
  );
  // Beside a large zero of energy the levels are rounded, and a cold Fermi edge amplifies that.
  const rounding = temperature > 0 ? (noise * solver.scale) / temperature : 0;
  if (!converged && !(residual <= Math.min(MOST_ROUNDING, AMPLIFICATION * Math.max(noise, rounding)))) {
    throw new ConvergenceError(
      `The normal state at temperature ${temperature} did not converge: after ${formatCount(iterations)} iterations ` +
        `its fields still change by ${residual.toExponential(1)} of their scale. Raise the temperature, the grid or maxIterations.`,
      state,
    );
  }
  if (filling !== undefined && !(Math.abs(state.density - filling) <= FILLING_TOLERANCE + rounding)) {
    throw new InputError(
      `At temperature ${temperature}, filling ${filling} ends inside a level of the grid, ` +
        "where the gap kernel has a vanishing denominator. Give a higher temperature.",
    );
  }
  return state;
}
