import type { WorkerSetup } from "../job-board.js";

/** What differs between Node and a browser. The `#platform` import picks one. */
export interface Platform {
  /** How many threads to use unless the user says otherwise. */
  defaultThreads(): number;
  /** The bytes of physical memory that calls may plan with, if known. */
  physicalMemory(): number;
  /** Why no memory could be reserved and what to do, if that is known. */
  explainShortage?(): string | undefined;
  /** The bytes of an embedded binary. */
  decodeBase64(text: string): Uint8Array<ArrayBuffer>;
  /** Starts a thread that serves the job board and does not keep the process alive. */
  startWorker?(setup: WorkerSetup): void;
}
