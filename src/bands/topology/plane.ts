import { requireFinite, requireInteger, requireKnownKeys, requireList } from "../../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../../errors.js";
import type { Lattice } from "../../lattice/lattice.js";
import { MAX_GRID_POINTS } from "../../lattice/momenta.js";
import { range } from "../../math/integers.js";

/** The momenta of a three-dimensional model whose reduced coordinate number `normal`, from 0, equals `at`. */
export interface Plane {
  readonly normal: number;
  /** Default: 0. */
  readonly at?: number;
}

/** The part of the zone that is sampled. */
export interface Section {
  /** The coordinates that vary: two, or one on a chain. */
  readonly axes: readonly number[];
  readonly origin: readonly number[];
}

/** The axes of a plane follow its normal cyclically. `purpose` is the subject of a message. */
export function readSection(purpose: string, { dimension }: Lattice, plane: Plane | undefined, least = 2): Section {
  const origin = range(dimension).fill(0);
  if (dimension < least) throw new InputError(`${purpose} needs two dimensions, but the lattice has ${dimension}.`);
  if (dimension < 3) {
    if (plane === undefined) return { axes: range(dimension), origin };
    throw new InputError(`plane is for three dimensions, but the lattice has ${dimension}.`);
  }
  if (plane === undefined) {
    throw new InputError(`${purpose} belongs to a plane of a three-dimensional zone. Give plane its normal and at.`);
  }
  requireKnownKeys("plane", plane, ["normal", "at"]);
  const { normal, at = 0 } = plane;
  requireInteger("plane.normal", normal, 0, 2);
  requireFinite("plane.at", at);
  return { axes: [(normal + 1) % 3, (normal + 2) % 3], origin: origin.with(normal, at % 1) };
}

const MAX_POINTS_PER_DIRECTION = 2 ** 16;

export function readSectionGrid({ axes }: Section, grid: number | readonly number[]): number[] {
  const shape = typeof grid === "number" ? axes.map(() => grid) : grid;
  requireList("grid", shape, axes.length);
  for (const [axis, points] of shape.entries()) requireInteger(`grid[${axis}]`, points, 1, MAX_POINTS_PER_DIRECTION);
  if (shape[0] * (shape[1] ?? 1) <= MAX_GRID_POINTS) return [...shape];
  throw new CapacityError(`grid ${quote(shape)} has more momenta than the limit, ${formatCount(MAX_GRID_POINTS)}.`);
}

/** Ascending. */
export function readBands(bands: readonly number[], size: number): number[] {
  requireList("bands", bands);
  for (const [i, band] of bands.entries()) requireInteger(`bands[${i}]`, band, 0, size - 1);
  if (bands.length > 0 && new Set(bands).size === bands.length) return bands.toSorted((a, b) => a - b);
  throw new InputError(`bands must name at least one band, and none twice, not ${quote(bands)}.`);
}

/** The multiples of 1/`points` from 0 to `end`, both included. */
export const divisions = (points: number, end = 1): number[] => range(points * end + 1).map((m) => m / points);
