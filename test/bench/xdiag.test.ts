import { describe, expect, test } from "vitest";
import { WORKLOADS } from "../../bench/support/workloads.mjs";
import { describeJob } from "../../bench/support/xdiag/description.mjs";
import { xdiag } from "../../bench/support/xdiag/index.mjs";
import { chooseCoding, sublattices } from "../../bench/support/xdiag/sublattices.mjs";
import { xdiagTerms } from "../../bench/support/xdiag/terms.mjs";
import { runJob } from "../../src/index.js";
import { buildSystem } from "../../src/jobs/system.js";
import { range } from "../../src/math/integers.js";
import { SMALL_JOBS } from "./small-jobs.js";

function mapsOf(name) {
  const { group, space } = buildSystem(WORKLOADS[name].job).sector();
  return group.elements.map((element) => space.layout.sites.map((_, site) => element.site(site)));
}

test.each([
  ["chain30k", 5],
  ["chain32sym", 4],
  ["square32", 4],
  ["triangular28k", 4],
  ["kagome27", 3],
])("the group of %s permutes %i sublattices", (name, count) => {
  const maps = mapsOf(name);
  const blocks = sublattices(maps, count);
  expect(blocks).toHaveLength(count);
  expect(blocks.flat().sort((a, b) => a - b)).toEqual(range(maps[0].length));
  for (const map of maps) {
    for (const block of blocks) expect(blocks).toContainEqual(block.map((site) => map[site]).sort((a, b) => a - b));
  }
});

test("a ring of prime length has no sublattices", () => {
  const maps = range(13).map((shift) => range(13).map((site) => (site + shift) % 13));
  expect(chooseCoding(maps)).toEqual({ coding: "auto", order: range(13) });
  expect(() => chooseCoding(maps, "2sublattice")).toThrow("do not allow the coding 2sublattice");
});

test.each([
  ["xxz24", "Spinhalf", { "1 Exchange": 12, "0.55 SzSz": 12, "2 Sz": 1 }],
  ["ising22", "Spinhalf", { "-4 SzSz": 10, "-2 Sx": 10 }],
  ["hubbard14", "Electron", { "1 Hopup": 6, "1 Hopdn": 6, "4 HubbardU": 1 }],
  ["tJ20", "tJ", { "1 Hopup": 20, "1 Hopdn": 20, "0.4 Exchange": 20, "0.4 tJSzSz": 20 }],
  ["bosons13", "Boson", { "1 Hop": 11, "2 Adag,Adag,A,A": 11 }],
])("%s is written in XDiag's own terms", (name, block, wanted) => {
  const { hamiltonian, space } = buildSystem(SMALL_JOBS[name]);
  const counts = {};
  for (const { value, factors } of xdiagTerms(hamiltonian, block, range(space.layout.sites.length))) {
    const key = `${value} ${factors.map(({ type }) => type)}`;
    counts[key] = (counts[key] ?? 0) + 1;
  }
  expect(counts).toMatchObject(wanted);
  if (name !== "xxz24") expect(Object.keys(counts)).toHaveLength(Object.keys(wanted).length);
});

test("what the driver cannot describe is refused", () => {
  const job = SMALL_JOBS.chain24;
  expect(() => describeJob({ ...job, lattice: { ...job.lattice, twist: [1] } })).toThrow("no twist");
  expect(() => describeJob({ ...job, terms: [{ op: "Sy Sy", neighbors: 1 }] })).toThrow("the operator Sy");
  const exclude = [{ pattern: [0.5, 0.5], neighbors: 1 }];
  expect(() => describeJob({ ...job, sector: { exclude } })).toThrow("sector.exclude");
});

test("a stored matrix that cannot fit is told from one that can", () => {
  expect(describeJob(SMALL_JOBS.hubbard14, { route: "stored" }).fits).toBe(true);
  expect(describeJob(WORKLOADS.hubbard4x4.job, { route: "stored" }).fits).toBe(false);
  expect(describeJob(WORKLOADS.hubbard4x4.job, { route: "matrix-free" }).fits).toBe(true);
});

describe.runIf(process.env.EIGENLATTICE_XDIAG)("an installed XDiag", () => {
  test.each(Object.keys(SMALL_JOBS))("finds our energy of a small %s", (name) => {
    const job = SMALL_JOBS[name];
    expect(xdiag(job, 1)().energy).toBeCloseTo(runJob(job).energies[0], 9);
  });

  test.each(["stored", "matrix-free"])("does so for electrons with a space group, %s", (route) => {
    const { job } = WORKLOADS.hubbard4x4sym;
    const dilute = { ...job, sector: { ...job.sector, up: 3, down: 2 } };
    const { energies, dimension } = runJob(dilute);
    expect(xdiag(dilute, 1, { route })()).toMatchObject({ energy: expect.closeTo(energies[0], 9), dimension });
  });

  test.each([
    ["chain30k", "5sublattice"],
    ["triangular28k", "4sublattice"],
    ["kagome27", "3sublattice"],
  ])("does so for %s with no matrix and the coding %s", (name, coding) => {
    const job = SMALL_JOBS[name];
    expect(xdiag(job, 1, { route: "matrix-free", coding })().energy).toBeCloseTo(runJob(job).energies[0], 9);
  });
});
