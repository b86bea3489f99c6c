import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { progressText } from "../../src/cli/sweep-progress.js";
import { CapacityError, InputError } from "../../src/errors.js";
import { parseJob, runJob } from "../../src/jobs/all-tasks.js";
import { SweepGrid } from "../../src/jobs/sweep.js";
import { schedule, WORKER_BYTES } from "../../src/node/sweep/schedule.js";
import { cautionsAbout, requireEffectiveKeys } from "../../src/sweep/cautions.js";
import { sweepCosts } from "../../src/sweep/cost.js";
import { cutIntoBatches } from "../../src/sweep/plan.js";
import { Collector } from "../../src/sweep/result.js";
import { isRandom, Samples } from "../../src/sweep/samples.js";
import { Sectors } from "../../src/sweep/sectors.js";
import { solveItem } from "../../src/sweep/solvers.js";
import { Statistics } from "../../src/sweep/statistics.js";
import { chain, meanAndError } from "./support.js";

const parsed = (job) => parseJob(JSON.stringify(job));
const ring = {
  lattice: { kind: "chain", size: [4] },
  sites: { kind: "spin" },
  terms: [{ op: "S.S", neighbors: 1 }],
  task: { kind: "lowest" },
};

describe("the grid", () => {
  test("has the last key fastest, reaches into lists, and makes missing tables", () => {
    const values = { "terms.0.value": [1, 2], "lattice.size[0]": [4, 6, 8], "sector.sz": [0] };
    const job = { ...ring, sweep: { values } };
    const before = structuredClone(job);
    const grid = new SweepGrid(job);
    const points = [0, 1, 2, 3, 4, 5].map((point) => Object.values(grid.valuesAt(point)).join(""));
    expect(points).toEqual(["140", "160", "180", "240", "260", "280"]);
    expect(grid.jobAt(4)).toEqual({
      ...ring,
      ...{ lattice: { kind: "chain", size: [6] }, terms: [{ ...ring.terms[0], value: 2 }], sector: { sz: 0 } },
    });
    expect(job).toEqual(before);
  });

  test("takes spans, dotted keys without quotes, and a key that only the sweep gives", () => {
    const job = parseJob(`model.name = "xxz"\ntask.kind = "lowest"
      [sweep.values]\nmodel.length = [4, 6]\n"model.J" = { from = 0, to = 1, count = 3 }`);
    expect(new SweepGrid(job).valuesAt(4)).toEqual({ "model.length": 6, "model.J": 0.5 });
  });

  test("sets a table before a key inside it", () => {
    const values = { "model.length": [4], model: [{ name: "xxz", length: 8 }] };
    expect(new SweepGrid(chain({ values })).jobAt(0).model).toEqual({ name: "xxz", length: 4 });
  });

  test.each([
    [{ values: { "model.disordr": [1] } }, /model\.disordr.*Did you mean "disorder"/],
    [{ values: { "modl.J": [1] } }, /Did you mean "model"/],
    [{ values: { "model.J": [1, "two"] } }, /model\.J must be a finite number, not "two"/],
    [{ values: { "model.J": [] } }, /"model\.J" is empty/],
    [{ values: { "model.J": 1 } }, /"model\.J" must be a list of values/],
    [{ values: { "model.J": { from: 0, to: 1 } } }, /"model\.J"\.count is missing/],
    [{ values: { "model.J": { from: 0, to: 1, count: 3, scale: "log" } } }, /^sweep\.values\."model\.J": A log/],
    [{ values: { "model.fields.0": [1] } }, /model\.fields is not in the job/],
    [{ values: { "model.length.x": [1] } }, /model\.length is 6, so it has no "x"/],
    [{ values: { "model..J": [1] } }, /no key of a job/],
    [{ values: { "sweep.samples": [1] } }, /its own keys/],
    [{ values: { "__proto__.x": [1] } }, /no key "__proto__"/],
    [{ values: { "model.J": [1], model: { J: [2] } } }, /given twice/],
    [{ sample: 2 }, /Did you mean "samples"/],
    [{ samples: 0 }, /sweep\.samples must be an integer of at least 1/],
  ])("refuses %j", (sweep, message) => {
    expect(() => parsed(chain(sweep))).toThrow(message);
    expect(() => parsed(chain(sweep))).toThrow(InputError);
  });

  test("refuses an entry past the end of a list", () => {
    expect(() => parsed({ ...ring, sweep: { values: { "terms.1.value": [1] } } })).toThrow(/list of length 1/);
  });

  test("refuses what is past its limits, without making it", () => {
    const span = { from: 0, to: 1, count: 100_000 };
    for (const sweep of [{ samples: 1e15 }, { values: { "model.J": span, "model.delta": span } }]) {
      expect(() => parsed(chain(sweep))).toThrow(CapacityError);
    }
  });

  test("is not ignored by a single run", () => {
    expect(() => runJob(chain({ samples: 2 }))).toThrow(/^sweep: .*"eigenlattice sweep" or runSweep/);
  });
});

