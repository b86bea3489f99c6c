// The playground's tabs for spin-model fits and for the benchmark.
import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { Random } from "../../src/math/random.js";
import { parseSpinModel, spinConfiguration, toEmbset } from "../../src/sce.js";
import { partsIn } from "../support/heavy-parts.js";
import { startPlayground } from "../support/playground.js";
import { SAMPLES, SAVED_AS } from "../support/sample-files.js";
import { openBrowser } from "./support/index.js";
import { PHONE, visit } from "./support/playground-page.js";

const browser = await openBrowser();
const { url, close } = await startPlayground();
afterAll(() => Promise.all([browser.close(), close()]));

const model = parseSpinModel(readFileSync("test/sce/samples/format-1.xml"));
const random = new Random(2);
const [unseen, ...data] = Array.from({ length: 13 }, () => {
  const moments = Array.from({ length: 18 }, () => random.uniform() - 0.5);
  const spins = spinConfiguration({ energy: 0, moments });
  return spinConfiguration({ energy: model.energy(spins), moments, torques: model.torque(spins) });
});
const FILES = { "input.toml": readFileSync("test/sce/samples/input.toml", "utf8"), EMBSET: toEmbset(data) };

async function openTab(name, options = {}) {
  const app = await visit(browser, url, options);
  await app.page.getByRole("tab", { name }).click();
  return app;
}

async function hasSpaceGroups(page) {
  const loaded = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  const sources = loaded.map((name) => readFileSync(name.replace(url, "dist/browser/"), "utf8"));
  return partsIn(sources).includes("spaceGroups");
}

test("dropped files give back the model that made their data; the space groups load only then", async () => {
  const app = await openTab("Spin-model fit");
  const dataTransfer = await app.page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, FILES);
  const zone = app.page.getByText("Drop the two files here");
  await zone.waitFor();
  expect(await hasSpaceGroups(app.page)).toBe(false);

  await zone.dispatchEvent("drop", { dataTransfer });
  await app.expectDone("fit-");
  expect(await hasSpaceGroups(app.page)).toBe(true);
  const fitted = parseSpinModel((await app.download("jphi.xml")).text);
  expect(fitted.energy(unseen)).toBeCloseTo(unseen.energy, 9);
  expect(await app.page.getByTestId("fit-result").getByRole("img").first().textContent()).toContain("observed");
});

const picked = (name, text) => ({
  name,
  mimeType: "text/plain",
  buffer: SAVED_AS["UTF-16LE with a mark and CRLF"](text),
});

test("both file pickers read what Windows saves", async () => {
  const app = await visit(browser, url);
  await app.write(`lattice.kind = "chain"
wannier90.file = "My CHAIN_HR.DAT"
task = { kind = "bands", momenta = [[0]] }`);
  await app.page
    .getByLabel("Files that the job names")
    .setInputFiles(picked("My CHAIN_HR.DAT", SAMPLES["chain_hr.dat"].text));
  await app.page.getByTestId("plan").filter({ hasNotText: "–" }).waitFor();
  const [[lower, upper]] = (await app.solve()).bands;
  expect(lower + upper).toBeCloseTo(0.125 + 1.5 + 0.25, 12);

  await app.page.getByRole("tab", { name: "Spin-model fit" }).click();
  const [chooser] = await Promise.all([app.page.waitForEvent("filechooser"), app.button("Choose files").click()]);
  await chooser.setFiles([picked("My INPUT.TOML", FILES["input.toml"]), picked("EMBSET.TXT", FILES.EMBSET)]);
  await app.expectDone("fit-");
  expect(parseSpinModel((await app.download("jphi.xml")).text).energy(unseen)).toBeCloseTo(unseen.energy, 9);
});

test("a damaged file is refused by its name, as text, and the sample is then fitted on a phone", async () => {
  const app = await openTab("Spin-model fit", { viewport: PHONE });
  const name = "<b id=x>EMBSET";
  const [chooser] = await Promise.all([app.page.waitForEvent("filechooser"), app.button("Choose files").click()]);
  await chooser.setFiles([
    { name: "input.toml", mimeType: "text/plain", buffer: Buffer.from(FILES["input.toml"]) },
    { name, mimeType: "text/plain", buffer: Buffer.from(FILES.EMBSET.slice(0, -200)) },
  ]);
  expect(await app.finished("fit-")).toEqual({ state: "failed", error: expect.stringContaining(name) });
  expect(await app.page.locator("#x").count()).toBe(0);

  await app.button("Use a sample").click();
  await app.expectDone("fit-");
  await app.page.getByTestId("fit-result").getByRole("table").first().waitFor();
  expect(await app.overflow()).toBe(0);
});

test("the benchmark gives a throughput for each kernel, and fits a phone", async () => {
  const app = await openTab("Benchmark", { viewport: PHONE });
  await app.button("Measure").click();
  await app.expectDone("benchmark-");
  const results = app.page.getByTestId("benchmark-result");
  const rates = [...(await results.innerText()).matchAll(/(\S+) million \w+\/s/g)];
  expect(rates.length).toBeGreaterThan(1);
  expect(rates).toHaveLength(await results.getByRole("heading").count());
  for (const [, rate] of rates) expect(Number(rate.replaceAll(",", ""))).toBeGreaterThan(0);
  expect(await app.overflow()).toBe(0);
});
