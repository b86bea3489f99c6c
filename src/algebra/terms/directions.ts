import { requireFinite, requireKnownKeys, requireList, requireOneOf } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import { dot, norm } from "../../lattice/geometry.js";
import { phase } from "../../math/complex.js";
import { AXES, type Axis } from "../labels.js";

/** An angle in the xy plane, or a pair (polar, azimuth). */
type Angles = number | readonly [polar: number, azimuth: number];

/** An axis, a vector of any length, or angles with their unit. */
export type Direction = Axis | readonly number[] | { readonly degrees: Angles } | { readonly radians: Angles };

/** The largest angle between two directions that count as one: it lets three digits stand for √3/2. */
const SAME_ANGLE = 1e-3;

/** Three Cartesian components of length 1. */
export function unitVector(name: string, direction: Direction): number[] {
  if (typeof direction === "string") {
    requireOneOf(name, direction, AXES);
    return AXES.map((axis) => Number(axis === direction));
  }
  if (Array.isArray(direction)) {
    for (const [i, x] of direction.entries()) requireFinite(`${name}[${i}]`, x);
    const length = direction.length <= 3 ? norm(direction) : 0;
    if (length > 0) return AXES.map((_, axis) => (direction[axis] ?? 0) / length);
    throw new InputError(`${name} must have 1 to 3 components, not all zero, but is ${quote(direction)}.`);
  }
  requireKnownKeys(`${name}, unless it is an axis or a vector,`, direction, ["degrees", "radians"]);
  const entries = Object.entries(direction);
  if (entries.length !== 1) throw new InputError(`${name} must give either degrees or radians.`);
  const [[unit, angles]] = entries;
  const size = unit === "degrees" ? Math.PI / 180 : 1;
  const pair = Array.isArray(angles) ? angles : [Math.PI / 2 / size, angles];
  requireList(`${name}.${unit}`, pair, 2);
  for (const angle of pair) requireFinite(`${name}.${unit}`, angle);
  const [[z, radius], [x, y]] = pair.map((angle) => phase(angle * size));
  return [radius * x, radius * y, z];
}

/** @throws {InputError} if the bond has no direction. */
export function bondDirection(vector: readonly number[]): number[] {
  if (norm(vector) > 0) return unitVector("A bond's vector", vector);
  throw new InputError("The term needs the direction of each bond, so it needs a lattice and two distinct points.");
}

/** The one entry that lies along the bond, with +1 if it is parallel and −1 if it is antiparallel. */
export function alongBond<T extends { readonly along: readonly number[] }>(
  entries: readonly T[],
  vector: readonly number[],
): { entry: T; sign: number } {
  const unit = bondDirection(vector);
  const found = entries.filter(({ along }) => Math.abs(dot(along, unit)) > Math.cos(SAME_ANGLE));
  if (found.length === 1) return { entry: found[0], sign: Math.sign(dot(found[0].along, unit)) };
  const shown = quote(vector.map((x) => Number(x.toFixed(6))));
  throw new InputError(
    `The bond along ${shown} must match one of the listed directions, but matches ${found.length || "none"}.`,
  );
}
