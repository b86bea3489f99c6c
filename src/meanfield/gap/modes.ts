// The eigenpairs of K = −Vχ, which is not Hermitian, from those of −χ^½ V χ^½, which is.
import { Matrix, scaledColumns } from "../../math/arrays.js";
import * as complex from "../../math/complex.js";
import { eigensystem } from "../../math/eigensolver.js";
import { range } from "../../math/integers.js";
import { multiply } from "../../math/multiply.js";

/** Eigenvalues below this share of the largest are rounding. */
const ROUNDING = 1e-13;
/** Entries of a unit vector that agree to this are equally large. */
const TIE = 1e-9;

export interface Mode {
  readonly value: number;
  /** Of unit length, with its first largest entry real and positive. */
  readonly vector: complex.Complex[];
}

/** (A + A†)/2 of a complex matrix, times `factor`. */
export function hermitianPart(matrix: Matrix, factor = 1): Matrix {
  const { rows: size, data } = matrix;
  const part = new Matrix(size, size, true);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) {
      const [here, mirror] = [2 * (i + size * j), 2 * (j + size * i)];
      part.data[here] = (factor * (data[here] + data[mirror])) / 2;
      part.data[here + 1] = (factor * (data[here + 1] - data[mirror + 1])) / 2;
    }
  }
  return part;
}

function unitColumn(matrix: Matrix, column: number): complex.Complex[] {
  const entries = range(matrix.rows).map((row) => matrix.at(row, column));
  const sizes = entries.map(complex.modulus);
  const [norm, largest] = [Math.hypot(...sizes), Math.max(...sizes)];
  const pivot = sizes.findIndex((size) => size >= largest * (1 - TIE));
  const divisor = complex.scale(entries[pivot], norm / sizes[pivot]);
  const clean = (part: number): number => (Math.abs(part) < ROUNDING ? 0 : part);
  return entries.map((entry) => complex.divide(entry, divisor)).map(([re, im]) => [clean(re), clean(im)]);
}

/**
 * All eigenpairs of −Vχ, descending, for a Hermitian `vertex` V and a positive semidefinite `susceptibility` χ.
 * Where χ is singular, K may have too few eigenvectors: a vector listed with a zero is then one that K² annihilates.
 */
export function pairingModes(vertex: Matrix, susceptibility: Matrix): Mode[] {
  if (vertex.rows === 0) return [];
  const { values: weights, vectors: channels } = eigensystem(susceptibility);
  const blocked = weights.filter((weight) => weight <= ROUNDING * weights[weights.length - 1]).length;
  const silent = range(blocked).map((column) => ({ value: 0, vector: unitColumn(channels, column) }));
  if (blocked === weights.length) return silent;
  const roots = weights.subarray(blocked).map(Math.sqrt);
  const root = scaledColumns(channels, blocked, roots);
  const driven = multiply(vertex, root);
  const { values, vectors } = eigensystem(hermitianPart(multiply(root, driven, { adjointA: true }), -1));
  const gaps = multiply(driven, vectors);
  const inverseRoots = roots.map((value) => 1 / value);
  const nulls = multiply(scaledColumns(channels, blocked, inverseRoots), vectors);
  const least = ROUNDING * Math.max(-values[0], values[values.length - 1]);
  const modes = [...values].map((value, column) =>
    Math.abs(value) > least
      ? { value, vector: unitColumn(gaps, column) }
      : { value: 0, vector: unitColumn(nulls, column) },
  );
  return [...modes, ...silent].sort((a, b) => b.value - a.value);
}
