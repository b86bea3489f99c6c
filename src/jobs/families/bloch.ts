// How every task on bands gets its model.

import type * as z from "zod/mini";
import { type BlochModel, blochModel } from "../../bands/bloch-model.js";
import type { ZonePlan } from "../../bands/solve.js";
import { ConvergenceError } from "../../errors.js";
import { meanFieldPlan } from "../../meanfield/mean-field.js";
import { rows } from "../keys.js";
import type { System } from "../system.js";
import type { RunOptions, TaskCost } from "../task.js";
import { underKey } from "../validate.js";
import { jobMeanField, meanFieldKeys } from "./mean-field.js";

/** Gaps below this share of their unit are what a start left behind, and must not double the bands. */
const LEAST_GAP = 1e-7;

/** Optional keys that all these tasks share. Spread them into the task's table. */
export const blochKeys = {
  meanField: [meanFieldKeys, "Solved first; the task then takes its quasiparticles", meanFieldKeys.help],
} as const;
export const momentaKey = [rows, "Rows, in units of the reciprocal vectors"] as const;

export interface BlochKeys {
  readonly meanField?: z.infer<typeof meanFieldKeys>;
}

/**
 * The Hamiltonian itself or, with a `meanField` table, its frozen solution.
 * @throws {InputError} if it is not quadratic and there is no such table.
 * @throws {ConvergenceError} if the mean field does not converge.
 */
export function jobBlochModel(system: System, { meanField: keys }: BlochKeys, options: RunOptions): BlochModel {
  const hamiltonian = system.requireHamiltonian();
  if (!keys) return underKey("terms", () => blochModel(hamiltonian));
  const solution = underKey("task.meanField", () => jobMeanField(system, keys, options));
  const { converged, residuals, solver, fields, chemicalPotential, model } = solution;
  if (!converged) {
    throw new ConvergenceError(
      `The mean field did not converge, so it has no bands: the residual is ${residuals[residuals.length - 1].toPrecision(2)} ` +
        `after ${residuals.length} iterations. Raise maxIterations or temperature in task.meanField.`,
      solution,
    );
  }
  const normal = solver.decoupling.normalPart(fields);
  const pairs = solver.fieldScales.size(fields.minus(normal)) > LEAST_GAP + solver.noise;
  return pairs ? model : solver.decoupling.freeze(normal, chemicalPotential);
}

/** The plan of a task on `jobBlochModel`. With a `meanField` table, the largest model that can come out stands in. */
export function blochPlan(system: System, keys: BlochKeys, planOn: (model: BlochModel) => ZonePlan): ZonePlan {
  const { meanField } = keys;
  if (!meanField) return planOn(jobBlochModel(system, keys, {}));
  const hamiltonian = system.requireHamiltonian();
  const { model, demands } = underKey("task.meanField", () => meanFieldPlan(hamiltonian, meanField));
  const own = planOn(model);
  return { ...own, demands: [...demands, ...own.demands] };
}

/** A mean field that is solved first costs far more than its bands. */
export const blochCost =
  (passes: number) =>
  ({ meanField }: BlochKeys): TaskCost => ({ passes: meanField ? 2000 : passes });
