// A model as terms of the infinite crystal, each of which stands once in every primitive cell.
import { combine, compareCells } from "../../lattice/geometry.js";
import type { Point } from "../../lattice/lattice.js";
import { remember } from "../../math/collections.js";
import { range } from "../../math/integers.js";
import type { SpinBasis } from "../basis.js";
import { Images } from "../clusters/images.js";
import { type ClusterTerm, placements } from "../exchange-terms.js";
import type { PrimitiveCell } from "./primitive-cell.js";

/** Σ_m tensor[m] Π Z_lm on these points, with m₁ running fastest. */
export interface Motif {
  readonly points: readonly Point[];
  readonly ls: readonly number[];
  readonly tensor: Float64Array;
  readonly diameter: number;
}

/** Equal for two sorted motifs if a translation relates them. */
export const motifKey = ({ points, ls }: Motif): string =>
  points.map(({ site, cell }, i) => `${site} ${cell} ${ls[i]}`).join(";");

/** The root mean square of a motif's energy over all directions of its spins. */
export const motifSize = ({ tensor, ls }: Motif): number =>
  Math.sqrt(tensor.reduce((total, x) => total + x * x, 0) / (4 * Math.PI) ** ls.length);

/** The same term with its points in order, and the first in the home cell. */
export function sorted({ points, ls, tensor, diameter }: Motif): Motif {
  const order = range(ls.length).sort(
    (i, j) => points[i].site - points[j].site || compareCells(points[i].cell, points[j].cell),
  );
  let sources = [0];
  for (const axis of order) {
    const stride = ls.slice(0, axis).reduce((size, l) => size * (2 * l + 1), 1);
    const inner = sources;
    sources = range(2 * ls[axis] + 1).flatMap((m) => inner.map((source) => source + m * stride));
  }
  const home = points[order[0]].cell;
  return {
    points: order.map((i) => ({ site: points[i].site, cell: points[i].cell.map((x, axis) => x - home[axis] + 0) })),
    ls: order.map((i) => ls[i]),
    tensor: Float64Array.from(sources, (source) => tensor[source]),
    diameter,
  };
}

/** Adds a multiple of a sorted motif to the one with its key. */
export function accumulate(totals: Map<string, Motif>, motif: Motif, weight: number): void {
  const { tensor } = remember(totals, motifKey(motif), () => ({ ...motif, tensor: motif.tensor.map(() => 0) }));
  for (let i = 0; i < tensor.length; i++) tensor[i] += weight * motif.tensor[i];
}

/** Tied images share a term equally, which keeps every symmetry of the supercell. */
export function motifsOf(basis: SpinBasis, { points, torus }: PrimitiveCell, terms: readonly ClusterTerm[]): Motif[] {
  const [totals, images] = [new Map<string, Motif>(), new Images(basis.structure)];
  for (const { atoms, ls, tensor } of terms) {
    const layouts = placements(images, atoms);
    // A cluster that some translation maps onto itself has fewer translates than there are cells.
    const share = basis.translates(atoms).length / basis.translations.length / layouts.length;
    for (const { shifts, diameter } of layouts) {
      const placed = atoms.map((atom, i) => ({
        site: points[atom].site,
        cell: combine(shifts[i], torus).map((x, axis) => x + points[atom].cell[axis]),
      }));
      accumulate(totals, sorted({ points: placed, ls, tensor, diameter }), share);
    }
  }
  return [...totals.values()];
}
