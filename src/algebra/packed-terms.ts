// The part of an operator that stays in arrays until something asks for its products.
import { CapacityError, formatCount } from "../errors.js";
import type { Factor } from "./hilbert-space.js";
import type { Hopping, PackedHoppings } from "./packed-hoppings.js";

const MAX_LISTED_HOPPINGS = 2 ** 20;

/** The site of one index of a table, and the annihilators that it stands for: two if it serves both spins. */
export interface Placement {
  readonly site: number;
  readonly names: readonly string[];
}

/** `scale` times the hoppings of a table, which are Hermitian as a whole. */
export interface PackedTerms {
  readonly table: PackedHoppings;
  readonly placements: readonly Placement[];
  readonly scale: number;
  /** How many of the operator's other products were written before these. */
  readonly position: number;
}

/** The numbers of the hoppings that are not zero, each of which is to become `copies` objects. */
function listable(table: PackedHoppings, copies: number): Int32Array {
  const present = table.present();
  if (present.length * copies <= MAX_LISTED_HOPPINGS) return present;
  throw new CapacityError(
    `This calculation takes at most ${formatCount(MAX_LISTED_HOPPINGS)} hoppings, but there are ` +
      `${formatCount(present.length * copies)}. Raise the cutoff.`,
  );
}

/** @throws {CapacityError} if there are too many to make an object of each. */
export const listHoppings = (table: PackedHoppings): Hopping[] => Array.from(listable(table, 1), (h) => table.at(h));

interface HoppingProduct extends Pick<Hopping, "value"> {
  readonly factors: readonly Factor[];
  readonly repeated: true;
}

/** The products on a lattice of this dimension, by cell, then by row, then by column. It fails as `listHoppings` does. */
export function packedProducts({ table, placements, scale }: PackedTerms, dimension: number): HoppingProduct[] {
  const { cellOf, i, j, re, im } = table;
  const order = listable(table, placements[0].names.length);
  order.sort((a, b) => cellOf[a] - cellOf[b] || i[a] - i[b] || j[a] - j[b]);
  const cells = table.cells.map((cell) => cell.slice(0, dimension));
  const home = new Array<number>(dimension).fill(0);
  const creators = placements.map(({ site, names }) => names.map((name) => ({ name: `${name}+`, site, cell: home })));
  const products: HoppingProduct[] = [];
  for (const h of order) {
    const { site, names } = placements[j[h]];
    for (const [spin, name] of names.entries()) {
      const factors = [creators[i[h]][spin], { name, site, cell: cells[cellOf[h]] }];
      products.push({ value: [scale * re[h], scale * im[h]], factors, repeated: true });
    }
  }
  return products;
}
