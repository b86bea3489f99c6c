import { readFileSync } from "node:fs";
import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { watchFaults } from "./index.js";

export const LAPTOP = { width: 1366, height: 900 };
export const PHONE = { width: 360, height: 740 };

/** A tab's status line says how far its work is in `data-state`. */
export const stateOf = (status: Locator): Promise<string | null> => status.getAttribute("data-state");

/** The playground as its reader uses it. */
export class PlaygroundPage {
  readonly status: Locator;
  readonly error: Locator;
  readonly result: Locator;
  readonly editor: Locator;

  constructor(readonly page: Page) {
    page.setDefaultTimeout(90_000);
    this.status = page.getByTestId("status");
    this.error = page.getByTestId("error");
    this.result = page.getByTestId("result");
    this.editor = page.getByRole("textbox", { name: "Job", exact: true });
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  async pick(id: string): Promise<void> {
    await this.page.getByRole("combobox", { name: "Example" }).selectOption(id);
  }

  async write(job: string): Promise<void> {
    await this.editor.click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(job);
  }

  /** The text of the plan, once the job as it stands has been checked. */
  plan(): Promise<string> {
    return this.page.getByTestId("plan").and(this.page.locator('[aria-busy="false"]')).innerText();
  }

  /** Waits for the end of the run that has begun in the tab whose test ids start with `prefix`. */
  async finished(prefix = ""): Promise<{ state: string | null; error: string | null }> {
    const status = this.page.getByTestId(`${prefix}status`);
    await status.and(this.page.locator(':not([data-state="running"], [data-state="ready"])')).waitFor();
    return { state: await stateOf(status), error: await this.page.getByTestId(`${prefix}error`).textContent() };
  }

  async expectDone(prefix = ""): Promise<void> {
    expect(await this.finished(prefix)).toEqual({ state: "done", error: "" });
  }

  /** Presses Run, and gives the result as it is downloaded. */
  async solve() {
    await this.button("Run").click();
    await this.expectDone();
    return JSON.parse((await this.download("JSON")).text);
  }

  async download(what: string): Promise<{ name: string; text: string }> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.button(`Download ${what}`).click()]);
    return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
  }

  /** By how many pixels the page is wider than its window. */
  overflow(): Promise<number> {
    return this.page.locator("html").evaluate(({ scrollWidth, clientWidth }) => scrollWidth - clientWidth);
  }
}

/** Opens `url` until the current test ends. That test fails on any console error, or request to another origin. */
export async function visit(browser: Browser, url: string, options?: BrowserContextOptions): Promise<PlaygroundPage> {
  const page = await browser.newPage({ viewport: LAPTOP, ...options });
  const faults = watchFaults(page, url);
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return new PlaygroundPage(page);
}
