import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { lowestEnergies } from "../../src/exact/lowest.js";
import { sector } from "../../src/exact/sector.js";
import { chain, square } from "../../src/lattice/builders.js";
import { j1j2, xxz } from "../../src/models/chains.js";
import { heisenberg } from "../../src/models/heisenberg.js";

const levels = (model, count = model.sector.dimension) => [
  ...lowestEnergies(model.hamiltonian, model.sector, { count }).energies,
];
const close = (values) => values.map((value) => expect.closeTo(value, 9));

/** The matrix from the models' definition, bond by bond on bit strings. */
function matrixOf(length, up, shells, fields, boundary) {
  const states = Array.from({ length: 2 ** length }, (_, s) => s).filter(
    (s) => s.toString(2).split("1").length === up + 1,
  );
  const matrix = states.map(() => states.map(() => 0));
  for (const [row, state] of states.entries()) {
    const m = (site) => ((state >> site) & 1) - 0.5;
    for (let i = 0; i < length; i++) {
      matrix[row][row] += fields[i] * m(i);
      for (const [shell, [J, delta]] of shells.entries()) {
        const j = (i + shell + 1) % length;
        if (j === i || (boundary === "open" && i + shell + 1 >= length)) continue;
        matrix[row][row] += J * delta * m(i) * m(j);
        if (m(i) !== m(j)) matrix[row][states.indexOf(state ^ (1 << i) ^ (1 << j))] += J / 2;
      }
    }
  }
  return matrix;
}

/** The traces of the first four powers of a matrix must be the power sums of the levels. */
function expectSpectrumOf(matrix, energies) {
  expect(energies).toHaveLength(matrix.length);
  let power = matrix;
  for (let n = 1; n <= 4; n++) {
    const trace = power.reduce((total, row, i) => total + row[i], 0);
    expect(energies.reduce((total, energy) => total + energy ** n, 0)).toBeCloseTo(trace, 6);
    power = power.map((row) => row.map((_, j) => row.reduce((total, entry, k) => total + entry * matrix[k][j], 0)));
  }
}

describe.each(["periodic", "open"])("%s chains agree with their definition", (boundary) => {
  test.each([2, 3, 4, 5, 6])("%i sites", (length) => {
    const shared = { length, boundary, disorder: 0.8, field: 0.3, seed: length };
    const up = Math.floor(length / 2);
    const [first, second] = [
      [1.2, 0.5],
      [-0.8, 1.5],
    ];
    const one = xxz({ ...shared, J: 1.2, delta: 0.5 });
    expectSpectrumOf(matrixOf(length, up, [first], one.fields, boundary), levels(one));
    const two = j1j2({ ...shared, J1: 1.2, delta1: 0.5, J2: -0.8, delta2: 1.5 });
    expectSpectrumOf(matrixOf(length, up, [first, second], two.fields, boundary), levels(two));
  });
});

test("known levels", () => {
  expect(levels(xxz({ length: 2 }))).toEqual(close([-1.5, 0.5]));
  expect(levels(xxz({ length: 4, up: 4, field: 2 }))).toEqual(close([1 + 4]));
  expect(levels(j1j2({ length: 8, J2: 0.5 }), 2)).toEqual(close([-3, -3]));
});

test("fields are seeded, fill their interval, and rebuild the sample", () => {
  const options = { length: 400, disorder: 2, field: 1, seed: 5 };
  const { fields } = xxz(options);
  expect(xxz(options).fields).toEqual(fields);
  expect(xxz({ ...options, seed: 6 }).fields).not.toEqual(fields);
  expect(fields.every((field) => field >= -1 && field <= 3)).toBe(true);
  expect([Math.min(...fields), Math.max(...fields)]).toEqual([expect.closeTo(-1, 0.7), expect.closeTo(3, 0.7)]);
  const sample = xxz({ length: 8, disorder: 2 });
  expect(levels(xxz({ length: 8, fields: sample.fields, field: 9, disorder: 9 }), 3)).toEqual(levels(sample, 3));
});

test.each([
  [{ length: 1 }, /length .* not 1/],
  [{ length: 4, up: 5 }, /up .* 0 to 4, not 5/],
  [{ length: 4, boundary: "closed" }, /boundary .*"closed"/],
  [{ length: 4, fields: [1, 2] }, /fields must have 4 entries/],
  [{ length: 2, fields: [1, Number.NaN] }, /fields\[1\].*NaN/],
  [{ length: 4, disorder: -1 }, /disorder .* -1/],
  [{ length: 4, J: Infinity }, /J .*Infinity/],
  [{ length: 4, seed: 0.5 }, /seed .*0\.5/],
  [{ length: 4, Delta: 1 }, /Did you mean "delta"/],
])("xxz refuses %o", (options, message) => {
  expect(() => xxz(options)).toThrow(InputError);
  expect(() => xxz(options)).toThrow(message);
});

test("heisenberg couples any shell and any spin", () => {
  const ground = (H, options) => lowestEnergies(H, sector(H.space, options)).energies[0];
  expect(ground(heisenberg(square([4, 4])), { sz: 0, momentum: [0, 0] })).toBeCloseTo(-11.228483, 6);
  expect(ground(heisenberg(chain(4), { spin: 1, J: 2 }), { sz: 0 })).toBeCloseTo(-12, 9);
  const dimerized = heisenberg(chain(8)).plus(heisenberg(chain(8), { J: 0.5, neighbors: 2 }));
  expect(ground(dimerized, { sz: 0 })).toBeCloseTo(-3, 9);
});
