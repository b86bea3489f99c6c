// The calling thread's handle on one worker.
import { Worker } from "node:worker_threads";
import type { Settings } from "../../../bindings/engine.js";
import { threadLimits } from "../../../bindings/platform/node-addresses.js";
import { CapacityError } from "../../errors.js";
import type { Job } from "../../jobs/job.js";
import type { Batch } from "../../sweep/plan.js";
import { failedEntry, type PlanKind } from "../../sweep/solvers.js";
import { SaveRequest } from "../save-request.js";
import { announceTemporary, type TemporaryNames } from "../write.js";
import type { CheckpointPlace, Note } from "./batch-checkpoint.js";
import type { InputFiles } from "./inputs.js";
import type { BatchPlan } from "./plan.js";
import type { BatchOutput } from "./store.js";

export interface WorkerSetup {
  readonly kind: PlanKind;
  readonly job: Job;
  readonly files: InputFiles;
  readonly settings: Settings;
  /** How many items of its batch the worker has done. It is shared, since a busy worker answers no message. */
  readonly finished: Int32Array;
  /** Of its `SaveRequest`. */
  readonly requestWords: Int32Array;
}

export interface WorkerOrder extends Pick<Batch, "first" | "count"> {
  readonly batch: number;
  readonly checkpoint: CheckpointPlace | undefined;
}

/** What stands for a batch whose thread died. */
function lostBatch({ batch, first, count }: WorkerOrder, cause: unknown): BatchOutput {
  const isMemory = (cause as NodeJS.ErrnoException).code === "ERR_WORKER_OUT_OF_MEMORY";
  const error = isMemory ? new CapacityError("The thread of this sample's batch ran out of memory.") : cause;
  const lines = Array.from({ length: count }, (_, i) => JSON.stringify(failedEntry(first + i, error)));
  return { batch, lines, failed: count, isRetried: true };
}

export class BatchWorker {
  private readonly setup: WorkerSetup;
  private readonly request = new SaveRequest();
  private thread: Worker | undefined;
  private running: { readonly order: WorkerOrder; resolve(output: BatchOutput): void } | undefined;

  constructor(
    private readonly source: string,
    private readonly plan: BatchPlan,
    settings: Settings,
    private readonly onNote?: (note: Note) => void,
  ) {
    const finished = new Int32Array(new SharedArrayBuffer(4));
    this.setup = {
      kind: plan.kind,
      job: plan.identity.job,
      files: plan.files,
      settings,
      finished,
      requestWords: this.request.words,
    };
  }

  /** The batch in hand, and how many of its items are done. */
  get progress(): { batch: number; finished: number } | undefined {
    return this.running && { batch: this.running.order.batch, finished: Atomics.load(this.setup.finished, 0) };
  }

  /** If the thread dies, the batch's items fail, and the next batch gets a new one. */
  run(batch: number, checkpoint?: CheckpointPlace): Promise<BatchOutput> {
    const { first, count } = this.plan.batches[batch];
    const order = { batch, first, count, checkpoint };
    Atomics.store(this.setup.finished, 0, 0);
    if (checkpoint) this.request.open();
    this.thread ??= this.start();
    this.thread.postMessage(order);
    return new Promise((resolve) => {
      this.running = { order, resolve };
    });
  }

  /** Ends the thread at once, also in the middle of a solve. A batch in hand never resolves. */
  async stop(): Promise<void> {
    const { thread } = this;
    [this.thread, this.running] = [undefined, undefined];
    await thread?.terminate();
    this.request.close();
  }

  private start(): Worker {
    // The parent's flags, such as --input-type or a loader, are not meant for this script.
    const thread = new Worker(this.source, {
      eval: true,
      workerData: this.setup,
      execArgv: [],
      resourceLimits: threadLimits(),
    });
    const answer = (outputOf: (order: WorkerOrder) => BatchOutput): void => {
      const { running } = this;
      this.running = undefined;
      this.request.settle();
      running?.resolve(outputOf(running.order));
    };
    const lose = (cause: unknown): void => {
      if (this.thread !== thread) return;
      this.thread = undefined;
      answer((order) => lostBatch(order, cause));
    };
    return thread
      .on("message", (message: BatchOutput | Note | { temporary: TemporaryNames }) => {
        if ("temporary" in message) announceTemporary(...message.temporary);
        else if ("text" in message) this.onNote?.(message);
        else answer(() => message);
      })
      .on("error", lose)
      .on("exit", (code) => lose(`a thread ended with the code ${code}`));
  }
}
