// One run at a time, with its progress, its status line and Cancel.
import type { JobFileContents, JobOutcome, Progress, WebEngine } from "../index.js";
import { byId, showText } from "./dom.js";

/** The status line's `data-state`. */
type State = "ready" | "running" | "done" | "cancelled" | "failed";

export interface Finished {
  readonly outcome: JobOutcome;
  readonly seconds: number;
}

export class Runner {
  private readonly bar = byId<HTMLProgressElement>("progress");
  private readonly cancelButton = byId<HTMLButtonElement>("cancel");
  private readonly status = byId("status");
  private active?: AbortController;

  constructor(private readonly engine: Promise<WebEngine>) {
    this.cancelButton.addEventListener("click", () => this.cancel());
    engine.catch(() => this.report("failed", "The solver did not start."));
  }

  /** Replaces any run in progress. `onFinished` is not called if this one is cancelled or replaced in its turn. */
  async run(text: string, files: JobFileContents, onFinished: (finished: Finished) => Promise<void>): Promise<void> {
    this.active?.abort();
    this.active = new AbortController();
    const { signal } = this.active;
    this.report("running", "Running…");
    const onProgress = ({ stage, fraction }: Progress): void => {
      if (!signal.aborted) this.report("running", `Running: ${stage}…`, fraction);
    };
    try {
      const engine = await this.engine;
      const start = performance.now();
      const outcome = await engine.run(text, { signal, onProgress, files });
      const seconds = (performance.now() - start) / 1000;
      if (!signal.aborted) await onFinished({ outcome, seconds });
      if (!signal.aborted) this.report("done", `Done in ${Math.max(0.01, seconds).toFixed(seconds < 10 ? 2 : 0)} s.`);
    } catch (error) {
      if (signal.aborted) return;
      this.report("failed", "Not solved.");
      throw error;
    }
  }

  cancel(): void {
    if (!this.active) return;
    this.active.abort();
    this.report("cancelled", "Cancelled.");
  }

  reset(): void {
    this.active?.abort();
    this.report("ready", "Ready.");
  }

  /** The fraction goes to the bar alone, so that a screen reader hears of each stage once. */
  private report(state: State, text: string, fraction = 0): void {
    const isRunning = state === "running";
    if (!isRunning) this.active = undefined;
    if (!isRunning && document.activeElement === this.cancelButton) byId("run").focus();
    this.cancelButton.disabled = !isRunning;
    this.bar.value = fraction;
    this.status.dataset.state = state;
    showText(this.status, text);
  }
}
