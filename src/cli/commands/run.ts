import type { Command } from "commander";
import { MAX_DOCUMENT_BYTES } from "../../formats/document.js";
import { formatResult, parseJob, runJob, shortfallOf } from "../../jobs/all-tasks.js";
import type { JobResult } from "../../jobs/run.js";
import { readInput } from "../../node/read.js";
import { reportShortfall, reportWarnings } from "../exit.js";
import { JOB_ARGUMENT, JSON_OPTION, tasksHelp } from "../help.js";
import { jobReaders } from "../job-readers.js";
import { addOutputOptions, type OutputFlags, runWithOutput, type Watcher, wantsOutput } from "../output.js";
import { withProgressBar } from "../progress-bar.js";
import { addResourceOptions, applyResources, type ResourceFlags } from "../resources.js";
import { withTimings } from "../timings.js";

interface RunFlags extends ResourceFlags, OutputFlags {
  readonly json?: boolean;
  readonly timings?: boolean;
}

const help = (): string => `
${tasksHelp()}

A job, for the two lowest levels of a Heisenberg ring:
  lattice = { kind = "chain", size = [16] }
  sites   = { kind = "spin", spin = 0.5 }
  terms   = [{ op = "S.S", value = 1.0, neighbors = 1 }]
  sector  = { sz = 0, momentum = [0] }
  task    = { kind = "lowest", count = 2 }

The package's docs/jobs.md lists every key, and examples/ holds more jobs.`;

export function addRunCommand(program: Command): void {
  const command = program
    .command("run")
    .description("run a job file and print its result")
    .argument(...JOB_ARGUMENT)
    .option(...JSON_OPTION)
    .option("--timings", "tell on standard error how long the basis, the matrix and the solver took");
  addResourceOptions(addOutputOptions(command)).addHelpText("after", help).action(run);
}

async function run(path: string, flags: RunFlags): Promise<void> {
  applyResources(flags);
  const job = await readInput(path, MAX_DOCUMENT_BYTES, parseJob);
  const print = (result: JobResult): void => {
    process.stdout.write(flags.json ? `${JSON.stringify(result)}\n` : formatResult(result));
    reportWarnings(result);
    reportShortfall(shortfallOf(result));
  };
  const watch: Watcher = (work) =>
    withProgressBar(process.stderr, flags.timings ? withTimings(process.stderr, work) : work);
  if (wantsOutput(flags)) return runWithOutput(job, path, flags, print, watch);
  const readers = await jobReaders(job, path);
  print(await watch((onProgress) => runJob(job, { onProgress, ...readers })));
}
