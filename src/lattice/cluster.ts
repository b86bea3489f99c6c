import { requireAngle, requireAtMost, requireInteger, requireList, requireOneOf } from "../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../errors.js";
import { modulo, range } from "../math/integers.js";
import { warn } from "../warnings.js";
import { type Cell, cofactors, compareCells, determinant, dot, type Point, type Rows, sameRows } from "./geometry.js";

export const MAX_SITES = 2 ** 20;
/** These two bounds keep every product of coordinates an exact integer. */
const MAX_TILTED_ENTRY = 2 ** 10;
const MAX_COORDINATE = 2 ** 21;
/** To number the sites of a tilted torus, all its cells are listed. */
const MAX_TILTED_CELLS = 2 ** 14;

export const BOUNDARIES = ["periodic", "open"] as const;
export type Boundary = (typeof BOUNDARIES)[number];

/** Cells per direction, or the torus vectors as rows in units of the primitive vectors. */
export type ClusterSize = readonly number[] | Rows;

export interface BoundaryOptions {
  /** One for all directions, or one for each. Default: periodic. */
  readonly boundary?: Boundary | readonly Boundary[];
  /** The angle per direction, in radians; a plain number serves in one dimension. Default: zeros. */
  readonly twist?: number | readonly number[];
}

/** A finite piece of a lattice: which cells it has, how its sites are numbered and how its edges join. */
export class Cluster {
  /** The torus vectors L_j as rows, in units of the primitive vectors. */
  readonly torus: number[][];
  readonly periodic: readonly boolean[];
  readonly twist: readonly number[];
  readonly cellCount: number;
  readonly siteCount: number;
  /** Row j, times a cell, is its torus coordinate j. */
  private readonly dual: Rows;
  /** The cells per direction, unless the torus is tilted. */
  private readonly lengths: readonly number[] | undefined;
  private listed: readonly Cell[] | undefined;

  /** @internal */
  constructor(
    dimension: number,
    private readonly sitesPerCell: number,
    size: ClusterSize,
    { boundary = "periodic", twist }: BoundaryOptions = {},
  ) {
    this.torus = readTorus(size, dimension);
    const volume = determinant(this.torus);
    if (volume === 0) throw new InputError(`size ${quote(size)} holds no cell: its rows are linearly dependent.`);
    this.cellCount = Math.abs(volume);
    this.siteCount = this.cellCount * sitesPerCell;
    if (this.siteCount > MAX_SITES) {
      throw new CapacityError(
        `size ${quote(size)} gives ${formatCount(this.siteCount)} sites; the limit is ${formatCount(MAX_SITES)}.`,
      );
    }
    this.dual = cofactors(this.torus).map((row) => row.map((entry) => entry * Math.sign(volume)));
    this.lengths = isUpright(this.torus) ? this.torus.map((row, j) => row[j]) : undefined;
    this.periodic = readPeriodic(boundary, dimension);
    this.twist = readTwist(twist, this.periodic);
  }

  /** The cells whose coordinates along the torus vectors lie in [0, 1), in the order in which they are numbered. */
  get cells(): readonly Cell[] {
    this.listed ??= this.lengths ? range(this.cellCount).map((index) => this.cellAt(index)) : this.tiltedCells();
    return this.listed;
  }

  /** Where the site with this number lies. */
  point(site: number): Point {
    requireInteger("site", site, 0, this.siteCount - 1);
    return { site: site % this.sitesPerCell, cell: this.cellAt(Math.floor(site / this.sitesPerCell)) };
  }

  /**
   * The number of the site that a point of the infinite lattice falls on, with
   * point.cell = that site's cell + Σ winding[j] · L_j. Undefined beyond an open edge.
   */
  wrap(point: Point): { site: number; winding: number[] } | undefined {
    requireInteger("The site of the cell", point.site, 0, this.sitesPerCell - 1);
    const { inner, winding } = this.fold(point.cell);
    for (let j = 0; j < winding.length; j++) if (winding[j] !== 0 && !this.periodic[j]) return undefined;
    return { site: point.site + this.sitesPerCell * this.indexOf(inner), winding };
  }

  /** The integers n_j with cell = Σ (n_j / cellCount) · L_j. */
  torusCoordinates(cell: Cell): number[] {
    requireList("A cell", cell, this.torus.length);
    for (const x of cell) requireInteger("A cell's coordinate", x, -MAX_COORDINATE, MAX_COORDINATE);
    return this.dual.map((row) => dot(row, cell));
  }

