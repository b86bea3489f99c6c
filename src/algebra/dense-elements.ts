import { Matrix } from "../math/arrays.js";
import type { Element } from "./local-matrix.js";

/** The square matrix with these elements, no two in one place. It is real if they all are. */
export function matrixOfElements(dimension: number, elements: readonly Element[]): Matrix {
  const complex = elements.some(({ value }) => value[1] !== 0);
  const matrix = new Matrix(dimension, dimension, complex);
  for (const { to, from, value } of elements) {
    if (complex) matrix.data.set(value, 2 * (to + dimension * from));
    else matrix.data[to + dimension * from] = value[0];
  }
  return matrix;
}
