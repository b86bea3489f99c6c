// The bands at pairs of momenta k and −k, and how far time reversal is from taking one to the other.
import type { Rows } from "../../../lattice/geometry.js";
import { largestMagnitude, Matrix, scaledColumns } from "../../../math/arrays.js";
import { phase } from "../../../math/complex.js";
import { range } from "../../../math/integers.js";
import { multiply } from "../../../math/multiply.js";
import { withEigenbasis } from "../../../math/small-eigenproblems.js";
import type { BlochModel } from "../../bloch-model.js";

export interface Sample {
  readonly momentum: readonly number[];
  /** At k. */
  readonly energies: Float64Array;
  /** For each band, how far beyond rounding it is from its Kramers partner, which lies at −k. */
  readonly splittings: Float64Array;
  /** For each band, how far it is from the nearest on the other side of the choice. */
  readonly distances: Float64Array;
  readonly gap: number;
  /** 2P − 1 at k and at −k, where P projects on the chosen bands. */
  readonly signs: readonly [Matrix, Matrix];
}

/** Points that fill the zone evenly and avoid all its symmetries: multiples of the powers of 1/φ, with φ⁴ = φ + 1. */
export const genericMomenta = (dimension: number, count: number): number[][] =>
  range(count).map((m) => range(dimension).map((axis) => (((m + 1) * 1.2207440846057596 ** -(axis + 1)) % 1) - 0.5));

/** The momenta that equal their own negative. */
export const invariantMomenta = (dimension: number): number[][] =>
  range(2 ** dimension).map((bits) => range(dimension).map((axis) => ((bits >> axis) & 1) / 2));

export function sampleBands(model: BlochModel, bands: readonly number[], momenta: Rows, rounding: number): Sample[] {
  const sides = new Float64Array(model.orbitals.length).fill(-1);
  for (const band of bands) sides[band] = 1;
  const solved = model.eigenstates(momenta.flatMap((k) => [k, k.map((x) => -x)]));
  return momenta.map((momentum, m) => {
    const pair = solved.slice(2 * m, 2 * m + 2);
    const [energies, reversed] = pair.map(({ values }) => values);
    const partner = momentum.every((k) => Number.isInteger(2 * k)) ? 1 : 0;
    const splittings = energies.map((energy, n) => Math.max(0, Math.abs(energy - reversed[n ^ partner]) - rounding));
    const distances = energies.map((energy, n) =>
      energies.reduce(
        (least, other, i) => (sides[i] === sides[n] ? least : Math.min(least, Math.abs(other - energy))),
        Infinity,
      ),
    );
    const [at, opposite] = pair.map(({ vectors }) =>
      multiply(scaledColumns(vectors, 0, sides), vectors, { adjointB: true }),
    );
    return { momentum, energies, splittings, distances, gap: Math.min(...distances), signs: [at, opposite] };
  });
}

/** S(k)* and S(−k), between which W goes, once each orbital has been moved back by its row of `shifts`. */
export function shiftedSigns({ momentum, signs }: Sample, shifts: Rows): [Matrix, Matrix] {
  const turns = shifts.map((shift) => shift.reduce((total, x, axis) => total + x * momentum[axis], 0));
  const phases = turns.map((turn) => phase(-2 * Math.PI * turn));
  const [at, opposite] = signs.map(({ rows: size, data }, side) => {
    const moved = new Matrix(size, size, true);
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) {
        const cos = phases[i][0] * phases[j][0] + phases[i][1] * phases[j][1];
        const sin = phases[i][1] * phases[j][0] - phases[i][0] * phases[j][1];
        const entry = 2 * (i + size * j);
        const im = side === 0 ? -data[entry + 1] : data[entry + 1];
        moved.data[entry] = cos * data[entry] - sin * im;
        moved.data[entry + 1] = cos * im + sin * data[entry];
      }
    }
    return moved;
  });
  return [at, opposite];
}

/** W P(k)* W† − P(−k). */
export function mismatchOf(w: Matrix, [at, opposite]: readonly [Matrix, Matrix]): Matrix {
  const image = multiply(multiply(w, at), w, { adjointB: true });
  for (let i = 0; i < image.data.length; i++) image.data[i] = (image.data[i] - opposite.data[i]) / 2;
  return image;
}

/** The norm of the mismatch: the sine of the largest angle between the reversed bands and those at −k. */
export function tiltOf(w: Matrix, signs: readonly [Matrix, Matrix]): number {
  const mismatch = mismatchOf(w, signs);
  const columns = { size: w.rows, complex: true, column: (j: number) => mismatch.column(j).data };
  return withEigenbasis(columns, { withVectors: false }, largestMagnitude);
}
