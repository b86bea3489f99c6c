// The spin operators whose expectations in a coherent state are the tesseral harmonics of its direction.
import type { Factor, Product } from "../../algebra/operator.js";
import { remember } from "../../math/collections.js";
import { type Complex, scale } from "../../math/complex.js";
import { range } from "../../math/integers.js";
import type { Motif } from "./motifs.js";

/** Parts of a tensor below this share of its norm are what arithmetic left of a zero. */
const ARITHMETIC_ROUNDING = 1e-14;

type Polynomial = readonly number[];

const product = (count: number, factor: (i: number) => number): number =>
  range(count).reduce((total, i) => total * factor(i), 1);

/** (a + b·x + c·x²) · p(x), at the power k. */
const timesQuadratic = (p: Polynomial, k: number, a: number, b: number, c: number): number =>
  a * (p[k] ?? 0) + b * (p[k - 1] ?? 0) + c * (p[k - 2] ?? 0);

/**
 * For n = 0 … l, the P_n with ⟨(S⁺)ⁿ P_n(Sz)⟩ = (−1)ⁿ Y_ln(e). The top one follows from
 * ⟨(S⁺)ˡ⟩ = S(S − ½)…(S − (l − 1)/2) · (x + iy)ˡ, and each next by a commutator with S⁻.
 */
function ladderPolynomials(S: number, l: number): Polynomial[] {
  const casimir = S * (S + 1);
  const top = Math.sqrt(product(l, (i) => (2 * i + 3) / (2 * i + 2)) / (4 * Math.PI)) / product(l, (i) => S - i / 2);
  const found: Polynomial[] = [[top]];
  // The factors stay out of the recurrence, whose numbers are then exact.
  let [exact, factor]: [Polynomial, number] = [[1], top];
  for (let n = l; n > 0; n--) {
    const p = exact;
    const lowered = p.reduceRight<Polynomial>(
      (rest, coefficient) => p.map((_, k) => timesQuadratic(rest, k, -1, 1, 0) + (k === 0 ? coefficient : 0)),
      [],
    );
    exact = range(l - n + 2).map(
      (k) => timesQuadratic(p, k, casimir - n * (n - 1), 1 - 2 * n, -1) - timesQuadratic(lowered, k, casimir, 1, -1),
    );
    factor /= -Math.sqrt((l + n) * (l - n + 1));
    found.unshift(exact.map((coefficient) => coefficient * factor));
  }
  return found;
}

/** The tensor's weights on products of W_n = (Z_n + i·Z_−n)/√2 at index l + n, and of their conjugates at l − n. */
function ladderWeights({ ls, tensor }: Motif): Complex[] {
  const [re, im] = [tensor.slice(), new Float64Array(tensor.length)];
  let stride = 1;
  for (const l of ls) {
    for (let up = 0; up < re.length; up++) {
      const n = (Math.floor(up / stride) % (2 * l + 1)) - l;
      if (n <= 0) continue;
      const down = up - 2 * n * stride;
      const [a, b, c, d] = [re[up], im[up], re[down], im[down]].map((x) => x * Math.SQRT1_2);
      [re[up], im[up], re[down], im[down]] = [a + d, b - c, a - d, b + c];
    }
    stride *= 2 * l + 1;
  }
  const floor = ARITHMETIC_ROUNDING * Math.sqrt(tensor.reduce((total, x) => total + x * x, 0));
  const clean = (x: number): number => (Math.abs(x) > floor ? x : 0);
  return Array.from(re, (x, i) => [clean(x), clean(im[i])]);
}

/** The motifs as repeated products of S⁺, S⁻ and Sz. `spins` has the S of each site of the cell, and no l exceeds 2S. */
export function* spinProducts(motifs: readonly Motif[], spins: readonly number[]): Generator<Product> {
  const polynomials = new Map<string, Polynomial[]>();
  for (const motif of motifs) {
    for (const [index, value] of ladderWeights(motif).entries()) {
      if (value[0] === 0 && value[1] === 0) continue;
      let products: Product[] = [{ value, factors: [], repeated: true }];
      let rest = index;
      for (const [i, point] of motif.points.entries()) {
        const [l, S] = [motif.ls[i], spins[point.site]];
        const n = (rest % (2 * l + 1)) - l;
        rest = Math.floor(rest / (2 * l + 1));
        const polynomial = remember(polynomials, `${S} ${l}`, () => ladderPolynomials(S, l))[Math.abs(n)];
        const power = (name: string, exponent: number): Factor[] =>
          range(Math.max(exponent, 0)).map(() => ({ ...point, name }));
        products = products.flatMap((known) =>
          polynomial.flatMap((weight, k) => {
            const factors = [...known.factors, ...power("S+", n), ...power("Sz", k), ...power("S-", -n)];
            return weight === 0 ? [] : { value: scale(known.value, weight), factors, repeated: true };
          }),
        );
      }
      yield* products;
    }
  }
}
