// The flags that send a result to files.
import { type Command, InvalidArgumentError, Option } from "commander";
import { configure } from "../../bindings/engine.js";
import { InputError } from "../errors.js";
import type { Job } from "../jobs/job.js";
import type { JobResult } from "../jobs/run.js";
import type { JobOutputOptions } from "../node/job-writer.js";
import { THEMES } from "../plots/theme.js";
import { deliverOutput } from "./exit.js";
import { jobReaders } from "./job-readers.js";
import type { Work } from "./progress-bar.js";

export interface OutputFlags extends JobOutputOptions {
  readonly checkpoint?: string;
  readonly checkpointInterval?: number;
}

/** Runs a solve, and shows how it goes. */
export type Watcher = <T>(work: Work<T>) => Promise<T>;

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
  jobPath: string,
  flags: OutputFlags,
  print: (result: JobResult) => void,
  watch: Watcher,
): Promise<void> {
  const { out, states, matrix, plot, theme, overwrite, checkpoint, checkpointInterval: interval } = flags;
  const files = { out, states, matrix, plot, theme, overwrite };
  if (checkpoint === undefined) {
    if (interval !== undefined) throw new InputError("--checkpoint-interval needs --checkpoint.");
    const { JobWriter } = await import("../node/job-writer.js");
    const writer = new JobWriter(job, files, (key) => `--${key}`, await jobReaders(job, jobPath));
    const solved = await watch((onProgress) => writer.solve(onProgress));
    print(solved.result);
    await deliverOutput(() => writer.write(solved));
    return;
  }
  const { ThreadedWriter } = await import("./threaded-writer.js");
  const writer = new ThreadedWriter({ job, jobPath, files, checkpoint, interval, settings: configure() });
  try {
    await writer.do("prepare");
    print(await watch((onProgress) => writer.do<JobResult>("solve", onProgress)));
    if (await deliverOutput(() => writer.do("write"))) await writer.do("removeCheckpoint");
  } finally {
    await writer.stop();
  }
}

function parseSeconds(text: string): number {
  const [, amount, unit] = /^(\d+\.?\d*|\.\d+)([smh]?)$/.exec(text) ?? [];
  if (amount) return Number(amount) * 60 ** "smh".indexOf(unit);
  throw new InvalidArgumentError("It must be a time, such as 90s, 10m or 1.5h.");
}
