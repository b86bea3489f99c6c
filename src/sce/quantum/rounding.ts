// Files round coefficients to 10 decimals and vectors to 9 digits, while a sector wants its symmetries to 1e-12.
import { lattice } from "../../lattice/builders.js";
import { combine } from "../../lattice/geometry.js";
import type { Point, UnitCell } from "../../lattice/lattice.js";
import { spaceOperations } from "../../lattice/space-operations.js";
import { range } from "../../math/integers.js";
import { accumulate, type Motif, motifKey, motifSize, sorted } from "./motifs.js";

/** Relative differences below this come from the rounding of files. */
export const FILE_ROUNDING = 1e-7;

/** The rotations, mirrors and glides of the crystal, as maps of its points. */
function pointMaps({ vectors, positions }: UnitCell, kinds: readonly number[]): ((point: Point) => Point)[] {
  const oneCell = lattice({ vectors, positions, size: [1, 1, 1] });
  const identity = { shift: [0, 0, 0], sites: range(positions.length) };
  return spaceOperations(oneCell, kinds, [identity]).map(({ rotation, shift, sites }) => ({ site, cell }) => {
    const image = combine(
      cell.map((x, axis) => x + positions[site][axis]),
      rotation,
    );
    return {
      site: sites[site],
      cell: image.map((x, axis) => Math.round(x + shift[axis] - positions[sites[site]][axis])),
    };
  });
}

/**
 * The mean of the motifs over every permutation of sites that keeps them to within rounding, which it then keeps
 * exactly. Unlike a rounding of each number, a mean also keeps what the terms conserve, such as the total spin.
 */
export function symmetrized(motifs: readonly Motif[], cell: UnitCell, kinds: readonly number[]): Motif[] {
  const own = new Map(motifs.map((motif) => [motifKey(motif), motif.tensor]));
  const slack = FILE_ROUNDING * motifs.reduce((most, motif) => Math.max(most, motifSize(motif)), 0);
  const totals = new Map<string, Motif>();
  let symmetries = 0;
  for (const move of pointMaps(cell, kinds)) {
    const images: Motif[] = [];
    const isKept = motifs.every((motif) => {
      const image = sorted({ ...motif, points: motif.points.map(move) });
      const there = own.get(motifKey(image));
      images.push(image);
      return motifSize({ ...image, tensor: image.tensor.map((x, i) => x - (there?.[i] ?? 0)) }) <= slack;
    });
    if (!isKept) continue;
    for (const image of images) accumulate(totals, image, 1);
    symmetries++;
  }
  if (symmetries <= 1) return [...motifs];
  return Array.from(totals.values(), (motif) => ({ ...motif, tensor: motif.tensor.map((x) => x / symmetries) }));
}
