import { requireFinite, requireInteger, requireList } from "../checks.js";
import { InputError, quote } from "../errors.js";
import type { Cluster } from "./cluster.js";
import { Fractional, requireCoordinates } from "./fractional.js";
import { type Cell, combine, determinant, dot, dualRows, norm, type Point, type Rows, sameRows } from "./geometry.js";

export type { Cell, Point };

export const LATTICE_KINDS = ["chain", "square", "cubic", "triangular", "honeycomb", "kagome"] as const;
export type LatticeKind = (typeof LATTICE_KINDS)[number];

export interface UnitCell {
  /** The primitive vectors as rows. */
  readonly vectors: Rows;
  /** The sites of one cell, in fractional coordinates. */
  readonly positions: Rows;
}

/** A unit cell repeated without end and, if it has a size, a finite cluster cut from it. */
export class Lattice implements UnitCell {
  readonly dimension: number;
  readonly vectors: Rows;
  readonly positions: Rows;
  readonly sitesPerCell: number;

  /** @internal Use `lattice` or a named builder such as `square`, which check their arguments. */
  constructor(
    readonly kind: LatticeKind | undefined,
    { vectors, positions }: UnitCell,
    readonly cluster: Cluster | undefined,
  ) {
    this.dimension = vectors.length;
    this.vectors = vectors;
    this.positions = positions;
    this.sitesPerCell = positions.length;
  }

  /** @internal Refuses a lattice with no size. The message starts with `purpose`, such as "A sector". */
  requireCluster(purpose: string): Cluster {
    if (this.cluster) return this.cluster;
    throw new InputError(`${purpose} needs a finite lattice, but this one has no size. Give the lattice a size.`);
  }

  /** The Cartesian coordinates of a site, or of any `Fractional` point. */
  cartesian(point: Point | Fractional): number[] {
    if (point instanceof Fractional) {
      requireList("A point", point.coordinates, this.dimension);
      return combine(point.coordinates, this.vectors);
    }
    const { site, cell } = point;
    requireInteger("The site of the cell", site, 0, this.sitesPerCell - 1);
    requireList("A cell", cell, this.dimension);
    const fractional = this.positions[site].map((x, axis) => x + cell[axis]);
    return combine(fractional, this.vectors);
  }

  /** A Cartesian point in units of the lattice vectors. */
  fractional(cartesian: readonly number[]): Fractional {
    requireCoordinates("A point", cartesian, this.dimension);
    return new Fractional(dualRows(this.vectors).map((row) => dot(row, cartesian)));
  }

  /**
   * The cell in which this site of the cell lies at a Cartesian or `Fractional` point.
   * @throws {InputError} if there is none, within 1.5e-8 of a lattice vector.
   */
  cellOf(site: number, point: readonly number[] | Fractional): Cell {
    requireInteger("The site of the cell", site, 0, this.sitesPerCell - 1);
    return this.offset(`Site ${site}`, new Fractional(this.positions[site]), point);
  }

  /** @internal The whole cells from the `position` of `what` to `point`. */
  offset(what: string, position: Fractional, point: readonly number[] | Fractional): Cell {
    const target = point instanceof Fractional ? point : this.fractional(point);
    const { whole, fraction } = target.minus(position);
    if (fraction.every((x) => x === 0)) return whole;
    throw new InputError(
      `${what} is at ${quote(position.coordinates)} in fractional coordinates, so in no cell does it lie at ` +
        `${quote(target.coordinates)}.`,
    );
  }

  /** Whether cell, size, boundaries and twists agree, however the two were spelt. */
  equals(other: Lattice): boolean {
    if (this === other) return true;
    if (!sameRows(this.vectors, other.vectors) || !sameRows(this.positions, other.positions)) return false;
    return this.cluster && other.cluster ? this.cluster.equals(other.cluster) : this.cluster === other.cluster;
  }
}

/** @throws {InputError} unless this is a lattice with vectors. The message starts with `purpose`. */
export function requirePeriodic(purpose: string, lattice: unknown): asserts lattice is Lattice {
  if (!(lattice instanceof Lattice)) throw new InputError(`${purpose} needs a lattice, not ${quote(lattice)}.`);
  if (lattice.dimension === 0) throw new InputError(`${purpose} needs a lattice, but these sites have none.`);
}

export const MAX_SITES_PER_CELL = 1024;
const MAX_POSITION = 1000;
/** The volume of a cell whose vectors are scaled to length 1. Below it, distances would be mostly rounding. */
const LEAST_VOLUME = 1e-6;
const [SHORTEST_VECTOR, LONGEST_VECTOR] = [1e-30, 1e30];

/** A checked copy of a user's cell. Without `positions` it has one site, at the origin. */
export function readUnitCell(vectors: Rows, positions: Rows | undefined): UnitCell {
  requireList("vectors", vectors);
  requireInteger("The number of vectors", vectors.length, 1, 3);
  const rows = readRows("vectors", vectors, vectors.length, LONGEST_VECTOR);
  const directions = rows.map((row) => row.map((x) => x / norm(row)));
  if (rows.some((row) => norm(row) < SHORTEST_VECTOR) || Math.abs(determinant(directions)) < LEAST_VOLUME) {
    throw new InputError(`vectors ${quote(vectors)} span no cell: they are linearly dependent, or nearly so.`);
  }
  const sites = positions ?? [rows.map(() => 0)];
  requireList("positions", sites);
  requireInteger("The number of positions", sites.length, 1, MAX_SITES_PER_CELL);
  return { vectors: rows, positions: readRows("positions", sites, rows.length, MAX_POSITION) };
}

function readRows(name: string, rows: Rows, dimension: number, most: number): number[][] {
  return Array.from(rows, (row, i) => {
    requireList(`${name}[${i}]`, row, dimension);
    return Array.from(row, (x, j) => {
      requireFinite(`${name}[${i}][${j}]`, x);
      if (Math.abs(x) > most) throw new InputError(`${name}[${i}][${j}] must lie within ±${most}, not at ${x}.`);
      return x;
    });
  });
}
