// The named points of a Brillouin zone, recognised from the lattice vectors in whatever basis they are given.

import { range } from "../math/integers.js";
import { combine, determinant, dot, dualRows, norm, plus, type Rows, shortSteps } from "./geometry.js";
import { type Lattice, requirePeriodic } from "./lattice.js";

type Points = Record<string, number[]>;

/** Points in units of the vectors reciprocal to the conventional axes. */
// biome-ignore format: one zone a line
const ZONES = {
  chain: ["Γ X", { X: [1 / 2] }],
  square: ["Γ X M Γ", { X: [1 / 2, 0], Y: [0, 1 / 2], M: [1 / 2, 1 / 2] }],
  rectangular: ["Γ X S Y Γ", { X: [1 / 2, 0], Y: [0, 1 / 2], S: [1 / 2, 1 / 2] }],
  hexagonal: ["Γ M K Γ", { M: [1 / 2, 0], K: [2 / 3, 1 / 3], "K'": [1 / 3, -1 / 3] }],
  cubic: ["Γ X M Γ R X", { X: [1 / 2, 0, 0], M: [1 / 2, 1 / 2, 0], R: [1 / 2, 1 / 2, 1 / 2] }],
  bcc: ["Γ H N Γ P H", { H: [1, 0, 0], N: [1 / 2, 1 / 2, 0], P: [1 / 2, 1 / 2, 1 / 2] }],
  fcc: ["Γ X W K Γ L U W", { X: [1, 0, 0], W: [1, 1 / 2, 0], K: [3 / 4, 3 / 4, 0], L: [1 / 2, 1 / 2, 1 / 2], U: [1, 1 / 4, 1 / 4] }],
  tetragonal: ["Γ X M Γ Z R A Z", { X: [1 / 2, 0, 0], M: [1 / 2, 1 / 2, 0], Z: [0, 0, 1 / 2], R: [1 / 2, 0, 1 / 2], A: [1 / 2, 1 / 2, 1 / 2] }],
  orthorhombic: ["Γ X S Y Γ Z U R T Z", { X: [1 / 2, 0, 0], Y: [0, 1 / 2, 0], Z: [0, 0, 1 / 2], S: [1 / 2, 1 / 2, 0], U: [1 / 2, 0, 1 / 2], T: [0, 1 / 2, 1 / 2], R: [1 / 2, 1 / 2, 1 / 2] }],
  "stacked hexagonal": ["Γ M K Γ A L H A", { M: [1 / 2, 0, 0], K: [2 / 3, 1 / 3, 0], "K'": [1 / 3, -1 / 3, 0], A: [0, 0, 1 / 2], L: [1 / 2, 0, 1 / 2], H: [2 / 3, 1 / 3, 1 / 2] }],
  general: ["", {}],
} satisfies Record<string, [path: string, points: Points]>;

type ZoneKind = keyof typeof ZONES;

export interface BrillouinZone {
  readonly kind: ZoneKind;
  /** Reduced momenta by name. A "general" zone has only Γ. */
  readonly points: Readonly<Points>;
  /** The usual path; empty in a "general" zone. */
  readonly path: readonly string[];
}

type Recognised = readonly [kind: ZoneKind, axes: Rows];

/** Vectors are often typed with four digits. */
const TOLERANCE = 1e-3;
const cosine = (a: readonly number[], b: readonly number[]): number => dot(a, b) / (norm(a) * norm(b));
const isNear = (x: number, y: number): boolean => Math.abs(x - y) < TOLERANCE;

function planar(a: readonly number[], b: readonly number[]): Recognised | undefined {
  const [isRhombus, angle] = [isNear(norm(a) / norm(b), 1), cosine(a, b)];
  if (isNear(angle, 0)) return [isRhombus ? "square" : "rectangular", [a, b]];
  if (isRhombus && isNear(Math.abs(angle), 0.5)) return ["hexagonal", [a, angle > 0 ? b : plus(b, a)]];
  return undefined;
}

/** The lattice points per cube, and which of the cube's half-integer points (doubled here) are among them. */
const CUBIC_KINDS: readonly (readonly [ZoneKind, number, (doubled: number[]) => boolean])[] = [
  ["cubic", 1, (doubled) => doubled.every((x) => x % 2 === 0)],
  ["bcc", 2, ([x, y, z]) => (x - y) % 2 === 0 && (y - z) % 2 === 0],
  ["fcc", 4, ([x, y, z]) => (x + y + z) % 2 === 0],
];

function cubicFamily(basis: Rows): Recognised | undefined {
  const nearby = range(125).map((n) =>
    combine([(n % 5) - 2, (Math.floor(n / 5) % 5) - 2, Math.floor(n / 25) - 2], basis),
  );
  for (const [kind, points, holds] of CUBIC_KINDS) {
    const edge = Math.cbrt(points * Math.abs(determinant(basis)));
    let edges = nearby.filter((vector) => isNear(norm(vector) / edge, 1));
    const axes: number[][] = [];
    while (axes.length < 3 && edges.length > 0) {
      const axis = edges.reduce((best, vector) =>
        vector[axes.length] > best[axes.length] + TOLERANCE * edge ? vector : best,
      );
      axes.push(axis);
      edges = edges.filter((vector) => isNear(cosine(vector, axis), 0));
    }
    if (axes.length < 3) continue;
    const doubled = basis.map((vector) => dualRows(axes).map((dual) => 2 * dot(dual, vector)));
    if (doubled.every((row) => row.every((x) => isNear(x, Math.round(x))) && holds(row.map(Math.round)))) {
      return [kind, axes];
    }
  }
  return undefined;
}

/** Planes stacked along their normal. */
function stacked(basis: Rows): Recognised | undefined {
  const stacks = [2, 1, 0].flatMap((normal) => {
    const [a, b] = basis.filter((_, i) => i !== normal);
    const plane = [a, b].every((vector) => isNear(cosine(vector, basis[normal]), 0)) && planar(a, b);
    return plane ? [{ plane: plane[0], axes: [...plane[1], basis[normal]] }] : [];
  });
  const stack = stacks.find(({ plane }) => plane !== "rectangular") ?? stacks[0];
  if (!stack) return undefined;
  if (stack.plane === "hexagonal") return ["stacked hexagonal", stack.axes];
  return [stack.plane === "square" ? "tetragonal" : "orthorhombic", stack.axes];
}

function recognise(basis: Rows): Recognised | undefined {
  if (basis.length === 1) return ["chain", basis];
  return basis.length === 2 ? planar(basis[0], basis[1]) : (cubicFamily(basis) ?? stacked(basis));
}

/**
 * The kind of a lattice's zone, its named points and its usual path. Lengths and angles count as equal within 10⁻³.
 * @example brillouinZone(honeycomb()).points.K; // [2/3, 1/3]
 */
export function brillouinZone(lattice: Lattice): BrillouinZone {
  requirePeriodic("A Brillouin zone", lattice);
  const { vectors } = lattice;
  const [kind, axes] = recognise(shortSteps(vectors).map((step) => combine(step, vectors))) ?? ["general", vectors];
  const [path, named]: [string, Points] = ZONES[kind];
  // Each vector is a sum of half axes. Rounding to that keeps the points exact when the vectors are not.
  const inAxes = vectors.map((vector) => dualRows(axes).map((dual) => Math.round(2 * dot(dual, vector)) / 2));
  const points = Object.entries(named).map(([name, point]) => [name, inAxes.map((row) => dot(row, point))]);
  return {
    kind,
    points: { Γ: vectors.map(() => 0), ...Object.fromEntries(points) },
    path: path ? path.split(" ") : [],
  };
}
