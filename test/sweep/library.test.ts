import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { configure, lowestEnergies, parseJob, runJob, xxz } from "../../src/index.js";
import { ALL_TASKS } from "../../src/jobs/all-tasks.js";
import { SweepGrid } from "../../src/jobs/sweep.js";
import { loadSweep, renderSvg, runSweep } from "../../src/node/index.js";
import { BatchWorker } from "../../src/node/sweep/batch-worker.js";
import { planSweep } from "../../src/node/sweep/plan.js";
import { exchangeBonds, toSceXml } from "../../src/sce.js";
import { sweepPlot } from "../../src/sweep/plot.js";
import { sweepReport } from "../../src/sweep/tables.js";
import { randomModel, ring } from "../sce/quantum-models.js";
import { expectClose } from "../support/expect.js";
import { scratchFolders } from "../support/python.js";
import { chain, meanAndError } from "./support.js";

const scratch = scratchFolders();
afterEach(() => configure({ threads: undefined, memoryLimit: undefined }));

async function withSamples(job, options = {}) {
  const samples = [];
  return { ...(await runSweep(job, { ...options, onSample: (sample) => samples.push(sample) })), samples };
}

test("a sweep is the bare loop over its seeds, in memory and stored, on any number of threads", async () => {
  const job = chain({ samples: 40, values: { "model.disorder": [1, 4], "model.length": [4, 6] } });
  const out = scratch();
  configure({ threads: 1 });
  const stored = await withSamples(job, { out });
  configure({ threads: 3 });
  expect(await withSamples(job)).toEqual(stored);
  const kept = loadSweep(out);
  expect([...kept.samples()]).toEqual(stored.samples);
  expect([kept.job, kept.result().points]).toEqual([job, stored.points]);

  expect(stored.points.map(({ values }) => Object.values(values).join())).toEqual(["1,4", "1,6", "4,4", "4,6"]);
  for (const [point, { values, samples, mean, error }] of stored.points.entries()) {
    const seeds = Array.from(kept.samples(point), ({ job }) => job.model.seed);
    const energies = seeds.map((seed) => {
      const { hamiltonian, sector } = xxz({ length: values["model.length"], disorder: values["model.disorder"], seed });
      return lowestEnergies(hamiltonian, sector, { count: 2 }).energies;
    });
    expect([samples, new Set(seeds).size]).toEqual([40, 40]);
    for (const level of [0, 1]) {
      const wanted = meanAndError(energies.map((levels) => levels[level]));
      expectClose([mean.energies[level], error.energies[level]], wanted, 1e-13);
    }
  }
});

test("the mean and its error are those of the disorder's law", async () => {
  // With J = 0 and one spin up among two, E₀ = −|h₀ − h₁| / 2: its mean is −W/3, and its variance W²/18.
  const job = chain({ samples: 500 }, { length: 2, J: 0, disorder: 3 }, { count: 1 });
  const [{ mean, error }] = (await runSweep(job)).points;
  const expected = Math.sqrt(0.5 / 500);
  expect(Math.abs(mean.energies[0] + 1)).toBeLessThan(3.5 * expected);
  expect(Math.abs(error.energies[0] / expected - 1)).toBeLessThan(0.1);
});

const model = { name: "xxz", length: 6, disorder: 1 };
const operator = [{ op: "Sz", on: [[0]] }];
const MANY_BODY = {
  dimension: {},
  lowest: {},
  levels: {},
  interior: { count: 5 },
  bounds: {},
  densityOfStates: { points: 5, moments: 8 },
  spectrum: {},
  thermal: { temperatures: [1, "infinite"], method: "lanczos", samples: 3 },
  correlation: { operator, times: [0, 1] },
  spectralFunction: { operator, frequencies: [0, 1], broadening: 0.1 },
  evolve: { initial: [0.5, -0.5, 0.5, -0.5, 0.5, -0.5], times: [0, 1] },
  floquet: { period: 0.3 },
};
const electrons = (...terms) => ({
  lattice: { kind: "honeycomb" },
  sites: { kind: "electron" },
  terms: [...["cup+ cup", "cdn+ cdn"].map((op) => ({ op, value: -1, neighbors: 1, hc: true })), ...terms],
});
const insulator = electrons({ op: "n", value: 1, sublattices: [0] });
const attractive = electrons({ op: "nup ndn", value: -4 });
const [grid, bands] = [
  [4, 4],
  [0, 1],
];
const ON_BANDS = {
  bands: [insulator, { points: 8 }],
  bandDensity: [insulator, { grid, points: 5 }],
  ribbon: [insulator, { width: 2, points: 3 }],
  meanField: [attractive, { grid, temperature: 0.1, filling: 1.5, starts: 1 }],
  chern: [insulator, { grid, bands }],
  z2: [insulator, { grid, bands }],
  berryCurvature: [insulator, { grid, bands }],
  wilsonLoop: [insulator, { grid, bands }],
  gapKernel: [attractive, { grid, temperature: 0.1, filling: 1.5 }],
  criticalTemperature: [attractive, { grid, filling: 1.5 }],
};

