import { requireCallback, requireFinite, requireKnownKeys, requireOneOf } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import type { FileReader } from "../../jobs/file-reader.js";
import type { Job, TaskKind } from "../../jobs/job.js";
import { underKey } from "../../jobs/validate.js";
import type { ThemeName } from "../../plots/theme.js";
import { withCautions } from "../../sweep/cautions.js";
import type { Entry } from "../../sweep/plan.js";
import { sweepPlot } from "../../sweep/plot.js";
import { Collector, RESULT_FORMAT, type SweepResult } from "../../sweep/result.js";
import { Samples, type SweepSample } from "../../sweep/samples.js";
import { sweepCsv } from "../../sweep/tables.js";
import { filesBeside } from "../read.js";
import { Targets } from "../targets.js";
import { type BatchPlan, planSweep, recordOf } from "./plan.js";
import { type BatchOptions, type CheckpointInterval, type RunnerOptions, runBatches, runPending } from "./runner.js";
import { type BatchOutput, BatchStore, identityIn, TABLE } from "./store.js";

/** The flags of `eigenlattice sweep` with the same names. */
export interface SweepFiles {
  /** A folder that keeps every sample. A later call with the same job and folder does only what is missing. */
  readonly out?: string;
  /** An SVG file. */
  readonly plot?: string;
  readonly theme?: ThemeName;
  /** Whether an edited result, or a plot that this job did not write, is replaced. Another job's samples are never replaced. */
  readonly overwrite?: boolean;
}

export interface SweepOptions<Kind extends TaskKind = TaskKind> extends SweepFiles, BatchOptions, CheckpointInterval {
  /** Gets every sample once, in order; with `out`, after all are stored. */
  readonly onSample?: (sample: SweepSample<Kind>) => void;
  /** Reads a file that the job names. Default: from the disk, relative to the working folder. */
  readonly readFile?: FileReader;
}

/** The steps of a sweep. All that can be refused is refused when it is made. */
export class Sweep {
  readonly samples: Samples;
  readonly store: BatchStore | undefined;
  private readonly targets: Targets;

  /** `spell` gives an option's name as the user wrote it. */
  constructor(
    readonly plan: BatchPlan,
    files: SweepFiles,
    spell = (key: keyof SweepFiles): string => key,
  ) {
    const { out } = files;
    this.samples = new Samples(plan.identity.job);
    this.targets = new Targets(files, { kind: "job", id: plan.identity.jobId }, spell);
    this.targets.requireFreePlot();
    this.store = out === undefined ? undefined : underKey(spell("out"), () => BatchStore.open(out, plan));
    if (!this.store?.isReadOnly) this.targets.requireUnedited([TABLE]);
  }

  /** Does what is missing, unless `computes` is false, and averages. */
  async run(
    { onSample, ...options }: Pick<SweepOptions, "onSample"> & RunnerOptions = {},
    computes = true,
  ): Promise<SweepResult> {
    const { plan, store, samples } = this;
    const collector = new Collector(samples.grid);
    const take = (entry: Entry): void => {
      collector.add(entry);
      onSample?.(samples.sampleOf(entry));
    };
    if (store) {
      if (computes) await runPending(store, undefined, options);
      for (const entry of store.entries()) take(entry);
    } else {
      // Batches end nearly in order, so few wait here.
      const waiting = new Map<number, BatchOutput>();
      let next = 0;
      const onBatch = (output: BatchOutput): void => {
        for (waiting.set(output.batch, output); waiting.has(next); waiting.delete(next++)) {
          for (const line of waiting.get(next)?.lines ?? []) take(JSON.parse(line));
        }
      };
      await runBatches(plan, [...plan.batches.keys()], onBatch, options);
    }
    return withCautions(samples.grid, collector.result(), store?.packageVersion);
  }

  /** The numbers are written first, so that they do not depend on the picture. */
  async write(result: SweepResult): Promise<void> {
    const record = { ...recordOf(RESULT_FORMAT, this.plan.identity), ...result };
    if (!this.store?.isReadOnly) this.targets.requireUnedited([TABLE]);
    this.store?.finish(record, { [TABLE]: () => sweepCsv(result) });
    this.targets.requireFreePlot();
    await this.targets.writePlot(() => sweepPlot(this.samples.grid, result));
  }
}

export const SWEEP_KEYS = ["out", "plot", "theme", "overwrite", "checkpointInterval", "signal"] as const;
const CALLBACKS = ["onProgress", "onSample", "readFile"] as const;

export function requireSweepOptions(options: SweepOptions): void {
  const { out, overwrite, signal, checkpointInterval } = options;
  if (checkpointInterval !== undefined) {
    requireFinite("checkpointInterval", checkpointInterval, 0);
    if (out === undefined) throw new InputError("checkpointInterval needs out.");
  }
  requireOneOf("overwrite", overwrite ?? false, [true, false]);
  for (const key of CALLBACKS) requireCallback(key, options[key]);
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new InputError(`signal must be an AbortSignal, not ${quote(signal)}.`);
  }
  signal?.throwIfAborted();
}

/**
 * Runs every sample of a job with a `sweep` table, on the threads and in the memory that `configure` sets, and gives
 * the mean and the standard error of each numeric result. No bit depends on threads, order or interruption.
 * A sample that is refused or does not converge is counted in its point's `failed`, and stops nothing.
 * @throws {InputError | SymmetryError | CapacityError} before any work, if a key is wrong, every point is refused, or
 * `out` holds another job's results; later, if a file cannot be written.
 * @example const { points } = await runSweep({ model, task, sweep: { samples: 100 } }, { out: "results" });
 */
export async function runSweep<Kind extends TaskKind>(
  job: Job<Kind>,
  options: SweepOptions<Kind> = {},
): Promise<SweepResult> {
  requireKnownKeys("runSweep", options, [...SWEEP_KEYS, ...CALLBACKS]);
  const given = options as SweepOptions;
  const { onProgress, onSample, signal, checkpointInterval, readFile = filesBeside("-"), ...files } = given;
  requireSweepOptions(given);
  const sweep = new Sweep(await planSweep(job, readFile, identityIn(files.out)), files);
  const result = await sweep.run({ onProgress, onSample, signal, checkpointInterval });
  await sweep.write(result);
  return result;
}
