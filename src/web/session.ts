// The life of one worker, seen from the page.
import { proxy, type Remote, wrap } from "comlink";
import { abandon } from "../../bindings/job-board.js";
import type { ProgressListener } from "../progress.js";
import { chunkUrl } from "./chunks.js";
import { type Parcel, unpack } from "./parcel.js";
import type { Operations, Started, WorkerApi } from "./worker.js";

const REFUSED = "its script was refused. A Content-Security-Policy must allow blob: in worker-src and script-src";

export class Session {
  readonly started: Promise<Started>;
  private readonly ending = new AbortController();
  private worker: Worker | undefined;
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
    this.worker?.terminate();
  }

  private async start(threads: number): Promise<Started> {
    const url = await chunkUrl("worker.js");
    this.ending.signal.throwIfAborted();
    const worker = new Worker(url, { type: "module", name: "eigenlattice" });
    this.worker = worker;
    const die = (cause: string): void => this.end(new Error(`The engine's worker stopped: ${cause}.`));
    worker.addEventListener("error", (event) => {
      event.preventDefault();
      die(event.message || REFUSED);
    });
    worker.addEventListener("messageerror", () => die("its answer could not be read"));
    worker.addEventListener("message", ({ data }) => {
      try {
        if (data?.progress && !this.hasEnded) this.onProgress?.(data.progress);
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
        .request(started.lock, { signal: this.ending.signal }, () => die("the browser ended it"))
        .catch(() => undefined);
    }
    return started;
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
