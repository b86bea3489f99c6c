import { availableParallelism, totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { NODE_THREAD } from "../generated/threads.js";
import { addressShortage, freeAddresses, planAddresses, threadLimits } from "./node-addresses.js";
import { controlGroupGrant, type Grant, slurmGrant, workingBytes } from "./node-grant.js";
import type { Platform } from "./platform.js";

/** Its bytes are working memory. */
let granted: Grant | undefined;

/** Read once, since the engine is rebuilt if its settings change. `availableParallelism` follows the CPU affinity. */
function grant(): Grant {
  if (!granted) {
    const [slurm, group] = [slurmGrant(process.env), controlGroupGrant()];
    const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity, slurm.bytes, group.bytes);
    const addresses = planAddresses(Math.min(availableParallelism(), slurm.cpus, group.cpus), freeAddresses());
    granted = { cpus: addresses.threads, bytes: Math.min(workingBytes(bytes), addresses.bytes) };
  }
  return granted;
}

export const platform: Platform = {
  defaultThreads: () => grant().cpus,
  physicalMemory: () => grant().bytes,
  explainShortage: addressShortage,
  decodeBase64: (text) => Buffer.from(text, "base64"),
  startWorker(setup) {
    // The parent's flags, such as --input-type or a loader, are not meant for this script.
    const worker = new Worker(NODE_THREAD, {
      eval: true,
      workerData: setup,
      execArgv: [],
      resourceLimits: threadLimits(),
    });
    worker.on("error", (error: Error) => process.emitWarning(`A worker thread did not start: ${error.message}`));
    worker.unref();
  },
};
