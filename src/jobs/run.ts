import { columnFormat, type Report } from "../formats/report.js";
import { largestMagnitude } from "../math/arrays.js";
import type { PlotDefinition } from "../plots/definition.js";
import type { Warned } from "../warnings.js";
import type { Job, PreparedJob, TaskKind, Tasks } from "./job.js";
import { requireFiniteResult } from "./limits.js";
import { Measurements } from "./measure.js";
import type { ModelDraws } from "./models.js";
import { describeJob } from "./output/describe.js";
import { type SpinModelSummary, spinModelReport } from "./spin-model.js";
import type { System } from "./system.js";
import type { RunOptions, Task } from "./task.js";
import { underKey, underTask } from "./validate.js";

/** The version rises only if a key is removed or changes its meaning. */
export const RESULT_FORMAT = { name: "eigenlattice-result", version: 1 } as const;

export const RUN_KEYS = ["onProgress", "readFile", "readSpinModel", "checkpoint"] as const;

/** Plain data, the same as `eigenlattice run --json` prints. `task` tells which further keys it has. */
export type JobResult<Kind extends TaskKind = TaskKind> = {
  [K in Kind]: {
    readonly formatVersion: typeof RESULT_FORMAT.version;
    readonly task: K;
    readonly model?: ModelDraws;
    readonly spinModel?: SpinModelSummary;
  } & ReturnType<Tasks[K]["run"]> &
    Omit<Warned, keyof ReturnType<Tasks[K]["run"]>>;
}[Kind];

export function solveJob<Kind extends TaskKind>(
  { job, task, system, log }: PreparedJob<Kind>,
  options: RunOptions,
  measurements = log.during(() => new Measurements(system, job.measure)),
): JobResult<Kind> {
  return log.finish(() => {
    measurements.requireRoom(task.measures?.(job.task));
    const checkpoint = options.checkpoint?.part("job", () => null, job);
    const found = underTask(job, () => task.run(system, job.task, { ...options, checkpoint }, measurements));
    underKey("task", () => requireFiniteResult(found));
    checkpoint?.finish();
    return jobResult(job, system, found);
  });
}

/** What the task found, with the keys that every result has. */
export function jobResult<Kind extends TaskKind>(job: Job<Kind>, system: System, found: object): JobResult<Kind> {
  return {
    formatVersion: RESULT_FORMAT.version,
    task: job.task.kind,
    ...found,
    ...(system.draws && { model: system.draws }),
    ...(system.spinModel && { spinModel: system.spinModel }),
  } as JobResult<Kind>;
}

/** Nothing if the task has no plot. */
export const plotOf = ({ plot }: Task, result: JobResult, job: Job): PlotDefinition | undefined =>
  plot ? { ...plot(result, job.task), subtitle: describeJob(job) } : undefined;

export function resultReport(task: Task, result: JobResult): Report {
  const { facts, tables } = task.report(result);
  const model = result.spinModel ? spinModelReport(result.spinModel) : result.model && modelReport(result.model);
  return { facts: [...(model?.facts ?? []), ...facts], tables: [...tables, ...(model?.tables ?? [])] };
}

function modelReport({ name, seed, fields, partners, exponents }: ModelDraws): Report {
  if (partners && exponents) {
    const rows = fields.map((h, ray) => [`${ray}`, h.toFixed(6), `${partners[ray]}`, exponents[ray].toFixed(6)]);
    return {
      facts: [["model", `${name}, seed ${seed}`]],
      tables: [{ columns: ["ray", "field", "partner", "exponent"], rows }],
    };
  }
  if (fields.every((field) => field === fields[0])) return { facts: [["model", name]], tables: [] };
  const format = columnFormat(largestMagnitude(fields));
  return {
    facts: [["model", `${name}, seed ${seed}`]],
    tables: [{ columns: ["site", "field"], rows: fields.map((field, site) => [`${site}`, format(field)]) }],
  };
}
