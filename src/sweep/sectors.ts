import { ConvergenceError, formatCount, InputError } from "../errors.js";
import { ALL_TASKS } from "../jobs/all-tasks.js";
import type { Job } from "../jobs/job.js";
import { requireFiniteResult } from "../jobs/limits.js";
import { type JobResult, jobResult } from "../jobs/run.js";
import type { System } from "../jobs/system.js";
import type { RunOptions, SectorSplit } from "../jobs/task.js";
import type { Checkpoint } from "../solvers/checkpoint.js";
import { WarningLog, warn } from "../warnings.js";
import { costOf } from "./cost.js";
import type { Entry, ItemRun, ItemSolver } from "./plan.js";

/** Whether a job is one run of a task that can be split into sectors. */
export const hasSectors = (job: Job): boolean =>
  job?.sweep === undefined && Boolean(ALL_TASKS.get(job?.task?.kind)?.split);

/** What a sector gives, with its warnings by their topics, since the whole result tells each topic once. */
interface Solved {
  readonly warnedOf?: readonly (readonly [topic: string, text: string])[];
}

export class Sectors implements ItemSolver {
  private readonly system: System;
  private readonly split: SectorSplit;
  private readonly log: WarningLog;

  /** `job` must pass `hasSectors`. */
  constructor(
    private readonly job: Job,
    readers: RunOptions,
  ) {
    const { task, system, log } = ALL_TASKS.prepare(job, readers);
    this.system = system;
    this.log = log;
    this.split = log.during(() => task.split?.(system, job.task) as SectorSplit);
  }

  /** @throws {CapacityError} if a sector could fit on no machine. */
  costs(): ItemRun[] {
    return this.split.sectors.map(({ dimension }, item) => {
      const {
        bytes,
        extraBytes = 0,
        stateBytes = 0,
        strategy = "packed",
      } = this.log.during(() => this.split.demand(item));
      const plan = { dimension, strategy, memoryBytes: bytes, preferredBytes: bytes + extraBytes, stateBytes };
      return { ...costOf(this.job, plan), count: 1 };
    });
  }

  label(item: number): object {
    return { labels: this.split.sectors[item].labels };
  }

  solve(item: number, checkpoint?: Checkpoint): { result: Solved } {
    const log = new WarningLog();
    const result = log.during(() => this.split.solve(item, checkpoint));
    requireFiniteResult(result);
    return { result: { ...result, ...(log.heard.size > 0 && { warnedOf: [...log.heard] }) } };
  }

  /**
   * What `runJob` gives, from the entries of all sectors in order.
   * @throws {ConvergenceError} if a sector failed, since it may hold the lowest levels; the error carries the entries.
   * @throws {InputError} if the entries are those of another list of sectors, as another release might make.
   */
  result(entries: readonly Entry<object>[]): JobResult {
    const { job, system, split } = this;
    const fits = (entry: Entry): boolean =>
      !("labels" in entry) || JSON.stringify(entry.labels) === JSON.stringify(split.sectors[entry.item].labels);
    if (entries.length !== split.sectors.length || !entries.every(fits)) {
      throw new InputError("The stored sectors are not those that this release finds. Choose another folder.");
    }
    const failed = entries.filter(({ failure }) => failure !== undefined);
    if (failed.length > 0) {
      const [{ item, failure }] = failed;
      const share = `${formatCount(failed.length)} of ${formatCount(entries.length)} sectors failed`;
      throw new ConvergenceError(`${share}, first ${JSON.stringify(split.sectors[item].labels)}: ${failure}`, entries);
    }
    return this.log.finish(() => {
      const solved = entries.map(({ result }) => {
        const { warnedOf = [], ...part } = result as Solved;
        for (const [topic, text] of warnedOf) warn(text, topic);
        return part;
      });
      return jobResult(job, system, split.combine(solved));
    });
  }
}
