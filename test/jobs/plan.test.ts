import { afterEach, describe, expect, test } from "vitest";
import { engine } from "../../bindings/engine.js";
import { formatBytes } from "../../src/errors.js";
import { configure, type Job, parseJob, planJob, runJob } from "../../src/index.js";
import { ALL_TASKS, checkJob } from "../../src/jobs/all-tasks.js";
import { clusterDrawing } from "../../src/jobs/cluster-drawing.js";
import { GALLERY } from "../../src/jobs/gallery.js";
import { listSeries } from "../../src/jobs/series.js";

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

const MiB = 2 ** 20;
const neel = (length: number) => Array.from({ length }, (_, i) => (i % 2 ? -0.5 : 0.5));
const operator = [{ op: "S+", on: [[0]] }];
const drives = [{ kind: "cosine", omega: 5, terms: [{ op: "Sz", on: [[0]] }] }];
const atZero = { sector: { momentum: [0] } };
const EXAMPLES = Object.fromEntries(GALLERY.map(({ id, job }) => [id, parseJob(job)]));
const edited = (id: string, keys: object) => ({ ...EXAMPLES[id], task: { ...EXAMPLES[id].task, ...keys } }) as Job;

describe("planJob", () => {
  afterEach(() => configure({ memoryLimit: undefined }));

  test.each([
    ring(28, { kind: "lowest" }),
    ring(30, { kind: "lowest", count: 3 }, { sector: { momentum: [1] }, measure: { participation: true } }),
    ring(22, { kind: "interior", count: 50 }),
    ring(28, { kind: "bounds" }),
    ring(28, { kind: "densityOfStates" }),
    ring(16, { kind: "spectrum" }),
    ring(16, { kind: "thermal", temperatures: [1], method: "exact" }),
    ring(26, { kind: "thermal", temperatures: [1] }),
    ring(16, { kind: "correlation", operator, times: [1], temperature: 1 }),
    ring(26, { kind: "correlation", operator, times: [1] }),
    ring(22, { kind: "correlation", operator, times: [1], temperature: "infinite", samples: 2 }),
    ring(26, { kind: "spectralFunction", operator, frequencies: [1], broadening: 1 }),
    ring(22, { kind: "evolve", initial: neel(22), times: [1] }),
    ring(22, { kind: "evolve", initial: neel(22), times: [1], drives }),
    ring(14, { kind: "floquet", drives }),
    ring(32, { kind: "levels", totalSpin: false }, atZero),
    edited("band-density", { grid: [2000, 2000] }),
  ])("tells that $task.kind does not fit, and checkJob refuses it in the words of its run", (job) => {
    configure({ memoryLimit: 64 * MiB });
    const { fits, memoryBytes } = planJob(job);
    expect([fits, memoryBytes > 64 * MiB]).toEqual([false, true]);
    expect(refusal(() => checkJob(job))).toEqual(refusal(() => runJob(job)));
  });

  test.each([
    ring(22, { kind: "lowest", tolerance: 0.3 }),
    ring(20, { kind: "lowest", count: 3, tolerance: 0.3 }, { measure: { entropy: [0, 1, 2] } }),
    ring(22, { kind: "bounds", rough: true }),
    ring(20, { kind: "densityOfStates", moments: 8, samples: 1 }),
    ring(12, { kind: "spectrum" }),
    ring(12, { kind: "interior", count: 300 }),
    ring(18, { kind: "thermal", temperatures: [9], samples: 2, exactLevels: 2 }),
    ring(18, { kind: "spectralFunction", operator, frequencies: [1], broadening: 3 }),
    ring(18, { kind: "correlation", operator, times: [0.1], temperature: "infinite", samples: 2 }),
    ring(18, { kind: "evolve", initial: neel(18), times: [0.1] }),
    ring(18, { kind: "evolve", initial: neel(18), times: [0.01], drives }),
    edited("band-density", { grid: [400, 400] }),
    edited("chern", { grid: [2000, 8] }),
    edited("gap-kernel", {}),
    edited("antiferromagnet", { starts: 0 }),
  ])("$task.kind runs in the memory that it names, and in little less would not", (job) => {
    const { memoryBytes } = planJob(job);
    // The tables and the threads' scratch are not counted.
    configure({ memoryLimit: Math.ceil(memoryBytes + 2 * MiB), threads: 2 });
    expect(runJob(job).task).toBe(job.task.kind);
    if (memoryBytes < 2 * MiB) return;
    configure({ memoryLimit: Math.floor(0.9 * memoryBytes) });
    expect(refusal(() => runJob(job)).name).toBe("CapacityError");
  });

  test.each([
    ring(24, { kind: "lowest", tolerance: 0.5 }, { sector: { momentum: [1] } }),
    ring(36, { kind: "lowest", tolerance: 0.5 }, { ...atZero, model: { name: "j1j2", length: 36, J2: 1, up: 6 } }),
  ])("preferredBytes is close to what a run with a stored matrix takes", (job) => {
    const { preferredBytes, memoryBytes } = planJob(job);
    configure({ memoryLimit: Math.ceil(preferredBytes + 3 * MiB), threads: 2 });
    expect(runJob(job as Job<"lowest">).strategy).toBe("packed");
    configure({ memoryLimit: Math.ceil((memoryBytes + preferredBytes) / 2) });
    expect(runJob(job as Job<"lowest">).strategy).not.toBe("packed");
  });

  test("stateBytes is the size of the states that are measured", () => {
    const job = ring(12, { kind: "lowest", count: 3 }, { measure: { participation: true } });
    expect(planJob(job).stateBytes).toBeCloseTo(3 * 924 * 8, -3);
    expect(planJob({ ...job, measure: undefined }).stateBytes).toBe(0);
  });

  test.each([
    ring(16, { kind: "lowest" }),
    ring(12, { kind: "lowest" }, { sector: { momentum: [2] } }),
    ring(4, { kind: "lowest" }, { sector: { momentum: [0], reflection: -1 } }),
  ])("foretells the dimension and strategy of a run", (job) => {
    const { dimension, strategy } = runJob(job as Job<"lowest">);
    expect(planJob(job)).toMatchObject({ dimension, strategy });
  });

  test("lists no state of the 6 × 6 square lattice", () => {
    configure({ memoryLimit: 2 ** 31 });
    const plan = planJob(edited("dimension", { kind: "lowest" }));
    expect(plan).toMatchObject({ dimension: 15_804_956, strategy: "packed", fits: true });
    expect(formatBytes(plan.memoryBytes)).toMatch(/^4\d\d(\.\d+)? MiB/);
    expect(engine().arena.buffer.byteLength).toBeLessThan(8 * MiB);
  });

  test.each([
    ring(8, { kind: "lowest", cuont: 2 }),
    ring(8, { kind: "lowest", tolerance: 2 }),
    ring(8, { kind: "levels", tolerance: 2 }),
    ring(8, { kind: "lowest" }, { measure: { entropy: [9] } }),
    ring(8, { kind: "interior", bounds: [1, 0] }),
    ring(8, { kind: "densityOfStates", points: 1 }),
    ring(8, { kind: "thermal", temperatures: [-1] }),
    ring(8, { kind: "correlation", times: [0], operator: [{ op: "Sq" }] }),
    ring(8, { kind: "correlation", times: [0], operator, samples: 1 }),
    ring(8, { kind: "spectralFunction", frequencies: [0], operator, broadening: 1, tolerance: 2 }),
    ring(8, { kind: "evolve", times: [1], initial: neel(6) }),
    ring(8, { kind: "evolve", times: [1], initial: neel(8) }, atZero),
    ring(8, { kind: "evolve", times: [1], initial: neel(8), drives, method: "chebyshev" }),
    ring(8, { kind: "floquet", drives, period: 1 }),
    { ...spins({ kind: "chain", size: [4] }, [{ op: "Sx" }]), sector: { sz: 0 } },
    { ...spins({ kind: "chain", size: [4] }, [{ op: "S+" }]), task: { kind: "spectrum" } } as Job,
    { ...spins({ kind: "chain" }), task: { kind: "bands" } } as Job,
    ring(8, { kind: "thermal", temperatures: { from: 1, to: 2, count: 100 }, samples: 1e6 }),
    ring(8, { kind: "correlation", operator, times: { from: 1, to: 2, count: 100 }, temperature: 1, samples: 1e6 }),
    edited("bands", { path: ["G", "Q"] }),
    edited("bands", { path: ["G", [1e9, 0]] }),
    edited("band-density", { window: [1, 0] }),
    edited("edge-states", { edge: 11 }),
    edited("chern", { bands: [2] }),
    edited("berry-curvature", { grid: [3] }),
    edited("wilson-loop", { along: 2 }),
    edited("z2", { filled: 1 }),
    edited("chern", { kind: "z2", bands: [0, 1], timeReversal: [[1]] }),
    edited("antiferromagnet", { damping: 2 }),
    edited("superconducting-gap", { meanField: { grid: 4 } }),
    edited("gap-kernel", { temperature: -1 }),
    edited("critical-temperature", { filling: 1 }),
  ])("refuses $task.kind as its run does, case %#", (job) =>
    expect(refusal(() => planJob(job))).toEqual(refusal(() => runJob(job))),
  );

  test.each(GALLERY)("plans and draws the example $id", ({ id }) => {
    const job = EXAMPLES[id];
    const plan = planJob(job);
    const size = job.model || job.lattice?.size ? ["dimension"] : ["orbitals", "momenta"];
    expect(Object.keys(plan).slice(2, -5)).toEqual(size);
    expect([plan.fits, plan.memoryBytes > 0]).toEqual([true, job.task.kind !== "dimension"]);
    expect(JSON.parse(JSON.stringify(plan))).toEqual(plan);
    expect(drawingOf(job)?.bonds.length).toBeGreaterThan(0);
  });

  test("counts the rows of a ribbon, and the holes of a model that may pair", () => {
    expect(planJob(EXAMPLES["edge-states"])).toMatchObject({ orbitals: 40, momenta: 121, strategy: "bloch" });
    expect(planJob(EXAMPLES["superconducting-gap"]).orbitals).toBe(4);
  });
});

