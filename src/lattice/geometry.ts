// Linear algebra in at most three dimensions, where cofactors are simplest and keep integers exact.

export type Rows = readonly (readonly number[])[];

/** Integer coordinates in units of the primitive vectors. */
export type Cell = readonly number[];

/** A site of the infinite lattice. */
export interface Point {
  /** Which site of the cell. */
  readonly site: number;
  readonly cell: Cell;
}

export function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const plus = (a: readonly number[], b: readonly number[], times = 1): number[] =>
  a.map((x, axis) => x + times * b[axis]);

export const minus = (a: readonly number[], b: readonly number[], times = 1): number[] => plus(a, b, -times);

export const norm = (a: readonly number[]): number => Math.hypot(...a);

/** Σ_j weights[j] · rows[j], for a square matrix. */
export const combine = (weights: readonly number[], rows: Rows): number[] =>
  rows.map((_, axis) => rows.reduce((sum, row, j) => sum + weights[j] * row[axis], 0));

function cofactor(rows: Rows, row: number, column: number): number {
  const minor = rows.filter((_, i) => i !== row).map((entries) => entries.filter((_, j) => j !== column));
  return ((row + column) % 2 ? -1 : 1) * determinant(minor);
}

export const determinant = (rows: Rows): number =>
  rows.length === 0 ? 1 : rows[0].reduce((sum, entry, column) => sum + entry * cofactor(rows, 0, column), 0);

/** The rows C_j with C_j · rows[i] = δ_ij · determinant. */
export const cofactors = (rows: Rows): number[][] => rows.map((row, i) => row.map((_, j) => cofactor(rows, i, j)));

/** The rows b_j with b_j · rows[i] = δ_ij. */
export function dualRows(rows: Rows): number[][] {
  const volume = determinant(rows);
  return cofactors(rows).map((row) => row.map((entry) => entry / volume));
}

/** A little over ½, so that vectors typed with four digits are not swapped for others as long. */
const LEAST_OVERLAP = 0.502;

/**
 * Integer combinations of the vectors that span the same lattice with the same handedness, none of which another can
 * shorten. Vectors that are like that already stay as they are.
 */
export function shortSteps(vectors: Rows): number[][] {
  const steps = vectors.map((row, i) => row.map((_, j) => Number(i === j)));
  // Only rounding in a nearly singular cell could use up the rounds, and the steps are a basis even then.
  for (let round = 0, changed = true; changed && round < 1000; round++) {
    changed = false;
    for (const i of steps.keys()) {
      for (const j of steps.keys()) {
        const [a, b] = [combine(steps[i], vectors), combine(steps[j], vectors)];
        const overlap = dot(a, b) / dot(b, b);
        if (i === j || Math.abs(overlap) < LEAST_OVERLAP) continue;
        steps[i] = steps[i].map((x, axis) => x - Math.round(overlap) * steps[j][axis]);
        changed = true;
      }
    }
  }
  return steps;
}

/** The order in which cells are numbered: the first coordinate runs fastest. */
export function compareCells(a: readonly number[], b: readonly number[]): number {
  for (let axis = a.length - 1; axis >= 0; axis--) if (a[axis] !== b[axis]) return a[axis] - b[axis];
  return 0;
}

export const sameRows = (a: Rows, b: Rows): boolean =>
  a.length === b.length && a.every((row, i) => row.length === b[i].length && compareCells(row, b[i]) === 0);
