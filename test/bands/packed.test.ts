// Hoppings that stay in arrays, against the same hoppings as symbolic products.
import { expect, test } from "vitest";
import { PackedHoppings } from "../../src/algebra/packed-hoppings.js";
import { fermionTerms } from "../../src/bands/fermion-terms.js";
import { blochModel, eigensystem, parseWannier90, sum, term } from "../../src/index.js";
import { hrFile } from "../support/wannier90-files.js";

const STEPS = [-1, 0, 1];
const CELLS = STEPS.flatMap((x) => STEPS.map((y) => [x, y, 0]));
const element = ([x, y], m, n) => [Math.cos(x + 2 * y + m - n) / (1 + m * n), Math.sin(x - 3 * y + m * m - n * n)];
const read = (spin, orbitals = 4) =>
  parseWannier90(hrFile(orbitals, CELLS, new Array(9).fill(1), element), {
    vectors: [
      [2, 0],
      [0.5, 1],
    ],
    centers: Array.from({ length: orbitals }, (_, m) => [0.3 * m, 0.1 * m * m]),
    spin,
  });
const symbolic = (operator) => operator.with(operator.products);
const K = [0.13, -0.37];

function expectClose(found, wanted) {
  expect(found.length).toBe(wanted.length);
  expect(Math.max(...Array.from(found, (x, at) => Math.abs(x - wanted[at])))).toBeLessThan(1e-11);
}

const listed = ({ hoppings }) =>
  hoppings.map(({ i, j, cell, value }) => `${i} ${j} ${cell} ${value.map((x) => Math.round(x * 1e9))}`).sort();

test.each(["none", "degenerate", "interleaved", "blocks"])("spin %s, scaled and with further terms", (spin) => {
  const H = read(spin);
  const { space } = H;
  const pairing = term(space, spin === "none" ? "c c" : "cup cdn", { value: 0.3, bonds: [[0, 1, [2, 0]]], hc: true });
  const level = term(space, "n", { value: 0.7 });
  for (const operator of [H, level.minus(H.times(0.5)), H.plus(pairing), sum(space, [level, H, H])]) {
    const [model, reference] = [blochModel(operator), blochModel(symbolic(operator))];
    expect([model.table?.count > 0, reference.table]).toEqual([true, undefined]);
    expect(model.orbitals).toEqual(reference.orbitals);
    expect(listed({ ...model })).toEqual(listed(reference));
    expectClose(model.matrix(K).data, reference.matrix(K).data);
    expectClose(model.squarified().matrix(K).data, reference.squarified().matrix(K).data);
    expectClose(model.bands([K])[0], eigensystem(reference.matrix(K)).values);
    expect(listed(fermionTerms(operator))).toEqual(listed(fermionTerms(symbolic(operator))));
  }
});

test("eigenvectors carry the phases of the positions, from a table and from a long list", () => {
  const H = read("none", 16);
  const reference = blochModel(symbolic(H));
  const matrix = reference.matrix(K).data;
  for (const model of [blochModel(H), reference]) {
    const [{ values, vectors }] = model.eigenstates([K]);
    const v = vectors.data.subarray(0, 32);
    const product = new Float64Array(32);
    for (let at = 0; at < 256; at++) {
      const [row, column] = [2 * (at % 16), 2 * (at >> 4)];
      product[row] += matrix[2 * at] * v[column] - matrix[2 * at + 1] * v[column + 1];
      product[row + 1] += matrix[2 * at] * v[column + 1] + matrix[2 * at + 1] * v[column];
    }
    expectClose(
      product,
      v.map((x) => values[0] * x),
    );
  }
});

test("the algebra sees packed terms where they were written", () => {
  const H = read("none");
  const [plain, level] = [symbolic(H), term(H.space, "n")];
  for (const change of [
    (A) => sum(A.space, [level, A.plus(level.times(2)), A.times(3)]),
    (A) => A.times([0, 1]),
    (A) => A.plus(level).adjoint(),
    (A) => A.minus(A),
  ]) {
    expect(`${change(H)}`).toBe(`${change(plain)}`);
  }
  expect(blochModel(H.minus(plain)).hoppings).toEqual([]);
  expect(() => blochModel(H.times([0, 1]))).toThrow(/not Hermitian/);
  expect(() => blochModel(H.plus(term(H.space, "n n", { bonds: [[0, 1, [0, 0]]] })))).toThrow(/quartic/);
});

test("a table grows, and keeps near and far cells apart", () => {
  const table = new PackedHoppings(3, 2, 0);
  const offsets = [-1024, -512, -511, -1, 0, 1, 511, 512, 1024];
  const cells = offsets.flatMap((x) => offsets.flatMap((y) => offsets.map((z) => [x, y, z])));
  for (const value of [1, 2]) for (const cell of cells) table.add(table.cellNumber(...cell), 1, 0, value, 0);
  expect(Array.from(table.present(), (h) => table.at(h))).toEqual(
    cells.map((cell) => ({ i: 1, j: 0, cell, value: [3, 0] })),
  );
});
