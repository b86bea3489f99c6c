// Coordinate descent finds which coefficients vanish, and Newton steps on the others finish what it would take
// thousands of sweeps to do when columns are nearly parallel. Only the optimality conditions end the iteration.
import { withWorkspace } from "../../../bindings/workspace.js";
import { requireFinite, requireInteger, requireKnownKeys } from "../../checks.js";
import { ConvergenceError, InputError } from "../../errors.js";
import { largestMagnitude, Matrix } from "../../math/arrays.js";
import { applyReal, solveFactored, triangularFactor } from "../../math/least-squares.js";
import { type Estimator, type Penalty, penaltyCandidates, type ReducedProblem } from "./estimator.js";
import { ridge } from "./ridge.js";

export interface LassoOptions {
  /** The largest violation of the optimality conditions, as a share of the largest slope at J = 0. Default: 1e-11. */
  readonly tolerance?: number;
  /** Sweeps over all coefficients, for each penalty. Default: 100,000. */
  readonly maxSweeps?: number;
}

export interface ElasticNetOptions extends LassoOptions {
  /** The share α of the absolute values in the penalty, from 0 to 1. Default: 0.5. */
  readonly l1Ratio?: number;
}

/** The objective, halved: ½ ‖R J − c‖² + threshold · ‖J‖₁ + ½ shift · ‖J‖². */
interface Weights {
  readonly threshold: number;
  readonly shift: number;
}

const AUTO_DECADES = 6;
const LEAST_SWEEPS_PER_ROUND = 20;

/**
 * Adds λ Σ |J| to the error, which sets some coefficients to exactly 0.
 * Its fit throws a `ConvergenceError` if the optimality conditions are not met within `maxSweeps`.
 */
export function lasso(lambda: Penalty = "auto", options: LassoOptions = {}): Estimator {
  requireKnownKeys("The options of lasso", options, ["tolerance", "maxSweeps"]);
  return { ...elasticNet(lambda, { ...options, l1Ratio: 1 }), name: "lasso" };
}

/** Adds λ (α Σ |J| + (1 − α) Σ J²) to the error: `ridge` at α = 0, and `lasso` at α = 1. */
export function elasticNet(lambda: Penalty = "auto", options: ElasticNetOptions = {}): Estimator {
  requireKnownKeys("The options of elasticNet", options, ["l1Ratio", "tolerance", "maxSweeps"]);
  const { l1Ratio = 0.5, tolerance = 1e-11, maxSweeps = 100_000 } = options;
  requireFinite("l1Ratio", l1Ratio, 0);
  if (l1Ratio > 1) throw new InputError(`l1Ratio must be from 0 to 1, not ${l1Ratio}.`);
  requireFinite("tolerance", tolerance, 0);
  requireInteger("maxSweeps", maxSweeps, 1);
  if (l1Ratio === 0) return { ...ridge(lambda), name: "elasticNet" };
  const leastThatClearsAll = (problem: ReducedProblem): number =>
    (2 * largestMagnitude(problem.correlations())) / l1Ratio;
  return {
    name: "elasticNet",
    penalties: penaltyCandidates(lambda, AUTO_DECADES, leastThatClearsAll),
    solve: (problem, penalties) => solvePath(problem, penalties, { l1Ratio, tolerance, maxSweeps }),
  };
}

