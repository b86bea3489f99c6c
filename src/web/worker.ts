// The worker's end of the facade. The build embeds it as text: see scripts/embed-workers.mjs.
import { expose, transfer } from "comlink";
import { engine } from "../../bindings/engine.js";
import { startThreads } from "../../bindings/platform/browser-threads.js";
import type { ProgressListener } from "../progress.js";
import { benchmark, inspect, run, runSceFit } from "./operations.js";
import { type Parcel, packError, packValue } from "./parcel.js";
import { throttled } from "./throttle.js";

export interface Started {
  readonly threads: number;
  readonly notice?: string;
  /** The job board's control words, if memory is shared. */
  readonly control?: Int32Array;
  /** The name of a Web Lock that the worker holds for as long as it lives. */
  readonly lock?: string;
}

const operations = { run, inspect, runSceFit, benchmark };

export type Operations = typeof operations;
export type WorkerApi = typeof api;

const NOT_ISOLATED =
  "Running on one thread, because this page is not cross-origin isolated. For more, serve it over HTTPS or from " +
  "localhost with the headers Cross-Origin-Opener-Policy: same-origin and Cross-Origin-Embedder-Policy: require-corp.";

function holdLock(): Promise<string | undefined> {
  return new Promise<string>((resolve, reject) => {
    const name = `eigenlattice ${crypto.randomUUID()}`;
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(reject);
  }).catch(() => undefined);
}

async function startComputing(threads: number): Promise<Started> {
  // What fails here is no fault of the threads.
  engine();
  if (!self.crossOriginIsolated) return { threads: 1, notice: NOT_ISOLATED };
  try {
    return { threads, control: await startThreads(threads, (thread) => self.postMessage({ thread })) };
  } catch (error) {
    return { threads: 1, notice: `Running on one thread, because another did not start: ${(error as Error).message}.` };
  }
}

async function answer<Value>(work: () => Promise<Value>): Promise<Parcel<Value>> {
  try {
    const { parcel, buffers } = packValue(await work());
    return transfer(parcel, buffers);
  } catch (error) {
    return packError(error);
  }
}

const api = {
  start(threads: number, chunkUrl: (name: string) => Promise<string>): Promise<Parcel<Started>> {
    Object.assign(self, { importChunk: async (name: string) => import(await chunkUrl(name)) });
    return answer(async () => {
      const [started, lock] = await Promise.all([startComputing(threads), holdLock()]);
      return { ...started, lock };
    });
  },

  call(name: keyof Operations, request: unknown): Promise<Parcel<unknown>> {
    const operation = operations[name] as (request: unknown, onProgress: ProgressListener) => Promise<unknown>;
    // Progress shares the answer's channel, so that none arrives after it. Comlink skips messages without an id.
    const onProgress = throttled((progress) => self.postMessage({ progress }));
    return answer(() => operation(request, onProgress));
  },
};

expose(api);
