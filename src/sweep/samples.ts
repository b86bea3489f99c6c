// The job and the seeds of each sample. They depend on its place alone.
import { ALL_TASKS, runJob, shortfallOf } from "../jobs/all-tasks.js";
import type { Job, TaskKind } from "../jobs/job.js";
import type { JobResult } from "../jobs/run.js";
import { SweepGrid } from "../jobs/sweep.js";
import type { RunOptions } from "../jobs/task.js";
import { DEFAULT_SEED, Random } from "../math/random.js";
import type { Checkpoint } from "../solvers/checkpoint.js";
import type { Entry, ItemSolver } from "./plan.js";

export interface SampleSeeds {
  readonly model?: number;
  /** `task.seed` or, in a task on mean-field bands, `task.meanField.seed`. */
  readonly task?: number;
  /** Of each random amplitude, in the order of the job. */
  readonly amplitudes?: readonly number[];
}

export interface SweepSample<Kind extends TaskKind = TaskKind> {
  /** Its index in the result's `points`, and its number within that point. */
  readonly point: number;
  readonly sample: number;
  readonly values: Readonly<Record<string, unknown>>;
  /** With its values and seeds filled in: `runJob` gives `result` again. */
  readonly job: Job<Kind>;
  /** A mean field that did not converge has both a result and a failure. */
  readonly result?: JobResult<Kind>;
  /** Why the sample is not in the means. */
  readonly failure?: string;
}

/** Odd, so that multiplying by it permutes the integers below 2^53. */
const STRIDE = 0x13c6ef372fe94fn;

/** The `stream`-th key of a seed. */
function keyOf(seed: number | undefined, stream: number): bigint {
  const random = new Random(seed ?? DEFAULT_SEED);
  for (let skipped = 0; skipped < stream; skipped++) random.key();
  return random.key();
}

/** The table that holds the seed of a task's own random numbers, if it has any that show in the result. */
function stochasticTable({ task }: Job): { readonly seed?: number } | undefined {
  if ("meanField" in task) return task.meanField;
  return ALL_TASKS.get(task.kind)?.randomness === "noise" ? (task as { seed?: number }) : undefined;
}

/** A copy in which each random amplitude, of the Hamiltonian or of an operator, has the seed that `reseed` makes of its own. */
function withAmplitudeSeeds(value: unknown, reseed: (seed: number) => number): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((entry) => withAmplitudeSeeds(entry, reseed));
  if ("uniform" in value && "seed" in value && typeof value.seed === "number") {
    return { ...value, seed: reseed(value.seed) };
  }
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, withAmplitudeSeeds(entry, reseed)]));
}

function amplitudeSeeds({ terms, task, measure }: Job): number[] {
  const seeds: number[] = [];
  withAmplitudeSeeds([terms, task, measure], (seed) => seeds.push(seed));
  return seeds;
}

/** Whether samples at one point can differ at all. */
export const isRandom = (job: Job): boolean =>
  stochasticTable(job) !== undefined ||
  amplitudeSeeds(job).length > 0 ||
  (job.model !== undefined && (job.model.name === "qsun" || (!job.model.fields && Boolean(job.model.disorder))));

/** No two places get one seed, and more samples leave the seeds of the earlier ones as they were. */
function reseeded(job: Job, point: number, sample: number): Job {
  const offset = ((BigInt(point) << 24n) + BigInt(sample)) * STRIDE;
  const at = (start: bigint): number => Number(BigInt.asUintN(53, start + offset));
  const [{ model }, table] = [job, stochasticTable(job)];
  const seeded = withSeeds(job, {
    ...(model && { model: at(keyOf(model.seed, 0)) }),
    ...(table && { task: at(keyOf(model?.seed, 1) + keyOf(table.seed, 2)) }),
  });
  if (amplitudeSeeds(job).length === 0) return seeded;
  return withAmplitudeSeeds(seeded, (seed) => at(keyOf(seed, 3))) as Job;
}

function withSeeds(job: Job, { model, task: seed }: SampleSeeds): Job {
  const { task } = job;
  const seeded = "meanField" in task ? { meanField: { ...task.meanField, seed } } : { seed };
  return {
    ...job,
    ...(job.model && { model: { ...job.model, seed: model } }),
    ...(seed !== undefined && { task: { ...task, ...seeded } }),
  } as Job;
}

export class Samples implements ItemSolver {
  readonly grid: SweepGrid;
  /** Without `samples`, each point is run with the seeds that the job states. */
  private readonly derivesSeeds: boolean;

  constructor(
    job: Job,
    private readonly readers: RunOptions = {},
  ) {
    this.grid = new SweepGrid(job);
    this.derivesSeeds = job.sweep?.samples !== undefined;
  }

  label(item: number): { point: number; sample: number; seeds: SampleSeeds } {
    const { point, sample, job } = this.at(item);
    const [table, amplitudes] = [stochasticTable(job), amplitudeSeeds(job)];
    const seeds = {
      ...(job.model && { model: job.model.seed ?? DEFAULT_SEED }),
      ...(table && { task: table.seed ?? DEFAULT_SEED }),
      ...(amplitudes.length > 0 && { amplitudes }),
    };
    return { point, sample, seeds };
  }

  solve(item: number, checkpoint?: Checkpoint): Pick<Entry, "result" | "failure"> {
    const { job } = this.at(item);
    const result = runJob(
      job,
      checkpoint && ALL_TASKS.get(job.task.kind)?.checkpoints ? { ...this.readers, checkpoint } : this.readers,
    );
    return { result, failure: shortfallOf(result) };
  }

  /** A stored entry as the library shows it. */
  sampleOf({ item, result, failure }: Entry): SweepSample {
    const { point, sample, job } = this.at(item);
    return {
      ...{ point, sample, values: this.grid.valuesAt(point), job },
      ...(result !== undefined && { result: result as JobResult }),
      ...(failure !== undefined && { failure }),
    };
  }

  private at(item: number): { point: number; sample: number; job: Job } {
    const [point, sample] = [Math.floor(item / this.grid.samples), item % this.grid.samples];
    const job = this.grid.jobAt(point) as Job;
    return { point, sample, job: this.derivesSeeds ? reseeded(job, point, sample) : job };
  }
}
