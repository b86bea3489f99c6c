// Tesseral harmonics Z_lm: real, orthonormal on the sphere, without a factor (−1)^m, in the order m = −l … l.
import { requireInteger } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { Matrix } from "../math/arrays.js";
import { type Complex, conjugate } from "../math/complex.js";

export const LARGEST_L = 100;

function unitVector(l: number, direction: ArrayLike<number>): number[] {
  requireInteger("l", l, 0, LARGEST_L);
  const length = direction?.length === 3 ? Math.hypot(direction[0], direction[1], direction[2]) : Number.NaN;
  if (!(length > 0 && length < Infinity)) {
    throw new InputError(`A direction must be three finite numbers that are not all zero, not ${quote(direction)}.`);
  }
  return [direction[0] / length, direction[1] / length, direction[2] / length];
}

/** The normalized n-th derivatives of the Legendre polynomial P_l, for n = 0 … l + 1. */
function legendreDerivatives(l: number, z: number): Float64Array {
  const values = new Float64Array(l + 2);
  let diagonal = Math.sqrt(1 / (4 * Math.PI));
  for (let n = 0; n <= l; n++) {
    let previous = 0;
    let current = diagonal;
    for (let k = n + 1; k <= l; k++) {
      const back = Math.sqrt(((k - 1) ** 2 - n * n) / (4 * (k - 1) ** 2 - 1));
      [previous, current] = [current, Math.sqrt((4 * k * k - 1) / (k * k - n * n)) * (z * current - back * previous)];
    }
    values[n] = current;
    diagonal *= Math.sqrt((2 * n + 3) / (2 * n + 2));
  }
  return values;
}

/** The 2l + 1 values Z_lm in a direction, which need not have unit length. l is at most 100. */
export function tesseral(l: number, direction: ArrayLike<number>): Float64Array {
  const [x, y, z] = unitVector(l, direction);
  const p = legendreDerivatives(l, z);
  const values = new Float64Array(2 * l + 1);
  values[l] = p[0];
  for (let n = 1, re = Math.SQRT2, im = 0; n <= l; n++) {
    [re, im] = [re * x - im * y, re * y + im * x];
    values[l + n] = p[n] * re;
    values[l - n] = p[n] * im;
  }
  return values;
}

/** The gradients of the Z_lm on the unit sphere, tangent to it. Entry 3(m + l) + axis belongs to m and x, y or z. */
export function tesseralGradient(l: number, direction: ArrayLike<number>): Float64Array {
  const [x, y, z] = unitVector(l, direction);
  const p = legendreDerivatives(l, z);
  const gradients = new Float64Array(3 * (2 * l + 1));
  const store = (m: number, dx: number, dy: number, dz: number): void => {
    const radial = x * dx + y * dy + z * dz;
    gradients.set([dx - radial * x, dy - radial * y, dz - radial * z], 3 * (m + l));
  };
  const slope = (n: number): number => Math.sqrt((l - n) * (l + n + 1)) * p[n + 1];
  store(0, 0, 0, slope(0));
  for (let n = 1, re = Math.SQRT2, im = 0; n <= l; n++) {
    const [nextRe, nextIm] = [re * x - im * y, re * y + im * x];
    store(n, n * p[n] * re, -n * p[n] * im, slope(n) * nextRe);
    store(-n, n * p[n] * im, n * p[n] * re, slope(n) * nextIm);
    [re, im] = [nextRe, nextIm];
  }
  return gradients;
}

/** The terms (k, U[m, k]) of Z_lm = Σ_k U[m, k] Y_lk, which are the same for every l. */
export function sphericalTerms(m: number): [k: number, weight: Complex][] {
  if (m === 0) return [[0, [1, 0]]];
  const n = Math.abs(m);
  const signed = n % 2 === 0 ? Math.SQRT1_2 : -Math.SQRT1_2;
  return [
    [n, m > 0 ? [signed, 0] : [0, -signed]],
    [-n, m > 0 ? [Math.SQRT1_2, 0] : [0, Math.SQRT1_2]],
  ];
}

function changeOfBasis(l: number, inverse: boolean): Matrix {
  requireInteger("l", l, 0, LARGEST_L);
  const size = 2 * l + 1;
  const matrix = new Matrix(size, size, true);
  for (let m = -l; m <= l; m++) {
    for (const [k, weight] of sphericalTerms(m)) {
      if (inverse) matrix.data.set(conjugate(weight), 2 * (k + l + size * (m + l)));
      else matrix.data.set(weight, 2 * (m + l + size * (k + l)));
    }
  }
  return matrix;
}

/** The unitary U with Z_l = U Y_l, where the Y_lk are the spherical harmonics with the Condon–Shortley phase. */
export const sphericalToTesseral = (l: number): Matrix => changeOfBasis(l, false);

/** The unitary U† with Y_l = U† Z_l. */
export const tesseralToSpherical = (l: number): Matrix => changeOfBasis(l, true);
