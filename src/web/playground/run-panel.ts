// The buttons, progress bar and messages of a tab that makes one call of the engine at a time.
import { element, messageOf, showText } from "./dom.js";
import { Runner, type Work } from "./runner.js";

export class RunPanel {
  readonly element: HTMLElement;
  private readonly error: HTMLElement;
  private readonly runner: Runner;

  constructor(name: string, ...buttons: HTMLElement[]) {
    const cancel = element("button", { type: "button", "aria-keyshortcuts": "Escape" }, "Cancel");
    const bar = element("progress", { "aria-label": "Progress", max: 1, value: 0 });
    const status = element("p", { class: "status", role: "status", "data-testid": `${name}-status` });
    const actions = element("div", { class: "actions" }, ...buttons, cancel);
    this.error = element("p", { class: "error", role: "alert", "data-testid": `${name}-error`, hidden: true });
    this.element = element("div", { class: "stack" }, actions, element("div", {}, bar, status), this.error);
    this.runner = new Runner(cancel, bar, status);
    this.runner.reset();
  }

  /** Ends any work without a word about it. */
  reset(status: string): void {
    showText(this.error, undefined);
    this.runner.reset(status);
  }

  /** Runs `work` in place of any that is under way. Its failure is shown, not thrown. */
  async run(work: Work): Promise<void> {
    showText(this.error, undefined);
    await this.runner.run(work).catch((error) => showText(this.error, messageOf(error)));
  }
}
