import { afterEach, describe, expect, test } from "vitest";
import { formatBytes } from "../../src/errors.js";
import { configure, type Job, parseJob, runJob } from "../../src/index.js";
import { clusterDrawing } from "../../src/jobs/cluster-drawing.js";
import { planJob } from "../../src/jobs/plan.js";
import { listSeries } from "../../src/jobs/series.js";
import { GALLERY } from "../../src/web/playground/gallery.js";

const refusal = (work: () => unknown) => {
  try {
    work();
  } catch (error) {
    return error as Error;
  }
  throw new Error("It was not refused.");
};
const ring = (length: number, task: object, rest = {}) => ({ model: { name: "xxz", length }, task, ...rest }) as Job;
const spins = (lattice: object, terms: object[] = [{ op: "S.S", neighbors: 1 }]) =>
  ({ lattice, sites: { kind: "spin" }, terms, task: { kind: "dimension" } }) as Job;

describe("planJob", () => {
  afterEach(() => configure({ memoryLimit: undefined }));

  test.each([
    ring(28, { kind: "lowest" }),
    ring(30, { kind: "lowest", count: 3 }, { sector: { momentum: [1] }, measure: { participation: true } }),
    ring(22, { kind: "interior", count: 50 }),
    ring(28, { kind: "bounds" }),
    ring(28, { kind: "densityOfStates" }),
    ring(16, { kind: "spectrum" }),
  ])("names the memory for which $task.kind is refused", (job) => {
    configure({ memoryLimit: 2 ** 26 });
    expect(refusal(() => runJob(job)).message).toContain(`needs ${formatBytes(planJob(job).memoryBytes as number)} `);
  });

  test.each([ring(16, { kind: "lowest" }), ring(12, { kind: "lowest" }, { sector: { momentum: [2] } })])(
    "foretells the dimension and strategy of a run",
    (job) => {
      const { dimension, strategy } = runJob(job as Job<"lowest">);
      expect(planJob(job)).toMatchObject({ dimension, strategy });
    },
  );

  test.each([
    ring(8, { kind: "lowest", cuont: 2 }),
    ring(8, { kind: "lowest" }, { measure: { entropy: [9] } }),
    ring(8, { kind: "correlation", times: [0], operator: [{ op: "Sq" }] }),
    { ...spins({ kind: "chain", size: [4] }, [{ op: "Sx" }]), sector: { sz: 0 } },
    { ...spins({ kind: "chain" }), task: { kind: "bands" } } as Job,
  ])("refuses as a run does", (job) => expect(refusal(() => planJob(job))).toEqual(refusal(() => runJob(job))));

  test.each(GALLERY)("plans and draws the example $id", ({ job: text }) => {
    const job = parseJob(text);
    expect("dimension" in planJob(job)).toBe(Boolean(job.model || job.lattice?.size));
    expect(clusterDrawing(job)?.bonds.length).toBeGreaterThan(0);
  });
});

describe("clusterDrawing", () => {
  test.each([
    [{ kind: "square", size: [4, 4] }, 16, 32, 8],
    [{ kind: "square", size: [4, 4], boundary: "open" }, 16, 24, 0],
    [{ kind: "square", size: [4, 2] }, 8, 16, 6],
    [{ kind: "cubic", size: [3, 3, 3] }, 27, 81, 27],
    [{ kind: "chain", size: [8] }, 8, 8, 0],
    [{ kind: "honeycomb" }, 18, 27, 6],
  ])("%j has its sites, bonds and wrapped bonds", (lattice, ...counts) => {
    const { sites = [], bonds = [] } = clusterDrawing(spins(lattice)) ?? {};
    expect([sites.length, bonds.length, bonds.filter(({ wraps }) => wraps).length]).toEqual(counts);
  });

  test("a bond between named sites takes the short way round", () => {
    const job = spins({ kind: "square", size: [4, 4] }, [{ op: "S.S", on: [[0, 3]] }]);
    expect(clusterDrawing(job)?.bonds).toEqual([{ sites: [0, 3], wraps: [-1, 0] }]);
  });

  test("sites with no lattice lie on a circle", () => {
    const job = parseJob('sites = {kind="spin", count=5}\nterms = [{op="S.S", on=[[3, 1]]}]\ntask = {kind="lowest"}');
    const { sites = [], bonds } = clusterDrawing(job) ?? {};
    expect(sites.map(({ position }) => Math.hypot(...position))).toEqual(new Array(5).fill(expect.closeTo(1)));
    expect(bonds).toEqual([{ sites: [1, 3] }]);
  });

  test("a large cluster is not drawn", () =>
    expect(clusterDrawing(spins({ kind: "square", size: [30, 30] }))).toBeUndefined());
});

describe("{ from, to, count }", () => {
  test("includes both ends, on either scale", () => {
    expect(listSeries("times", { from: 0, to: 0.4, count: 5 })).toEqual([0, 0.1, 0.2, 0.3, 0.4]);
    expect(listSeries("times", { from: 100, to: 0.1, count: 4, scale: "log" })).toEqual([100, 10, 1, 0.1]);
  });

  test.each([
    [{ from: 0, to: 1, count: 1e9 }, /task.temperatures.count must be an integer from 2/],
    [{ from: 0, to: 1, count: 3, scale: "log" }, /both ends above 0/],
    [{ from: 0, count: 3 }, /task.temperatures.to is missing/],
  ])("%j is refused", (temperatures, message) =>
    expect(() => runJob(ring(4, { kind: "thermal", temperatures }))).toThrow(message),
  );
});
