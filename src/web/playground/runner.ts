// One piece of work at a time, with its progress, its status line and Cancel.
import type { CallOptions, Progress } from "../index.js";
import { showText } from "./dom.js";

/** The status line's `data-state`. */
type State = "ready" | "running" | "done" | "cancelled" | "failed";

export type Work = (options: Required<CallOptions>) => Promise<void>;

export class Runner {
  private active?: AbortController;

  /** `cancelButton` follows the button that starts the work. */
  constructor(
    private readonly cancelButton: HTMLButtonElement,
    private readonly bar: HTMLProgressElement,
    private readonly status: HTMLElement,
  ) {
    cancelButton.addEventListener("click", () => this.cancel());
    addEventListener("keydown", ({ key }) => key === "Escape" && !status.closest("[hidden]") && this.cancel());
  }

  /** Replaces any work in progress. Throws what `work` throws, unless it was cancelled or replaced in its turn. */
  async run(work: Work): Promise<void> {
    this.active?.abort();
    this.active = new AbortController();
    const { signal } = this.active;
    const start = performance.now();
    this.report("running", "Running…");
    const onProgress = ({ stage, fraction }: Progress): void => {
      if (!signal.aborted) this.report("running", `Running: ${stage}…`, fraction);
    };
    try {
      await work({ signal, onProgress });
      const seconds = Math.max(0.01, (performance.now() - start) / 1000);
      if (!signal.aborted) this.report("done", `Done in ${seconds.toFixed(seconds < 10 ? 2 : 0)} s.`);
    } catch (error) {
      if (signal.aborted) return;
      this.report("failed", "Stopped.");
      throw error;
    }
  }

  cancel(): void {
    if (!this.active) return;
    this.active.abort();
    this.report("cancelled", "Cancelled.");
  }

  /** Ends any work without a word about it. */
  reset(status = "Ready."): void {
    this.active?.abort();
    this.report("ready", status);
  }

  /** The fraction goes to the bar alone, so that a screen reader hears of each stage once. */
  private report(state: State, text: string, fraction = 0): void {
    const { cancelButton } = this;
    const isRunning = state === "running";
    if (!isRunning) this.active = undefined;
    // A disabled button would drop the focus.
    if (!isRunning && document.activeElement === cancelButton)
      (cancelButton.previousElementSibling as HTMLElement).focus();
    cancelButton.disabled = !isRunning;
    this.bar.value = fraction;
    this.status.dataset.state = state;
    showText(this.status, text);
  }
}
