import { expect } from "vitest";
import { chain, hilbertSpace, lowestEnergies, lowestStates, spin, sum, term } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { dimensionByTraces } from "../../src/symmetry/trace.js";
import { Dense, projectedLevels } from "./brute-force.js";
import { expectClose } from "./expect.js";

export const ring = (length, site = spin()) => hilbertSpace(chain(length), site);
export const listed = (chosen) => [...chosen.states()].map(Number);
export const shifted = (length, step = 1) => range(length).map((i) => (i + step) % length);

/** A term with its adjoint, once from each site of a ring. */
export const around = (length, op, value, offsets = range(op.split(" ").length)) => ({
  op,
  value,
  on: range(length).map((i) => offsets.map((offset) => (i + offset) % length)),
  hc: true,
});

/** The projector onto an eigenvalue of a unitary whose n-th power is 1. */
export function eigenprojector(unitary, [re, im], n) {
  let [power, total] = [Dense.identity(unitary.n), new Dense(unitary.n)];
  for (let r = 0; r < n; r++) [total, power] = [total.plus(power, 1 / n), unitary.times(power).scaled([re, -im])];
  return total;
}

/** The dimension, and on every strategy the levels and the lowest states, are those of the projected dense matrix. */
export function expectDense(chosen, whole, terms, projector) {
  const operators = terms.map(({ op, ...rest }) => term(chosen.space, op, rest));
  const [hamiltonian, matrix] = [sum(chosen.space, operators), whole.matrix(terms)];
  const wanted = projectedLevels(matrix, projector);
  const { filter, group } = chosen;
  expect([chosen.dimension, chosen.states().length]).toEqual([wanted.length, wanted.length]);
  if (filter.isCountable) expect(dimensionByTraces(filter, group)).toBe(BigInt(wanted.length));
  const splits = filter.isCountable && group.order === 1;
  for (const strategy of ["packed", "onTheFly", ...(splits ? ["split"] : [])]) {
    const all = lowestEnergies(hamiltonian, chosen, { count: whole.size, strategy });
    expectClose(all.energies, wanted);
    if (wanted.length > 0) expect(all.strategy).toBe(strategy);
    // Levels alone cannot tell a matrix from its transpose, nor show a wrong sign in the basis.
    const { states, energies } = lowestStates(hamiltonian, chosen, { count: 2, strategy });
    for (const [i, state] of states.entries()) {
      const vector = range(whole.size).map((configuration) => state.amplitude(configuration));
      const scaled = vector.map((z) => z.map((x) => energies[i] * x));
      expectClose([Math.hypot(...vector.flat())], [1]);
      expectClose(projector.apply(vector), vector);
      expectClose(projector.apply(matrix.apply(vector)), scaled, 1e-7);
    }
  }
  return wanted.length;
}