/** What stands at each path of a tree. */
const leaves = (tree, path = "") =>
  typeof tree === "object" && tree
    ? Object.entries(tree).flatMap(([key, part]) => leaves(part, `${path}.${key}`))
    : [[path, tree]];

test("every task can be swept, printed and drawn", async () => {
  expect(Object.keys({ ...MANY_BODY, ...ON_BANDS }).sort()).toEqual(ALL_TASKS.kinds.toSorted());
  const tasks = Object.entries(MANY_BODY).map(([kind, keys]) => ({ kind, ...keys }));
  const onBands = (system) =>
    Object.entries(ON_BANDS).flatMap(([kind, [own, keys]]) => (own === system ? { kind, ...keys } : []));
  const measure = { expectations: { z: operator, hop: [{ op: "S+ S-", on: [[0, 1]] }] }, entropy: [0, 1] };
  const jobs = [
    { model, sweep: { samples: 3, values: { task: tasks } } },
    {
      model,
      measure,
      sweep: { samples: 3, values: { task: tasks.filter(({ kind }) => ALL_TASKS.get(kind).measures) } },
    },
    ...[insulator, attractive].map((system) => ({
      ...system,
      sweep: { samples: 2, values: { task: onBands(system) } },
    })),
  ];
  for (const job of jobs) {
    const { samples, ...result } = await withSamples(job);
    for (const [point, found] of result.points.entries()) {
      const { task } = found.values;
      const own = samples.filter((sample) => sample.point === point);
      expect([task.kind, found.failure, found.samples]).toEqual([task.kind, undefined, job.sweep.samples]);
      expect(JSON.stringify(own[1].result)).toBe(JSON.stringify(runJob(own[1].job)));
      const [means, errors, ...runs] = [found.mean, found.error, ...own.map((sample) => sample.result)].map(
        (tree) => new Map(leaves(tree)),
      );
      const isLeftOut = (path) =>
        [".formatVersion", ".model", ...(found.irregular ?? []).map((name) => `.${name}`)].some((start) =>
          `${path}.`.startsWith(`${start}.`),
        );
      const paths = [...runs[0]].flatMap(([path, value]) =>
        typeof value === "number" && !isLeftOut(path) ? path : [],
      );
      expect(paths.length).toBeGreaterThan(0);
      expectClose(
        paths.map((path) => [means.get(path), errors.get(path)]),
        paths.map((path) => meanAndError(runs.map((run) => run.get(path)))),
      );

      const alone = new SweepGrid({ ...job, task, sweep: { samples: job.sweep.samples } });
      const single = { ...result, points: [{ ...found, values: {} }] };
      const plot = sweepPlot(alone, single);
      expect([task.kind, plot.panels.every(({ marks }) => marks[0]?.x.length > 0)]).toEqual([task.kind, true]);
      expect(JSON.stringify(sweepReport(alone, single))).not.toMatch(/NaN|undefined|null/);
    }
    expect(await renderSvg(sweepPlot(new SweepGrid(job), result))).not.toContain("NaN");
  }
});

test("a task's own noise is drawn anew for each sample, and a solver's start is not", async () => {
  const task = [{ kind: "densityOfStates", energies: [0], samples: 1, moments: 8 }, { kind: "lowest" }];
  const job = { model: { name: "xxz", length: 10 }, sweep: { samples: 3, values: { task } } };
  const { points } = await runSweep(job, { out: scratch() });
  expect(points[0].error.density[0]).toBeGreaterThan(1e-3);
  expect(points[1].error.energies).toEqual([0]);
});