describe("seeds", () => {
  const seedsOf = (job) => {
    const samples = new Samples(job);
    return Array.from({ length: samples.grid.sampleCount }, (_, item) => samples.label(item).seeds);
  };
  const values = { "model.J": [1, 1, 2] };
  const thermal = (job, seed?) => ({ ...job, task: { kind: "thermal", temperatures: [1], seed } });

  test("differ between samples, points, the model and the task, and neighbouring seeds of the job", () => {
    const all = [1, 2, 3].flatMap((seed) => seedsOf(thermal(chain({ samples: 300, values }, { seed }))));
    const numbers = all.flatMap(({ model, task }) => [model, task]);
    expect(numbers.every(Number.isSafeInteger)).toBe(true);
    expect(new Set(numbers).size).toBe(3 * 900 * 2);
  });

  test("of the task follow its own seed too, and those of the model do not", () => {
    const [[a], [b]] = [1, 2].map((seed) => seedsOf(thermal(chain({ samples: 1 }), seed)));
    expect([a.model === b.model, a.task === b.task]).toEqual([true, false]);
  });

  test("of random amplitudes give each sample its own disorder, which terms with one seed share", () => {
    const field = (value, seed) => ({ op: "Sz", value, amplitude: { uniform: [-1, 1], seed } });
    const energies = (seed) => {
      const terms = [field(1, 4), field(-1, seed)];
      const samples = new Samples({ ...ring, terms, sweep: { samples: 3 } });
      return [0, 1, 2].map((item) => samples.solve(item).result.energies[0]);
    };
    expect(energies(4).map(Math.abs)).toEqual([0, 0, 0]);
    expect(new Set(energies(5)).size).toBe(3);
    expect(isRandom({ ...ring, terms: [field(1, 4)] })).toBe(true);
  });

  test("stay when samples are added", () => {
    const [few, many] = [2, 5].map((samples) => seedsOf(chain({ samples, values })));
    expect(few).toEqual(many.filter((_, item) => item % 5 < 2));
  });

  test("differ at all points if the seed is swept too", () => {
    const seeds = seedsOf(chain({ samples: 50, values: { "model.seed": [1, 2, 2], "model.J": [1, 2] } }));
    expect(new Set(seeds.map(({ model }) => model)).size).toBe(300);
  });

  test("are the job's own without `samples`", () => {
    expect(seedsOf(chain({ values: { "model.seed": [3, 9] } }))).toEqual([{ model: 3 }, { model: 9 }]);
  });
});

