// A slider and a field for each main parameter. The job's text is the only state: they edit it, and follow it.
import type { Control } from "../../jobs/task.js";
import { element } from "./dom.js";
import type { JobEditor } from "./editor.js";
import { numberAt, setNumber } from "./job-text.js";

export class Controls {
  private rows: { key: string; inputs: HTMLInputElement[] }[] = [];
  private source?: HTMLInputElement;

  /** `onSettled` is called when a slider is let go, or a field is confirmed. */
  constructor(
    private readonly container: HTMLElement,
    private readonly editor: JobEditor,
    private readonly onSettled: () => void,
  ) {}

  show(controls: readonly Control[]): void {
    this.container.replaceChildren();
    this.container.hidden = controls.length === 0;
    this.rows = controls.map(({ label, key, min, max, step }, index) => {
      const id = `control-${index}`;
      const inputs = [
        element("input", { type: "range", id, min, max, step }),
        element("input", { type: "number", step, "aria-label": `${label}, as a number` }),
      ];
      for (const input of inputs) {
        input.addEventListener("input", () => this.write(key, input));
        input.addEventListener("change", () =>
          Number.isFinite(input.valueAsNumber) ? this.onSettled() : this.follow(),
        );
      }
      this.container.append(element("label", { for: id }, label), ...inputs);
      return { key, inputs };
    });
  }

  /** Takes the values from the text. A control whose key is gone is disabled. */
  follow(): void {
    const { text } = this.editor;
    for (const { key, inputs } of this.rows) {
      const found = numberAt(text, key);
      for (const input of inputs) {
        input.disabled = !found;
        // Rewriting the field that is being typed in would turn "0." into "0".
        if (input !== this.source) input.value = `${found?.value ?? ""}`;
      }
    }
  }

  private write(key: string, input: HTMLInputElement): void {
    const edit = Number.isFinite(input.valueAsNumber) && setNumber(this.editor.text, key, input.valueAsNumber);
    if (!edit) return;
    this.source = input;
    this.editor.edit(edit);
    this.source = undefined;
  }
}
