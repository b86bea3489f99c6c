import { warnOfForeignMomenta } from "../algebra/waves.js";
import { requireAngle, requireList } from "../checks.js";
import { InputError } from "../errors.js";
import type { State } from "../exact/state.js";
import { dot } from "../lattice/geometry.js";
import type { Matrix } from "../math/arrays.js";
import { add, type Complex, conjugate, multiply, phase, scale, ZERO } from "../math/complex.js";
import { type CorrelationMatrixOptions, Correlator, type OperatorPair } from "./correlation-matrix.js";
import { type MixedState, mixturesOf } from "./mixed-state.js";

export type Momenta = readonly (readonly number[])[];

/** Checks the momenta, and returns what takes a correlation matrix to its structure factor at each. */
export function fourierSums(correlator: Correlator, momenta: Momenta): (matrix: Matrix) => Complex[] {
  const { space, sites } = correlator;
  const { lattice } = space;
  if (lattice.dimension === 0) throw new InputError("A structure factor needs a lattice, and these sites have none.");
  if (sites.length === 0) throw new InputError("A structure factor needs at least one site.");
  const cluster = lattice.requireCluster("A structure factor");
  const positions = sites.map((number) => {
    const { site, cell } = cluster.point(number);
    return lattice.positions[site].map((x, axis) => x + cell[axis]);
  });
  requireList("momenta", momenta);
  for (const [row, q] of momenta.entries()) {
    requireList(`momenta[${row}]`, q, lattice.dimension);
    for (const [axis, x] of q.entries()) requireAngle(`momenta[${row}][${axis}]`, x);
  }
  warnOfForeignMomenta(
    lattice,
    momenta,
    (row) => `momenta[${row}]`,
    () => correlator.quantaLost,
  );
  return (matrix) =>
    momenta.map((q) => {
      const wave = positions.map((position) => phase(2 * Math.PI * dot(q, position)));
      let total = ZERO;
      for (const [j, right] of wave.entries()) {
        const column = wave.reduce((sum, left, i) => add(sum, multiply(left, matrix.at(i, j))), ZERO);
        total = add(total, multiply(column, conjugate(right)));
      }
      return scale(total, 1 / sites.length);
    });
}

/**
 * Σ_ij e^{iq·(r_i − r_j)} ⟨A_i B_j⟩ / N at each momentum, given as a row in reciprocal-lattice units. For "c+ c" that is
 * the occupation n(q). It costs one correlation matrix, however many momenta there are.
 * @example structureFactor(ground, "S.S", [[0.5, 0.5]]); // at (π, π)
 */
export function structureFactor(
  state: State | MixedState,
  op: OperatorPair,
  momenta: Momenta,
  options: CorrelationMatrixOptions = {},
): Complex[] {
  const mixtures = mixturesOf(state);
  const correlator = new Correlator(mixtures[0].sector.space, op, options);
  return fourierSums(correlator, momenta)(correlator.mixedMatrix(mixtures));
}
