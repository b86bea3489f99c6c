import { requireInteger, requireList } from "../checks.js";
import { InputError } from "../errors.js";
import type { Cell, Lattice, Point } from "../lattice/lattice.js";
import { neighborBonds } from "../lattice/neighbors.js";
import { range } from "../math/integers.js";

const MAX_OFFSET = 2 ** 20;

/** Where a term stands. At most one key may be given; with none, it stands on every single site. */
export interface Places {
  /** Lists of site numbers, one site for each factor. */
  readonly on?: readonly (readonly number[])[];
  /** Each n-th neighbour bond, once per cell. */
  readonly neighbors?: number;
  /** From site a of every cell to site b of the cell that far away. */
  readonly bonds?: readonly (readonly [a: number, b: number, offset: Cell])[];
  /** One site of the cell and one offset for each factor, repeated in every cell. */
  readonly motif?: readonly (readonly [site: number, offset: Cell])[];
  /** All factors on one of these sites of every cell. */
  readonly sublattices?: readonly number[];
}

export const PLACE_KEYS = ["on", "neighbors", "bonds", "motif", "sublattices"] as const;

export interface PointGroups {
  /** Each has one point for each factor. */
  readonly groups: readonly (readonly Point[])[];
  /** Whether each stands for its copies in all cells. */
  readonly repeated: boolean;
}

/** The checked places of something with `rank` parts. `parts` names these in a message, such as "factors of …". */
export function readPlaces(lattice: Lattice, places: Places, rank: number, parts: string): PointGroups {
  const given = PLACE_KEYS.filter((key) => places[key] !== undefined);
  if (given.length > 1) throw new InputError(`${given.join(" and ")} each say where it stands. Give only one.`);
  const requireRank = (name: string, sites: number): void => {
    if (sites !== rank) throw new InputError(`${name} gives ${sites} sites, but there are ${rank} ${parts}.`);
  };
  const { on, neighbors, bonds, motif, sublattices = range(lattice.sitesPerCell) } = places;
  if (on !== undefined) {
    requireList("on", on);
    const cluster = lattice.requireCluster("on");
    const groups = Array.from(on, (sites, i) => {
      requireList(`on[${i}]`, sites);
      requireRank(`on[${i}]`, sites.length);
      return Array.from(sites, (site, j) => {
        requireInteger(`The site on[${i}][${j}]`, site, 0, cluster.siteCount - 1);
        return cluster.point(site);
      });
    });
    return { groups, repeated: false };
  }
  const origin = range(lattice.dimension).fill(0);
  const point = (name: string, site: number, cell: Cell): Point => {
    requireInteger(`The site of the cell in ${name}`, site, 0, lattice.sitesPerCell - 1);
    requireList(`The offset in ${name}`, cell, lattice.dimension);
    for (const x of cell) requireInteger(`An offset in ${name}`, x, -MAX_OFFSET, MAX_OFFSET);
    return { site, cell: [...cell] };
  };
  const entries = <T>(name: string, list: readonly T[], length: number): T[] => {
    requireList(name, list);
    for (const [i, entry] of list.entries()) requireList(`${name}[${i}]`, entry, length);
    return [...list];
  };
  const repeated = (groups: PointGroups["groups"]): PointGroups => ({ groups, repeated: true });
  if (neighbors !== undefined) {
    requireRank("neighbors", 2);
    return repeated(neighborBonds(lattice, neighbors));
  }
  if (bonds !== undefined) {
    requireRank("Each of bonds", 2);
    return repeated(
      entries("bonds", bonds, 3).map(([a, b, cell], i) => [
        point(`bonds[${i}]`, a, origin),
        point(`bonds[${i}]`, b, cell),
      ]),
    );
  }
  if (motif !== undefined) {
    const points = entries("motif", motif, 2).map(([site, cell], i) => point(`motif[${i}]`, site, cell));
    requireRank("motif", points.length);
    return repeated([points]);
  }
  requireList("sublattices", sublattices);
  return repeated(Array.from(sublattices, (site) => new Array(rank).fill(point("sublattices", site, origin))));
}

/** How many points each of these places has, for a term that does not fix their number by its factors. */
export function pointCount({ on, neighbors, bonds, motif }: Places): number {
  if (neighbors !== undefined || bonds !== undefined) return 2;
  const points = on?.[0] ?? motif;
  return Array.isArray(points) ? Math.max(1, points.length) : 1;
}
