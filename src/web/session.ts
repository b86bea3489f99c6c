// The life of one worker and its compute threads, seen from the page.
import { proxy, type Remote, wrap } from "comlink";
import { BROWSER_THREAD } from "../../bindings/generated/threads.js";
import { abandon, type WorkerSetup } from "../../bindings/job-board.js";
import type { ProgressListener } from "../progress.js";
import { chunkUrl } from "./chunks.js";
import { type Parcel, unpack } from "./parcel.js";
import type { Operations, Started, WorkerApi } from "./worker.js";

const REFUSED = "its script was refused. A Content-Security-Policy must allow blob: in worker-src and script-src";

export class Session {
  readonly started: Promise<Started>;
  private readonly ending = new AbortController();
  private readonly workers: Worker[] = [];
  private remote: Remote<WorkerApi> | undefined;
  private control: Int32Array | undefined;
  private onProgress: ProgressListener | undefined;

  constructor(threads: number) {
    this.started = this.whileAlive(this.start(threads));
    this.started.catch((error) => this.end(error));
  }

  get hasEnded(): boolean {
    return this.ending.signal.aborted;
  }

  /** One call at a time. It rejects as soon as the session ends. */
  async call(name: keyof Operations, request: unknown, onProgress?: ProgressListener): Promise<unknown> {
    await this.started;
    this.onProgress = onProgress;
    return unpack(await this.whileAlive<Parcel<unknown>>((this.remote as Remote<WorkerApi>).call(name, request)));
  }

  /** Stops the work and frees its memory. */
  end(reason: unknown): void {
    if (this.hasEnded) return;
    this.ending.abort(reason);
    // A browser may let a busy worker run on for seconds after `terminate`; this stops every thread within a chunk.
    if (this.control) abandon(this.control);
    for (const worker of this.workers) worker.terminate();
  }

  private async start(threads: number): Promise<Started> {
    const url = await chunkUrl("worker.js");
    this.ending.signal.throwIfAborted();
    const worker = new Worker(url, { type: "module", name: "eigenlattice" });
    this.workers.push(worker);
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      this.die(event.message || REFUSED);
    });
    worker.addEventListener("messageerror", () => this.die("its answer could not be read"));
    worker.addEventListener("message", ({ data }) => {
      if (this.hasEnded) return;
      try {
        if (data?.progress) this.onProgress?.(data.progress);
        if (data?.thread) this.startThread(data.thread);
      } catch (error) {
        this.end(error);
      }
    });
    this.remote = wrap<WorkerApi>(worker);
    const started = unpack<Started>(await this.remote.start(threads, proxy(chunkUrl)));
    this.control = started.control;
    // No event tells of a worker that the browser ends, but its lock comes free.
    if (started.lock) {
      navigator.locks
        .request(started.lock, { signal: this.ending.signal }, () => this.die("the browser ended it"))
        .catch(() => undefined);
    }
    return started;
  }

  /** The page starts the threads, because Chromium at times never frees a terminated worker that had workers of its own. */
  private startThread(setup: WorkerSetup): void {
    const url = URL.createObjectURL(new Blob([BROWSER_THREAD], { type: "text/javascript" }));
    this.ending.signal.addEventListener("abort", () => URL.revokeObjectURL(url));
    const thread = new Worker(url, { name: `eigenlattice thread ${setup.thread}` });
    this.workers.push(thread);
    thread.addEventListener("error", (event) => {
      event.preventDefault();
      if (this.control) this.die(event.message);
      else abandon(setup.board.control);
    });
    thread.postMessage(setup);
  }

  private die(cause: string): void {
    this.end(new Error(`The engine's worker stopped: ${cause}.`));
  }

  private whileAlive<T>(work: Promise<T>): Promise<T> {
    return unlessAborted(work, this.ending.signal);
  }
}

/** `work`, or the signal's reason if that comes first. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
