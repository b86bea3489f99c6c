import type { Block, Workspace } from "../../bindings/workspace.js";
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

/** Kernels take three coordinates in every dimension. */
export function inThreeDimensions(rows: readonly (readonly number[])[]): Float64Array {
  const padded = new Float64Array(3 * rows.length);
  for (let row = 0; row < rows.length; row++) padded.set(rows[row], 3 * row);
  return padded;
}

/** The record that `buildBlochMatrix` of assembly/bloch/matrix.ts reads. */
export function hoppingTable(workspace: Workspace, list: HoppingList): Block {
  const size = list.orbitals.length;
  const lower = list.hoppings.filter(({ i, j }) => i >= j);
  const groups = [...groupBy(lower, (hopping) => `${displacementOf(list, hopping)}`).values()];
  const sorted = groups.flat();
  let end = 0;
  return workspace.record("HoppingTable", {
    size,
    groups: groups.length,
    displacements: inThreeDimensions(groups.map(([first]) => displacementOf(list, first))),
    ends: Uint32Array.from(groups, ({ length }) => {
      end += length;
      return end;
    }),
    places: Uint32Array.from(sorted, ({ i, j }) => i + size * j),
    values: Float64Array.from(sorted.flatMap(({ value }) => value)),
  });
}
