// The flags that send a result to files.
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../errors.js";
import type { Job } from "../jobs/job.js";
import type { JobResult } from "../jobs/run.js";
import type { RunOptions } from "../jobs/task.js";
import { underKey } from "../jobs/validate.js";
import type { JobOutputOptions } from "../node/job-writer.js";
import { THEMES } from "../plots/theme.js";
import type { ProgressListener } from "../progress.js";
import type { Checkpoint } from "../solvers/checkpoint.js";
import { deliverOutput } from "./exit.js";
import { tellDuringWork } from "./progress-bar.js";

export interface OutputFlags extends JobOutputOptions {
  readonly checkpoint?: string;
  readonly checkpointInterval?: number;
}

/** Runs a solve, and shows how it goes. */
export type Watcher = <T>(work: (onProgress?: ProgressListener) => T) => T;

export function addOutputOptions(command: Command): Command {
  return command
    .option("--out <dir>", "write the result to this folder, as JSON, CSV and .npz")
    .option("--states", "with --out: also write the states, as states.npz")
    .option("--matrix", "with --out: also write the Hamiltonian, as hamiltonian.mtx")
    .option("--plot <file.svg>", "draw the result")
    .addOption(new Option("--theme <name>", "with --plot: its colours").choices(Object.keys(THEMES)))
    .option("--overwrite", "replace files that were edited, or are not from this same job")
    .option("--checkpoint <file>", "save the solve here from time to time, and resume it if the file exists")
    .addOption(intervalOption("two saves"));
}

export const intervalOption = (saves: string): Option =>
  new Option("--checkpoint-interval <time>", `the time between ${saves}, such as 90s or 2h (default: 5m)`).argParser(
    parseSeconds,
  );

const OUTPUT_KEYS = ["out", "states", "matrix", "plot", "theme", "checkpoint", "checkpointInterval"] as const;
export const wantsOutput = (flags: OutputFlags): boolean => OUTPUT_KEYS.some((key) => flags[key] !== undefined);

/** The result is printed before the files are written, so that a full disk does not lose a long solve. */
export async function runWithOutput(
  job: Job,
  flags: OutputFlags,
  print: (result: JobResult) => void,
  options: RunOptions,
  watch: Watcher,
): Promise<void> {
  const { out, states, matrix, plot, theme, overwrite } = flags;
  const [{ JobWriter }, checkpoint] = await Promise.all([import("../node/job-writer.js"), checkpointOf(flags)]);
  const files = { out, states, matrix, plot, theme, overwrite };
  const writer = new JobWriter(job, files, (key) => `--${key}`, { ...options, checkpoint });
  const solved = watch((onProgress) => writer.solve(onProgress));
  print(solved.result);
  if (await deliverOutput(() => writer.write(solved))) writer.removeCheckpoint();
}

async function checkpointOf({ checkpoint, checkpointInterval }: OutputFlags): Promise<Checkpoint | undefined> {
  if (checkpoint === undefined && checkpointInterval !== undefined) {
    throw new InputError("--checkpoint-interval needs --checkpoint.");
  }
  if (checkpoint === undefined) return undefined;
  const { checkpointFile } = await import("../node/checkpoint.js");
  return underKey("--checkpoint", () =>
    checkpointFile(checkpoint, {
      interval: checkpointInterval,
      onWarning: (message) => tellDuringWork(`warning: ${message}`),
      onResume: () => tellDuringWork(`Resuming from ${checkpoint}.`),
    }),
  );
}

function parseSeconds(text: string): number {
  const [, amount, unit] = /^(\d+\.?\d*|\.\d+)([smh]?)$/.exec(text) ?? [];
  if (amount) return Number(amount) * 60 ** "smh".indexOf(unit);
  throw new InvalidArgumentError("It must be a time, such as 90s, 10m or 1.5h.");
}
