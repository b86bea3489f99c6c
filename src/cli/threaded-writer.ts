// The main thread's handle on the thread of solver-thread.ts.
import { Worker } from "node:worker_threads";
import type { Settings } from "../../bindings/engine.js";
import { threadLimits } from "../../bindings/platform/node-addresses.js";
import type { Job } from "../jobs/job.js";
import type { JobOutputOptions } from "../node/job-writer.js";
import { SaveRequest } from "../node/save-request.js";
import { announceTemporary, type TemporaryNames } from "../node/write.js";
import type { Progress, ProgressListener } from "../progress.js";
import { type Parcel, unpack } from "../web/parcel.js";
import { tellDuringWork } from "./progress-bar.js";

export interface SolverSetup {
  readonly job: Job;
  readonly jobPath: string;
  readonly files: JobOutputOptions;
  readonly checkpoint: string;
  readonly interval: number | undefined;
  readonly settings: Settings;
  /** Of the `SaveRequest`. */
  readonly words: Int32Array;
}

export type SolverStep = "prepare" | "solve" | "write" | "removeCheckpoint";

/** A parcel ends a step. */
export type SolverMessage = Parcel<unknown> | { line: string } | { progress: Progress } | { temporary: TemporaryNames };

/** The steps of a `JobWriter`, one at a time. */
export class ThreadedWriter {
  private readonly request = new SaveRequest();
  private readonly thread: Worker;

  constructor(setup: Omit<SolverSetup, "words">) {
    // Every chunk of the command lies in dist/.
    this.thread = new Worker(new URL("solver-thread.js", import.meta.url), {
      workerData: { ...setup, words: this.request.words },
      resourceLimits: threadLimits(),
    });
  }

  async do<Value>(step: SolverStep, onProgress?: ProgressListener): Promise<Value> {
    const { thread, request } = this;
    if (step === "solve") request.open();
    try {
      const parcel = await new Promise<Parcel<unknown>>((resolve, reject) => {
        thread.on("error", reject).on("message", (message: SolverMessage) => {
          if ("line" in message) tellDuringWork(message.line);
          else if ("progress" in message) onProgress?.(message.progress);
          else if ("temporary" in message) announceTemporary(...message.temporary);
          else resolve(message);
        });
        thread.postMessage([step, onProgress !== undefined]);
      });
      return unpack(parcel) as Value;
    } finally {
      thread.removeAllListeners("message").removeAllListeners("error");
      request.close();
    }
  }

  async stop(): Promise<void> {
    await this.thread.terminate();
  }
}
