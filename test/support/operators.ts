import { configurations, term } from "../../src/index.js";
import { Dense } from "./brute-force.js";

/** The whole matrix of an operator, from its action on each configuration. */
export function matrixByAction(operator) {
  const states = configurations(operator.space);
  const matrix = new Dense(Number(operator.space.layout.size));
  for (let from = 0; from < matrix.n; from++) {
    for (const { configuration, amplitude } of states.act(operator, from)) {
      const place = Number(configuration) * matrix.n + from;
      [matrix.re[place], matrix.im[place]] = amplitude;
    }
  }
  return matrix;
}

export const distance = (a, b) => a.plus(b, -1).largest;

/** One product, with a site for each factor. */
export const at = (space, op, ...sites) => term(space, op, { on: [sites] });
