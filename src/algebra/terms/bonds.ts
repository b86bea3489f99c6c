// A term's places with their geometry, as amplitudes and couplings see them.
import { requireKnownKeys } from "../../checks.js";
import { combine, compareCells } from "../../lattice/geometry.js";
import type { Cell, Lattice, Point } from "../../lattice/lattice.js";
import { PLACE_KEYS, type Places, pointCount, readPlaces } from "../places.js";

/** One, two or more points in order. */
export interface LocatedBond {
  /** 0 for a single point, n for n-th neighbours, or else the key that placed it. */
  readonly kind: number | "on" | "bonds" | "motif";
  readonly points: readonly Point[];
  /** Cartesian, and not wrapped into the cluster. */
  readonly positions: readonly (readonly number[])[];
  /** From the first point to the last. */
  readonly vector: readonly number[];
  /** The number of each point's site. Absent on a lattice with no size, and past an open edge. */
  readonly sites: readonly number[] | undefined;
}

export function locateBond(lattice: Lattice, kind: LocatedBond["kind"], points: readonly Point[]): LocatedBond {
  const [first, last] = [points[0], points[points.length - 1]];
  // Cells are subtracted first, so that all copies of a bond have the same vector to the last bit.
  const step = first.cell.map(
    (x, axis) => last.cell[axis] - x + (lattice.positions[last.site][axis] - lattice.positions[first.site][axis]),
  );
  const sites = points.map((point) => lattice.cluster?.wrap(point)?.site ?? -1);
  return {
    kind,
    points,
    positions: points.map((point) => lattice.cartesian(point)),
    vector: combine(step, lattice.vectors),
    sites: sites.includes(-1) ? undefined : sites,
  };
}

export const isAt = (a: Point, b: Point): boolean => a.site === b.site && compareCells(a.cell, b.cell) === 0;

export const shifted = <T extends Point>(points: readonly T[], by: Cell): T[] =>
  points.map((point) => ({ ...point, cell: point.cell.map((x, axis) => x + by[axis]) }));

/** The bonds that these places name: those of the home cell, or those listed with `on`. */
export function locateBonds(lattice: Lattice, places: Places = {}): LocatedBond[] {
  requireKnownKeys("The places", places, PLACE_KEYS);
  const count = pointCount(places);
  const { groups } = readPlaces(lattice, places, count, "points in the first bond");
  const kind = count === 1 ? 0 : (places.neighbors ?? (places.on ? "on" : places.bonds ? "bonds" : "motif"));
  return groups.map((points) => locateBond(lattice, kind, points));
}

/** Whether a bond is one of those that the places stand for. Neighbours count in either direction. */
export function placeTest(lattice: Lattice, places: Places): (bond: LocatedBond) => boolean {
  const keyOf = (points: readonly Point[]): string =>
    (places.on
      ? points
      : shifted(
          points,
          points[0].cell.map((x) => -x),
        )
    )
      .map(({ site, cell }) => `${site} ${cell}`)
      .join(";");
  const keys = new Set(locateBonds(lattice, places).map(({ points }) => keyOf(points)));
  return ({ points }) =>
    keys.has(keyOf(points)) || (places.neighbors !== undefined && keys.has(keyOf(points.toReversed())));
}
