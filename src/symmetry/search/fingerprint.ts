// A coloured graph that every symmetry of an operator keeps. The colours are values of linear functionals, so they do
// not depend on how the operator is spelt.

import type { HilbertSpace } from "../../algebra/hilbert-space.js";
import { isOdd, type ModeFactor, type ModeProduct } from "../../algebra/mode-products.js";
import { LEFTOVER, roundingOf, sizeOf } from "../../algebra/rounding.js";
import type { WordLayout } from "../../algebra/word-layout.js";
import { groupBy, remember } from "../../math/collections.js";
import { add, type Complex, multiply, ONE, phase, scale, subtract, ZERO } from "../../math/complex.js";
import { range } from "../../math/integers.js";

/** Weights get one colour if they are within this many times their rounding. Too few colours cost only time. */
const MARGIN = 500;

/** colours[i][j] belongs to the ordered pair of sites, and colours[i][i] to the site. */
export type Colours = readonly (readonly number[])[];

/** The number of the first site of the cell that is like each. */
export const siteKinds = ({ cellSites }: HilbertSpace): number[] =>
  cellSites.map((type) => cellSites.findIndex((other) => other.equals(type)));

/** One of many functionals in general position on the factors of a site. Each is 1 on the identity. */
export function probe(layout: WordLayout, factors: readonly ModeFactor[], which: number): Complex {
  return factors.reduce((product, { mode, matrix }) => {
    const seed = 1 + which + 0.37 * (mode - layout.firstModes[layout.fields[mode].site]);
    const weight = (to: number, from: number): Complex => phase(1e3 * Math.sin(seed * (1.3 + to) + 2.1 * from * from));
    const { dimension, elements } = matrix;
    const excess = scale(
      subtract(
        range(dimension).reduce((sum, d) => add(sum, weight(d, d)), ZERO),
        ONE,
      ),
      1 / dimension,
    );
    const value = elements.reduce(
      (sum, { to, from, value }) => add(sum, multiply(value, subtract(weight(to, from), to === from ? excess : ZERO))),
      ZERO,
    );
    return multiply(product, value);
  }, ONE);
}

export function fingerprint(space: HilbertSpace, products: readonly ModeProduct[]): Colours {
  const { layout, siteCount } = space;
  const weights = new Float64Array(siteCount ** 2);
  const summed = new Float64Array(weights.length);
  // Most products repeat a few factors on other sites.
  const probes = new Map<string, Complex[]>();
  for (const product of products) {
    const { value, factors } = product;
    const size = sizeOf(product);
    // One or two sites are singled out by functionals that vanish on the identity. The others must be even, so that
    // the order of the fermions gives no more than the sign of that pair.
    const parts = [...groupBy(factors, ({ mode }) => layout.fields[mode].site)].map(([site, own]) => {
      const odd = own.filter((factor) => isOdd(layout, factor)).length % 2 === 1;
      const key = own.map(({ mode, matrix }) => `${mode - layout.firstModes[site]} ${matrix.key}`).join("|");
      const [plain, first, second] = remember(probes, key, () => range(3).map((which) => probe(layout, own, which)));
      return { site, odd, rest: odd ? ZERO : plain, first: subtract(first, plain), second: subtract(second, plain) };
    });
    for (const a of parts) {
      for (const b of parts) {
        let weight = multiply(value, a === b ? a.first : multiply(a.first, b.second));
        for (const other of parts) if (other !== a && other !== b) weight = multiply(weight, other.rest);
        const sign = a.odd && b.odd && a.site > b.site ? -1 : 1;
        weights[a.site * siteCount + b.site] += sign * (weight[0] + 0.618 * weight[1]);
        summed[a.site * siteCount + b.site] += size;
      }
    }
  }
  const rounding = roundingOf(products);
  const blurs = summed.map((size) => MARGIN * Math.max(rounding, LEFTOVER * size));
  const lowEnd = (pair: number): number => weights[pair] - blurs[pair];
  const levels: number[] = [];
  let [level, reach] = [-1, -Infinity];
  for (const pair of range(weights.length).sort((a, b) => lowEnd(a) - lowEnd(b))) {
    if (lowEnd(pair) > reach) level++;
    reach = Math.max(reach, weights[pair] + blurs[pair]);
    levels[pair] = level;
  }
  const kinds = siteKinds(space);
  return range(siteCount).map((i) =>
    range(siteCount).map(
      (j) => levels[i * siteCount + j] + (i === j ? weights.length * (1 + kinds[i % kinds.length]) : 0),
    ),
  );
}
