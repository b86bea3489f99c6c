// How one thread asks another, which is in the middle of a solve and reads no message, to save its checkpoint.
// The library only keeps the list of the solves that can be asked. It is the command that listens for signals.
import { setTimeout as sleep } from "node:timers/promises";

/** The shared words. IS_AWAY: no chance to save will come soon, as within a dense matrix. */
const [IS_ASKED, IS_SAVING, IS_AWAY] = [0, 1, 2];
const POLL_MILLISECONDS = 5;

const open = new Set<SaveRequest>();
let onChange: ((requests: readonly SaveRequest[]) => void) | undefined;

/** `listener` gets the solves of this process that can be asked, whenever they change. */
export function watchSaveRequests(listener: typeof onChange): void {
  onChange = listener;
}

export class SaveRequest {
  /** The solving thread makes its own from the `words` of the asking one. */
  constructor(readonly words: Int32Array = new Int32Array(new SharedArrayBuffer(12))) {}

  /** For the asking thread, as a solve with a checkpoint begins. */
  open(): void {
    this.set(IS_AWAY, false);
    if (open.has(this)) return;
    open.add(this);
    onChange?.([...open]);
  }

  /** For the asking thread, once the solve has ended: nothing is left to save. */
  settle(): void {
    this.set(IS_ASKED, false);
    this.noteAway();
  }

  close(): void {
    this.settle();
    if (open.delete(this)) onChange?.([...open]);
  }

  ask(): void {
    this.set(IS_ASKED, true);
  }

  /** Waits until the request is met, or the milliseconds have passed in which a save must begin, or must end. */
  async answer(patience: { readonly toBegin: number; readonly toEnd: number }): Promise<void> {
    const start = performance.now();
    const allowed = (): number => (this.get(IS_SAVING) ? patience.toEnd : this.get(IS_AWAY) ? 0 : patience.toBegin);
    while (this.get(IS_ASKED) && performance.now() - start < allowed()) await sleep(POLL_MILLISECONDS);
  }

  /** For the solving thread, at each chance to save. */
  poll(): boolean {
    this.set(IS_AWAY, false);
    return this.get(IS_ASKED);
  }

  noteAway(): void {
    this.set(IS_AWAY, true);
  }

  /** The solve stands still during `save`, so that also meets a request that comes meanwhile. */
  during(save: () => void): void {
    this.set(IS_SAVING, true);
    try {
      save();
    } finally {
      this.set(IS_ASKED, false);
      this.set(IS_SAVING, false);
    }
  }

  private get(word: number): boolean {
    return Atomics.load(this.words, word) === 1;
  }

  private set(word: number, value: boolean): void {
    Atomics.store(this.words, word, Number(value));
  }
}
