import { expandApart } from "../algebra/mode-products.js";
import { type Operator, requireOperator } from "../algebra/operator.js";
import { diagonalElements } from "../exact/images.js";
import type { State } from "../exact/state.js";
import { add, type Complex, scale, ZERO } from "../math/complex.js";
import { hermiticityFault } from "../symmetry/invariance.js";
import { type MixedState, mixturesOf } from "./mixed-state.js";

/** Whether O† = O on its cluster, however it is spelt. */
export function isHermitian(operator: Operator): boolean {
  requireOperator("The operator", operator);
  return hermiticityFault(operator.space.layout, expandApart(operator)) === undefined;
}

/** ⟨ψ|O|ψ⟩ for each of many states of one sector. O is compiled once, and its matrix is stored if that pays. */
export function expectations(operator: Operator, states: readonly State[]): Complex[] {
  requireOperator("The operator", operator);
  return diagonalElements([operator], states)[0];
}

/**
 * ⟨ψ|O|ψ⟩ or tr(ρO), with the state as it is, normalised or not. O need not be Hermitian or share the sector's symmetry.
 * It costs one product for each state.
 * @example const [correlation] = expectation(term(space, "Sz Sz", { on: [[0, 3]] }), ground);
 */
export function expectation(operator: Operator, state: State | MixedState): Complex {
  return mixturesOf(state)
    .flatMap(({ weights, states }) => expectations(operator, states).map((value, n) => scale(value, weights[n])))
    .reduce(add, ZERO);
}
