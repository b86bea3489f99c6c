// Grids and paths in the Brillouin zone. Momenta are reduced: in units of the reciprocal vectors.
import { requireAtMost, requireInteger, requireKnownKeys, requireList, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { range } from "../math/integers.js";
import { requireCoordinates } from "./fractional.js";
import { combine, dot, dualRows, norm } from "./geometry.js";
import { type Lattice, requirePeriodic } from "./lattice.js";
import { brillouinZone } from "./zone.js";

export const MAX_GRID_POINTS = 2 ** 24;
/** A list takes an array for each momentum, where a sum over a grid takes none. */
const MAX_LISTED_MOMENTA = 2 ** 20;

/** The rows b_j with a_i · b_j = 2π δ_ij. */
export function reciprocalVectors(lattice: Lattice): number[][] {
  requirePeriodic("A reciprocal lattice", lattice);
  return dualRows(lattice.vectors).map((row) => row.map((x) => 2 * Math.PI * x + 0));
}

/**
 * A checked copy of a grid's points per direction. A plain number serves for all directions.
 * @throws {CapacityError} beyond 2²⁴ points.
 */
export function readGrid(lattice: Lattice, grid: number | readonly number[]): number[] {
  requirePeriodic("A grid of momenta", lattice);
  const shape = typeof grid === "number" ? range(lattice.dimension).fill(grid) : grid;
  requireList("grid", shape, lattice.dimension);
  for (const [axis, points] of shape.entries()) requireInteger(`grid[${axis}]`, points, 1);
  requireAtMost(`grid ${quote(shape)}`, pointCount(shape), MAX_GRID_POINTS, "momenta");
  return [...shape];
}

const pointCount = (shape: readonly number[]): number => shape.reduce((count, points) => count * points, 1);

/**
 * The reduced momenta (m₁/n₁, m₂/n₂, …) with 0 ≤ m_i < n_i, from Γ on. The first coordinate runs fastest.
 * @throws {CapacityError} beyond 2²⁰ points.
 */
export function momentumGrid(lattice: Lattice, grid: number | readonly number[]): number[][] {
  const shape = readGrid(lattice, grid);
  requireAtMost(`The list of grid ${quote(shape)}`, pointCount(shape), MAX_LISTED_MOMENTA, "momenta");
  const strides = shape.map((_, axis) => pointCount(shape.slice(0, axis)));
  return range(pointCount(shape)).map((index) => shape.map((n, axis) => (Math.floor(index / strides[axis]) % n) / n));
}

/** A named point of the zone, such as "K", or a momentum. "G" and "Gamma" stand for "Γ". */
export type PathAnchor = string | readonly number[];

export interface MomentumPathOptions {
  /** Per segment. Default: 64. */
  readonly points?: number;
  /** Of the anchors that are given as numbers. Default: "reduced". */
  readonly units?: "reduced" | "cartesian";
}

export interface MomentumPath {
  /** Reduced, whatever the units of the anchors. */
  readonly momenta: number[][];
  /** The Cartesian length of the path up to each momentum. */
  readonly distances: number[];
  /** One for each anchor. */
  readonly ticks: { readonly label: string; readonly distance: number }[];
}

function readAnchor(lattice: Lattice, name: string, anchor: PathAnchor, isCartesian: boolean): [string, number[]] {
  if (typeof anchor === "string") {
    const { kind, points } = brillouinZone(lattice);
    const label = /^(G|Gamma)$/i.test(anchor) ? "Γ" : anchor.replace(/[′’]/, "'");
    requireOneOf(`${name}, a point of this ${kind} zone,`, label, Object.keys(points));
    return [label, points[label]];
  }
  requireCoordinates(name, anchor, lattice.dimension);
  const label = `(${anchor.map((x) => Number(x.toPrecision(3))).join(", ")})`;
  return [label, isCartesian ? lattice.vectors.map((vector) => dot(vector, anchor) / (2 * Math.PI)) : [...anchor]];
}

function usualPath(lattice: Lattice): readonly string[] {
  const { path } = brillouinZone(lattice);
  if (path.length > 0) return path;
  throw new InputError(`The cell ${quote(lattice.vectors)} has no usual path. Give the path as a list of momenta.`);
}

/**
 * Straight segments through the anchors, by default the zone's usual path: (anchors − 1) × `points` + 1 momenta.
 * @throws {InputError} if the zone has no point of that name.
 * @throws {CapacityError} beyond 2²⁰ momenta.
 * @example momentumPath(honeycomb(), ["G", "K", "M", "G"], { points: 32 });
 */
export function momentumPath(
  lattice: Lattice,
  anchors?: readonly PathAnchor[],
  options: MomentumPathOptions = {},
): MomentumPath {
  const reciprocal = reciprocalVectors(lattice);
  requireKnownKeys("A path", options, ["points", "units"]);
  const { points = 64, units = "reduced" } = options;
  requireInteger("points", points, 1);
  requireOneOf("units", units, ["reduced", "cartesian"]);
  const given = anchors ?? usualPath(lattice);
  requireList("path", given);
  if (given.length < 2) throw new InputError(`path needs at least 2 anchors, but is ${quote(given)}.`);
  requireAtMost("The path", (given.length - 1) * points + 1, MAX_LISTED_MOMENTA, "momenta");
  const stops = Array.from(given, (anchor, i) => readAnchor(lattice, `path[${i}]`, anchor, units === "cartesian"));
  const path: MomentumPath = { momenta: [], distances: [], ticks: [] };
  let distance = 0;
  for (const [i, [label, from]] of stops.entries()) {
    const next = stops[i + 1]?.[1];
    const step = from.map((x, axis) => (next ? next[axis] - x : 0));
    const length = norm(combine(step, reciprocal));
    path.ticks.push({ label, distance });
    for (let m = 0; m < (next ? points : 1); m++) {
      path.momenta.push(from.map((x, axis) => x + (m / points) * step[axis]));
      path.distances.push(distance + (m / points) * length);
    }
    distance += length;
  }
  return path;
}
