// Runs batches of a plan on worker threads. The calling thread only hands them out and takes them in.
import { platform } from "#platform";
import { usableBytes } from "../../../bindings/demand.js";
import { configure } from "../../../bindings/engine.js";
import type { Progress } from "../../progress.js";
import { addressesForWorkers } from "./addresses.js";
import type { CheckpointPlace, Note } from "./batch-checkpoint.js";
import { BatchWorker } from "./batch-worker.js";
import type { BatchPlan } from "./plan.js";
import { schedule } from "./schedule.js";
import type { BatchOutput, BatchStore } from "./store.js";

/** `fraction` weighs the samples by their estimated cost. */
export interface SweepProgress extends Progress {
  /** Samples, with those of earlier runs. */
  readonly done: number;
  readonly total: number;
  /** Absent until this run has finished a sample. */
  readonly secondsLeft?: number;
}

export interface BatchOptions {
  /** Called a few times a second, and at the end. To cancel the work, throw from it. */
  readonly onProgress?: (progress: SweepProgress) => void;
  /** Stops the work at once, also within a solve. Finished batches stay stored. */
  readonly signal?: AbortSignal;
}

export interface CheckpointInterval {
  /** The seconds of work between two saves of a long solve, in the folder. Default: 300. */
  readonly checkpointInterval?: number;
}

export interface RunnerOptions extends BatchOptions, CheckpointInterval {
  /** Told what becomes of checkpoints. Default: warnings go to `process.emitWarning`. */
  readonly onNote?: (note: Note) => void;
}

function emitIfWarning({ text, isWarning }: Note): void {
  if (isWarning) process.emitWarning(text);
}

const TICK_MILLISECONDS = 200;

/** Counts items and estimated seconds. Batches that are not chosen count as done. */
class Tally {
  private readonly start = performance.now();
  private readonly all: { count: number; seconds: number };
  private readonly chosenSeconds: number;
  private readonly left: { count: number; seconds: number };

  constructor(
    private readonly plan: BatchPlan,
    chosen: readonly number[],
  ) {
    const sum = (batches: BatchPlan["batches"]): { count: number; seconds: number } => ({
      count: batches.reduce((total, { count }) => total + count, 0),
      seconds: batches.reduce((total, { seconds }) => total + seconds, 0),
    });
    this.all = sum(plan.batches);
    this.left = sum(chosen.map((batch) => plan.batches[batch]));
    this.chosenSeconds = this.left.seconds;
  }

  finish(batch: number): void {
    this.left.count -= this.plan.batches[batch].count;
    this.left.seconds -= this.plan.batches[batch].seconds;
  }

  progress(workers: readonly BatchWorker[]): SweepProgress {
    let { count, seconds } = this.left;
    for (const { progress } of workers) {
      if (!progress) continue;
      const batch = this.plan.batches[progress.batch];
      count -= progress.finished;
      seconds -= (batch.seconds * progress.finished) / batch.count;
    }
    const left = count === 0 ? 0 : Math.max(0, seconds);
    const pace = (performance.now() - this.start) / 1000 / (this.chosenSeconds - left);
    return {
      stage: this.plan.kind,
      fraction: Math.max(0, 1 - left / this.all.seconds),
      done: this.all.count - count,
      total: this.all.count,
      ...((count === 0 || left < this.chosenSeconds) && { secondsLeft: count === 0 ? 0 : left * pace }),
    };
  }
}

/**
 * Does the `chosen` batches with the threads and memory of `configure`, and hands each to `onBatch` as it ends.
 * A failing item fails no batch. If a callback throws or the signal fires, all threads end and the call rejects.
 */
export async function runBatches(
  plan: BatchPlan,
  chosen: readonly number[],
  onBatch: (output: BatchOutput) => void,
  { onProgress, signal, onNote = emitIfWarning }: RunnerOptions = {},
  checkpointOf?: (batch: number) => CheckpointPlace | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const settings = configure();
  // The default limit is that of one address space, and each worker has its own.
  const memoryBytes = settings.memoryLimit < usableBytes() ? settings.memoryLimit : platform.physicalMemory();
  const { threads, ...addresses } = addressesForWorkers(settings.threads);
  const tally = new Tally(plan, chosen);
  let workers: BatchWorker[] = [];
  let isStopped = false;
  let stop: (reason: unknown) => void;
  const stopped = new Promise<never>((_, reject) => {
    stop = (reason) => {
      isStopped = true;
      reject(reason);
    };
  });
  const abort = (): void => stop(signal?.reason);
  const tick = (): void => {
    try {
      if (!isStopped) onProgress?.(tally.progress(workers));
    } catch (error) {
      stop(error);
    }
  };

  /** A worker gets its next batch before the last one is stored, so that it never waits for the disk. */
  const serve = async (worker: BatchWorker, queue: Iterator<number>): Promise<void> => {
    const next = (): Promise<BatchOutput> | undefined => {
      const { done, value } = queue.next();
      return done ? undefined : worker.run(value, checkpointOf?.(value));
    };
    for (let running = next(); running; ) {
      const output: BatchOutput = await running;
      if (isStopped) return;
      running = next();
      tally.finish(output.batch);
      onBatch(output);
    }
  };
  const stopWorkers = (): Promise<unknown> => Promise.all(workers.map((worker) => worker.stop()));
  const work = async (): Promise<void> => {
    for (const phase of schedule(plan.batches, chosen, { threads, memoryBytes, addresses })) {
      const { default: script } = await import("./worker.ts?script");
      if (isStopped) return;
      // Every worker plans with the whole limit, so that the number of workers decides no solver's strategy.
      // A share of the addresses may be less, but the schedule keeps that ample.
      const memoryLimit = Math.min(settings.memoryLimit, Math.floor(addresses.bytes / phase.workers));
      const own = { ...settings, memoryLimit, threads: phase.threadsEach };
      workers = Array.from({ length: phase.workers }, () => new BatchWorker(script, plan, own, onNote));
      const queue = phase.batches.values();
      await Promise.all(workers.map((worker) => serve(worker, queue)));
      await stopWorkers();
    }
  };

  signal?.addEventListener("abort", abort);
  const timer = onProgress && setInterval(tick, TICK_MILLISECONDS);
  try {
    await Promise.race([stopped, work()]);
    onProgress?.(tally.progress([]));
  } finally {
    isStopped = true;
    clearInterval(timer);
    signal?.removeEventListener("abort", abort);
    await stopWorkers();
  }
}

/** Does and stores those of `batches` that are pending, the small ones first. Default: all of the plan. */
export async function runPending(
  store: BatchStore,
  batches?: Iterable<number>,
  options: RunnerOptions = {},
): Promise<void> {
  // In a read-only folder, even a failure that is worth another try must stay.
  if (store.isReadOnly && [...(batches ?? store.batches.keys())].every((batch) => store.stateOf(batch) !== "missing"))
    return;
  const size = (batch: number): number => Number(store.batches[batch].isLarge);
  const chosen = store.pending(batches).sort((a, b) => size(a) - size(b));
  const checkpointOf = (batch: number): CheckpointPlace | undefined =>
    store.checkpointOf(batch, options.checkpointInterval);
  await runBatches(store.plan(), chosen, (output) => store.write(output), options, checkpointOf);
}
