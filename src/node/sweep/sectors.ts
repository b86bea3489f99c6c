// A task whose sectors are stored one by one, so that it can resume and be spread over machines.
import { join } from "node:path";
import { requireKnownKeys } from "../../checks.js";
import { InputError } from "../../errors.js";
import { csvLines } from "../../formats/csv.js";
import { ALL_TASKS, resultPlot, resultTable } from "../../jobs/all-tasks.js";
import type { FileReader } from "../../jobs/file-reader.js";
import type { Job } from "../../jobs/job.js";
import { tableFileName } from "../../jobs/output/describe.js";
import { type JobResult, RESULT_FORMAT } from "../../jobs/run.js";
import { requireValid, underKey } from "../../jobs/validate.js";
import { cutIntoBatches } from "../../sweep/plan.js";
import { hasSectors, Sectors } from "../../sweep/sectors.js";
import { type JobIdentity, jobIdOf, provenanceOf } from "../provenance.js";
import { filesBeside } from "../read.js";
import { Targets } from "../targets.js";
import { planInputs, readersOf } from "./inputs.js";
import { type BatchPlan, planSweep } from "./plan.js";
import { runPending } from "./runner.js";
import { BatchStore, identityIn } from "./store.js";
import { requireSweepOptions, SWEEP_KEYS, type SweepFiles, type SweepOptions } from "./sweep.js";

async function planSectors(given: Job, readFile: FileReader, begun?: JobIdentity): Promise<BatchPlan> {
  requireValid(ALL_TASKS.jobKeys, given);
  const job: Job = JSON.parse(JSON.stringify(given));
  const { files, inputs, jobId } = planInputs([job], readFile, (digests) => jobIdOf(job, digests), begun);
  const batches = cutIntoBatches(new Sectors(job, await readersOf(files)).costs());
  return { kind: "sectors", identity: { jobId, job, inputs }, files, batches };
}

/** The samples of a job with a `sweep` table, or the sectors of one without it. */
export const planParts = (job: Job, readFile: FileReader, out?: string): Promise<BatchPlan> =>
  (hasSectors(job) ? planSectors : planSweep)(job, readFile, identityIn(out));

/** The folder and the files of a plan of sectors. All that can be refused is refused when it is made. */
export class SectorFolder {
  readonly store: BatchStore;
  private readonly job: Job;
  private readonly targets: Targets;

  /** `spell` gives an option's name as the user wrote it. */
  constructor(
    private readonly plan: BatchPlan,
    files: SweepFiles,
    spell = (key: keyof SweepFiles): string => key,
  ) {
    const { out } = files;
    if (out === undefined) throw new InputError(`${spell("out")} is missing: the sectors need a folder.`);
    this.job = plan.identity.job;
    this.targets = new Targets(files, { kind: "job", id: plan.identity.jobId }, spell);
    this.targets.requireFreePlot();
    const isBegun = underKey(spell("out"), () => BatchStore.requireOwn(out, plan));
    if (!isBegun) this.targets.requireFree("out", join(out, tableFileName(this.job)), () => false);
    // A read-only folder stays as it is, so nothing in it is at risk.
    if (!isBegun || !new BatchStore(out).isReadOnly) this.targets.requireUnedited([tableFileName(this.job)]);
    this.store = underKey(spell("out"), () => BatchStore.open(out, plan));
  }

  async result(): Promise<JobResult> {
    return new Sectors(this.job, await readersOf(this.plan.files)).result([...this.store.entries<object>()]);
  }

  async write(result: JobResult): Promise<void> {
    const { columns: header, rows } = resultTable(result, this.job);
    const table = tableFileName(this.job);
    const record = { ...result, ...provenanceOf(RESULT_FORMAT, this.plan.identity), files: [table] };
    if (!this.store.isReadOnly) this.targets.requireUnedited([table]);
    this.store.finish(record, { [table]: () => csvLines(rows, { header }) });
    this.targets.requireFreePlot();
    await this.targets.writePlot(() => resultPlot(result, this.job));
  }
}

export interface RunSectorsOptions extends Omit<SweepOptions, "onSample"> {
  /** A folder that keeps each solved sector. A later call with the same job and folder does only what is missing. */
  readonly out: string;
}

/**
 * `runJob` for a `levels` task, to the same bits, with small sectors side by side and each one stored as it ends.
 * @throws {InputError | SymmetryError | CapacityError} as `runSweep` does.
 * @throws {ConvergenceError} if a sector failed. The others stay stored.
 * @example const { energies } = await runSectors({ model, task: { kind: "levels", count: 4 } }, { out: "levels" });
 */
export async function runSectors(job: Job<"levels">, options: RunSectorsOptions): Promise<JobResult<"levels">> {
  requireKnownKeys("runSectors", options, [...SWEEP_KEYS, "onProgress", "readFile"]);
  requireSweepOptions(options);
  const { onProgress, signal, checkpointInterval, readFile = filesBeside("-"), ...files } = options;
  if (!hasSectors(job)) throw new InputError("runSectors needs a job with a levels task and no sweep table.");
  const folder = new SectorFolder(await planSectors(job, readFile, identityIn(files.out)), files);
  await runPending(folder.store, undefined, { onProgress, signal, checkpointInterval });
  const result = await folder.result();
  await folder.write(result);
  return result as JobResult<"levels">;
}
