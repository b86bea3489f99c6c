import { InputError } from "../errors.js";
import { groupBy } from "../math/collections.js";
import { multiply, scale } from "../math/complex.js";
import { type HilbertSpace, requireSameSpace } from "./hilbert-space.js";
import { Operator, type Product, requireOperator, requireProductCount } from "./operator.js";
import { isFermionic } from "./ordering/generators.js";
import { siteOf } from "./ordering/wrapping.js";

const FEW_CELLS = 1024;

function requirePair(a: Operator, b: Operator): void {
  requireOperator("The first operator", a);
  requireOperator("The second operator", b);
  requireSameSpace("The operators", a.space, b.space);
}

/** Whether the product surely keeps the parity of the number of fermions, and so commutes with all on other sites. */
function isEven(space: HilbertSpace, { factors }: Product): boolean {
  let parity = 0;
  for (const { site, name } of factors) {
    const type = space.cellSites[site];
    const parities = type
      .operator(name)
      .expansion.map(({ generators }) => generators.filter((generator) => isFermionic(type, generator)).length % 2);
    if (new Set(parities).size > 1) return false;
    parity ^= parities[0];
  }
  return parity === 0;
}

/** The copies of a sum over all cells that share a point with `fixed`. */
function touchingCopies(fixed: Product, moving: Product): Product[] {
  const shifts = fixed.factors.flatMap((a) =>
    moving.factors.filter((b) => a.site === b.site).map((b) => a.cell.map((x, axis) => x - b.cell[axis])),
  );
  return [...groupBy(shifts, String).values()].map(([shift]) => ({
    ...moving,
    factors: moving.factors.map((factor) => ({ ...factor, cell: factor.cell.map((x, axis) => x + shift[axis]) })),
  }));
}

function meetings(a: Product, b: Product): Product[][] {
  if (b.repeated) return touchingCopies(a, b).map((copy) => [a, copy]);
  return a.repeated ? touchingCopies(b, a).map((copy) => [copy, b]) : [[a, b]];
}

/** On a large cluster, counts the copies of the sums that meet before any of them is written out. */
function requireFewMeetings(a: Operator, b: Operator): void {
  const { cluster } = a.space.lattice;
  if (!cluster || cluster.cellCount <= FEW_CELLS) return;
  const [left, right] = [a, b].map(({ products }) => products.filter(({ repeated }) => repeated));
  let count = 0;
  for (const fixed of left) {
    for (const moving of right) {
      // On a thin torus, several shifts give the same copy.
      const copies = groupBy(touchingCopies(fixed, moving), ({ factors }) => cluster.wrap(factors[0])?.site);
      for (const [{ factors }] of copies.values())
        count += 2 * cluster.innerCells([...fixed.factors, ...factors].map(({ cell }) => cell));
    }
    requireProductCount(count);
  }
}

/**
 * ab − ba. Pairs of products that commute because they share no site are left out, so the commutator of two local sums
 * is a local sum, also on a lattice with no size. Nothing is reordered: `ordered` simplifies the result.
 */
export function commutator(a: Operator, b: Operator): Operator {
  requirePair(a, b);
  requireFewMeetings(a, b);
  const { space } = a;
  const { cluster } = space.lattice;
  const [left, right] = [a, b].map((operator) => (cluster ? operator.unrolled() : operator).products);
  const sitesOf = ({ factors }: Product): number[] => factors.map((factor) => siteOf(space, factor));
  const bySite = groupBy(
    right.flatMap((product) => sitesOf(product).map((site) => ({ site, product }))),
    ({ site }) => site,
  );
  const odd = right.filter((product) => !isEven(space, product));
  const parts: Product[] = [];
  for (const first of left) {
    const distant = isEven(space, first) ? [] : odd;
    if (distant.some((partner) => first.repeated || partner.repeated)) {
      throw new InputError("Two operators that are odd in fermions have no local commutator. Give the lattice a size.");
    }
    const near = sitesOf(first).flatMap((site) => bySite.get(site)?.map(({ product }) => product) ?? []);
    for (const partner of new Set([...near, ...distant])) {
      const repeated = first.repeated && partner.repeated;
      for (const [p, q] of meetings(first, partner)) {
        const value = multiply(p.value, q.value);
        parts.push(
          { value, factors: [...p.factors, ...q.factors], repeated },
          { value: scale(value, -1), factors: [...q.factors, ...p.factors], repeated },
        );
      }
      requireProductCount(parts.length);
    }
  }
  return new Operator(space, parts, a.holdsTwist || b.holdsTwist);
}

/** ab + ba. @throws {InputError} for sums over all cells on a lattice with no size. */
export function anticommutator(a: Operator, b: Operator): Operator {
  requirePair(a, b);
  return a.times(b).plus(b.times(a));
}