const drawingOf = (job) => clusterDrawing(ALL_TASKS.prepare(job));

describe("clusterDrawing", () => {
  test.each([
    [{ kind: "square", size: [4, 4] }, 16, 32, 8],
    [{ kind: "square", size: [4, 4], boundary: "open" }, 16, 24, 0],
    [{ kind: "square", size: [4, 2] }, 8, 16, 6],
    [{ kind: "cubic", size: [3, 3, 3] }, 27, 81, 27],
    [{ kind: "chain", size: [8] }, 8, 8, 0],
    [{ kind: "honeycomb" }, 18, 27, 6],
  ])("%j has its sites, bonds and wrapped bonds", (lattice, ...counts) => {
    const { sites = [], bonds = [] } = drawingOf(spins(lattice)) ?? {};
    expect([sites.length, bonds.length, bonds.filter(({ wraps }) => wraps).length]).toEqual(counts);
  });

  test("a bond between named sites takes the short way round", () => {
    const job = spins({ kind: "square", size: [4, 4] }, [{ op: "S.S", on: [[0, 3]] }]);
    expect(drawingOf(job)?.bonds).toEqual([{ sites: [0, 3], wraps: [-1, 0] }]);
  });

  test("sites with no lattice lie on a circle", () => {
    const job = parseJob('sites = {kind="spin", count=5}\nterms = [{op="S.S", on=[[3, 1]]}]\ntask = {kind="lowest"}');
    const { sites = [], bonds } = drawingOf(job) ?? {};
    expect(sites.map(({ position }) => Math.hypot(...position))).toEqual(new Array(5).fill(expect.closeTo(1)));
    expect(bonds).toEqual([{ sites: [1, 3] }]);
  });

  test("a large cluster is not drawn", () =>
    expect(drawingOf(spins({ kind: "square", size: [30, 30] }))).toBeUndefined());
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
