export interface Progress {
  /** What is being done, such as "basis", "matrix" or "solver". */
  readonly stage: string;
  /** The estimated share of this stage that is done, from 0 to 1. */
  readonly fraction: number;
}

/** Called on the calling thread between parallel steps. To cancel the work, throw from it. */
export type ProgressListener = (progress: Progress) => void;
