// The time reversal Θ = W × conjugation that a user states, as a matrix or through the spins of the sites.
import { requireList } from "../../../checks.js";
import { InputError } from "../../../errors.js";
import { largestMagnitude, Matrix } from "../../../math/arrays.js";
import { groupBy } from "../../../math/collections.js";
import {
  add,
  type Complex,
  conjugate,
  isZero,
  modulus,
  multiply,
  ONE,
  type Scalar,
  scale,
  toComplex,
  ZERO,
} from "../../../math/complex.js";
import { range } from "../../../math/integers.js";
import type { BlochModel } from "../../bloch-model.js";
import type { Hopping } from "../../fermion-terms.js";
import { eachHopping, TOLERANCE } from "../scales.js";

/** The rows of W. For a Nambu form it may cover the particles alone. */
export type TimeReversal = readonly (readonly Scalar[])[];

/** For each column of W, its nonzero entries. */
export type Columns = { readonly row: number; readonly value: Complex }[][];

/** |m⟩ → (−1)^(m + ½) |−m⟩, which is iσʸ for spin ½. Undefined if an orbital has no half-integer spin. */
function spinReversal({ orbitals }: BlochModel, size: number): Columns | undefined {
  const columns: Columns = [];
  for (const { site, orbital, spin = 0 } of orbitals.slice(0, size)) {
    const row = orbitals.findIndex((other) => other.site === site && other.orbital === orbital && other.spin === -spin);
    if (row < 0 || !Number.isInteger(spin + 0.5)) return undefined;
    columns.push([{ row, value: [(spin + 0.5) % 2 ? -1 : 1, 0] }]);
  }
  return columns;
}

function readMatrix(rows: TimeReversal, size: number): Columns {
  requireList("timeReversal", rows, size);
  const entries = Array.from(rows, (row, i) => {
    requireList(`timeReversal[${i}]`, row, size);
    return Array.from(row, (value, j) => toComplex(`timeReversal[${i}][${j}]`, value));
  });
  const columns = range(size).map((j) =>
    entries.map((values, row) => ({ row, value: values[j] })).filter(({ value }) => !isZero(value)),
  );
  for (const [j, column] of columns.entries()) {
    for (let i = 0; i <= j; i++) {
      if (modulus(add(entries[i][j], entries[j][i])) > TOLERANCE) {
        throw new InputError(
          `timeReversal must be antisymmetric, so that it squares to −1, but is not at [${i}][${j}].`,
        );
      }
      let defect: Complex = [i === j ? -1 : 0, 0];
      for (const { row, value } of column) defect = add(defect, multiply(conjugate(entries[row][i]), value));
      if (modulus(defect) > TOLERANCE) {
        throw new InputError(`timeReversal must be unitary, but its columns ${i} and ${j} are not orthonormal.`);
      }
    }
  }
  return columns;
}

const image = (hoppings: readonly Hopping[], w: Columns): Hopping[] =>
  hoppings.flatMap(({ i, j, cell, value }) =>
    w[i].flatMap((left) =>
      w[j].map((right) => ({
        i: left.row,
        j: right.row,
        cell,
        value: multiply(left.value, conjugate(multiply(value, right.value))),
      })),
    ),
  );

function merged(hoppings: readonly Hopping[]): Map<string, Hopping> {
  const sums = new Map<string, Hopping>();
  for (const hopping of hoppings) {
    const key = `${hopping.i} ${hopping.j} ${hopping.cell}`;
    sums.set(key, { ...hopping, value: add(sums.get(key)?.value ?? ZERO, hopping.value) });
  }
  return sums;
}

/** Holes take W*, times the phase that suits the pairing: a global phase of Δ is a choice of gauge. */
function withHoles({ hoppings }: BlochModel, particles: Columns): Columns {
  const n = particles.length;
  const extended = (phase: Complex): Columns => [
    ...particles,
    ...particles.map((column) =>
      column.map(({ row, value }) => ({ row: row + n, value: multiply(phase, conjugate(value)) })),
    ),
  ];
  const pairings = hoppings.filter(({ i, j }) => i < n && j >= n);
  const given = merged(pairings);
  let overlap = ZERO;
  for (const [key, { value }] of merged(image(pairings, extended(ONE))))
    overlap = add(overlap, multiply(value, conjugate(given.get(key)?.value ?? ZERO)));
  return extended(isZero(overlap) ? ONE : scale(overlap, 1 / modulus(overlap)));
}

/** W from `rows`, or else from the spins, if the sites have them. */
export function readReversal(model: BlochModel, rows: TimeReversal | undefined): Columns | undefined {
  const all = model.orbitals.length;
  const size = model.isNambu && rows?.length !== all ? all / 2 : all;
  if (size % 2) throw new InputError(`Kramers pairs of time reversal need an even number of orbitals, not ${size}.`);
  const given = rows === undefined ? spinReversal(model, size) : readMatrix(rows, size);
  return given && size < all ? withHoles(model, given) : given;
}

export function denseReversal(w: Columns): Matrix {
  const matrix = new Matrix(w.length, w.length, true);
  for (const [j, column] of w.entries())
    for (const { row, value } of column) matrix.data.set(value, 2 * (row + w.length * j));
  return matrix;
}

/**
 * A bound on the norm of W T(k)* W† − T(−k) over the whole zone, or Infinity once it passes `limit`.
 * The symmetry holds at every momentum exactly if it holds for the hoppings to each cell, so those are compared.
 */
export function hoppingDefect(model: BlochModel, w: Columns, limit: number): number {
  const sums = new Float64Array(w.length);
  // The home cell comes first: it nearly always shows the noise of a large file, whose other hoppings then stay unlisted.
  for (const isHome of [true, false]) {
    const listed: Hopping[] = [];
    eachHopping(model, (i, j, cell, re, im) => {
      if (cell.every((x) => x === 0) === isHome) listed.push({ i, j, cell, value: [re, im] });
    });
    for (const hoppings of groupBy(listed, ({ cell }) => `${cell}`).values()) {
      const negated = hoppings.map((hopping) => ({ ...hopping, value: scale(hopping.value, -1) }));
      for (const { i, value } of merged([...image(hoppings, w), ...negated]).values()) sums[i] += modulus(value);
      if (largestMagnitude(sums) > limit) return Infinity;
    }
  }
  return largestMagnitude(sums);
}
