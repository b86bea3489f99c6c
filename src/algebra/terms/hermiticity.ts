import { SymmetryError } from "../../errors.js";
import { remember } from "../../math/collections.js";
import { findDifference } from "../comparison.js";
import { type HilbertSpace, hilbertSpace } from "../hilbert-space.js";
import { expand } from "../mode-products.js";
import { describe, type Factor, Operator, type Product } from "../operator.js";
import { roundingOf } from "../rounding.js";
import type { SiteType } from "../site-type.js";

/**
 * Holds the products of one bond against their adjoints, on a small space of just the points that they touch.
 * A site with no cut-off gets one as high as the rank, below which no product of that rank vanishes.
 */
export function requireHermitianBond(name: string, space: HilbertSpace, products: readonly Product[]): void {
  if (products.length === 0) return;
  const rank = products.reduce((most, { factors }) => Math.max(most, factors.length), 1);
  const types: SiteType[] = [];
  const numbers = new Map<string, number>();
  const loosen = ({ name, site, cell }: Factor): Factor => {
    const type = space.cellSites[site];
    const number = remember(
      numbers,
      `${site} ${cell}`,
      () => types.push(type.definition.withCutoff?.(rank) ?? type) - 1,
    );
    return { name, site: number, cell: [] };
  };
  const loose = products.map(({ value, factors }) => ({ value, factors: factors.map(loosen), repeated: false }));
  const operator = new Operator(hilbertSpace(types), loose);
  const written = expand(operator);
  const fault = findDifference(written, expand(operator.adjoint()), roundingOf(written));
  if (!fault) return;
  const culprit = products[loose.indexOf(fault.left?.source as (typeof loose)[number])] ?? products[0];
  throw new SymmetryError(
    `The term ${name} is marked Hermitian, but is not so on the bond of ${describe(space, culprit)}. Correct it, or set hermitian to false to add its adjoint.`,
  );
}
