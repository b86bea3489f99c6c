import { expect, test } from "vitest";
import { euclideanNorm, Matrix } from "../../src/math/arrays.js";
import { applyReal, solveDamped, solveLeastSquares, triangularFactor } from "../../src/math/least-squares.js";
import { multiply } from "../../src/math/multiply.js";
import { Random } from "../../src/math/random.js";

const random = new Random(3);
const normals = (length) => Float64Array.from({ length }, () => random.normal());
const gap = (a, b) => euclideanNorm(a.map((value, i) => value - b[i]));
const gram = (matrix) => multiply(matrix, matrix, { adjointA: true }).data;

test.each([
  [1, 1],
  [5, 9],
  [40, 25],
  [230, 203],
])("the factor of a %i × %i matrix solves a damped problem", (rows, size) => {
  const matrix = new Matrix(rows, size, false, normals(rows * size));
  const triangle = triangularFactor(matrix);
  expect(gap(gram(triangle), gram(matrix))).toBeLessThan(1e-10);
  expect(triangle.data.every((entry, i) => entry === 0 || i % size <= i / size)).toBe(true);
  const b = normals(size);
  const x = solveDamped(triangle, b, 0.5);
  const pull = applyReal(
    triangle,
    applyReal(triangle, x).map((value, i) => b[i] - value),
    true,
  );
  expect(
    gap(
      pull,
      x.map((value) => 0.5 * value),
    ),
  ).toBeLessThan(1e-11);
});

test("the shortest solution lies in the space of the rows", () => {
  const matrix = new Matrix(30, 70, false, normals(2100));
  const shortest = applyReal(matrix, normals(30), true);
  const triangle = triangularFactor(matrix);
  const { solution, rank } = solveLeastSquares(triangle, applyReal(triangle, shortest), 1e-9);
  expect(rank).toBe(30);
  expect(gap(solution, shortest)).toBeLessThan(1e-12);
});

test("a nearly singular triangle is found out although its diagonal is all ones", () => {
  const entries = Float64Array.from({ length: 3600 }, (_, i) => (i % 61 === 0 ? 1 : i % 60 < i / 60 ? -1 : 0));
  expect(solveLeastSquares(new Matrix(60, 60, false, entries), normals(60), 1e-9).rank).toBe(59);
});