  /** @internal From at least so many cells, none of the `steps` leads past an open edge. */
  innerCells(steps: readonly Cell[]): number {
    if (this.periodic.every(Boolean)) return this.cellCount;
    const counts = this.lengths?.map((length, j) => {
      const along = [0, ...steps.map((step) => step[j])];
      return this.periodic[j] ? length : Math.max(0, length - Math.max(...along) + Math.min(...along));
    });
    return counts?.reduce((product, count) => product * count) ?? 0;
  }

  /** @internal For a method that works on the infinite lattice. */
  warnIgnored(): void {
    const stated = [
      `size ${quote(this.lengths ?? this.torus)}`,
      ...(this.periodic.includes(false) ? ["open boundary"] : []),
      ...(this.twist.some(Boolean) ? [`twist ${quote(this.twist)}`] : []),
    ];
    warn(
      `Bands and mean field work on the infinite lattice, so they ignore its ${stated.join(" and ")}. Leave size, ` +
        "boundary and twist out: the momenta come from the task, and a ribbon has open edges.",
      "ignored size",
    );
  }

  equals(other: Cluster): boolean {
    return (
      this.siteCount === other.siteCount &&
      sameRows([...this.torus, this.twist], [...other.torus, other.twist]) &&
      this.periodic.every((periodic, j) => periodic === other.periodic[j])
    );
  }

  private fold(cell: Cell): { inner: Cell; winding: number[] } {
    const { torus, cellCount } = this;
    const winding = this.torusCoordinates(cell);
    const inner = cell.slice();
    for (let j = 0; j < winding.length; j++) {
      winding[j] = (winding[j] - modulo(winding[j], cellCount)) / cellCount;
      for (let axis = 0; axis < inner.length; axis++) inner[axis] -= winding[j] * torus[j][axis];
    }
    return { inner, winding };
  }

  private cellAt(index: number): Cell {
    if (!this.lengths) return this.cells[index];
    let rest = index;
    return this.lengths.map((length) => {
      const x = rest % length;
      rest = (rest - x) / length;
      return x;
    });
  }

  private indexOf(inner: Cell): number {
    if (this.lengths) return this.lengths.reduceRight((index, length, axis) => index * length + inner[axis], 0);
    let [low, high] = [0, this.cellCount - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compareCells(this.cells[middle], inner) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Unit steps from the origin reach every cell. A thin torus fills almost none of its bounding box. */
  private tiltedCells(): Cell[] {
    requireAtMost("A tilted size", this.cellCount, MAX_TILTED_CELLS, "cells");
    const found: Cell[] = [this.torus.map(() => 0)];
    const seen = new Set([found[0].join()]);
    for (let next = 0; found.length < this.cellCount; next++) {
      for (const step of range(this.torus.length)) {
        const { inner } = this.fold(found[next].map((x, axis) => x + Number(axis === step)));
        const key = inner.join();
        if (!seen.has(key)) found.push(inner);
        seen.add(key);
      }
    }
    return found.sort(compareCells);
  }
}

const isUpright = (torus: Rows): boolean => torus.every((row, i) => row.every((x, j) => (i === j ? x > 0 : x === 0)));

function readTorus(size: ClusterSize, dimension: number): number[][] {
  requireList("size", size, dimension);
  if (!size.some(Array.isArray)) {
    return Array.from(size as readonly number[], (length, i) => {
      requireInteger(`size[${i}]`, length, 1);
      return range(dimension).map((j) => (i === j ? length : 0));
    });
  }
  const rows = size as Rows;
  for (const [i, row] of rows.entries()) requireList(`size[${i}]`, row, dimension);
  const most = isUpright(rows) ? Infinity : MAX_TILTED_ENTRY;
  return rows.map((row, i) =>
    Array.from(row, (entry, j) => {
      requireInteger(`size[${i}][${j}]`, entry, -most, most);
      return entry;
    }),
  );
}

function readPeriodic(boundary: Boundary | readonly Boundary[], dimension: number): boolean[] {
  const each = Array.isArray(boundary) ? boundary : range(dimension).map(() => boundary);
  requireList("boundary", each, dimension);
  return Array.from(each, (kind) => {
    requireOneOf("boundary", kind, BOUNDARIES);
    return kind === "periodic";
  });
}

function readTwist(twist: BoundaryOptions["twist"], periodic: readonly boolean[]): number[] {
  if (twist === undefined) return periodic.map(() => 0);
  const angles = typeof twist === "number" ? [twist] : twist;
  requireList("twist", angles, periodic.length);
  return Array.from(angles, (angle, j) => {
    requireAngle(`twist[${j}]`, angle);
    if (angle !== 0 && !periodic[j]) {
      throw new InputError(`twist[${j}] is ${angle}, but that direction is open. Only a periodic one can be twisted.`);
    }
    return angle;
  });
}
