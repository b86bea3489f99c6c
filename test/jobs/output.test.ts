import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as el from "../../src/index.js";
import { ALL_TASKS } from "../../src/jobs/all-tasks.js";
import { ratioPanel } from "../../src/jobs/families/spectra.js";
import { loadNpz, loadStates, runJobToFiles } from "../../src/node/index.js";
import { scratchFolders } from "../support/python.js";

const scratch = scratchFolders();
const model = { name: "xxz", length: 8, disorder: 1 };
const operator = [{ op: "Sz", on: [[0]] }];
const times = [1, 0, 0.5];
const measure = {
  expectations: { "=a/<b>": operator, hop: [{ op: "S+ S-", on: [[0, 1]] }] },
  entropy: [0, 1],
  entropyProfile: true,
  entanglementSpectrum: [0, 1],
  correlations: { zz: { op: "Sz Sz" } },
  structureFactor: { zz: { op: "Sz Sz", momenta: [[0], [0.5]] } },
};
const KEYS = {
  lowest: { count: 3 },
  interior: { count: 5 },
  evolve: { initial: [0.5, -0.5, 0.5, -0.5, 0.5, -0.5, 0.5, -0.5], times },
  floquet: { period: 0.5 },
  correlation: { operator, times },
  spectralFunction: { operator, frequencies: [0, 1, 2], broadening: 0.1 },
  thermal: { temperatures: [0.5, 1, "infinite"], method: "lanczos" },
  bandDensity: { grid: 6, projections: "sites" },
  meanField: { grid: 4, chemicalPotential: 0.3 },
  ribbon: { width: 4, points: 9 },
  gapKernel: { grid: 4, temperature: 0.5, chemicalPotential: 0.3 },
  criticalTemperature: { grid: 4, chemicalPotential: 0.3 },
  chern: { grid: 6, bands: [0, 1] },
  z2: { grid: 6, filled: 2 },
  berryCurvature: { grid: 6, bands: [0, 1] },
  wilsonLoop: { grid: 6, bands: [0, 1] },
};
const graphene = {
  lattice: { kind: "honeycomb" },
  sites: { kind: "fermion" },
  terms: [{ op: "c+ c", value: -1, neighbors: 1, hc: true }],
};
const insulator = {
  ...graphene,
  sites: { kind: "electron" },
  terms: [...["cup+ cup", "cdn+ cdn"].map((op) => ({ op, neighbors: 1, hc: true })), { op: "n", sublattices: [0] }],
};
const attractive = { ...graphene, terms: [...graphene.terms, { op: "n n", value: -3, neighbors: 1 }] };
const SYSTEMS = {
  chern: insulator,
  z2: insulator,
  berryCurvature: insulator,
  wilsonLoop: insulator,
  bands: graphene,
  meanField: graphene,
  bandDensity: graphene,
  ribbon: graphene,
  gapKernel: attractive,
  criticalTemperature: attractive,
};
const jobOf = (kind, system = SYSTEMS[kind] ?? { model }) => ({
  ...system,
  task: { kind, ...KEYS[kind] },
  ...(ALL_TASKS.get(kind).measures && { measure }),
});

test.each(ALL_TASKS.kinds)("%s: the files hold the result's numbers", async (kind) => {
  const [out, job, output] = [scratch(), jobOf(kind), ALL_TASKS.get(kind)];
  const states = output.measures !== undefined;
  const result = await runJobToFiles(job, { out, states, ...(output.plot && { plot: `${out}/a.svg` }) });
  const { columns, rows } = el.resultTable(result, job);
  expect(rows.flat()).not.toContain(undefined);
  const arrays = loadNpz(`${out}/result.npz`);
  const [first] = columns;
  expect([...arrays[first].data]).toEqual(rows.map(([cell]) => cell));
  if (kind !== "levels" && kind !== "berryCurvature")
    expect([...arrays[first].data]).toEqual([result[first]].flat(2).map((x) => (x === "infinite" ? Infinity : x)));
  if (output.plot) expect(readFileSync(`${out}/a.svg`, "utf8")).not.toMatch(/NaN|undefined|<b>/);
  if (!states) return;
  const entropies = loadStates(`${out}/states.npz`).states.map((state) => el.entanglementEntropy(state, [0, 1]));
  expect(entropies).toEqual(result.entropy.map((entropy) => expect.closeTo(entropy, 10)));
  expect([...arrays["correlations.zz"].data]).toEqual(result.correlations.zz.flat(2));
  expect([...arrays["expectations.=a%2F<b>"].data]).toEqual(result.expectations["=a/<b>"]);
  expect(rows.map((row) => row[columns.indexOf("entropyProfile.3")])).toEqual(
    result.entropyProfile.map((row) => row[3]),
  );
});

test.each(ALL_TASKS.kinds.filter((kind) => kind !== "evolve" && !SYSTEMS[kind]))(
  "%s: an empty sector gives files too",
  async (kind) => {
    const system = {
      lattice: { kind: "chain", size: [8] },
      sites: { kind: "spin" },
      terms: operator,
      sector: { sz: 9 },
    };
    const [out, { plot, measures }] = [scratch(), ALL_TASKS.get(kind)];
    await runJobToFiles(jobOf(kind, system), { out, states: !!measures, ...(plot && { plot: `${out}/a.svg` }) });
    expect(JSON.parse(readFileSync(`${out}/result.json`, "utf8")).dimension).toBe(0);
    if (plot) expect(readFileSync(`${out}/a.svg`, "utf8")).not.toMatch(/NaN|undefined/);
  },
);

test("the tower of a ring of four has its levels at S(S + 1), and its table their labels", () => {
  const job = { model: { name: "xxz", length: 4 }, task: { kind: "levels" } };
  const result = el.runJob(job);
  const points = el.resultPlot(result, job).panels[1].marks.flatMap(({ x, y }) => x.map((at, i) => [at, y[i]]));
  const rounded = points.map((point) => point.map((value) => Math.round(value) + 0)).sort((a, b) => a[1] - b[1]);
  expect(rounded.slice(0, 2)).toEqual([
    [0, -2],
    [2, -1],
  ]);
  const { columns, rows } = el.resultTable(result, job);
  expect(columns.slice(0, 3)).toEqual(["energies", "totalSpins", "momentum.0"]);
  expect(rows[1].slice(0, 3)).toEqual([expect.closeTo(-1), 1, 2]);
});

test("each law of the gap ratio has unit area, and nearly the mean of its name", () => {
  for (const { name, x, y } of ratioPanel([0, 1, 3]).marks.slice(1)) {
    const integral = (f) => x.reduce((sum, r, i) => sum + (i % 100 === 0 ? 0.005 : 0.01) * f(r) * y[i], 0);
    expect(integral(() => 1)).toBeCloseTo(1, 3);
    expect(Math.abs(integral((r) => r) - Number(name.split(" ")[1]))).toBeLessThan(0.006);
  }
});
