// Rewrites the factors of an operator in the generators of their sites.
import { remember } from "../../math/collections.js";
import { type Complex, divide, multiply, ONE } from "../../math/complex.js";
import { parity32 } from "../../math/integers.js";
import type { HilbertSpace } from "../hilbert-space.js";
import { type Factor, type Operator, type Product, requireProductCount } from "../operator.js";
import type { Generator, SiteType } from "../site-type.js";

/** One summand of what a factor is replaced by. */
export interface Replacement {
  readonly value: Complex;
  readonly factors: readonly Factor[];
}

/** The products with each factor replaced by a sum, multiplied out. */
export function substitute(
  products: readonly Product[],
  replace: (factor: Factor) => readonly Replacement[],
): Product[] {
  let written = 0;
  return products.flatMap((product) => {
    let words = [{ ...product, factors: [] as Factor[] }];
    for (const factor of product.factors) {
      const choices = replace(factor);
      requireProductCount(written + words.length * choices.length);
      words = words.flatMap((word) =>
        choices.map(({ value, factors }) => ({
          ...word,
          value: multiply(word.value, value),
          factors: [...word.factors, ...factors],
        })),
      );
    }
    written += words.length;
    return words;
  });
}

/** The generator that a factor names, once `inGenerators` has been applied. */
export const generatorOf = (space: HilbertSpace, { site, name }: Factor): Generator =>
  space.cellSites[site].operator(name).expansion[0].generators[0];

/** Whether the generator changes the number of fermions by an odd amount. */
export function isFermionic(type: SiteType, { mode, matrix }: Generator): boolean {
  const [element] = matrix.elements;
  return element !== undefined && parity32((element.to ^ element.from) & type.definition.modes[mode].fermionBits) === 1;
}

/** The generators of a site that have a label. */
export const labelledGenerators = (type: SiteType): Generator[] =>
  type.labels.map((label) => type.operator(type.nameOf(label)).expansion[0].generators[0]);

const multiples = new WeakMap<Generator, { value: Complex; name: string }>();

/** A generator with no label may be a multiple of one that has it, as X is 2 Sx. */
function asMultiple(type: SiteType, generator: Generator): { value: Complex; name: string } {
  return remember(multiples, generator, () => {
    const itself = { value: ONE, name: generator.name };
    if (generator.label || generator.matrix.elements.length === 0) return itself;
    const { scale, shape } = generator.matrix.factored;
    const twin = labelledGenerators(type).find(
      ({ mode, matrix }) =>
        mode === generator.mode && matrix.elements.length && matrix.factored.shape.key === shape.key,
    );
    return twin ? { value: divide(scale, twin.matrix.factored.scale), name: twin.name } : itself;
  });
}

/**
 * The same operator with composite factors written out: `n` becomes `c+ c`, `X` becomes 2 `Sx`, and `I` goes.
 * A sum over all cells stays one on a lattice with no size, and is written out on a cluster.
 */
export function inGenerators(operator: Operator): Operator {
  const { space } = operator;
  // At an open edge the factors decide which copies exist, so the copies are made before any factor goes.
  const { products } = space.lattice.cluster ? operator.unrolled() : operator;
  return operator.with(
    substitute(products, (factor) => {
      const type = space.cellSites[factor.site];
      return type.operator(factor.name).expansion.map(({ value, generators }) => {
        const parts = generators.map((generator) => asMultiple(type, generator));
        return {
          value: parts.reduce((total, part) => multiply(total, part.value), value),
          factors: parts.map(({ name }) => ({ ...factor, name })),
        };
      });
    }),
  );
}