/** Each solution starts from the one before. */
function solvePath(
  problem: ReducedProblem,
  penalties: readonly number[],
  settings: Required<ElasticNetOptions>,
): Float64Array[] {
  const { l1Ratio, maxSweeps } = settings;
  const size = problem.target.length;
  const tolerance = settings.tolerance * largestMagnitude(problem.correlations());
  return withWorkspace((workspace) => {
    const gram = workspace.store(problem.gram().data);
    const descend = (start: Float64Array, { threshold, shift }: Weights, sweeps: number): Float64Array => {
      const [x, pull] = [start, pullAt(problem, start)].map((vector) => workspace.store(vector));
      workspace.run("descendCoordinates", {
        gram,
        size,
        x,
        pull,
        threshold,
        ridge: shift,
        sweeps,
        tolerance: tolerance / 8,
      });
      const end = x.view(Float64Array).slice();
      workspace.release(x, pull);
      return end;
    };
    let x: Float64Array = new Float64Array(size);
    return penalties.map((penalty) => {
      if (penalty === 0) return problem.leastSquares().solution;
      const weights = { threshold: (penalty * l1Ratio) / 2, shift: penalty * (1 - l1Ratio) };
      for (let done = 0; ; ) {
        // A Newton step costs about as much as a sweep for each coefficient in it.
        const sweeps = Math.min(maxSweeps - done, LEAST_SWEEPS_PER_ROUND + x.filter(Boolean).length);
        x = descend(x, weights, sweeps);
        done += sweeps;
        const violation = largestMagnitude(violations(problem, x, weights));
        if (violation <= tolerance) return x;
        if (done >= maxSweeps) {
          throw new ConvergenceError(
            `The fit with the penalty ${penalty} did not converge in ${maxSweeps} sweeps: a slope of ` +
              `${violation.toPrecision(2)} remains, and ${tolerance.toPrecision(2)} is allowed. Raise maxSweeps or the penalty.`,
            x,
          );
        }
        x = newtonSteps(problem, x, weights);
      }
    });
  });
}

/** Rᵀ (c − R x) */
function pullAt({ triangle, target }: ReducedProblem, x: Float64Array): Float64Array {
  const residual = applyReal(triangle, x).map((value, i) => target[i] - value);
  return applyReal(triangle, residual, true);
}

/** The steepest way down along each coordinate, which is 0 for all of them at the minimum. */
function violations(problem: ReducedProblem, x: Float64Array, { threshold, shift }: Weights): Float64Array {
  return pullAt(problem, x).map((pull, j) =>
    x[j] === 0 ? Math.max(0, Math.abs(pull) - threshold) : pull - shift * x[j] - threshold * Math.sign(x[j]),
  );
}

/** Goes to the minimum for the present signs. A coefficient that reaches 0 on the way stays there. */
function newtonSteps(problem: ReducedProblem, start: Float64Array, weights: Weights): Float64Array {
  const x = start.slice();
  let support = [...x.keys()].filter((j) => x[j] !== 0);
  // The least shift keeps the step finite where the columns are dependent.
  const shift = weights.shift + (100 * problem.negligible) ** 2;
  let factor = triangularFactor(pickColumns(problem.triangle, support), shift);
  while (support.length > 0) {
    const slopes = violations(problem, x, weights);
    const step = solveFactored(
      factor,
      Float64Array.from(support, (j) => slopes[j]),
    );
    const reach = support.map((j, i) => (step[i] * x[j] < 0 ? -x[j] / step[i] : Infinity));
    const length = Math.min(1, ...reach);
    for (const [i, j] of support.entries()) x[j] += length * step[i];
    if (!(length < 1)) break;
    const dropped = reach.indexOf(length);
    x[support[dropped]] = 0;
    support = support.toSpliced(dropped, 1);
    factor = withoutColumn(factor, dropped);
  }
  return x;
}

function pickColumns(matrix: Matrix, columns: readonly number[]): Matrix {
  const picked = new Matrix(matrix.rows, columns.length, false);
  for (const [i, j] of columns.entries()) picked.data.set(matrix.column(j).data, i * matrix.rows);
  return picked;
}

/** The triangular factor after one column is removed, by Givens rotations in O(n²). */
function withoutColumn(triangle: Matrix, removed: number): Matrix {
  const size = triangle.rows - 1;
  const result = new Matrix(size, size, false);
  const [cosines, sines] = [new Float64Array(size), new Float64Array(size)];
  for (let j = 0; j < size; j++) {
    const column = triangle.column(j < removed ? j : j + 1).data.slice(0, j + 2);
    for (let i = removed; i <= j; i++) {
      const upper = column[i];
      const lower = column[i + 1];
      if (i === j) {
        const length = Math.hypot(upper, lower);
        cosines[i] = upper / length;
        sines[i] = lower / length;
      }
      column[i] = cosines[i] * upper + sines[i] * lower;
      column[i + 1] = cosines[i] * lower - sines[i] * upper;
    }
    result.data.set(column.subarray(0, j + 1), j * size);
  }
  return result;
}
