import { requireAtMost, requireInteger, requireList } from "../checks.js";
import { InputError } from "../errors.js";
import { isZero } from "../math/complex.js";
import { type HilbertSpace, requireSpace } from "./hilbert-space.js";
import { Operator, type Product } from "./operator.js";
import { matrixUnitName } from "./site-type.js";
import { readRows, type ScalarRows } from "./sites/rows.js";

const MAX_BLOCK_STATES = 512;

/**
 * A matrix on the joint states of some sites, numbered like configurations with the first site as the lowest digit.
 * Its elements share one mask, so a product costs one lookup for the whole block, and then only the row that applies.
 * @throws {InputError} on a site with fermions or several modes, or if the matrix has the wrong size.
 * @throws {CapacityError} beyond 512 joint states.
 * @example blockTerm(space, [0, 1], [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]); // swaps two spins ½
 */
export function blockTerm(space: HilbertSpace, sites: readonly number[], matrix: ScalarRows): Operator {
  requireSpace(space);
  requireList("sites", sites);
  const cluster = space.lattice.requireCluster("A block");
  const dimensions = Array.from(sites, (site, i) => {
    requireInteger(`sites[${i}]`, site, 0, cluster.siteCount - 1);
    if (sites.indexOf(site) < i) throw new InputError(`sites lists site ${site} twice.`);
    const type = space.siteType(site);
    if (!type.hasMatrixUnits) throw new InputError(`A block cannot stand on site ${site}, a ${type.description} site.`);
    return type.dimension;
  });
  const size = dimensions.reduce((product, dimension) => product * dimension, 1);
  requireBlockSize(size);
  const points = sites.map((site) => cluster.point(site));
  const products: Product[] = [];
  for (const [row, values] of readRows("The block's matrix", matrix, size).entries()) {
    for (const [column, value] of values.entries()) {
      if (isZero(value)) continue;
      let weight = 1;
      const factors = points.map((point, i) => {
        const [to, from] = [row, column].map((state) => Math.floor(state / weight) % dimensions[i]);
        weight *= dimensions[i];
        return { ...point, name: matrixUnitName(to, from) };
      });
      products.push({ value, factors, repeated: false });
    }
  }
  return new Operator(space, products);
}

export function requireBlockSize(size: number): void {
  requireAtMost("The block is too large: it", size, MAX_BLOCK_STATES, "states");
}
