// Correlators from Taylor series of whole matrices, with no eigenvector and no Krylov space.
import { sum, term } from "../../src/index.js";
import { Dense, projectedLevels } from "./brute-force.js";

export const operatorOf = (space, terms) =>
  sum(
    space,
    terms.map(({ op, ...options }) => term(space, op, options)),
  );

/** e^{factor · matrix}, by scaling and squaring. */
export function exponential(matrix, factor) {
  const size = Math.hypot(...factor) * Math.hypot(...matrix.re, ...matrix.im);
  const squarings = Math.max(0, Math.ceil(Math.log2(size)) + 1);
  const small = matrix.scaled(factor.map((x) => x / 2 ** squarings));
  let result = Dense.identity(matrix.n);
  for (let k = 14; k > 0; k--) result = Dense.identity(matrix.n).plus(small.times(result), 1 / k);
  for (let k = 0; k < squarings; k++) result = result.times(result);
  return result;
}

export const traceOf = (matrix) => [matrix.trace, matrix.scaled([0, -1]).trace];

/** The Gibbs state within a projector's range. Zero temperature stands for one far below the gap. */
export function denseGibbs(matrix, projector, temperature) {
  let state = projector;
  const levels = projectedLevels(matrix, projector);
  const shifted = projector.times(matrix).plus(projector, -levels[0]);
  if (temperature > 0) state = projector.times(exponential(shifted, [-1 / temperature, 0]));
  else {
    const gap = levels.find((level) => level > levels[0] + 1e-9) - levels[0];
    if (gap) state = projector.times(exponential(shifted, [-40 / gap, 0]));
  }
  return state.scaled(1 / state.trace);
}

/** tr(ρ A(t) B) for the propagator e^{−iHt}. */
export const denseSeries = (state, a, b, propagator) =>
  traceOf(state.times(propagator.adjoint().times(a.times(propagator.times(b)))));
