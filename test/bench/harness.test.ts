import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { ratios } from "../../bench/suites/lowest.mjs";
import { interleaved } from "../../bench/support/measure.mjs";
import { Report } from "../../bench/support/report.mjs";
import { formatTable } from "../../bench/support/table.mjs";
import { chosen, WORKLOADS } from "../../bench/support/workloads.mjs";
import { buildSystem } from "../../src/jobs/system.js";
import { SMALL_JOBS } from "./small-jobs.js";

test("a contender with one run has it amid the others, and each gets its median run", () => {
  const order = [];
  const contender = (name, times) => () => {
    order.push(name);
    return { seconds: times.shift(), mebibytes: times.length, turn: order.length };
  };
  const contenders = {
    a: contender("a", [9, 3, 1, 2, 7]),
    b: contender("b", [4]),
    c: contender("c", []),
    d: undefined,
  };
  const results = interleaved(contenders, (name) => ({ a: 5, b: 1, c: 0, d: 1 })[name]);
  expect(order.join("")).toBe("aaabaa");
  expect(results).toEqual({
    a: { seconds: 3, mebibytes: 4, spread: 8 / 3, turn: 2 },
    b: { seconds: 4, mebibytes: 0, spread: 0, turn: 4 },
  });
});

test("finished rows stay in the JSON when a later one fails", async () => {
  const folder = mkdtempSync(join(tmpdir(), "report-"));
  const spies = [vi.spyOn(console, "log"), vi.spyOn(console, "error")].map((spy) => spy.mockImplementation(() => {}));
  onTestFinished(() => {
    rmSync(folder, { recursive: true });
    for (const spy of spies) spy.mockRestore();
  });
  const file = join(folder, "bench.json");
  await new Report("machine", file).follow(function* () {
    yield { title: "T", rows: [{ n: 1 }], notes: ["note"] };
    yield { title: "T", rows: [{ n: 2 }], notes: ["note"] };
    throw new Error("late");
  });
  expect(JSON.parse(readFileSync(file, "utf8"))).toEqual({
    machine: "machine",
    tables: [{ title: "T", rows: [{ n: 1 }, { n: 2 }], notes: ["note"] }],
    failures: ["late"],
  });
});

test("a step counts the solver alone, for each of its products", () => {
  const ours = { seconds: 2, mebibytes: 100, dimension: 10, products: 40, stages: { matrix: 1, solver: 1 } };
  const peer = { seconds: 20, mebibytes: 50, dimension: 20, products: 80, stages: { matrix: 16, solver: 4 } };
  expect(ratios(peer, ours)).toEqual({ time: 10, memory: 0.5, step: 2, states: 2 });
});

test("a table leaves out empty columns", () => {
  const rows = [{ n: 1234567, absent: undefined, t: 1.23456 }, { n: 2 }];
  expect(formatTable({ title: "T", rows }).split("\n")).toEqual([
    "T",
    "| n         | t    |",
    "| --------- | ---- |",
    "| 1,234,567 | 1.23 |",
    "| 2         | –    |",
  ]);
});

test("every workload has a reference energy, and every default one a small version", () => {
  for (const { energy } of Object.values(WORKLOADS)) expect(energy).toBeLessThan(0);
  expect(Object.keys(SMALL_JOBS)).toEqual(chosen(WORKLOADS));
});

test.each([
  ["triangular28k", 28, ([x, y]) => [-y, x + y], true],
  ["tJ20", 20, ([x, y]) => [-y, x], false],
])("the torus of %s has %i sites and the lattice's rotation", (name, sites, rotate, complex) => {
  const { job } = WORKLOADS[name];
  const sector = buildSystem(job).sector();
  expect(sector.space.layout.sites).toHaveLength(sites);
  expect(rotate(job.lattice.size[0])).toEqual(job.lattice.size[1]);
  expect(sector.group.isComplex).toBe(complex);
});
