import { requireFinite } from "../checks.js";
import { Cluster } from "../lattice/cluster.js";
import { Lattice } from "../lattice/lattice.js";
import { remember } from "../math/collections.js";
import { ONE } from "../math/complex.js";
import { range } from "../math/integers.js";
import { findDifference } from "./comparison.js";
import { HilbertSpace, requireSameSpace } from "./hilbert-space.js";
import { LocalMatrix } from "./local-matrix.js";
import { type ModeFactor, type ModeProduct, modeProduct } from "./mode-products.js";
import { Operator, type Product, requireOperator } from "./operator.js";
import { generatorOf, isUnbounded } from "./ordering/generators.js";
import { Metric, metric, type SiteIndex } from "./ordering/metric.js";
import { ordered } from "./ordering/order.js";
import { siteOf, wrapped } from "./ordering/wrapping.js";
import { isConstant, LEFTOVER, largestOf, OF_LARGEST, roundingOf, sizeOf } from "./rounding.js";
import type { Mode } from "./site-type.js";
import type { WordLayout } from "./word-layout.js";

/** Orders the generators that have no matrix, and leaves the others as they stand. */
class UnboundedMetric extends Metric {
  constructor(private readonly space: HilbertSpace) {
    super(metric().fields);
  }

  override ranks(index: SiteIndex): number[] {
    const type = this.space.siteType(index.site);
    const generator = index.label && type.operator(type.nameOf(index.label)).expansion[0].generators[0];
    return generator && isUnbounded(type, generator) ? super.ranks(index) : this.fields.map(() => -Infinity);
  }
}

/** Both as products on modes. Only the modes that occur are numbered, so the cluster may be past 64 bits. */
function onModes(operators: readonly Operator[]): ModeProduct[][] {
  const { space } = operators[0];
  const hasUnbounded = space.cellSites.some((type) => type.dimension === Infinity);
  const fields: Mode[] = [];
  const firstModes = new Map<number, number>();
  const monomials = new Map<string, number>();
  const sides = operators.map((operator) => {
    const inside = wrapped(operator);
    return (hasUnbounded ? ordered(inside, new UnboundedMetric(space)) : inside).summands.map((product) => {
      const factors: ModeFactor[] = [];
      const words = new Map<number, string>();
      for (const factor of product.factors) {
        const type = space.cellSites[factor.site];
        const { modes } = type.definition;
        const first = remember(firstModes, siteOf(space, factor), () => fields.push(...modes) - modes.length);
        const generator = generatorOf(space, factor);
        const mode = first + generator.mode;
        if (isUnbounded(type, generator)) words.set(mode, `${words.get(mode) ?? ""} ${factor.name}`);
        else factors.push({ mode, matrix: generator.matrix });
      }
      const numbered = [...words].map(([mode, word]) => ({
        mode,
        to: remember(monomials, word, () => monomials.size + 1),
      }));
      return { product, factors, numbered };
    });
  });
  // With no cut-off, distinct ordered monomials are independent, so any independent matrices can stand for them.
  const standIns = range(monomials.size + 1).map(
    (to) => new LocalMatrix(monomials.size + 1, [{ to, from: 0, value: ONE }]),
  );
  // Sorting a product asks of a layout only which modes hold fermions.
  const layout = { fields } as unknown as WordLayout;
  return sides.map((side) =>
    side.flatMap(({ product, factors, numbered }) => {
      const all = [...factors, ...numbered.map(({ mode, to }) => ({ mode, matrix: standIns[to] }))];
      return modeProduct(layout, product.value, all, product) ?? [];
    }),
  );
}

/** A torus on which no two products that differ on the infinite lattice fall together. */
function roomyTorus({ lattice, cellSites }: HilbertSpace, products: readonly Product[]): HilbertSpace {
  const size = range(lattice.dimension).map((axis) =>
    products.reduce((length, { factors, repeated }) => {
      const xs = [...factors.map(({ cell }) => cell[axis]), ...(repeated ? [] : [0])];
      return Math.max(length, 2 * (Math.max(...xs) - Math.min(...xs)) + 1);
    }, 1),
  );
  const cluster = new Cluster(lattice.dimension, lattice.sitesPerCell, size);
  return new HilbertSpace(new Lattice(lattice.kind, lattice, cluster), cellSites);
}

function agreeOnCluster(a: Operator, b: Operator, tolerance: number | undefined): boolean {
  const [left, right] = onModes([a, b]);
  const all = [...left, ...right];
  // A large constant must hide no coupling, yet has rounding of its own.
  const rounding = tolerance === undefined ? roundingOf(all) : tolerance * largestOf(all.filter((p) => !isConstant(p)));
  const share = Math.min(LEFTOVER, tolerance ?? LEFTOVER);
  if (!findDifference(left, right, rounding, share)) return true;
  const constants = all.filter(isConstant);
  const constantRounding = (tolerance ?? OF_LARGEST) * constants.reduce((total, product) => total + sizeOf(product), 0);
  const [leftRest, rightRest] = [left, right].map((side) => side.filter((product) => !isConstant(product)));
  return (
    !findDifference(leftRest, rightRest, rounding, share) &&
    !findDifference(left.filter(isConstant), right.filter(isConstant), constantRounding, share)
  );
}

/**
 * Whether two operators have the same matrix, however each is spelt. No matrix is built, so the lattice may have any size
 * or none. A difference below `tolerance` times the largest product counts as rounding. Without one, it is judged as in
 * the checks of symmetries: at 10⁻¹² of that product, and more finely if the terms lie far apart.
 * @throws {InputError} if they belong to different spaces.
 */
export function sameOperator(a: Operator, b: Operator, tolerance?: number): boolean {
  requireOperator("The first operator", a);
  requireOperator("The second operator", b);
  requireSameSpace("The operators", a.space, b.space);
  if (tolerance !== undefined) requireFinite("tolerance", tolerance, 0);
  if (a.space.lattice.cluster) return agreeOnCluster(a, b, tolerance);
  const torus = roomyTorus(a.space, [...a.products, ...b.products]);
  // One constant and a constant in every cell differ, though on some torus they are equal.
  return [true, false].every((repeated) => {
    const [left, right] = [a, b].map(
      ({ products }) =>
        new Operator(
          torus,
          products.filter((p) => p.repeated === repeated),
        ),
    );
    return agreeOnCluster(left, right, tolerance);
  });
}
