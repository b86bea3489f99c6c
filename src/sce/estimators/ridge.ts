import { euclideanNorm } from "../../math/arrays.js";
import { eigensystem } from "../../math/eigensolver.js";
import { applyReal, solveDamped } from "../../math/least-squares.js";
import { type Estimator, type Penalty, penaltyCandidates, type ReducedProblem } from "./estimator.js";

/** One eigensystem of the Gram matrix costs about as much as the reflections for so many penalties. */
const LEAST_SHARED_PENALTIES = 6;
/** Below this share of the largest eigenvalue, the rounding of the Gram matrix would show in the solution. */
const LEAST_SHARED_RATIO = 1e-10;
const AUTO_DECADES = 9;

/** Ordinary least squares. If the data leave some combinations open, the shortest solution. */
export const ols = (): Estimator => ({ ...ridge(0), name: "ols" });

/** Adds λ Σ J² to the error. */
export function ridge(lambda: Penalty = "auto"): Estimator {
  const candidates = penaltyCandidates(lambda, AUTO_DECADES, ({ triangle }) => euclideanNorm(triangle.data) ** 2);
  return { name: "ridge", ...candidates, solve: solveRidge };
}

function solveRidge(problem: ReducedProblem, penalties: readonly number[]): Float64Array[] {
  const solveOne = (penalty: number): Float64Array =>
    penalty > problem.negligible ** 2
      ? solveDamped(problem.triangle, problem.target, penalty)
      : problem.leastSquares().solution;
  if (penalties.length < LEAST_SHARED_PENALTIES) return penalties.map(solveOne);
  const { values, vectors } = eigensystem(problem.gram());
  const shares = applyReal(vectors, problem.correlations(), true);
  return penalties.map((penalty) => {
    if (!(penalty > LEAST_SHARED_RATIO * values[values.length - 1])) return solveOne(penalty);
    const damped = shares.map((share, i) => share / (values[i] + penalty));
    return applyReal(vectors, damped);
  });
}
