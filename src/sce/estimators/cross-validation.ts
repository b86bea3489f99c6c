import { InputError } from "../../errors.js";
import { Random } from "../../math/random.js";
import type { ProgressListener } from "../../progress.js";
import { mean, residuals } from "../metrics.js";
import { type Accumulated, reducedProblem, type TrainingSet } from "../training.js";
import type { Estimator, ReducedProblem } from "./estimator.js";

/** Errors of each configuration as predicted by a fit that did not see it. */
export interface ValidationScore {
  readonly lambda: number;
  readonly rmseEnergy: number;
  readonly rmseTorque: number;
  /** (1 − w) · rmseEnergy² + w · rmseTorque², by which the penalty is chosen. */
  readonly loss: number;
}

/** The score of the chosen penalty, and how it was found. */
export interface CrossValidation extends ValidationScore {
  /** The indices of the configurations in each fold. */
  readonly folds: readonly (readonly number[])[];
  /** A score for each penalty that was tried. */
  readonly path: readonly ValidationScore[];
}

/** Folds whose sizes differ by one at most. */
export function drawFolds(count: number, folds: number, seed: number): number[][] {
  const random = new Random(seed);
  const keys = Array.from({ length: count }, () => random.uniform());
  const shuffled = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
  const result = Array.from({ length: folds }, (): number[] => []);
  for (const [place, index] of shuffled.entries()) result[place % folds].push(index);
  return result.map((fold) => fold.sort((a, b) => a - b));
}

/** The estimator may be the user's own, so its answer is checked. */
export function checkedSolutions(
  estimator: Estimator,
  problem: ReducedProblem,
  penalties: readonly number[],
): Float64Array[] {
  const solutions = estimator.solve(problem, penalties);
  const size = problem.target.length;
  const isSound = (x: Float64Array): boolean => x?.length === size && x.every(Number.isFinite);
  if (solutions?.length === penalties.length && solutions.every(isSound)) return solutions;
  throw new InputError(`The estimator ${estimator.name} must give ${size} finite coefficients for each penalty.`);
}

/** Halving the folds shares the factor of all that lies outside a half, so k folds cost log₂ k passes over the data. */
export function crossValidate(
  data: TrainingSet,
  estimator: Estimator,
  penalties: readonly number[],
  folds: readonly (readonly number[])[],
  onProgress?: ProgressListener,
): CrossValidation {
  const { columns, configurations, weight } = data;
  const sums = penalties.map(() => ({ energy: 0, torque: 0 }));
  const report = (done: number): void => onProgress?.({ stage: "cross-validation", fraction: done / folds.length });
  const score = (fold: readonly number[], others: Accumulated): void => {
    const heldOut = new Set(fold);
    for (const [i, jphi] of checkedSolutions(estimator, reducedProblem(others), penalties).entries()) {
      const { energy, torqueSquares } = residuals(columns, jphi, configurations, data.referenceEnergy);
      const offset = mean(energy.filter((_, index) => !heldOut.has(index)));
      for (const index of fold) {
        sums[i].energy += (energy[index] - offset) ** 2 / configurations.length;
        sums[i].torque += torqueSquares[index] / configurations.length;
      }
    }
  };
  const visit = (begin: number, end: number, outside?: Accumulated): void => {
    if (outside && end - begin === 1) {
      score(folds[begin], outside);
      report(end);
      return;
    }
    const middle = (begin + end) >> 1;
    visit(
      begin,
      middle,
      data.accumulate(folds.slice(middle, end).flat(), outside, () => report(begin)),
    );
    visit(
      middle,
      end,
      data.accumulate(folds.slice(begin, middle).flat(), outside, () => report(middle)),
    );
  };
  visit(0, folds.length);
  const path = sums.map(({ energy, torque }, i) => ({
    lambda: penalties[i],
    rmseEnergy: Math.sqrt(energy),
    rmseTorque: Math.sqrt(torque),
    loss: (1 - weight) * energy + weight * torque,
  }));
  return { ...path.reduce((best, next) => (next.loss < best.loss ? next : best)), folds, path };
}
