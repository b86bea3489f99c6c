import { SparseFits } from "../../../bindings/sce/sparse-fits.js";
import { withWorkspace } from "../../../bindings/workspace.js";
import { requireFinite, requireInteger, requireKnownKeys } from "../../checks.js";
import { ConvergenceError, InputError } from "../../errors.js";
import { largestMagnitude } from "../../math/arrays.js";
import { type Estimator, type Penalty, penaltyCandidates, type ReducedProblem } from "./estimator.js";
import { ridge } from "./ridge.js";

export interface LassoOptions {
  /** The largest violation of the optimality conditions, as a share of the largest slope at J = 0. Default: 1e-11. */
  readonly tolerance?: number;
  /** Sweeps over the coefficients, each followed by an exact solve, for each penalty. Default: 100,000. */
  readonly maxSweeps?: number;
}

export interface ElasticNetOptions extends LassoOptions {
  /** The share α of the absolute values in the penalty, from 0 to 1. Default: 0.5. */
  readonly l1Ratio?: number;
}

const AUTO_DECADES = 6;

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
  const solveEach: Estimator["solveEach"] = (problems, penalties) =>
    solvePaths(problems, penalties, { l1Ratio, tolerance, maxSweeps });
  return {
    name: "elasticNet",
    ...penaltyCandidates(lambda, AUTO_DECADES, leastThatClearsAll),
    solve: (problem, penalties) => solveEach([problem], penalties)[0],
    solveEach,
  };
}

/** Each solution starts from the one before. Only the optimality conditions end the iteration. */
function solvePaths(
  problems: readonly ReducedProblem[],
  penalties: readonly number[],
  { l1Ratio, maxSweeps, tolerance }: Required<ElasticNetOptions>,
): Float64Array[][] {
  const allowed = problems.map((problem) => tolerance * largestMagnitude(problem.correlations()));
  const byPenalty = withWorkspace((workspace) => {
    const fits = new SparseFits(workspace, problems, allowed);
    return penalties.map((penalty) => {
      if (penalty === 0) return problems.map((problem) => problem.leastSquares().solution);
      return fits.solve((penalty * l1Ratio) / 2, penalty * (1 - l1Ratio), maxSweeps).map(({ x, violation }, i) => {
        if (violation <= allowed[i]) return x;
        throw new ConvergenceError(
          `The fit with the penalty ${penalty} did not converge in ${maxSweeps} sweeps: a slope of ` +
            `${violation.toPrecision(2)} remains, and ${allowed[i].toPrecision(2)} is allowed. Raise maxSweeps or the penalty.`,
          x,
        );
      });
    });
  });
  return problems.map((_, i) => byPenalty.map((solutions) => solutions[i]));
}
