// The Solve tab, served by the built command with its Content-Security-Policy unless a test says otherwise.
import { afterAll, expect, onTestFinished, test } from "vitest";
import { parseJob, runJob } from "../../src/index.js";
import { GALLERY } from "../../src/jobs/gallery.js";
import { startPlayground } from "../support/playground.js";
import { openBrowser, serveFolder } from "./support/index.js";
import { PHONE, stateOf, visit } from "./support/playground-page.js";

const browser = await openBrowser();
const { url, close } = await startPlayground();
afterAll(() => Promise.all([browser.close(), close()]));

// The published ground-state energy is -0.701780 for each of the 16 sites.
const HEISENBERG = expect.closeTo(-11.228483, 6);
const ring = (length, task = 'kind = "lowest"') => `model = { name = "xxz", length = ${length} }\ntask = { ${task} }\n`;
const ENDLESS = ring(22, 'kind = "densityOfStates", moments = 10000, samples = 1000');
const linkTo = (job) => `${url}#${new URLSearchParams({ v: "1", job })}`;

function refusalInNode(job) {
  try {
    runJob(parseJob(job));
  } catch (error) {
    return error.message;
  }
  throw new Error("Node accepts this job.");
}

test("it opens on the 4 × 4 Heisenberg model, shows its plan, and Run solves it", async () => {
  const app = await visit(browser, url);
  expect(await app.editor.innerText()).toContain("size = [4, 4]");
  expect(await app.plan()).toMatch(/Dimension\s+822\s+Memory\s+[\d.]+ [KM]iB/i);
  expect(await app.page.evaluate("crossOriginIsolated")).toBe(true);
  expect(await app.result.isVisible()).toBe(false);

  expect((await app.solve()).energies[0]).toEqual(HEISENBERG);
  expect(await app.result.getByRole("table").first().innerText()).toContain("11.228483");
  expect(await app.page.getByTestId("notice").isVisible()).toBe(false);
  const cluster = app.page.getByTestId("cluster").getByRole("img", { name: /coloured by/ });
  expect(await cluster.locator(".site").count()).toBe(16);
});

test.each([true, false])("as static files under a sub-path, with the headers: %s", async (isolated) => {
  const host = await serveFolder("dist", { isolated });
  onTestFinished(host.close);
  const app = await visit(browser, `${host.url}browser/`);
  expect((await app.solve()).energies[0]).toEqual(HEISENBERG);
  const cores = Math.min(16, await app.page.evaluate<number>("navigator.hardwareConcurrency"));
  expect(Number.parseInt(await app.page.getByTestId("threads").innerText(), 10)).toBe(isolated ? cores : 1);
  expect(await app.page.getByTestId("notice").textContent()).toMatch(isolated ? /^$/ : /one thread/i);
});

test("a run is cancelled, and the next one is solved", async () => {
  const app = await visit(browser, url);
  await app.write(ENDLESS);
  await app.button("Run").click();
  await app.status.filter({ hasText: "Running:" }).waitFor();
  await app.button("Cancel").click();
  expect(await app.finished()).toEqual({ state: "cancelled", error: "" });
  await app.pick(GALLERY[0].id);
  expect((await app.solve()).energies[0]).toEqual(HEISENBERG);
});

test("a control edits the job, and a copied link carries it to another reader without running it", async () => {
  const author = await visit(browser, url, { permissions: ["clipboard-read", "clipboard-write"] });
  await author.page.getByRole("spinbutton", { name: "Frustration J₂" }).fill("0.5");
  await author.button("Copy link").click();
  await author.page.getByText("Copied.").waitFor();
  const link = await author.page.evaluate<string>("navigator.clipboard.readText()");
  expect(link.split("#")[0]).toBe(url);

  const reader = await visit(browser, link);
  expect(await reader.plan()).toContain("822");
  expect(await stateOf(reader.status)).toBe("ready");
  // The published energy at J2 = 0.5 is -0.528620 a site.
  expect((await reader.solve()).energies[0] / 16).toBeCloseTo(-0.52862, 6);
});

test("a link to a long job only shows it, and a damaged link says so", async () => {
  const app = await visit(browser, linkTo(ENDLESS));
  expect(await app.plan()).toContain("705,432");
  await app.page.getByTestId("threads").filter({ hasText: "thread" }).waitFor();
  expect(await stateOf(app.status)).toBe("ready");

  await app.page.goto(`${url}#v=1&job=%E2%8`);
  expect(await app.error.filter({ visible: true }).innerText()).toContain("The link is damaged");
  await app.pick(GALLERY[0].id);
  expect((await app.solve()).energies[0]).toEqual(HEISENBERG);
});

test("wrong and oversized jobs get Node's message, and the page stays usable", async () => {
  const app = await visit(browser, url);
  const misspelt = ring(4, 'kind = "lowest", cuont = 2');
  await app.write(misspelt);
  await app.button("Go to line 2").waitFor();
  expect(await app.error.textContent()).toBe(refusalInNode(misspelt));

  for (const job of [misspelt, "[model\n", ring(40)]) {
    await app.write(job);
    await app.button("Run").click();
    expect(await app.finished()).toEqual({ state: "failed", error: refusalInNode(job) });
  }
  await app.write(ring(4));
  expect((await app.solve()).energies[0]).toBeCloseTo(-2, 10);
  expect(await app.error.isVisible()).toBe(false);
});

