import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { compare, run } from "../../bench/suites/against.mjs";
import { heisenberg, interiorJob, ring, sweepJob } from "../../bench/support/workloads.mjs";

const ONCE = { threads: 1, repeats: 1 };
const FOUR_SPINS = heisenberg(ring(4));

/** A checkout whose command has another name than ours, and prints `result`. With none, it is not built. */
function checkoutThatPrints(result) {
  const folder = mkdtempSync(join(tmpdir(), "checkout-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ bin: { eigenlattice: "other.cjs" } }));
  const script = `require("node:fs").readFileSync(0); console.log('${JSON.stringify(result)}');`;
  if (result) writeFileSync(join(folder, "other.cjs"), script);
  return folder;
}

test("the other checkout runs its own command, and the ratios are ours over its", () => {
  const row = compare("ring", FOUR_SPINS, checkoutThatPrints({ energies: [-2 + 1e-10], products: 1 }), ONCE);
  expect(row["energies differ by"]).toBeCloseTo(1e-10, 13);
  expect(row["time / other"]).toBe(row.seconds / row["other, seconds"]);
  expect(row["memory / other"]).toBe(row.MiB / row["other, MiB"]);
  expect(row["other, MiB"]).toBeGreaterThan(10);
});

test.each([
  [[-2.0001], /Energy 0 is .*, not -2.0001/],
  [[-2, -1], "The number of energies is 1, not 2"],
])("the energies %j are a failure", (energies, message) => {
  expect(() => compare("ring", FOUR_SPINS, checkoutThatPrints({ energies }), ONCE)).toThrow(message);
});

test.each([
  ["interior levels", interiorJob(10)],
  ["a sweep", sweepJob("lowest", 4)],
])("a checkout agrees with itself on %s", (name, job) => {
  expect(compare(name, job, ".", ONCE)["energies differ by"]).toBe(0);
});

test("what is no built checkout is refused before anything runs", () => {
  const start = (against) => () => run({ against, ...ONCE }).next();
  expect(start(undefined)).toThrow("needs --against");
  expect(start("no-such-revision")).toThrow("neither a folder nor a revision");
  expect(start("bench")).toThrow("no checkout of Eigenlattice");
  expect(start(checkoutThatPrints())).toThrow("has no other.cjs");
});
