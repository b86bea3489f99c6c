import { InputError } from "../errors.js";
import type { Cell, Point } from "../lattice/lattice.js";
import { type Operator, type Product, requireOperator } from "./operator.js";

/** The canonical order of modes: by site of the cell, then by cell, lexicographically. */
export const comparePoints = (a: Point, b: Point): number =>
  a.cell.reduce((order, x, axis) => order || x - b.cell[axis], a.site - b.site);

function firstCell({ factors, repeated }: Product): Cell {
  if (!repeated || factors.length === 0) return [];
  return factors.reduce((first, factor) => (comparePoints(factor, first) < 0 ? factor : first)).cell;
}

export function localizedProduct(product: Product): Product {
  const origin = firstCell(product);
  if (origin.length === 0) return product;
  const factors = product.factors.map((factor) => ({
    ...factor,
    cell: factor.cell.map((x, axis) => x - origin[axis]),
  }));
  return { ...product, factors };
}

/** Whether every repeated product has its first point, by site and then by cell, in cell 0. */
export function isLocal(operator: Operator): boolean {
  requireOperator("operator", operator);
  return operator.products.every((product) => firstCell(product).every((x) => x === 0));
}

/**
 * The same operator with each repeated product shifted so that it is local. Shifted copies of one product merge.
 * @throws {InputError} on an open or twisted cluster, where a shift could change the operator.
 */
export function localized(operator: Operator): Operator {
  if (isLocal(operator)) return operator;
  const { cluster } = operator.space.lattice;
  if (cluster?.periodic.some((periodic, axis) => !periodic || cluster.twist[axis] !== 0)) {
    throw new InputError("Shifting a term could change it on an open or twisted cluster. Use a lattice with no size.");
  }
  return operator.with(operator.products.map(localizedProduct));
}
