// The buttons, progress bar and messages of a tab that makes one call of the engine at a time.
import type { CallOptions } from "../types.js";
import { button, element, messageOf, showText } from "./dom.js";

export class RunPanel {
  readonly element: HTMLElement;
  private readonly progress = element("progress", { "aria-label": "Progress", max: 1, value: 0 });
  private readonly status: HTMLElement;
  private readonly error: HTMLElement;
  private readonly cancelButton = button("Cancel", () => this.cancel(), { disabled: true });
  private running?: AbortController;

  constructor(name: string, ...buttons: HTMLElement[]) {
    this.status = element("p", { class: "status", role: "status", "data-testid": `${name}-status` });
    this.error = element("p", { class: "error", role: "alert", "data-testid": `${name}-error`, hidden: true });
    const actions = element("div", { class: "actions" }, ...buttons, this.cancelButton);
    this.element = element(
      "div",
      { class: "stack" },
      actions,
      element("div", {}, this.progress, this.status),
      this.error,
    );
    this.reset("Ready.");
  }

  cancel(): void {
    this.running?.abort();
  }

  /** Ends any work without a word about it. */
  reset(status: string): void {
    this.cancel();
    this.running = undefined;
    this.tell("ready", status);
  }

  /** Runs `work` in place of any that is under way. Its failure is shown, not thrown. */
  async run(work: (options: Required<CallOptions>) => Promise<void>): Promise<void> {
    this.cancel();
    const own = new AbortController();
    const isCurrent = (): boolean => this.running === own;
    const start = performance.now();
    this.running = own;
    this.tell("running", "Starting…");
    try {
      await work({
        signal: own.signal,
        onProgress: ({ stage, fraction }) => isCurrent() && this.tell("running", `Working: ${stage}`, fraction),
      });
      if (isCurrent()) this.tell("done", `Done in ${((performance.now() - start) / 1000).toFixed(1)} s.`, 1);
    } catch (error) {
      if (!isCurrent()) return;
      if (own.signal.aborted) this.tell("cancelled", "Cancelled.");
      else this.tell("failed", "Stopped.", 0, messageOf(error));
    }
  }

  private tell(state: string, text: string, fraction = 0, error?: string): void {
    this.status.dataset.state = state;
    this.progress.value = fraction;
    this.cancelButton.disabled = state !== "running";
    showText(this.status, text);
    showText(this.error, error);
  }
}
