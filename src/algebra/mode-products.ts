// An operator on a finite cluster as a sum of tensor products of small matrices: the form that is checked and compiled.
import { InputError } from "../errors.js";
import { dot } from "../lattice/geometry.js";
import { remember } from "../math/collections.js";
import { type Complex, isZero, multiply, phase, scale } from "../math/complex.js";
import { parity32 } from "../math/integers.js";
import { attachments, Recent } from "../math/memo.js";
import type { HilbertSpace } from "./hilbert-space.js";
import type { LocalMatrix } from "./local-matrix.js";
import { describe, type Factor, type Operator, type Product, requireProductCount } from "./operator.js";
import type { WordLayout } from "./word-layout.js";

export interface ModeFactor {
  readonly mode: number;
  readonly matrix: LocalMatrix;
}

/** Factors on distinct modes in ascending order, each a shape and none the identity. Odd ones anticommute. */
export interface ModeProduct {
  readonly value: Complex;
  readonly factors: readonly ModeFactor[];
  /** What the user wrote, for messages. */
  readonly source: Product;
}

/**
 * Where the phase of a twist sits: on the terms that cross the boundary, as users write it, or spread evenly over the
 * cluster, which makes a translation a plain permutation of sites.
 */
export type Gauge = "boundary" | "uniform";

/** Whether the factor changes the number of fermions by an odd amount. */
export function isOdd(layout: WordLayout, { mode, matrix }: ModeFactor): boolean {
  const { fermionBits } = layout.fields[mode];
  if (fermionBits === 0) return false;
  const [{ to, from }] = matrix.elements;
  return parity32((to ^ from) & fermionBits) === 1;
}

/** value · (the factors as written) in the standard form, or nothing if it vanishes. */
export function modeProduct(
  layout: WordLayout,
  value: Complex,
  written: readonly ModeFactor[],
  source: Product,
): ModeProduct | undefined {
  const sorted: ModeFactor[] = [];
  let total = value;
  for (const factor of written) {
    if (factor.matrix.elements.length === 0) return undefined;
    let place = sorted.length;
    for (; place > 0 && sorted[place - 1].mode > factor.mode; place--) {
      if (isOdd(layout, factor) && isOdd(layout, sorted[place - 1])) total = scale(total, -1);
    }
    if (place === 0 || sorted[place - 1].mode !== factor.mode) {
      for (let later = sorted.length; later > place; later--) sorted[later] = sorted[later - 1];
      sorted[place] = factor;
    } else {
      const matrix = sorted[place - 1].matrix.times(factor.matrix);
      if (matrix.elements.length === 0) return undefined;
      sorted[place - 1] = { mode: factor.mode, matrix };
    }
  }
  const factors: ModeFactor[] = [];
  for (const factor of sorted) {
    const { scale: size, shape } = factor.matrix.factored;
    total = multiply(total, size);
    if (!shape.isIdentity) factors.push(shape === factor.matrix ? factor : { mode: factor.mode, matrix: shape });
  }
  return isZero(total) ? undefined : { value: total, factors, source };
}

export function adjointProduct(layout: WordLayout, { value, factors, source }: ModeProduct): ModeProduct {
  const reversed = factors.map(({ mode, matrix }) => ({ mode, matrix: matrix.adjoint })).reverse();
  return modeProduct(layout, [value[0], -value[1]], reversed, source) as ModeProduct;
}

const expansions = {
  boundary: attachments<Operator, Map<readonly Product[], ModeProduct[]>>(),
  uniform: attachments<Operator, Map<readonly Product[], ModeProduct[]>>(),
};

const spellings = {
  boundary: attachments<HilbertSpace, Recent<Word[]>>(),
  uniform: attachments<HilbertSpace, Recent<Word[]>>(),
};
const MOST_SPELLINGS = 4096;

/** The operator wrapped onto its cluster, twists included. */
export const expand = (operator: Operator, gauge: Gauge = "boundary"): readonly ModeProduct[] =>
  expandProducts(operator, operator.products, gauge);

/** The same with no weak term added to a strong one, which is the form for checks. Mostly it is the same list. */
export const expandApart = (operator: Operator, gauge: Gauge = "boundary"): readonly ModeProduct[] =>
  expandProducts(operator, operator.productsApart, gauge);

function expandProducts(operator: Operator, products: readonly Product[], gauge: Gauge): readonly ModeProduct[] {
  const byList = remember(expansions[gauge], operator, () => new Map());
  const known = byList.get(products);
  if (known) return known;
  const { space } = operator;
  const { layout } = space;
  requireExpandable(space, products);
  const expanded: ModeProduct[] = [];
  // Most factors occur in many products.
  const written = remember(spellings[gauge], space, () => new Recent<Word[]>(MOST_SPELLINGS, () => true));
  for (const source of operator.writtenOut(products)) {
    let words: Word[] = [{ value: source.value, factors: [] }];
    for (const factor of source.factors) {
      let key = `${factor.name} ${factor.site}`;
      for (const x of factor.cell) key += ` ${x}`;
      const choices = remember(written, key, () => wordsOf(space, factor, gauge));
      const longer: Word[] = [];
      for (const word of words) {
        for (const next of choices) {
          longer.push({ value: multiply(word.value, next.value), factors: [...word.factors, ...next.factors] });
        }
      }
      words = longer;
    }
    for (const { value, factors } of words) {
      const product = modeProduct(layout, value, factors, source);
      if (!product) continue;
      if (!product.value.every(Number.isFinite)) {
        throw new InputError(`The coefficient of ${describe(space, source)} overflows. Use larger units.`);
      }
      expanded.push(product);
    }
  }
  byList.set(products, expanded);
  return expanded;
}

/** Counts first: a factor such as `n` of several orbitals is a sum, so a short product can stand for millions. */
function requireExpandable(space: HilbertSpace, products: readonly Product[]): void {
  const cells = space.lattice.cluster?.cellCount ?? 1;
  let [count, written] = [0, 0];
  for (const { factors, repeated } of products) {
    let words = repeated ? cells : 1;
    for (const { name, site } of factors) words *= space.cellSites[site].operator(name).expansion.length;
    count += words;
    written += words * factors.length;
  }
  requireProductCount(count, written);
}

type Word = Omit<ModeProduct, "source">;

function wordsOf(space: HilbertSpace, factor: Factor, gauge: Gauge): Word[] {
  const cluster = space.lattice.requireCluster("A matrix");
  const { site, winding } = cluster.wrap(factor) as { site: number; winding: number[] };
  const angle = gauge === "boundary" ? dot(cluster.twist, winding) : spreadAngle(space, factor.cell);
  const { fields, firstModes } = space.layout;
  return space.cellSites[factor.site].operator(factor.name).expansion.map(({ value, generators }) => ({
    value,
    factors: generators.map((generator) => {
      const mode = firstModes[site] + generator.mode;
      if (angle === 0) return { mode, matrix: generator.matrix };
      const { quanta } = fields[mode];
      if (!quanta) {
        throw new InputError(`${factor.name} on a ${space.siteType(site).description} site cannot be twisted.`);
      }
      return { mode, matrix: generator.matrix.weighted((to, from) => phase(angle * (quanta[from] - quanta[to]))) };
    }),
  }));
}

/** The share of the twist that lies between the origin and this cell: c = e^{i · angle} c̃ in the uniform gauge. */
export function spreadAngle(space: HilbertSpace, cell: readonly number[]): number {
  const cluster = space.lattice.requireCluster("A twist");
  return dot(cluster.twist, cluster.torusCoordinates(cell)) / cluster.cellCount;
}
