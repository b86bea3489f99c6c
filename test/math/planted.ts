// Matrices with a known spectrum, and checks of eigenpairs, in plain loops that share nothing with the solvers.
import { expect } from "vitest";
import { Matrix } from "../../src/math/arrays.js";
import { range } from "../../src/math/integers.js";
import { Random } from "../../src/math/random.js";

export function overlap(x, y, complex) {
  let [re, im] = [0, 0];
  for (let i = 0; i < x.length; i++) re += x[i] * y[i];
  if (complex) for (let i = 0; i < x.length; i += 2) im += x[i] * y[i + 1] - x[i + 1] * y[i];
  return [re, im];
}

function reflect(x, normal, complex) {
  const [re, im] = overlap(normal, x, complex);
  for (let i = 0; i < x.length; i++) x[i] -= 2 * re * normal[i];
  if (!complex) return;
  for (let i = 0; i < x.length; i += 2) {
    x[i] += 2 * im * normal[i + 1];
    x[i + 1] -= 2 * im * normal[i];
  }
}

/** The map U·diag(spectrum)·U†, with U a product of random reflections. */
export function plantedMap(spectrum, complex = false, reflections = 2) {
  const random = new Random(99);
  const width = complex ? 2 : 1;
  const normals = Array.from({ length: reflections }, () => {
    const normal = Float64Array.from({ length: width * spectrum.length }, () => random.uniform(-1, 1));
    const length = Math.sqrt(overlap(normal, normal, false)[0]);
    return normal.map((entry) => entry / length);
  });
  return {
    dimension: spectrum.length,
    complex,
    apply(x, y) {
      y.set(x);
      for (const normal of normals) reflect(y, normal, complex);
      for (let i = 0; i < y.length; i++) y[i] *= spectrum[complex ? i >> 1 : i];
      for (const normal of normals.toReversed()) reflect(y, normal, complex);
    },
  };
}

export function matrixOf({ dimension, complex, apply }) {
  const matrix = new Matrix(dimension, dimension, complex);
  for (let column = 0; column < dimension; column++) {
    const unit = new Float64Array(dimension * (complex ? 2 : 1));
    unit[complex ? 2 * column : column] = 1;
    apply(unit, matrix.column(column).data);
  }
  return matrix;
}

export const ascending = (values) => Float64Array.from(values).sort();
export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export function expectClose(found, expected, error) {
  expect(found.length).toBe(expected.length);
  expect(largest(Array.from(expected, (value: number, i) => found[i] - value))).toBeLessThanOrEqual(error);
}

export function expectOrthonormal(vectors, error = 1e-13) {
  const errors = vectors.flatMap((x, i) =>
    vectors.slice(0, i + 1).map((y, j) => {
      const [re, im] = overlap(x.data, y.data, x.complex);
      return Math.hypot(re - Number(i === j), im);
    }),
  );
  expect(largest(errors)).toBeLessThanOrEqual(error);
}

export function residualOf(map, energy, { data }) {
  const image = new Float64Array(data.length);
  map.apply(data, image);
  return image.reduce((sum, entry, i) => Math.hypot(sum, entry - energy * data[i]), 0);
}

/** From `entry(row, column)` of the lower triangle, as [re, im]. */
export function hermitian(size, complex, entry) {
  const matrix = new Matrix(size, size, complex);
  const set = (row, column, re, im) =>
    matrix.data.set(complex ? [re, im] : [re], (complex ? 2 : 1) * (row + size * column));
  for (const row of range(size)) {
    for (const column of range(row + 1)) {
      const [re, im = 0] = entry(row, column);
      set(row, column, re, row === column ? 0 : im);
      if (row !== column) set(column, row, re, -im);
    }
  }
  return matrix;
}
