// The calls on jobs that know every task.
import { requireKnownKeys } from "../checks.js";
import { InputError, quote } from "../errors.js";
import type { DataTable } from "../formats/csv.js";
import { formatReport } from "../formats/report.js";
import type { PlotDefinition } from "../plots/definition.js";
import { type Job, type TaskKind, TaskSet } from "./job.js";
import { dataTable } from "./output/columns.js";
import { type JobPlan, type PlanOptions, planOf } from "./plan.js";
import { type JobResult, plotOf, RUN_KEYS, resultReport, solveJob } from "./run.js";
import type { RunOptions } from "./task.js";
import * as registry from "./tasks/index.js";
import { requireValid } from "./validate.js";

export const ALL_TASKS = new TaskSet(registry);

/**
 * Reads a job from TOML or JSON, as a string or as UTF-8 or UTF-16 bytes. It checks keys and types; `runJob` checks
 * what the values mean.
 * @throws {InputError} with the line of a syntax error, or the key that is unknown, missing or of the wrong type.
 * @throws {CapacityError} past a limit of docs/limits.md.
 */
export function parseJob(content: string | Uint8Array): Job {
  return ALL_TASKS.parse(content);
}

/**
 * Checks and runs a job, whether `parseJob` read it or a program made it. It costs what its task costs.
 * @throws {InputError | SymmetryError | CapacityError} if the job is refused; the message names the key.
 * @throws {ConvergenceError} if an iteration gives up.
 * @example runJob({ model: { name: "xxz", length: 4 }, task: { kind: "lowest" } }).energies; // [-2]
 */
export function runJob<Kind extends TaskKind>(job: Job<Kind>, options: RunOptions = {}): JobResult<Kind> {
  requireKnownKeys("runJob", options, RUN_KEYS);
  return solveJob(ALL_TASKS.prepare(job, options), options);
}

/**
 * Checks a job, and tells its size, with nothing solved. A solver's need of more memory than there is, is reported and
 * not refused.
 * @throws {InputError | SymmetryError | CapacityError} as `runJob` does, for all that shows before the solve.
 * @example planJob({ model: { name: "xxz", length: 30 }, task: { kind: "lowest" } }).dimension; // 155117520
 */
export function planJob(job: Job, options: PlanOptions = {}): JobPlan {
  requireKnownKeys("planJob", options, ["readFile", "readSpinModel"]);
  return planOf(ALL_TASKS.prepare(job, options));
}

/** Like `planJob`, but a job that does not fit is refused, in the words of its run. */
export const checkJob = (job: Job, options: PlanOptions = {}): JobPlan =>
  planOf(ALL_TASKS.prepare(job, options), { mustFit: true });

/** Why a result is not to be trusted, such as a loop that did not converge; or nothing. */
export const shortfallOf = (result: JobResult): string | undefined => ALL_TASKS.get(result.task).shortfall?.(result);

/** A job's result as the table that the command line prints. The layout is for people, and may change. */
export function formatResult(result: JobResult): string {
  return formatReport(resultReport(ALL_TASKS.get(result.task), result));
}

function requireResultOf(result: JobResult, job: Job): void {
  requireValid(ALL_TASKS.jobKeys, job);
  if (result?.task === job.task.kind) return;
  throw new InputError(`The job's task is ${job.task.kind}, but the result's is ${quote(result?.task)}.`);
}

/** The numbers of a job's result at full precision, as `--out` writes them to CSV. */
export function resultTable(result: JobResult, job: Job): DataTable {
  requireResultOf(result, job);
  return dataTable(ALL_TASKS.get(result.task).table(result));
}

/** @throws {InputError} if the task has no plot, naming those that have one. */
export function requirePlot(kind: TaskKind): void {
  if (ALL_TASKS.get(kind).plot) return;
  throw new InputError(`The task ${kind} has nothing to plot. These have: ${ALL_TASKS.having("plot")}.`);
}

/**
 * The picture of a job's result that `--plot` draws, as plain data.
 * @throws {InputError} if the task's result is no curve or spectrum.
 */
export function resultPlot(result: JobResult, job: Job): PlotDefinition {
  requireResultOf(result, job);
  requirePlot(result.task);
  return plotOf(ALL_TASKS.get(result.task), result, job) as PlotDefinition;
}
