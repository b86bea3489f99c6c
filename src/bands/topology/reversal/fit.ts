// Finds the unitary, antisymmetric W that best takes each S(k)* to S(−k), where S = 2P − 1.
//
// The misfit is ⟨W, L W⟩ with L W = W − mean S(−k) W S(k)*, and L ≥ 0 on antisymmetric matrices. Its lowest eigenvector
// will not do: with any further symmetry the lowest level is degenerate, and holds singular matrices. So each round
// applies (L + damping)⁻¹, which keeps that whole level, and then goes to the nearest unitary matrix.
import { Matrix, scaledColumns } from "../../../math/arrays.js";
import { eigensystem } from "../../../math/eigensolver.js";
import { multiply } from "../../../math/multiply.js";
import { DEFAULT_SEED, Random } from "../../../math/random.js";

const MAX_ROUNDS = 16;
const MAX_GRADIENT_STEPS = 200;
/** Of the misfit. A round from here leaves nothing but rounding. */
const SOLVED = 1e-13;
const LEAST_DAMPING = 1e-9;

export interface FitOptions {
  /** Default: noise. */
  readonly guess?: Matrix | undefined;
  /** Which entries of W may differ from zero. It is symmetric. Default: all. */
  readonly allows?: (i: number, j: number) => boolean;
  /** Gets the share of the rounds that have passed. */
  readonly onRound: (share: number) => void;
}

/** Onto the matrices among which W is sought. */
type Projection = (matrix: Matrix) => Matrix;
type Pairs = readonly (readonly [Matrix, Matrix])[];

const square = (size: number, data: Float64Array): Matrix => new Matrix(size, size, true, data);

function inner(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function antisymmetric({ rows: size, data }: Matrix, allows: FitOptions["allows"]): Matrix {
  const part = new Matrix(size, size, true);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) {
      if (allows && !allows(i, j)) continue;
      const [at, mirror] = [2 * (i + size * j), 2 * (j + size * i)];
      part.data[at] = (data[at] - data[mirror]) / 2;
      part.data[at + 1] = (data[at + 1] - data[mirror + 1]) / 2;
    }
  }
  return part;
}

/** X (X†X)^(−½), twice over, since the first time rounding spoils the directions in which X nearly vanishes. */
function nearestUnitary(matrix: Matrix, project: Projection): Matrix {
  let x = matrix;
  for (let pass = 0; pass < 2; pass++) {
    x = project(x);
    const { values, vectors } = eigensystem(multiply(x, x, { adjointA: true }));
    const least = Number.EPSILON * values[values.length - 1] || 1;
    const factors = values.map((value) => 1 / Math.sqrt(Math.max(value, least)));
    x = multiply(multiply(x, scaledColumns(vectors, 0, factors)), vectors, { adjointB: true });
  }
  return x;
}

function misfitMap(pairs: Pairs, project: Projection): (w: Float64Array) => Float64Array {
  const size = pairs[0][0].rows;
  return (w) => {
    const rest = Float64Array.from(w);
    for (const [at, opposite] of pairs) {
      const { data } = multiply(multiply(opposite, square(size, w)), at);
      for (let i = 0; i < data.length; i++) rest[i] -= data[i] / pairs.length;
    }
    return project(square(size, rest)).data;
  };
}

/** W − (L + damping)⁻¹ L W, by conjugate gradients, given `image` = L W. */
function filtered(
  map: (w: Float64Array) => Float64Array,
  w: Float64Array,
  image: Float64Array,
  damping: number,
): Float64Array {
  const [x, residual, direction] = [w, image, image].map((data) => Float64Array.from(data));
  let squares = inner(residual, residual);
  // What is left of the residual is magnified by up to 1/damping.
  const enough = Math.max(squares * Math.min(1e-4, damping), 1e-30 * w.length);
  for (let step = 0; step < MAX_GRADIENT_STEPS && squares > enough; step++) {
    const pushed = map(direction).map((part, i) => part + damping * direction[i]);
    const length = squares / inner(direction, pushed);
    for (let i = 0; i < x.length; i++) {
      x[i] -= length * direction[i];
      residual[i] -= length * pushed[i];
    }
    const before = squares;
    squares = inner(residual, residual);
    for (let i = 0; i < x.length; i++) direction[i] = residual[i] + (squares / before) * direction[i];
  }
  return x;
}

/** `pairs` holds S(k)* and S(−k) for each sample. Whether the result serves is for the caller to measure. */
export function fitReversal(pairs: Pairs, { guess, allows, onRound }: FitOptions): Matrix {
  const size = pairs[0][0].rows;
  const random = new Random(DEFAULT_SEED);
  const project: Projection = (matrix) => antisymmetric(matrix, allows);
  const map = misfitMap(pairs, project);
  let w =
    guess ??
    nearestUnitary(
      square(
        size,
        new Float64Array(2 * size * size).map(() => random.normal()),
      ),
      project,
    );
  for (let round = 0, before = Infinity; round < MAX_ROUNDS; round++) {
    onRound(round / MAX_ROUNDS);
    const image = map(w.data);
    const misfit = inner(w.data, image) / size;
    if (misfit > 0.95 * before) break;
    w = nearestUnitary(square(size, filtered(map, w.data, image, Math.max(misfit / 100, LEAST_DAMPING))), project);
    if (misfit < SOLVED) break;
    before = misfit;
  }
  return w;
}