describe("cautions", () => {
  function cautions(job) {
    const samples = new Samples(job);
    const collector = new Collector(samples.grid);
    for (let item = 0; item < samples.grid.sampleCount; item++) collector.add(solveItem(samples, item));
    return cautionsAbout(samples.grid, collector.result());
  }

  test("name a key that changes nothing, and no other", () => {
    const values = { "model.J": [1, 2], "model.seed": [1, 2, 3], "model.delta": [1], "model.length": [4, 6] };
    expect(cautions(chain({ values }, { disorder: 0 }))).toEqual([expect.stringMatching(/"model\.seed" changes no/)]);
    expect(cautions(chain({ values }))).toEqual([]);
  });

  test("tell of a density whose samples have their own energies", () => {
    const density = (keys) => ({ ...chain({ samples: 2 }), task: { kind: "densityOfStates", moments: 8, ...keys } });
    expect(cautions(density({ points: 3 }))).toEqual([expect.stringMatching(/State task\.energies/)]);
    expect(cautions(density({ energies: [0.1, 0.3] }))).toEqual([]);
  });

  test("explain a main number that only some samples have", () => {
    const grid = new SweepGrid(chain({ samples: 2 }, {}, { kind: "spectrum" }));
    const collector = new Collector(grid);
    for (const [item, gapRatio] of [0.5, null].entries())
      collector.add({ item, result: { gapRatio, other: gapRatio } });
    expect(cautionsAbout(grid, collector.result())).toEqual([expect.stringMatching(/gapRatio has no mean/)]);
  });

  test("refuse a key that a stated list overrides", () => {
    const check = (model) => () =>
      requireEffectiveKeys(new SweepGrid({ model, sweep: { samples: 2, values: { "model.w": [1, 2] } } }));
    expect(check({ name: "qsun", fields: [1] })).toThrow(/"model\.w" has no effect, since model\.fields is given/);
    expect(check({ name: "qsun", exponents: [0] })).not.toThrow();
  });
});

test("stored sectors are combined only under their own labels", () => {
  const sectors = new Sectors({ ...ring, task: { kind: "levels" } }, {});
  const entries = JSON.parse(JSON.stringify(sectors.costs().map((_, item) => solveItem(sectors, item))));
  expect(sectors.result(entries).energies[0]).toBeCloseTo(-2, 12);
  const reordered = entries.toReversed().map((entry, item) => ({ ...entry, item }));
  for (const other of [reordered, entries.slice(0, -1)]) expect(() => sectors.result(other)).toThrow(/not those/);
});

describe("statistics", () => {
  const averages = (results) => {
    const statistics = new Statistics();
    for (const result of results) statistics.add(result);
    return statistics.averages();
  };

  test("agree with two passes", () => {
    const lists = fc.array(fc.double({ min: -1e3, max: 1e3, noNaN: true }), { minLength: 2, maxLength: 50 });
    const agrees = (values) => {
      const { mean, error } = averages(values.map((x) => ({ a: [{ x }] })));
      const wanted = meanAndError(values);
      expect(mean.a[0].x).toBeCloseTo(wanted[0], 10);
      expect(error.a[0].x).toBeCloseTo(wanted[1], 10);
    };
    fc.assert(fc.property(lists, agrees), { seed: 1 });
  });

  test("keep a small spread around a large mean, and find none among equal numbers", () => {
    const { mean, error } = averages([4, 7, 13, 16].map((x) => ({ far: 1e12 + x, same: 0.1 })));
    expect([mean, error]).toEqual([
      { far: 1e12 + 10, same: 0.1 },
      { far: Math.sqrt(30 / 4), same: 0 },
    ]);
  });

  test("leave out text, and give one sample no error", () => {
    const result = { x: 2, name: "a", ok: true, names: ["a"], mixed: [1, "infinite"], none: null, empty: [] };
    expect(averages([result])).toEqual({
      mean: { x: 2, mixed: [1, null], none: null, empty: [] },
      error: { x: null, mixed: [null, null], none: null, empty: [] },
      irregular: [],
    });
  });

  test("give no mean where samples do not line up, in either order", () => {
    const first = { good: 1, poles: [1, 2], gap: null, z: [1], rows: [{ labels: { k: 0 }, e: 1 }] };
    const second = { good: 3, poles: [1], gap: 1, z: [[1, 2]], rows: [{ labels: { k: 1 }, e: 1 }], late: 1 };
    for (const results of [
      [first, second, second],
      [second, second, first],
    ]) {
      const { mean, irregular } = averages(results);
      expect(mean).toEqual({
        good: expect.closeTo(7 / 3),
        poles: null,
        gap: null,
        z: [null],
        rows: [null],
        late: null,
      });
      expect(irregular).toEqual(["poles", "gap", "z.0", "rows.0", "late"]);
    }
  });
});

