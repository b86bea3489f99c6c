import { readFileSync } from "node:fs";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { servePlayground } from "../../src/cli/playground-site.js";
import type { StaticServer } from "../../src/node/static-server.js";
import { parseSpinModel, runSceFit } from "../../src/sce.js";
import { sampleFiles } from "../../src/web/playground/spin-fit-sample.js";
import { openBrowser, screenshot, watchFaults } from "./support/index.js";

let browser: Browser;
let server: StaticServer;
let page: Page;
let faults: string[];

beforeAll(async () => {
  [browser, server] = await Promise.all([openBrowser(), servePlayground("dist/browser", 0)]);
});
afterAll(() => Promise.all([browser?.close(), server?.close()]));
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

async function open(tab: string, options: BrowserContextOptions = {}) {
  page = await browser.newPage(options);
  faults = watchFaults(page, server.url);
  await page.goto(server.url);
  await page.getByRole("tab", { name: tab }).click();
}
const press = (name: string) => page.getByRole("button", { name, exact: true }).click();
const reaches = (name: string, state: string) =>
  expect.poll(() => page.getByTestId(`${name}-status`).getAttribute("data-state")).toBe(state);

async function photograph(name: string) {
  await screenshot(page, name);
  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize({ width: 375, height: 700 });
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 500)));
  await screenshot(page, `${name}-phone-dark`);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
}

test("a run colours the bonds by their correlations", async () => {
  await open("Solve");
  await press("Run");
  const tips = page.locator(".bond title");
  await expect.poll(() => tips.allTextContents()).toContain("Bond 0–1: ⟨S·S⟩ = −0.35089");
  expect(await tips.count()).toBe(32);
});

test("the sample's fit has both plots, and its XML is that of Node", async () => {
  await open("Spin-model fit");
  await press("Use a sample");
  await reaches("fit", "done");
  const text = await page.getByTestId("fit-result").textContent();
  for (const part of ["RMSE of torque", "Predicted against observed", "Exchange against distance"]) {
    expect(text).toContain(part);
  }
  const [saved] = await Promise.all([page.waitForEvent("download"), press("Download jphi.xml")]);
  const [found, wanted] = [readFileSync(await saved.path(), "utf8"), runSceFit(sampleFiles()).files["jphi.xml"]()].map(
    (xml) => parseSpinModel(xml).jphi,
  );
  expect([...found]).toEqual([...wanted].map((value) => expect.closeTo(value, 10)));
  await photograph("spin-fit");
});

test("a bad file is refused by name, as text, and a dropped one replaces it", async () => {
  await open("Spin-model fit");
  const { input, data } = sampleFiles();
  await page.getByTestId("fit-files").setInputFiles([
    { name: "input.toml", mimeType: "text/plain", buffer: Buffer.from(input.content) },
    { name: "<b>EMBSET", mimeType: "text/plain", buffer: Buffer.from("no numbers") },
  ]);
  await reaches("fit", "failed");
  expect(await page.getByTestId("fit-error").textContent()).toMatch(/^<b>EMBSET: /);
  expect(await page.locator("#fit b").count()).toBe(0);
  await page.evaluate((content) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([content], "EMBSET"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, data.content as string);
  await reaches("fit", "done");
  expect(await page.getByTestId("fit-error").isHidden()).toBe(true);
});

test("the benchmark can be cancelled, and then measures every kernel", async () => {
  await open("Benchmark");
  await press("Measure");
  await press("Cancel");
  await reaches("benchmark", "cancelled");
  await press("Measure");
  await reaches("benchmark", "done");
  const rates = await page.getByTestId("benchmark-result").locator("strong").allTextContents();
  expect(rates.map((rate) => Number(rate.replaceAll(",", "")) > 0)).toEqual(new Array(7).fill(true));
  await photograph("benchmark");
});
