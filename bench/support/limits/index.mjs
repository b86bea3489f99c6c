// The machine's limits as WebAssembly meets them. The probes share no code with our kernels.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { compileAssemblyScript } from "./assemblyscript.mjs";

/** Far more than the caches hold. */
const STREAM_BYTES = 2 ** 29;
/** Of the addresses that are gathered from. They stream in, as the columns of a stored matrix do. */
const ADDRESS_BYTES = 2 ** 26;
/** Fits the first-level cache twice. */
const CACHED_BYTES = 2 ** 13;
const PAGE_BYTES = 2 ** 16;
const TRIES = 6;

let module;

/** Each method gives a rate for all threads together: the best of a few tries, since noise only slows. */
export class Limits {
  constructor(threads) {
    module ??= new WebAssembly.Module(
      readFileSync(compileAssemblyScript("bench/support/limits/probes.ts", "probes.wasm")),
    );
    const pages = (STREAM_BYTES + ADDRESS_BYTES) / PAGE_BYTES;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    // Pages that were never written are all one page, which stays in the cache.
    new Float64Array(memory.buffer).fill(1);
    const start = () => new Worker("./bench/support/limits/worker.mjs", { workerData: { module, memory } });
    this.workers = Array.from({ length: threads }, start);
  }

  /** Bytes a second, by reading alone or by reading and writing, whichever moves more. */
  async streaming() {
    const reading = await this.rate(STREAM_BYTES, this.shared("read", 0, STREAM_BYTES, 1));
    return Math.max(reading, await this.rate(1.5 * STREAM_BYTES, this.shared("update", 0, STREAM_BYTES, 1)));
  }

  /** Loads a second, from random places in an array of `bytes`. */
  randomGathers(bytes) {
    return this.gathers(bytes, ADDRESS_BYTES, 1);
  }

  /** The same with the array and the addresses in the first-level cache. */
  cachedGathers() {
    return this.gathers(CACHED_BYTES, CACHED_BYTES * this.workers.length, 2 ** 15);
  }

  /** Floating-point operations a second, half of them multiplications, on 128 bits and not fused. */
  arithmetic() {
    const [rounds, passes] = [512, 2 ** 15];
    return this.rate(24 * rounds * passes * this.workers.length, () => ["multiplyAdd", 0, 32 * rounds, passes]);
  }

  close() {
    return Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  async gathers(bytes, addressBytes, passes) {
    if (bytes > STREAM_BYTES) throw new Error(`An array of ${bytes} bytes is larger than the probes' memory.`);
    await this.call(this.shared("scatter", STREAM_BYTES, addressBytes, bytes));
    return this.rate((passes * addressBytes) / 4, this.shared("gather", STREAM_BYTES, addressBytes, passes));
  }

  /** The message that gives a thread its share of a range. */
  shared(probe, begin, bytes, argument) {
    const share = 128 * Math.floor(bytes / this.workers.length / 128);
    return (thread) => [probe, begin + thread * share, begin + (thread + 1) * share, argument];
  }

  call(message) {
    for (const [thread, worker] of this.workers.entries()) worker.postMessage(message(thread));
    return Promise.all(this.workers.map((worker) => once(worker, "message")));
  }

  async rate(amount, message) {
    let best = 0;
    for (let left = TRIES; left > 0; left--) {
      const start = performance.now();
      await this.call(message);
      best = Math.max(best, (1000 * amount) / (performance.now() - start));
    }
    return best;
  }
}
