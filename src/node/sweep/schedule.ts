// Which batches run side by side, and on how many threads each.
import { usableBytes } from "../../../bindings/demand.js";
import type { AddressPlan } from "../../../bindings/platform/node-addresses.js";
import type { Batch } from "../../sweep/plan.js";

/** What a worker takes besides its working memory: its heap and its code. */
export const WORKER_BYTES = 2 ** 26;

const LEAST_BYTES = 2 ** 28;

/** Memory with which a batch takes the same path, and so gives the same bits, as with all that a call can use. */
export function ampleBytes({ memoryBytes, denseBytes = 0 }: Batch): number {
  // States that are copied out come on top of that.
  return Math.max(memoryBytes, usableBytes(LEAST_BYTES + 16 * memoryBytes + denseBytes));
}

export interface Resources {
  readonly threads: number;
  /** For all workers together. */
  readonly memoryBytes: number;
  /** Under a limit on address space, each worker can reserve only its share of these bytes. */
  readonly addresses?: Omit<AddressPlan, "threads">;
}

/** Its workers end with it, since a memory that has grown is given back no other way. */
export interface Phase {
  readonly batches: readonly number[];
  readonly workers: number;
  readonly threadsEach: number;
}

/** One phase for each stretch of small or of large batches, in the order given. */
export function schedule(all: readonly Batch[], chosen: readonly number[], resources: Resources): Phase[] {
  const stretches: number[][] = [];
  for (const [i, batch] of chosen.entries()) {
    if (i === 0 || all[batch].isLarge !== all[chosen[i - 1]].isLarge) stretches.push([]);
    stretches[stretches.length - 1].push(batch);
  }
  return stretches.map((batches) => {
    const most = (bytesOf: (batch: Batch) => number): number =>
      batches.reduce((top, batch) => Math.max(top, bytesOf(all[batch])), 0);
    const need = WORKER_BYTES + most(({ memoryBytes }) => memoryBytes);
    const room = all[batches[0]].isLarge ? 1 : Math.floor(resources.memoryBytes / need);
    const { engines = Infinity, bytes = Infinity } = resources.addresses ?? {};
    const shares = Math.min(engines, Math.floor(bytes / most(ampleBytes)));
    const workers = Math.max(1, Math.min(resources.threads, batches.length, room, shares));
    return { batches, workers, threadsEach: Math.floor(resources.threads / workers) };
  });
}
