// Work as numbered items, such as the samples of a sweep, cut into numbered batches.
import type { Checkpoint } from "../solvers/checkpoint.js";

/** Rough figures that follow from the job. They decide how work is cut and placed, and never a result. */
export interface Cost {
  /** On one thread. */
  readonly seconds: number;
  /** Working memory with which the work runs at full speed. */
  readonly memoryBytes: number;
  /** Working memory for a dense matrix, which the solver may prefer if it fits. */
  readonly denseBytes?: number;
  /** Whether it runs alone, on all threads. */
  readonly isLarge: boolean;
}

/** The items from `first` on. `seconds` is for all of them. */
export interface Batch extends Cost {
  readonly first: number;
  readonly count: number;
}

/** Consecutive items, each of this cost. */
export interface ItemRun extends Cost {
  readonly count: number;
}

/** What becomes of one item. It may hold further keys that say which item it is. */
export interface Entry<Result = unknown> {
  readonly item: number;
  /** It may stand beside `failure`, as the last step of a loop that did not converge. */
  readonly result?: Result;
  readonly failure?: string;
  /** Set if another run may fare better, as with more memory. */
  readonly isRetried?: true;
}

export interface ItemSolver {
  /** Keys that tell a reader of the stored entry which item it is. */
  label(item: number): object;
  /** The result must survive JSON. What it throws becomes the item's failure. Not every task uses `checkpoint`. */
  solve(item: number, checkpoint?: Checkpoint): Pick<Entry, "result" | "failure">;
}

/** Enough to keep many threads busy to the end. */
const WANTED_BATCHES = 256;
/** Below the first, writing a batch would take longer than computing it. The second is what an interruption loses. */
const [LEAST_SECONDS, MOST_SECONDS] = [0.05, 2];
/** A folder should not hold many more files than this. */
const MANY_BATCHES = 50_000;

/**
 * A checkpoint costs each item some milliseconds. Little memory does not make a solve short, and an estimate can be far
 * too low, as for a long evolution, so all but the quickest items get one.
 */
export const keepsCheckpoint = ({ isLarge, seconds, count }: Batch): boolean =>
  isLarge || seconds / count >= LEAST_SECONDS;

/** Cuts items into batches of about equal cost. Large and small items never share one. */
export function cutIntoBatches(runs: readonly ItemRun[]): Batch[] {
  const total = runs.reduce((sum, { count, seconds }) => sum + count * seconds, 0);
  const target = Math.max(LEAST_SECONDS, Math.min(MOST_SECONDS, total / WANTED_BATCHES));
  const leastCount = Math.ceil(runs.reduce((sum, { count }) => sum + count, 0) / MANY_BATCHES);
  const batches: { -readonly [Key in keyof Batch]: Batch[Key] }[] = [];
  let item = 0;
  for (const { count, seconds, memoryBytes, denseBytes, isLarge } of runs) {
    for (const end = item + count; item < end; ) {
      let batch = batches.at(-1);
      const hasRoom = batch && (batch.count < leastCount || (!isLarge && batch.seconds + seconds <= target));
      if (!batch || !hasRoom || batch.isLarge !== isLarge) {
        batch = { first: item, count: 0, seconds: 0, memoryBytes: 0, isLarge };
        batches.push(batch);
      }
      const fitting = isLarge ? 1 : Math.floor((target - batch.seconds) / seconds);
      const taken = Math.min(end - item, Math.max(1, fitting, leastCount - batch.count));
      batch.count += taken;
      batch.seconds += taken * seconds;
      batch.memoryBytes = Math.max(batch.memoryBytes, memoryBytes);
      if (denseBytes) batch.denseBytes = Math.max(batch.denseBytes ?? 0, denseBytes);
      item += taken;
    }
  }
  return batches;
}