test("a point that is refused, or does not converge, is reported and stops nothing", async () => {
  const { points } = await runSweep(chain({ samples: 2, values: { "model.up": [7, 3] } }));
  expect(points[0]).toEqual({
    ...{ values: { "model.up": 7 }, samples: 0, mean: {}, error: {}, failed: 2 },
    failure: expect.stringMatching(/up must be an integer from 0 to 6/),
  });
  expect(Object.keys(points[1])).toEqual(["values", "samples", "mean", "error"]);

  const task = { kind: "meanField", ...ON_BANDS.meanField[1] };
  const loops = await withSamples({ ...attractive, task, sweep: { values: { "task.maxIterations": [2, 500] } } });
  expect(loops.points.map(({ samples, failed }) => [samples, failed])).toEqual([
    [0, 1],
    [1, undefined],
  ]);
  expect(loops.samples[0]).toMatchObject({ result: { task: "meanField" }, failure: expect.stringMatching(/converge/) });
});

test("a sweep of which every point is refused is itself refused", async () => {
  await expect(runSweep(chain({ values: { "model.up": [7, 8] } }))).rejects.toThrow(/from 0 to 6, not 7/);
  await expect(runSweep(chain({ samples: 2 }, { length: 36 }))).rejects.toThrow(/memory|limit/);
  await expect(runSweep(chain(undefined))).rejects.toThrow(/sweep is missing/);
  await expect(runSweep(chain({}), { onsample() {} })).rejects.toThrow(/Did you mean "onSample"/);
});

test("what failed for lack of memory is tried again, and nothing else", async () => {
  const job = { ...chain({ values: { "model.length": [4, 12] } }), task: { kind: "spectrum" } };
  const out = scratch();
  configure({ memoryLimit: 2 ** 22 });
  expect((await runSweep(job, { out })).points.map(({ failure }) => failure)).toEqual([
    undefined,
    expect.stringMatching(/MiB/),
  ]);
  configure({ memoryLimit: undefined });
  expect((await runSweep(job, { out })).points.map(({ samples }) => samples)).toEqual([1, 1]);
});

test("a thread that dies fails its batch, and the next batch gets a new thread", async () => {
  const plan = await planSweep(chain({ samples: 2 }), readFileSync);
  const worker = new BatchWorker("process.exit(7)", plan, configure());
  for (const _ of [1, 2]) {
    const { lines, ...output } = await worker.run(0);
    expect(output).toEqual({ batch: 0, failed: 2, isRetried: true });
    expect(JSON.parse(lines[1])).toMatchObject({ item: 1, failure: expect.stringMatching(/code 7/) });
  }
});

test("a signal stops a sweep within a solve, and progress counts up with the time left", async () => {
  const controller = new AbortController();
  const endless = { ...chain({}, { length: 16 }), task: { kind: "interior", count: 2000 } };
  const onProgress = () => controller.abort(new Error("enough"));
  await expect(runSweep(endless, { signal: controller.signal, onProgress })).rejects.toThrow("enough");

  const seen = [];
  const watch = (progress) => {
    if (seen.push(progress) && progress.done > 0) throw new Error("seen");
  };
  await expect(runSweep(chain({ samples: 1e6 }), { onProgress: watch })).rejects.toThrow("seen");
  const { done, total, fraction, secondsLeft } = seen.at(-1);
  expect([total, fraction]).toEqual([1e6, expect.closeTo(done / 1e6, 9)]);
  expect(secondsLeft).toBeGreaterThan(1);
});

test("the files that a job names reach the workers, and belong to its identity", async () => {
  const models = [3, 4].map((sites) => randomModel(ring(sites), { isotropy: true, bodies: [[2, 2.6]] }));
  const files = { "a.xml": toSceXml(models[1]), "b.xml": toSceXml(models[0]) };
  const job = parseJob(`spinModel.spin = 0.5\ntask.kind = "lowest"\nsweep.values."spinModel.file" = ["a.xml"]`);
  const out = join(scratch(), "results");
  const { points } = await runSweep(job, { out, readFile: (path) => files[path] });
  const unit = 4 * exchangeBonds(models[1])[0].J;
  expect(points[0].mean.energies[0]).toBeCloseTo(Math.min(-2 * unit, unit), 10);
  await expect(runSweep(job, { out, readFile: () => files["b.xml"] })).rejects.toThrow(/another job's results/);
  await expect(runSweep(job)).rejects.toThrow(/spinModel\.file: a\.xml: There is no such file/);
});
