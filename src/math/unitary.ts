// The eigenvectors of a unitary U = e^{iΘ}, from the Hermitian eigensolver. cos Θ shares them, but cannot tell θ from −θ;
// so each cluster of its values is diagonalized again with cos(Θ − ψ), for a ψ that separates what the cluster holds.
import { Matrix } from "./arrays.js";
import { eigensystem } from "./eigensolver.js";
import { multiply } from "./multiply.js";

/** The most that a cluster spans in cos θ. The wider its gaps to the next, the less rounding mixes the two. */
const CLUSTER_WIDTH = 0.1;

export interface UnitaryEigensystem {
  /** θ from −π to π, in no order. */
  readonly angles: Float64Array;
  /** Orthonormal columns. */
  readonly vectors: Matrix;
  /** ‖Uv − e^{iθ}v‖ for each. */
  readonly residuals: Float64Array;
}

/** For a complex unitary matrix. It costs one Hermitian eigensystem and one matrix product. */
export function unitaryEigensystem(unitary: Matrix): UnitaryEigensystem {
  const size = unitary.rows;
  const { values, vectors } = eigensystem(cosineOf(unitary, 0));
  const images = multiply(unitary, vectors);
  for (let first = 0, end = 1; first < size; first = end++) {
    while (end < size && values[end] - values[end - 1] < CLUSTER_WIDTH / size) end++;
    if (end - first === 1) continue;
    const parts = [vectors, images].map(
      ({ data }) => new Matrix(size, end - first, true, data.subarray(2 * size * first, 2 * size * end)),
    );
    // The sine separates θ from −θ, but is flat near ±π/2.
    const turn = Math.abs(values[first] + values[end - 1]) / 2 < Math.sin(Math.PI / 8) ? Math.PI / 4 : Math.PI / 2;
    const rotation = eigensystem(cosineOf(multiply(parts[0], parts[1], { adjointA: true }), turn)).vectors;
    for (const part of parts) part.data.set(multiply(part, rotation).data);
  }
  const [angles, residuals] = [new Float64Array(size), new Float64Array(size)];
  for (let j = 0; j < size; j++) [angles[j], residuals[j]] = angleOf(vectors.column(j).data, images.column(j).data);
  return { angles, vectors, residuals };
}

/** (e^{−iψ}U + e^{iψ}U†)/2. */
function cosineOf({ rows: size, data }: Matrix, turn: number): Matrix {
  const [cos, sin] = [Math.cos(turn) / 2, Math.sin(turn) / 2];
  const result = new Matrix(size, size, true);
  for (let column = 0; column < size; column++) {
    for (let row = 0; row < size; row++) {
      const at = 2 * (row + size * column);
      const mirror = 2 * (column + size * row);
      result.data[at] = cos * (data[at] + data[mirror]) + sin * (data[at + 1] + data[mirror + 1]);
      result.data[at + 1] = cos * (data[at + 1] - data[mirror + 1]) - sin * (data[at] - data[mirror]);
    }
  }
  return result;
}

function angleOf(vector: Float64Array, image: Float64Array): [angle: number, residual: number] {
  let [re, im, squares] = [0, 0, 0];
  for (let i = 0; i < vector.length; i += 2) {
    re += vector[i] * image[i] + vector[i + 1] * image[i + 1];
    im += vector[i] * image[i + 1] - vector[i + 1] * image[i];
  }
  const angle = Math.atan2(im, re);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let i = 0; i < vector.length; i += 2) {
    squares += (image[i] - cos * vector[i] + sin * vector[i + 1]) ** 2;
    squares += (image[i + 1] - cos * vector[i + 1] - sin * vector[i]) ** 2;
  }
  return [angle, Math.sqrt(squares)];
}
