import { requireCallback, requireInteger, requireKnownKeys } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { Session, unlessAborted } from "./session.js";
import type { CallOptions, EngineOptions, JobOptions, WebEngine } from "./types.js";
import type { Operations, Started } from "./worker.js";

/** Each thread is a worker with a heap of its own, and memory traffic limits the kernels well before this. */
const MOST_DEFAULT_THREADS = 16;
const MAX_THREADS = 256;

function checkCall(name: string, options: CallOptions, otherKeys: readonly string[]): void {
  requireKnownKeys(name, options, ["onProgress", "signal", ...otherKeys]);
  const { onProgress, signal } = options;
  requireCallback("onProgress", onProgress);
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    throw new InputError(`signal must be an AbortSignal, not ${quote(signal)}.`);
  }
}

/** A copy, so that a caller may change its job while the call waits its turn. */
function snapshot(request: unknown): unknown {
  try {
    return structuredClone(request);
  } catch (error) {
    throw new InputError(`Only plain data can go to the worker, and no function or proxy: ${(error as Error).message}`);
  }
}

/**
 * Starts the library in a worker, with compute threads if the page is cross-origin isolated. The page never blocks.
 * A cancelled call ends the worker, and the next call starts another.
 * @throws {Error} if the browser refuses the worker or its WebAssembly.
 * @example const { result } = await (await startEngine()).run(jobText, { signal: AbortSignal.timeout(60_000) });
 */
export async function startEngine(options: EngineOptions = {}): Promise<WebEngine> {
  requireKnownKeys("startEngine", options, ["threads"]);
  if (typeof Worker !== "function") {
    throw new InputError('startEngine needs a browser. Elsewhere, call runJob from "eigenlattice".');
  }
  const { threads = Math.min(MOST_DEFAULT_THREADS, navigator.hardwareConcurrency || 1) } = options;
  requireInteger("threads", threads, 1, MAX_THREADS);

  let session = new Session(threads);
  let started: Started = await session.started;
  let queue: Promise<unknown> = Promise.resolve();
  let closed: Error | undefined;

  async function perform(name: keyof Operations, request: unknown, options: CallOptions): Promise<unknown> {
    const { signal, onProgress } = options;
    if (closed) throw closed;
    signal?.throwIfAborted();
    if (session.hasEnded) session = new Session(threads);
    // A call that is cancelled this early leaves the new worker to the next one.
    started = await (signal ? unlessAborted(session.started, signal) : session.started);
    signal?.throwIfAborted();
    const cancel = (): void => session.end(signal?.reason);
    signal?.addEventListener("abort", cancel);
    try {
      return await session.call(name, request, onProgress);
    } finally {
      signal?.removeEventListener("abort", cancel);
    }
  }

  async function enqueue<Outcome>(name: keyof Operations, request: unknown, options: JobOptions): Promise<Outcome> {
    const takesFiles = name === "run" || name === "inspect";
    checkCall(name, options, takesFiles ? ["files"] : []);
    const { signal, onProgress, files } = options;
    const copy = snapshot(takesFiles ? { job: request, files } : request);
    const turn = queue.then(() => perform(name, copy, { signal, onProgress })) as Promise<Outcome>;
    queue = turn.then(
      () => undefined,
      () => undefined,
    );
    return signal ? unlessAborted(turn, signal) : turn;
  }

  return {
    get threads() {
      return started.threads;
    },
    get notice() {
      return options.threads === 1 ? undefined : started.notice;
    },
    run: (job, options = {}) => enqueue("run", job, options),
    inspect: (job, options = {}) => enqueue("inspect", job, options),
    runSceFit: (request, options = {}) => enqueue("runSceFit", request, options),
    benchmark: (options = {}) => enqueue("benchmark", undefined, options),
    close() {
      closed ??= new InputError("The engine has been closed. Start another with startEngine.");
      session.end(closed);
    },
  };
}