test("markup in a name stays text in the table, the plot, the downloads and an error", async () => {
  // No Content-Security-Policy here, so that the page alone is on trial.
  const host = await serveFolder("dist/browser");
  onTestFinished(host.close);
  const name = "=<b id=x>m</b>";
  const quench = ring(2, 'kind = "evolve", initial = [0.5, -0.5], times = [0, 1, 2]');
  const job = `${quench}[measure.expectations]\n"${name}" = [{ op = "Sz", on = [[0]] }]\n`;
  const app = await visit(browser, linkTo(job).replace(url, host.url));
  expect(Object.keys((await app.solve()).expectations)).toEqual([name]);
  expect(await app.result.getByRole("columnheader").allTextContents()).toContain(name);
  expect(await app.result.getByRole("img").textContent()).toContain(name);
  expect(await app.page.locator("#x").count()).toBe(0);
  expect((await app.download("CSV")).text).toContain(`,expectations.${name}\n`);
  const svg = (await app.download("SVG")).text;
  expect([svg.includes("&lt;b id=x&gt;"), svg.includes("<b ")]).toEqual([true, false]);

  await app.write(`"${name}" = 1\n${ring(2)}`);
  await app.error.filter({ hasText: name }).waitFor();
  expect(await app.page.locator("#x").count()).toBe(0);
});

test("the CSV holds every digit, and the SVG is a picture with labelled axes", async () => {
  const app = await visit(browser, linkTo(ring(8, 'kind = "thermal", temperatures = [0.5, 1, 2]')));
  const { energy } = await app.solve();
  const csv = await app.download("CSV");
  const [header, ...rows] = csv.text.split(/\r?\n/).flatMap((line) => (line ? [line.split(",")] : []));
  expect(csv.name).toMatch(/^thermal.*\.csv$/);
  expect(rows.map((row) => Number(row[header.indexOf("energy")]))).toEqual(energy);

  const svg = await app.download("SVG");
  expect(svg.name).toMatch(/^thermal.*\.svg$/);
  const parsed = await app.page.evaluate((text) => {
    const { documentElement } = new DOMParser().parseFromString(text, "image/svg+xml");
    const labels = [...documentElement.querySelectorAll("text")].map(({ textContent }) => textContent);
    return { isSvg: documentElement instanceof SVGSVGElement, labels };
  }, svg.text);
  expect(parsed).toEqual({ isSvg: true, labels: expect.arrayContaining([expect.stringMatching(/^temperature/i)]) });
});

test("the keyboard alone edits, runs, cancels and changes tabs", async () => {
  const app = await visit(browser, url);
  const { keyboard } = app.page;
  const tabTo = async (target, key = "Tab") => {
    for (let presses = 0; !(await target.evaluate((node) => node === document.activeElement)); presses++) {
      expect(presses, `presses of ${key} that do not reach ${target}`).toBeLessThan(30);
      await keyboard.press(key);
    }
  };
  await tabTo(app.page.getByRole("slider", { name: "Levels" }));
  await keyboard.press("ArrowLeft");
  await tabTo(app.button("Run"));
  expect(await app.button("Run").evaluate((node) => getComputedStyle(node).outlineStyle)).not.toBe("none");
  await keyboard.press("Enter");
  await app.expectDone();
  expect(JSON.parse((await app.download("JSON")).text).energies).toHaveLength(3);

  await tabTo(app.editor, "Shift+Tab");
  await keyboard.press("ControlOrMeta+a");
  await keyboard.insertText(ENDLESS);
  await keyboard.press("Control+Enter");
  await app.status.filter({ hasText: "Running:" }).waitFor();
  await keyboard.press("Escape");
  expect(await stateOf(app.status)).toBe("cancelled");

  await tabTo(app.page.getByRole("tab", { name: "Solve" }), "Shift+Tab");
  await keyboard.press("ArrowRight");
  await tabTo(app.button("Choose files"));
  expect(await app.page.getByRole("tab", { selected: true }).innerText()).toBe("Spin-model fit");
});

test("on a phone, in the dark, nothing is wider than the screen", async () => {
  const app = await visit(browser, url, { viewport: PHONE, colorScheme: "dark" });
  expect(await app.button("Dark theme").getAttribute("aria-pressed")).toBe("true");
  await app.page.getByText("Job file", { exact: true }).click();
  for (const id of ["heisenberg", "levels", "thermal", "berry-curvature"]) {
    await app.pick(id);
    await app.solve();
    expect(await app.overflow(), id).toBe(0);
  }
  await app.write(`${"long".repeat(40)} = 1\n${ring(4)}`);
  await app.error.waitFor();
  expect(await app.overflow(), "an error").toBe(0);
});
