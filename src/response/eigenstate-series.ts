import type { Operator } from "../algebra/operator.js";
import { largestMagnitude } from "../math/arrays.js";
import type { Complex } from "../math/complex.js";
import { requireResolvable } from "../solvers/propagator.js";
import { gaussRule, nextCheck, oscillationError } from "../solvers/quadrature.js";
import { type ChainSettings, excitations } from "./excitations.js";
import type { LowLevels } from "./thermal/ground-level.js";

/**
 * The mean of ⟨ψ|O†(t) O|ψ⟩ over eigenstates, from the Gauss rule of Oψ. One chain serves all times, stays real if H
 * and O are, and takes half the products that evolving Oψ would.
 */
export function eigenstateSeries(
  hamiltonian: Operator,
  operator: Operator,
  level: LowLevels,
  times: Float64Array,
  settings: ChainSettings,
): Complex[] {
  const time = largestMagnitude(times);
  requireResolvable(level.norm, time);
  const found = excitations(hamiltonian, operator, level, settings, {
    errorOf() {
      let check = 8;
      return (chain) => {
        const error = oscillationError(chain, time);
        if (chain.diagonal.length < check) return error;
        check = nextCheck(check);
        // In a small sector every level converges long before the degree of the rule would reach a long time.
        return Math.min(error, (gaussRule(chain).leakRate * time) ** 2 / 2);
      };
    },
    advice: 'take shorter times, or the method "exact"',
  });
  const values = Array.from(times, (): [number, number] => [0, 0]);
  for (const { chain, weight } of found) {
    const { nodes, weights } = gaussRule(chain);
    for (const [i, value] of values.entries()) {
      for (let j = 0; j < nodes.length; j++) {
        value[0] += weight * weights[j] * Math.cos(nodes[j] * times[i]);
        value[1] -= weight * weights[j] * Math.sin(nodes[j] * times[i]);
      }
    }
  }
  return values;
}
