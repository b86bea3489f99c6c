// One page goes through the whole gallery, as a reader would. With EIGENLATTICE_SCREENSHOTS set, it saves each example.
import { afterAll, expect, test } from "vitest";
import { parseJob, runJob } from "../../src/index.js";
import { ALL_TASKS } from "../../src/jobs/all-tasks.js";
import { GALLERY } from "../../src/jobs/gallery.js";
import { startPlayground } from "../support/playground.js";
import { openBrowser, screenshot, watchFaults } from "./support/index.js";
import { LAPTOP, PlaygroundPage } from "./support/playground-page.js";

const browser = await openBrowser();
const { url, close } = await startPlayground();
afterAll(() => Promise.all([browser.close(), close()]));
const app = new PlaygroundPage(await browser.newPage({ viewport: LAPTOP }));
const faults = watchFaults(app.page, url);
await app.page.goto(url);

/** Where two JSON values differ by more than rounding, as the sines and logarithms of two JavaScript engines do. */
function differences(found, wanted, path = "result") {
  if (typeof found === "number" && typeof wanted === "number") {
    if (Math.abs(found - wanted) <= 1e-8 * Math.max(1, Math.abs(wanted))) return [];
  } else if (found && wanted && typeof found === "object" && typeof wanted === "object") {
    const keys = new Set([...Object.keys(found), ...Object.keys(wanted)]);
    return [...keys].flatMap((key) => differences(found[key], wanted[key], `${path}.${key}`));
  }
  return found === wanted ? [] : [`${path} is ${found}, not ${wanted}`];
}

test("the comparison finds a wrong number and a missing one", () => {
  expect(differences({ a: [1, 2.000001, 3] }, { a: [1 + 1e-12, 2, 3, 4] })).toEqual([
    "result.a.1 is 2.000001, not 2",
    "result.a.3 is undefined, not 4",
  ]);
});

test.each(GALLERY)("$id gives Node's result", async ({ id, job: text }) => {
  await app.pick(id);
  const found = await app.solve();
  const job = parseJob(text);
  expect(differences(found, JSON.parse(JSON.stringify({ ...runJob(job), job }))).slice(0, 10)).toEqual([]);

  await app.plan();
  expect(await app.error.textContent()).toBe("");
  expect(await app.page.getByTestId("warning").textContent()).toBe("");
  expect(await app.result.getByRole("img").count()).toBe(ALL_TASKS.get(job.task.kind).plot ? 1 : 0);
  expect(await app.overflow()).toBe(0);
  if (process.env.EIGENLATTICE_SCREENSHOTS) await screenshot(app.page, id);
  expect(faults.splice(0)).toEqual([]);
});
