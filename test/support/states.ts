// Random states, and their reduced density matrices from the whole vector.
import { State, Vector } from "../../src/index.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";
import { Dense } from "./brute-force.js";

export function randomState(sector, seed, complex = true) {
  const random = new Random(seed);
  const data = Float64Array.from({ length: sector.dimension * (complex ? 2 : 1) }, () => random.uniform(-1, 1));
  return new State(sector, new Vector(sector.dimension, complex, data)).normalized();
}

export const wholeVector = (state, { size }) => range(size).map((configuration) => state.amplitude(configuration));

export function sandwich(matrix, vector) {
  const image = matrix.apply(vector);
  return vector.reduce(
    ([re, im], [x, y], i) => [re + x * image[i][0] + y * image[i][1], im + x * image[i][1] - y * image[i][0]],
    [0, 0],
  );
}

/** Moves the sites to the front, with a sign for each two odd sites that change places, and traces out the rest. */
export function tracedOut(state, whole, sites) {
  const order = [...sites, ...range(whole.sites.length).filter((site) => !sites.includes(site))];
  const size = sites.reduce((count, site) => count * whole.sites[site].odd.length, 1);
  const moved = [];
  for (const [configuration, amplitude] of wholeVector(state, whole).entries()) {
    const digits = whole.digits(configuration);
    const odd = order.filter((site) => whole.sites[site].odd[digits[site]]);
    const sign = (-1) ** odd.flatMap((a, i) => odd.slice(i).filter((b) => b < a)).length;
    const index = order.reduceRight((value, site) => value * whole.sites[site].odd.length + digits[site], 0);
    moved[index] = amplitude.map((part) => sign * part);
  }
  return Dense.of(size, (i, j) =>
    range(whole.size / size).reduce(
      ([re, im], b) => {
        const [[x, y], [u, v]] = [moved[i + size * b], moved[j + size * b]];
        return [re + x * u + y * v, im + y * u - x * v];
      },
      [0, 0],
    ),
  );
}

export const entriesOf = (matrix) => {
  const indices = range(matrix.rows ?? matrix.n);
  return indices.map((i) => indices.map((j) => matrix.at(i, j)));
};
