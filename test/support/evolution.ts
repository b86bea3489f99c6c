// Evolution by Taylor series and Runge-Kutta steps on brute-force matrices. It shares no code with the propagators.
import { State, Vector } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { Dense } from "./brute-force.js";

/** e^{−iHt}, by scaling and squaring. */
export function exponential(matrix, t) {
  const halvings = Math.max(0, Math.ceil(Math.log2(matrix.largest * matrix.n * Math.abs(t))));
  const small = matrix.scaled([0, -t / 2 ** halvings]);
  let total = Dense.identity(matrix.n);
  for (let k = 18; k > 0; k--) total = Dense.identity(matrix.n).plus(small.times(total), 1 / k);
  return range(halvings).reduce((power) => power.times(power), total);
}

const added = (x, y, factor) => x.map(([re, im], i) => [re + factor * y[i][0], im + factor * y[i][1]]);

/** Solves iψ′ = H(t)ψ in equal steps of the classical Runge-Kutta method. */
export function rungeKutta(matrixAt, vector, from, to, steps) {
  const h = (to - from) / steps;
  const slope = (t, x) =>
    matrixAt(t)
      .apply(x)
      .map(([re, im]) => [im, -re]);
  return range(steps).reduce((x, step) => {
    const t = from + step * h;
    const k1 = slope(t, x);
    const k2 = slope(t + h / 2, added(x, k1, h / 2));
    const k3 = slope(t + h / 2, added(x, k2, h / 2));
    const k4 = slope(t + h, added(x, k3, h));
    return added(added(x, added(k1, k4, 1), h / 6), added(k2, k3, 1), h / 3);
  }, vector);
}

export function randomState(sector, seed, complex = true) {
  const random = new Random(seed);
  const data = Float64Array.from({ length: sector.dimension * (complex ? 2 : 1) }, () => random.uniform(-1, 1));
  return new State(sector, new Vector(sector.dimension, complex, data)).normalized();
}

/** The amplitudes on all configurations of the whole space. */
export const embedded = (state, size) => range(size).map((configuration) => state.amplitude(configuration));

export const distance = (a, b) => Math.hypot(...added(a, b, -1).flat());
