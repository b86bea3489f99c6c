// From the packed part of an operator to hoppings between the orbitals of a Bloch matrix, without leaving the arrays.
import { type Hopping, PackedHoppings } from "../algebra/packed-hoppings.js";
import type { PackedTerms } from "../algebra/packed-terms.js";
import { CancellingSum } from "../math/complex.js";

interface Cellular {
  readonly lattice: { readonly dimension: number };
  readonly orbitals: readonly { readonly site: number; readonly name: string; readonly hole?: boolean }[];
  readonly hoppings: readonly Hopping[];
}

/** The hoppings of `model` together with those of `packed`, which in a Nambu form also act on the holes. */
export function joinHoppings({ lattice, orbitals, hoppings }: Cellular, packed: PackedTerms): PackedHoppings {
  const { table, placements, scale } = packed;
  const holes = orbitals.filter(({ hole }) => hole).length;
  const spins = placements[0].names.length;
  const capacity = table.count * spins * (holes ? 2 : 1) + hoppings.length;
  const joined = new PackedHoppings(lattice.dimension, orbitals.length, capacity);
  const cells = table.cells.map(([x, y, z]) => joined.cellNumber(x, y, z));
  const { count, cellOf, i, j, re, im } = table;
  for (let spin = 0; spin < spins; spin++) {
    const orbitalOf = placements.map(({ site, names }) =>
      orbitals.findIndex((orbital) => orbital.site === site && orbital.name === names[spin]),
    );
    for (let h = 0; h < count; h++) {
      if (table.isZero(h)) continue;
      const row = orbitalOf[i[h]];
      const column = orbitalOf[j[h]];
      joined.append(cells[cellOf[h]], row, column, scale * re[h], scale * im[h]);
      if (holes) joined.append(cells[cellOf[h]], row + holes, column + holes, -scale * re[h], scale * im[h]);
    }
  }
  for (const { i, j, cell, value } of hoppings) {
    const h = joined.add(joined.cellNumber(cell[0], cell[1], cell[2]), i, j, 0, 0);
    const sum = new CancellingSum();
    for (const part of [joined.at(h).value, value]) sum.add(part);
    [joined.re[h], joined.im[h]] = sum.value;
  }
  return joined;
}
