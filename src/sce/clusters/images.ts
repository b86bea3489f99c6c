import { requireInteger } from "../../checks.js";
import type { Rows } from "../../lattice/geometry.js";
import { DEFAULT_TOLERANCE, requireTolerance } from "../salc/settings.js";
import { cartesian, type Structure } from "../structure.js";

/** A copy of an atom in a neighbouring supercell, as seen from another atom. */
export interface AtomImage {
  /** The shift in lattice vectors: −1, 0 or 1 along each. */
  readonly cell: readonly number[];
  /** The Cartesian vector to the image. */
  readonly offset: readonly number[];
  readonly distance: number;
}

/** Distances between the atoms of a supercell and their images in the cells around it. */
export class Images {
  private readonly cells: Rows;
  private readonly shifts: Rows;
  private readonly points: Rows;

  constructor({ vectors, positions, periodic }: Structure) {
    const [xs, ys, zs] = periodic.map((wraps) => (wraps ? [0, -1, 1] : [0]));
    this.cells = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])));
    this.shifts = this.cells.map(([x, y, z]) => cartesian(vectors, x, y, z));
    this.points = positions.map(([x, y, z]) => cartesian(vectors, x, y, z));
  }

  leastDistance(from: number, to: number): number {
    const [a, b] = [this.points[from], this.points[to]];
    let least = Infinity;
    for (const s of this.shifts) {
      least = Math.min(least, (b[0] - a[0] + s[0]) ** 2 + (b[1] - a[1] + s[1]) ** 2 + (b[2] - a[2] + s[2]) ** 2);
    }
    return Math.sqrt(least);
  }

  nearest(from: number, to: number, tolerance: number): AtomImage[] {
    const reach = this.leastDistance(from, to) + tolerance;
    return this.shifts.flatMap((shift, index) => {
      const offset = shift.map((step, axis) => this.points[to][axis] - this.points[from][axis] + step);
      const distance = Math.sqrt(offset[0] ** 2 + offset[1] ** 2 + offset[2] ** 2);
      return distance <= reach ? [{ cell: this.cells[index], offset, distance }] : [];
    });
  }
}

/** The images of atom `to`, among the 27 around the cell, that are nearest to atom `from` within `tolerance` Å. */
export function nearestImages(
  structure: Structure,
  from: number,
  to: number,
  tolerance: number = DEFAULT_TOLERANCE,
): AtomImage[] {
  for (const atom of [from, to]) requireInteger("An atom", atom, 0, structure.positions.length - 1);
  requireTolerance(tolerance);
  return new Images(structure).nearest(from, to, tolerance);
}
