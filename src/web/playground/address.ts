// Keeps the job in the address bar, and copies that address.
import { byId } from "./dom.js";
import { type Link, toFragment } from "./link.js";

/** Safari refuses more than a few changes of the address in a second. */
const DELAY = 400;
const CONFIRMATION = 2500;

export class Address {
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly current: () => Link,
    onError: (error: unknown) => void,
  ) {
    byId("copy-link").addEventListener("click", () => this.copy().catch(onError));
    addEventListener("hashchange", () => clearTimeout(this.timer));
  }

  update(): void {
    clearTimeout(this.timer);
    const { hash } = location;
    this.timer = setTimeout(() => {
      if (location.hash === hash) this.writeOrClear();
    }, DELAY);
  }

  /** Leaves the job in the history, so that Back returns to it. */
  keep(): void {
    this.writeOrClear();
    history.pushState(null, "", location.href);
  }

  private writeOrClear(): void {
    try {
      this.write();
    } catch {
      // Better no link than that of an earlier job. Copying it tells the cause.
      history.replaceState(null, "", location.pathname + location.search);
    }
  }

  private write(): void {
    history.replaceState(null, "", toFragment(this.current()));
  }

  private async copy(): Promise<void> {
    this.write();
    const note = byId("copied");
    try {
      await navigator.clipboard.writeText(location.href);
      note.textContent = "Copied.";
    } catch {
      // A page served over plain HTTP has no clipboard.
      note.textContent = "Copy it from the address bar.";
    }
    setTimeout(() => note.replaceChildren(), CONFIRMATION);
  }
}
