import type { MatrixSeries } from "../../bindings/bloch/series.js";
import { groupBy } from "../math/collections.js";
import type { Hopping, Orbital } from "./fermion-terms.js";

/** All that a Bloch matrix is made from. */
export interface HoppingList {
  readonly orbitals: readonly Pick<Orbital, "position">[];
  readonly hoppings: readonly Hopping[];
}

/** From orbital i in cell 0 to orbital j in the hopping's cell, in fractional coordinates. */
export const displacementOf = ({ orbitals }: HoppingList, { i, j, cell }: Hopping): number[] =>
  cell.map((x, axis) => x + (orbitals[j].position[axis] - orbitals[i].position[axis]));

/** The Bloch matrix for the kernels. Hoppings with one displacement share their phase. */
export function blochSeries(list: HoppingList): MatrixSeries {
  const lower = list.hoppings.filter(({ i, j }) => i >= j);
  const groups = [...groupBy(lower, (hopping) => `${displacementOf(list, hopping)}`).values()];
  const waves = groups.map((entries) => ({ displacement: displacementOf(list, entries[0]), entries }));
  return { size: list.orbitals.length, waves };
}
