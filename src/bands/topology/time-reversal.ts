// Θ = W × conjugation holds at every momentum exactly if it holds for the hoppings to every cell, so it is checked there.
import { requireList } from "../../checks.js";
import { InputError, SymmetryError } from "../../errors.js";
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
} from "../../math/complex.js";
import { range } from "../../math/integers.js";
import type { BlochModel } from "../bloch-model.js";
import type { Hopping } from "../fermion-terms.js";
import { largestRowSum, TOLERANCE } from "./sampler.js";

/** The rows of W. For a Nambu form it may cover the particles alone. */
export type TimeReversal = readonly (readonly Scalar[])[];

/** For each column of W, its nonzero entries. */
type Columns = { readonly row: number; readonly value: Complex }[][];

/** |m⟩ → (−1)^(m + ½) |−m⟩, which is iσʸ for spin ½. */
function spinReversal({ orbitals }: BlochModel, size: number): Columns {
  return orbitals.slice(0, size).map(({ site, orbital, spin = 0, name }) => {
    const row = orbitals.findIndex((other) => other.site === site && other.orbital === orbital && other.spin === -spin);
    if (row >= 0 && Number.isInteger(spin + 0.5)) return [{ row, value: [(spin + 0.5) % 2 ? -1 : 1, 0] }];
    throw new InputError(
      `A Z2 index needs a time reversal that squares to −1, but ${name} on site ${site} has no half-integer spin. ` +
        "Give its matrix as timeReversal.",
    );
  });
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

/**
 * Returns a bound on the norm of W T(k)* W† − T(−k) over the zone, and whether W joins orbitals at different positions.
 * @throws {SymmetryError} if the bound exceeds `tolerance`.
 */
export function requireTimeReversal(
  model: BlochModel,
  rows: TimeReversal | undefined,
  tolerance: number,
): { deviation: number; movesOrbitals: boolean } {
  const { orbitals, hoppings } = model;
  const size = model.isNambu && rows?.length !== orbitals.length ? orbitals.length / 2 : orbitals.length;
  if (size % 2) throw new InputError(`Kramers pairs of time reversal need an even number of orbitals, not ${size}.`);
  const given = rows === undefined ? spinReversal(model, size) : readMatrix(rows, size);
  const w = size < orbitals.length ? withHoles(model, given) : given;
  const negated = hoppings.map((hopping) => ({ ...hopping, value: scale(hopping.value, -1) }));
  const defects = [...merged([...image(hoppings, w), ...negated]).values()];
  const deviation = largestRowSum(defects, () => 1);
  if (deviation > tolerance) {
    const { i, j, cell } = defects.reduce((worst, next) => (modulus(next.value) > modulus(worst.value) ? next : worst));
    const [from, to] = [j, i].map(
      (m) => `${orbitals[m].hole ? "the hole of " : ""}${orbitals[m].name} on site ${orbitals[m].site}`,
    );
    throw new SymmetryError(
      `The model breaks time reversal by ${Number(deviation.toPrecision(3))}, so it has no Z2 index. The largest ` +
        `change is between ${to} and ${from} in the cell (${cell.join(", ")}).`,
    );
  }
  const movesOrbitals = w.some((column, j) =>
    column.some(({ row }) => orbitals[row].position.some((x, axis) => x !== orbitals[j].position[axis])),
  );
  return { deviation, movesOrbitals };
}
