// How far a folder has come, from its files and Slurm's queue.
import { groupBy } from "../../math/collections.js";
import type { Warned } from "../../warnings.js";
import type { BatchState, BatchStore } from "../sweep/store.js";
import { readArrays } from "./arrays.js";
import { type QueuedTask, queuedTasks, SlurmMissing } from "./client.js";

/** Counts of samples, or of sectors. `done`, `failed`, `running`, `queued` and `missing` add up to `total`. */
export interface SweepStatus extends Warned {
  readonly total: number;
  readonly done: number;
  /** Stored with the cause of their failure. */
  readonly failed: number;
  /** In the share of a task that runs, or of one that waits. */
  readonly running: number;
  readonly queued: number;
  /** Neither stored nor in Slurm's hands. */
  readonly missing: number;
  /** Slurm's numbers of the arrays that have not ended, as scancel takes them. */
  readonly slurmJobs: readonly string[];
  /** Why tasks wait, in Slurm's words, such as "Priority" or "JobHeldUser". */
  readonly reasons: readonly string[];
}

/** The task in the queue that will do each batch. A folder that was never submitted needs no Slurm. */
export async function claimsOn(store: BatchStore, signal?: AbortSignal): Promise<Map<number, QueuedTask>> {
  const claims = new Map<number, QueuedTask>();
  for (const [cluster, arrays] of groupBy(readArrays(store), ({ slurmJob }) => slurmJob?.cluster)) {
    const tasks = await queuedTasks(cluster, signal).catch((error) => {
      if (error instanceof SlurmMissing && arrays.every(({ slurmJob }) => !slurmJob)) return [];
      throw error;
    });
    for (const task of tasks) {
      const array = arrays.find(({ name, slurmJob }) => task.name === name || task.arrayId === slurmJob?.id);
      for (const batch of array?.shares[task.index] ?? []) if (!claims.get(batch)?.isRunning) claims.set(batch, task);
    }
  }
  return claims;
}

const isFinal = (state: BatchState): boolean => state === "done" || state === "failed";

/** Looks at a folder again and again, and reads no finished batch twice. */
export class StatusReader {
  /** The failed items of each batch that no run will change. */
  private readonly settled = new Map<number, number>();

  constructor(private readonly store: BatchStore) {}

  async read(signal?: AbortSignal): Promise<SweepStatus> {
    // A finished folder needs no Slurm. Otherwise the files come after the queue, since a task may end in between.
    const claims = this.settle().length > 0 ? await claimsOn(this.store, signal) : new Map<number, QueuedTask>();
    this.store.refresh();
    const open = new Map(this.settle());
    const counts = { total: 0, done: 0, failed: 0, running: 0, queued: 0, missing: 0 };
    const tasks = new Set<QueuedTask>();
    for (const [batch, { count }] of this.store.batches.entries()) {
      const task = open.has(batch) ? claims.get(batch) : undefined;
      counts.total += count;
      if (task) {
        counts[task.isRunning ? "running" : "queued"] += count;
        tasks.add(task);
      } else if (open.get(batch) === "missing") counts.missing += count;
      else {
        const failed = this.settled.get(batch) ?? this.failuresIn(batch);
        counts.failed += failed;
        counts.done += count - failed;
      }
    }
    const distinct = (texts: string[]): string[] => [...new Set(texts)].sort();
    return {
      ...counts,
      slurmJobs: distinct(Array.from(tasks, ({ arrayId }) => arrayId)),
      reasons: distinct([...tasks].flatMap(({ isRunning, reason }) => (isRunning || reason === "None" ? [] : reason))),
    };
  }

  /** Returns the batches that are not settled, with their states. */
  private settle(): [number, BatchState][] {
    return [...this.store.batches.keys()].flatMap((batch): [number, BatchState][] => {
      if (this.settled.has(batch)) return [];
      const state = this.store.stateOf(batch);
      if (!isFinal(state)) return [[batch, state]];
      this.settled.set(batch, state === "done" ? 0 : this.failuresIn(batch));
      return [];
    });
  }

  private failuresIn(batch: number): number {
    return [...(this.store.entriesOf(batch) ?? [])].filter(({ failure }) => failure !== undefined).length;
  }
}
