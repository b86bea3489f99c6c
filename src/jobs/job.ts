// The form of a job, and its checks. The registry is only a type here, so that a page can load one task alone.

import * as z from "zod/mini";
import { InputError } from "../errors.js";
import { parseDocument } from "../formats/document.js";
import { requireCheckpoint } from "../solvers/checkpoint.js";
import { WarningLog } from "../warnings.js";
import type { KeysOf } from "./keys.js";
import { requireBounded } from "./limits.js";
import { measureKeys } from "./measure.js";
import { SweepGrid, sweepKeys } from "./sweep.js";
import { buildSystem, type System, systemKeys } from "./system.js";
import type { RunOptions, Task } from "./task.js";
import type * as registry from "./tasks/index.js";
import { described, isTable, parsed, requireValid, underKey } from "./validate.js";

export type Tasks = typeof registry;
export type TaskKind = keyof Tasks;
type TaskKeys = Tasks[TaskKind]["keys"];

const jobKeysWith = (task: z.ZodMiniDiscriminatedUnion<[TaskKeys, ...TaskKeys[]]>) =>
  z.strictObject({
    ...systemKeys.shape,
    task,
    measure: z.optional(measureKeys),
    sweep: z.optional(sweepKeys),
    $schema: z.optional(z.string()),
  });
type JobKeys = ReturnType<typeof jobKeysWith>;

/** A job as data: the tables of a job file. Nothing changes it, so it may be frozen, or written `as const`. */
export type Job<Kind extends TaskKind = TaskKind> = KeysOf<JobKeys> & { task: { kind: Kind } };

/** A job that has passed its checks, with its task and what that works on. */
export interface PreparedJob<Kind extends TaskKind = TaskKind> {
  readonly job: Job<Kind>;
  readonly task: Task;
  readonly system: System;
  /** What building the system was warned of. Each later step on the job adds to it. */
  readonly log: WarningLog;
}

/** The tasks that a job may name. */
export class TaskSet {
  /** Both in the order of `place`. */
  readonly kinds: readonly TaskKind[];
  readonly list: readonly Task[];
  readonly jobKeys: JobKeys;

  constructor(private readonly tasks: Partial<Record<TaskKind, Task>>) {
    this.kinds = (Object.keys(tasks) as TaskKind[]).sort((a, b) => this.get(a).place - this.get(b).place);
    this.list = this.kinds.map((kind) => this.get(kind));
    const forms = z.discriminatedUnion("kind", this.list.map(({ keys }) => keys) as [TaskKeys, ...TaskKeys[]]);
    this.jobKeys = jobKeysWith(described(forms, `a table with a kind: one of ${this.kinds.join(", ")}`));
  }

  get(kind: TaskKind): Task {
    return this.tasks[kind] as Task;
  }

  /** For a refusal: the kinds that have a part which some lack. */
  having(part: keyof Task): string {
    return this.kinds.filter((kind) => this.get(kind)[part]).join(", ");
  }

  /** See `parseJob`. */
  parse(content: string | Uint8Array): Job {
    const { jobKeys } = this;
    // Only a job that fits the schema as written, and fails it with a fraction, shows that a list takes none.
    const data = parseDocument(
      content,
      ({ data, probe }) => !z.validate(jobKeys, data) || z.validate(jobKeys, probe()),
    );
    // It is for editors, and must not make the same job in another place count as a different one.
    if (isTable(data) && typeof data.$schema === "string") delete data.$schema;
    if (isTable(data) && data.sweep !== undefined) return this.checkedSweep(data);
    requireValid(jobKeys, data);
    // The TOML parser's tables have no prototype, which would surprise a caller who prints or compares them.
    return parsed(jobKeys, data);
  }

  /**
   * A plain copy of a job with a `sweep` table, once each swept value has been checked in its place. The rest of the job
   * may lack a key that the sweep supplies.
   */
  checkedSweep(data: unknown): Job {
    const { jobKeys } = this;
    requireBounded(data);
    if (!isTable(data) || data.sweep === undefined) {
      requireValid(jobKeys, data);
      throw new InputError(
        'sweep is missing. Add [sweep] with samples or values, or use "eigenlattice run" or runJob.',
      );
    }
    const grid = new SweepGrid(data);
    for (const point of grid.edgePoints()) {
      const job = grid.jobAt(point);
      if (grid.axes.length === 0) requireValid(jobKeys, job);
      underKey(`sweep.values, at ${grid.describe(point)}`, () => requireValid(jobKeys, job));
    }
    return JSON.parse(JSON.stringify(data));
  }

  /** Checks a job, and builds what its task works on. */
  prepare<Kind extends TaskKind>(
    job: Job<Kind>,
    { readFile, readSpinModel, checkpoint }: RunOptions = {},
  ): PreparedJob<Kind> {
    if (job?.sweep !== undefined) {
      throw new InputError(
        'sweep: This job stands for many runs. Use "eigenlattice sweep" or runSweep, or leave [sweep] out to run it once.',
      );
    }
    requireBounded(job);
    requireValid(this.jobKeys, job);
    const log = new WarningLog();
    const task = this.get(job.task.kind);
    const system = log.during(() => buildSystem(job, readFile, readSpinModel, task.onInfiniteLattice));
    if (job.measure && !task.measures) {
      const able = this.having("measures");
      throw new InputError(`measure cannot go with the task ${job.task.kind}. The tasks that measure: ${able}.`);
    }
    requireCheckpoint(checkpoint);
    if (checkpoint && !task.checkpoints) {
      const able = this.having("checkpoints");
      throw new InputError(`The task ${job.task.kind} cannot keep a checkpoint. These can: ${able}.`);
    }
    return { job, task, system, log };
  }
}
