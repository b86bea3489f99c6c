// Hands to Slurm those batches of a folder that are neither stored nor in the queue.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { requireInteger } from "../../checks.js";
import { InputError } from "../../errors.js";
import { warn } from "../../warnings.js";
import type { CheckpointInterval } from "../sweep/runner.js";
import type { BatchStore } from "../sweep/store.js";
import { allocationOf } from "./allocation.js";
import { arrayFolder, type JobArray, newArrayName, removeArray, writeArray } from "./arrays.js";
import { clusterLimits, clusterPartitions, isTooManyTasks, submit } from "./client.js";
import { cpusFor, mebibytesFor, shareOut, tasksFor } from "./request.js";
import { optionValue, requireSbatchOptions, withSignalToScript, withVariables } from "./sbatch-options.js";
import { arrayScript } from "./script.js";
import { claimsOn } from "./status.js";

export interface ArrayOptions extends CheckpointInterval {
  /** Words for sbatch, such as `["--partition=short", "--time=2:00:00"]`. They win over those of Eigenlattice. */
  readonly sbatch?: readonly string[];
  /** How many tasks share the work, if the cluster allows so many. Default: one for each minute of estimated work. */
  readonly tasks?: number;
}

export function requireArrayOptions({ sbatch = [], tasks }: ArrayOptions): void {
  requireSbatchOptions(sbatch);
  if (tasks !== undefined) requireInteger("tasks", tasks, 1, 4_000_000);
}

interface Draft {
  readonly array: JobArray;
  readonly script: string;
}

interface Drafter {
  readonly tasks: number;
  readonly userOptions: readonly string[];
  readonly warnings: readonly string[];
  /** Writes the array's record, which its tasks read. */
  draft(tasks: number): Draft;
}

async function drafter(store: BatchStore, options: ArrayOptions, signal?: AbortSignal): Promise<Drafter | undefined> {
  const { sbatch = [], checkpointInterval } = options;
  if (store.pending().length === 0) return undefined;
  const claims = await claimsOn(store, signal);
  store.refresh();
  const chosen = store.pending().filter((batch) => !claims.has(batch));
  if (chosen.length === 0) return undefined;

  const userOptions = withSignalToScript(sbatch, process.env);
  const allOptions = withVariables(userOptions, process.env);
  const cluster = optionValue(allOptions, "--clusters", "-M");
  const [limits, partitions] = await Promise.all([clusterLimits(cluster, signal), clusterPartitions(cluster, signal)]);
  if (limits.arrayTasks === 0) throw new InputError("This cluster allows no job arrays: its MaxArraySize is 0.");
  const batches = chosen.map((batch) => store.batches[batch]);
  const allocation = allocationOf(allOptions, partitions);
  const cpus = allocation.cpus ?? cpusFor(batches);
  const wasShort = chosen.some((batch) => store.stateOf(batch) === "retry");
  // sbatch would take a second kind of request for CPUs, or for memory, for a contradiction.
  const request = {
    ...(allocation.cpus === undefined && { cpus }),
    ...(limits.allotsMemory &&
      !allocation.statesMemory && { mebibytes: allocation.isWholeNode ? 0 : mebibytesFor(batches, cpus, wasShort) }),
    countsTasks: allocation.countsTasks,
  };
  // Every bundle of the package lies beside the command.
  const program = [process.execPath, fileURLToPath(new URL("cli.cjs", import.meta.url))];
  // The flag takes no exponent, and a year is as good as never.
  const flags =
    checkpointInterval === undefined
      ? []
      : [`--checkpoint-interval=${Number(Math.min(checkpointInterval, 3e7).toFixed(3))}`];
  return {
    tasks: Math.min(options.tasks ?? tasksFor(batches, cpus), limits.arrayTasks, chosen.length),
    userOptions,
    warnings: allocation.warnings,
    draft(tasks) {
      const name = newArrayName();
      const array = { name, shares: shareOut(store.batches, chosen, tasks) };
      writeArray(store, array);
      const command = [...program, "array-task", ...flags, resolve(store.folder), name];
      const logFolder = resolve(arrayFolder(store));
      return { array, script: arrayScript({ name, tasks, ...request, logFolder, command, userOptions }) };
    },
  };
}

/** A script for the user to submit, or nothing if there is nothing left to do. */
export async function draftArray(
  store: BatchStore,
  options: ArrayOptions,
  signal?: AbortSignal,
): Promise<string | undefined> {
  const work = await drafter(store, options, signal);
  for (const text of work?.warnings ?? []) warn(text);
  return work?.draft(work.tasks).script;
}

/**
 * Returns the array with what sbatch said of it, or nothing if there was nothing left to submit. A limit on a user's jobs cannot be read without
 * accounting, so an array that is refused for its size is halved.
 * @throws {InputError} if sbatch is missing or refuses.
 */
export async function submitArray(
  store: BatchStore,
  options: ArrayOptions,
  signal?: AbortSignal,
): Promise<(Required<JobArray> & { warnings: string[] }) | undefined> {
  const work = await drafter(store, options, signal);
  if (!work) return undefined;
  for (let { tasks } = work; ; tasks = Math.ceil(tasks / 2)) {
    signal?.throwIfAborted();
    const { array, script } = work.draft(tasks);
    try {
      const { slurmJob, notices } = await submit(script, work.userOptions, signal);
      writeArray(store, { ...array, slurmJob });
      return { ...array, slurmJob, warnings: [...work.warnings, ...notices.map((text) => `sbatch: ${text}`)] };
    } catch (error) {
      // After any other failure, such as a timeout, the array may be in the queue, and will then need its record.
      if (!isTooManyTasks(error)) throw error;
      removeArray(store, array.name);
      if (tasks === 1) throw error;
    }
  }
}
