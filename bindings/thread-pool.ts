import { platform } from "#platform";
import * as Board from "./job-board.js";
import { type Kernel, loadKernels } from "./loader.js";

export const PAGE_BYTES = 65_536;
/** A worker takes longer to start and to stop than this, so work that could be shared must first have lasted as long. */
const PATIENCE_MS = 20;
/** A problem that has grown the memory beyond this is not a small one. */
const SMALL_MEMORY = 16 * 2 ** 20;

/** Runs kernels in fixed chunks and sums their shares in chunk order, so the threads never change a bit. */
export class ThreadPool {
  private readonly kernels: readonly Kernel[];
  private readonly numbers: ReadonlyMap<string, number>;
  private board: Board.JobBoard | undefined;
  /** The time spent without workers on jobs of several chunks. */
  private aloneMs = 0;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly memory: WebAssembly.Memory,
    readonly threads: number,
  ) {
    const kernels = loadKernels(module, memory);
    this.kernels = [...kernels.values()];
    this.numbers = new Map([...kernels.keys()].map((name, number) => [name, number]));
  }

  run(name: string, record: number, count: number, step: number, before = 0): number {
    const kernel = this.numbers.get(name) as number;
    const chunks = Math.ceil(count / step);
    const isShareable = chunks > 1 && this.threads > 1;
    let total = before;
    for (let chunk = 0; chunk < chunks; chunk++) {
      if (isShareable && this.wantsWorkers()) return this.share(name, record, count, step, chunk, total);
      this.requireOpen();
      const begin = isShareable ? Date.now() : 0;
      total += this.kernels[kernel](record, chunk * step, Math.min(count, (chunk + 1) * step), chunk, 0);
      if (isShareable) this.aloneMs += Date.now() - begin;
    }
    return total;
  }

  /** Blocks until every worker serves, or the time is up, and returns how many do. Only measurements need this. */
  awaitWorkers(milliseconds = 10_000): number {
    if (this.threads === 1) return 0;
    const { control } = this.start();
    for (;;) {
      const serving = Atomics.load(control, Board.SERVING);
      if (serving === this.threads - 1) return serving;
      if (Atomics.wait(control, Board.SERVING, serving, milliseconds) === "timed-out") return serving;
    }
  }

  /** Lets the workers end. */
  close(): void {
    if (!this.board) return;
    Board.abandon(this.board.control);
    this.board = undefined;
  }

  /** Starts the workers, unless they run already, and does not wait for them. */
  start(): Board.JobBoard {
    if (!this.board) {
      this.board = Board.createJobBoard();
      for (let thread = 1; thread < this.threads; thread++) {
        platform.startWorker?.({ module: this.module, memory: this.memory, board: this.board, thread });
      }
    }
    return this.board;
  }

  private requireOpen(): void {
    if (this.board && Atomics.load(this.board.control, Board.CLOSED)) throw new Error("The work was abandoned.");
  }

  private wantsWorkers(): boolean {
    return this.board !== undefined || this.aloneMs > PATIENCE_MS || this.memory.buffer.byteLength > SMALL_MEMORY;
  }

  /** Shares out the chunks from `first` on. `before` is the sum of the earlier ones. */
  private share(name: string, record: number, count: number, step: number, first: number, before: number): number {
    const board = this.start();
    const { control, shares } = board;
    const chunks = Math.ceil(count / step);
    control[Board.KERNEL] = this.numbers.get(name) as number;
    control[Board.RECORD] = record;
    control[Board.COUNT] = count;
    control[Board.STEP] = step;
    control[Board.PAGES] = this.memory.buffer.byteLength / PAGE_BYTES;
    control[Board.FAILED] = 0;
    control[Board.FINISHED] = first;
    Atomics.store(control, Board.UNCLAIMED, chunks - first);
    Board.wake(control);
    Board.workOnJob(board, this.kernels, 0);
    for (let spin = 0, finished = 0; finished < chunks; finished = Atomics.load(control, Board.FINISHED)) {
      if (++spin > 4 * Board.SPINS) Atomics.wait(control, Board.FINISHED, finished);
    }
    this.requireOpen();
    if (control[Board.FAILED]) {
      throw new Error(`The kernel ${name} failed: ${new TextDecoder().decode(board.failure.filter(Boolean))}`);
    }
    let total = before;
    for (let chunk = first; chunk < chunks; chunk++) total += shares[chunk];
    return total;
  }
}