describe("batches", () => {
  test("hold every item once, in order, and never mix large and small ones", () => {
    const run = fc.record({
      count: fc.integer({ min: 1, max: 400 }),
      seconds: fc.constantFrom(5e-4, 0.013, 0.7, 100),
      memoryBytes: fc.nat(),
      isLarge: fc.boolean(),
    });
    const covers = (runs) => {
      const items = runs.flatMap((one) => Array(one.count).fill(one));
      let next = 0;
      for (const { first, count, isLarge, memoryBytes, seconds } of cutIntoBatches(runs)) {
        const own = items.slice(first, first + count);
        const fits = own.every((item) => item.isLarge === isLarge && item.memoryBytes <= memoryBytes);
        if (first !== next || !fits || (count > 1 && (isLarge || seconds > 2.001))) return false;
        next += count;
      }
      return next === items.length;
    };
    fc.assert(fc.property(fc.array(run, { minLength: 1, maxLength: 6 }), covers), { seed: 1 });
  });

  test("are not sized by a point whose zero coupling gives it more symmetry", () => {
    const job = chain({ values: { "model.disorder": [0, 1, 2] } }, { length: 14 }, { kind: "levels" });
    const [clean, weak, strong] = sweepCosts(new SweepGrid(job), {});
    expect(weak).toEqual(strong);
    expect(weak.memoryBytes).toBeGreaterThan(clean.memoryBytes);
  });

  test("stay few enough for a folder", () => {
    expect(cutIntoBatches([{ count: 1e7, seconds: 60, memoryBytes: 0, isLarge: true }]).length).toBe(50_000);
  });

  test("run side by side if small, as memory allows, and alone on all threads if large", () => {
    const grid = new SweepGrid(chain({ samples: 600, values: { "model.length": [10, 26] } }));
    const batches = cutIntoBatches(sweepCosts(grid, {}));
    const phases = (memoryBytes) =>
      schedule(batches, [...batches.keys()], { threads: 2, memoryBytes }).map((phase) => [
        phase.workers,
        phase.threadsEach,
      ]);
    expect(batches.filter(({ isLarge }) => isLarge).length).toBe(600);
    expect(phases(2 ** 36).at(-1)).toEqual([1, 2]);
    const small = cutIntoBatches([{ count: 9, seconds: 1, memoryBytes: 1e8, isLarge: false }]);
    const shares = (threads, memoryBytes) => schedule(small, [...small.keys()], { threads, memoryBytes })[0];
    expect(shares(4, 2 ** 36)).toMatchObject({ workers: 4, threadsEach: 1 });
    expect(shares(4, 2.5 * (1e8 + WORKER_BYTES))).toMatchObject({ workers: 2, threadsEach: 2 });
    expect(shares(4, 1)).toMatchObject({ workers: 1, threadsEach: 4 });
    expect(shares(18, 2 ** 36)).toMatchObject({ workers: 9, threadsEach: 2 });
  });
});

test("progress tells the time left", () => {
  const text = (secondsLeft) => progressText({ stage: "sweep", fraction: 0.1, done: 1000, total: 10_000, secondsLeft });
  expect(text(undefined)).toBe("1,000 of 10,000 samples");
  expect([4.2, 600, 7260].map((left) => text(left).split(", ")[1])).toEqual([
    "5 s left",
    "10 min left",
    "2 h 1 min left",
  ]);
});
