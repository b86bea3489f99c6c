// The list of examples.
import { GALLERY } from "../../jobs/gallery.js";
import type { Example } from "../../jobs/task.js";
import { byId, element, showText } from "./dom.js";

export class Picker {
  private readonly select = byId<HTMLSelectElement>("example");
  /** Stands for a job that is no example as it comes, so that choosing the example again restores it. */
  private readonly own = element("option", { value: "", hidden: true });

  constructor(onPick: (example: Example) => void) {
    for (const label of new Set(GALLERY.map(({ listed }) => listed[0]))) {
      const members = GALLERY.filter(({ listed }) => listed[0] === label);
      const options = members.map(({ id, title }) => element("option", { value: id }, title));
      this.select.append(element("optgroup", { label }, ...options));
    }
    this.select.append(this.own);
    this.select.addEventListener("change", () => {
      const example = GALLERY.find(({ id }) => id === this.select.value);
      if (example) onPick(example);
    });
  }

  show(example: Example | undefined, text: string): void {
    const isUnchanged = example?.job === text;
    this.own.hidden = isUnchanged;
    this.own.textContent = example ? `Edited: ${example.title}` : "A shared job";
    this.select.value = isUnchanged ? example.id : "";
    showText(byId("blurb"), example?.blurb ?? "This job came with the link. Read it, then press Run.");
  }
}
