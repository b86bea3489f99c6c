import { once } from "node:events";
import { Worker } from "node:worker_threads";

const BYTES = 2 ** 28;
const COPIES = 6;

// The copy is the C library's, so the figure owes nothing to our kernels.
const COPIER = `
const { parentPort } = require("node:worker_threads");
const [from, to] = [new Uint8Array(${BYTES}).fill(1), new Uint8Array(${BYTES}).fill(2)];
parentPort.once("message", () => {
  for (let i = 0; i < ${COPIES}; i++) to.set(from);
  parentPort.postMessage("done");
});
parentPort.postMessage("ready");`;

/** Bytes read and written per second by this many threads, each copying far more than the caches hold. */
export async function streamingBandwidth(threads) {
  const workers = Array.from({ length: threads }, () => new Worker(COPIER, { eval: true }));
  const replies = () => Promise.all(workers.map((worker) => once(worker, "message")));
  await replies();
  const [start, finished] = [performance.now(), replies()];
  for (const worker of workers) worker.postMessage("go");
  await finished;
  const seconds = (performance.now() - start) / 1000;
  await Promise.all(workers.map((worker) => worker.terminate()));
  return (2 * BYTES * COPIES * threads) / seconds;
}
