// Slurm from a program. Each call works on the sweep's folder, so the program need not outlive the array.
import { requireKnownKeys } from "../../checks.js";
import type { Job } from "../../jobs/job.js";
import { underKey } from "../../jobs/validate.js";
import { filesBeside } from "../read.js";
import { planParts } from "../sweep/sectors.js";
import { BatchStore } from "../sweep/store.js";
import { requireSweepOptions, type SweepOptions } from "../sweep/sweep.js";
import { StatusReader, type SweepStatus } from "./status.js";
import { type ArrayOptions, draftArray, requireArrayOptions, submitArray } from "./submit.js";
import { waitForArrays } from "./wait.js";

export interface SlurmOptions extends ArrayOptions, Pick<SweepOptions, "readFile" | "signal"> {
  /** The sweep's folder, which the cluster's nodes must see under the same path. */
  readonly out: string;
}

async function openFolder(caller: string, job: Job, options: SlurmOptions): Promise<BatchStore> {
  requireKnownKeys(caller, options, ["out", "sbatch", "tasks", "checkpointInterval", "readFile", "signal"]);
  requireSweepOptions(options);
  requireArrayOptions(options);
  const plan = await planParts(job, options.readFile ?? filesBeside("-"), options.out);
  return underKey("out", () => BatchStore.open(options.out, plan));
}

/**
 * Submits as a job array the samples of a sweep, or the sectors of a `levels` task, that are neither stored nor in the
 * queue. It does not wait for them. The status's `warnings` hold what else sbatch printed, such as a site's notices.
 * @throws {InputError} as `runSweep` does, and if sbatch is missing or refuses.
 * @example await submitSweep(job, { out: "results", sbatch: ["--time=2:00:00"] });
 */
export async function submitSweep(job: Job, options: SlurmOptions): Promise<SweepStatus> {
  const store = await openFolder("submitSweep", job, options);
  const { warnings = [] } = (await submitArray(store, options, options.signal)) ?? {};
  return { ...(await new StatusReader(store).read(options.signal)), ...(warnings.length > 0 && { warnings }) };
}

/** The script that `submitSweep` would submit, or nothing if no work is left. It prepares the folder for that script. */
export async function slurmScript(job: Job, options: SlurmOptions): Promise<string | undefined> {
  return draftArray(await openFolder("slurmScript", job, options), options, options.signal);
}

/**
 * How far a folder has come. Slurm is asked only about an unfinished folder that was submitted.
 * @throws {InputError} if the folder holds no sweep, or squeue fails.
 */
export const sweepStatus = async (folder: string): Promise<SweepStatus> =>
  new StatusReader(new BatchStore(folder)).read();

/**
 * Waits until Slurm has nothing more to do for a folder. The signal ends only the wait, and not the array.
 * @throws {ConvergenceError} if results are missing then; the error carries the status.
 */
export async function waitForSweep(
  folder: string,
  options: Pick<SweepOptions, "onProgress" | "signal"> = {},
): Promise<SweepStatus> {
  requireKnownKeys("waitForSweep", options, ["onProgress", "signal"]);
  requireSweepOptions(options);
  return waitForArrays(new BatchStore(folder), options);
}
