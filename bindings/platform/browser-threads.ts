// Compute threads for an engine that lives in a browser's worker, where it may block.
import { platform } from "#platform";
import { configure, engine } from "../engine.js";
import { THREAD_SOURCE } from "../generated/browser-thread.js";
import { SERVING } from "../job-board.js";

const PATIENCE_MS = 20_000;

/**
 * Starts the engine and waits for its threads, since a browser starts none while their parent computes.
 * The result is the job board's control words, through which another thread can stop the work.
 * @throws {Error} if a thread does not start; the engine then runs on one.
 */
export async function startThreads(threads: number): Promise<Int32Array> {
  const url = URL.createObjectURL(new Blob([THREAD_SOURCE], { type: "text/javascript" }));
  let failure: string | undefined;
  platform.startWorker = (setup): void => {
    const worker = new Worker(url, { name: `eigenlattice thread ${setup.thread}` });
    worker.onerror = (event): void => {
      event.preventDefault();
      failure = event.message || "its script was refused";
    };
    worker.postMessage(setup);
  };
  try {
    configure({ threads });
    const { control } = engine().pool.start();
    for (const begin = performance.now(); Atomics.load(control, SERVING) < threads - 1; ) {
      if (failure) throw new Error(failure);
      if (performance.now() - begin > PATIENCE_MS) throw new Error(`no answer in ${PATIENCE_MS / 1000} s`);
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
    return control;
  } catch (error) {
    configure({ threads: 1 });
    throw error;
  } finally {
    URL.revokeObjectURL(url);
  }
}
