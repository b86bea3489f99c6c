// What an array asks of Slurm, and which batches each of its tasks does.
import { usableBytes } from "../../../bindings/demand.js";
import { bytesToRequest } from "../../../bindings/platform/node-grant.js";
import type { Batch } from "../../sweep/plan.js";
import { ampleBytes, WORKER_BYTES } from "../sweep/schedule.js";

const MEBIBYTE = 2 ** 20;
/** A large solve is bound by memory traffic, so more CPUs would be paid for and hardly used. */
const LARGE_CPUS = 4;
/** Shorter tasks would cost the scheduler more than they save. */
const LEAST_TASK_SECONDS = 60;

export const cpusFor = (batches: readonly Batch[]): number => (batches.some(({ isLarge }) => isLarge) ? LARGE_CPUS : 1);

/** `wasShort`: memory has failed one of the batches before. */
export function mebibytesFor(batches: readonly Batch[], cpus: number, wasShort: boolean): number {
  const most = (bytesOf: (batch: Batch) => number): number => batches.reduce((top, b) => Math.max(top, bytesOf(b)), 0);
  const alone = Math.max(wasShort ? usableBytes() : 0, most(ampleBytes));
  const sideBySide = cpus * most(({ isLarge, memoryBytes }) => (isLarge ? 0 : WORKER_BYTES + 2 * memoryBytes));
  return 64 * Math.ceil((bytesToRequest(Math.max(alone, sideBySide)) + WORKER_BYTES) / (64 * MEBIBYTE));
}

/** One for each minute, but no more than can keep their CPUs busy: a large batch takes all of a task's, and a small one one. */
export function tasksFor(batches: readonly Batch[], cpus: number): number {
  const sum = (term: (batch: Batch) => number): number => batches.reduce((total, batch) => total + term(batch), 0);
  const duration = sum(({ seconds, isLarge }) => seconds / (isLarge ? Math.min(cpus, LARGE_CPUS) : cpus));
  const busy = sum(({ isLarge }) => (isLarge ? cpus : 1)) / cpus;
  return Math.ceil(Math.min(duration / LEAST_TASK_SECONDS, busy));
}

/** Gives each batch, the longest first, to the task that has least so far. No task is left empty. */
export function shareOut(all: readonly Batch[], chosen: readonly number[], tasks: number): number[][] {
  const shares = Array.from({ length: Math.min(tasks, chosen.length) }, () => ({
    seconds: 0,
    batches: [] as number[],
  }));
  for (const batch of chosen.toSorted((a, b) => all[b].seconds - all[a].seconds)) {
    const least = shares.reduce((best, share) => (share.seconds < best.seconds ? share : best));
    least.seconds += all[batch].seconds;
    least.batches.push(batch);
  }
  return shares.map(({ batches }) => batches.sort((a, b) => a - b));
}
