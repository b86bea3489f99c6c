import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CapacityError, InputError, SymmetryError } from "../../src/errors.js";
import { formatResult, parseJob, runJob } from "../../src/jobs/all-tasks.js";

const sample = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url), "utf8");
const RING = {
  lattice: { kind: "chain", size: [4] },
  sites: { kind: "spin" },
  terms: [{ op: "S.S", neighbors: 1 }],
  task: { kind: "lowest" },
};
const DIMENSION = { kind: "dimension" };

test("a result of format 1 keeps its keys, its draws and its energies", () => {
  const stored = JSON.parse(sample("result-1.json"));
  const result = runJob(parseJob(sample("job-1.toml")));
  expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  expect(result).toMatchObject({
    ...stored,
    energies: stored.energies.map((energy) => expect.closeTo(energy, 9)),
    residuals: stored.residuals.map(() => expect.closeTo(0, 8)),
    products: expect.any(Number),
    strategy: expect.any(String),
  });
  expect(formatResult(stored)).toContain(stored.energies[0].toFixed(11));
});

test.each([
  [{ sites: { kind: "spin", spin: 1, count: 3 } }, 27],
  [{ sites: { kind: "fermion", count: 6 }, sector: { particles: 2 } }, 15],
  [{ sites: { kind: "electron", count: 4 }, sector: { up: 2, down: 1 } }, 24],
  [{ sites: { kind: "electron", doubleOccupancy: false, count: 3 } }, 27],
  [{ sites: { kind: "boson", maxOccupation: 3, count: 3 }, sector: { particles: 3 } }, 10],
  [{ sites: [{ kind: "spin" }, { kind: "spin", spin: 1 }, { kind: "electron" }] }, 24],
  [{ lattice: { kind: "honeycomb", size: [2, 1] }, sites: [{ kind: "spin" }, { kind: "spin", spin: 1 }] }, 36],
  [{ model: { name: "xxz", length: 6, up: 2 }, sector: { momentum: [0] } }, 3],
])("the dimension of %j", (job, dimension) => {
  expect(runJob({ ...job, task: DIMENSION }).dimension).toBe(dimension);
});

test("a dimension beyond 2^53 keeps every digit", () => {
  const result = runJob({ sites: { kind: "spin", count: 64 }, sector: { sz: 0 }, task: DIMENSION });
  expect(result.exactDimension).toBe("1832624140942590534");
  expect(formatResult(result)).toContain("1,832,624,140,942,590,534");
});

test("an empty sector has empty results", () => {
  const result = runJob({ ...RING, sector: { sz: 2, momentum: [1] } });
  expect(result).toMatchObject({ dimension: 0, energies: [] });
  expect(formatResult(result)).toMatch(/dimension +0\n/);
});

test("progress reaches the listener, and an error thrown there ends the job", () => {
  const stop = new Error("stop");
  const onProgress = () => {
    throw stop;
  };
  expect(() => runJob({ model: { name: "xxz", length: 14 }, task: RING.task }, { onProgress })).toThrow(stop);
});

const MODEL = { lattice: undefined, sites: undefined, terms: undefined, model: { name: "xxz", length: 4 } };

test.each([
  [{ terms: [...RING.terms, { op: "X X", on: [[0, 4]] }] }, InputError, /^terms\[1\]: .*on\[0\]\[1\].* 4/],
  [{ lattice: { kind: "sqare", size: [2, 2] } }, InputError, /^lattice: .*Did you mean "square"/],
  [{ sites: { kind: "spin", spin: 0.7 } }, InputError, /^sites: .*0\.7/],
  [{ sites: { kind: "spin", count: 5 } }, InputError, /^sites.count is 5, but the lattice has 4/],
  [{ sites: [{ kind: "spin", count: 4 }] }, InputError, /^sites\[0\]: count/],
  [{ sites: undefined }, InputError, /^sites is missing/],
  [{ lattice: undefined }, InputError, /^sites.count is missing/],
  [{ terms: undefined }, InputError, /^terms is missing/],
  [{ sector: { momentum: [0, 0] } }, InputError, /^sector: .*momentum/],
  [{ model: MODEL.model }, InputError, /^lattice cannot stand beside model/],
  [{ ...MODEL, sector: { sz: 1 } }, InputError, /^sector.sz is 1, but the model fixes sz = 0/],
  [{ ...MODEL, sector: { up: 1 } }, InputError, /^sector.up is 1, .*Set model.up/],
  [{ ...MODEL, model: { name: "xxz", length: 4, up: 7 } }, InputError, /^model: up .*7/],
  [{ terms: [{ op: "X" }], sector: { sz: 0 }, task: DIMENSION }, SymmetryError, /sz/],
  [{ terms: [{ op: "S+" }], task: DIMENSION }, SymmetryError, /Hermitian/],
  [{ lattice: { kind: "chain", size: [60] } }, CapacityError, /iB/],
])("%j is refused", (change, type, message) => {
  expect(() => runJob({ ...RING, ...change })).toThrow(type);
  expect(() => runJob({ ...RING, ...change })).toThrow(message);
});
