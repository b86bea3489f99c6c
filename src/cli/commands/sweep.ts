import { existsSync, statSync } from "node:fs";
import { type Command, Option } from "commander";
import { InputError } from "../../errors.js";
import { MAX_DOCUMENT_BYTES } from "../../formats/document.js";
import { parseJob } from "../../jobs/all-tasks.js";
import { filesBeside, readInput } from "../../node/read.js";
import type { BatchPlan } from "../../node/sweep/plan.js";
import { THEMES } from "../../plots/theme.js";
import { intervalOption } from "../output.js";
import { addResourceOptions, applyResources } from "../resources.js";
import type { SweepFlags } from "../sweep-flags.js";
import { addSlurmOptions, requireSlurmFlags, SLURM_HELP } from "./slurm.js";

const HELP = `
A job with a [sweep] table, for the gap ratio across the localization crossover:
  model = { name = "xxz" }
  task  = { kind = "spectrum" }
  [sweep]
  samples = 200
  values = { "model.disorder" = [1, 2, 4], "model.length" = [8, 10] }

After an interruption, the same command does only what is missing in --out.
The package's docs/sweeps.md tells more.`;

export function addSweepCommand(program: Command): void {
  const command = program
    .command("sweep")
    .description("run a job over parameters and disorder, and print means with their errors")
    .argument("<job>", "a TOML or JSON file with a [sweep] table, - for standard input, or an earlier --out folder")
    .option("--json", "print one JSON object instead of a table")
    .option("--out <dir>", "keep every sample in this folder, with the result as JSON and CSV")
    .option("--plot <file.svg>", "draw the result")
    .addOption(new Option("--theme <name>", "with --plot: its colours").choices(Object.keys(THEMES)))
    .option("--overwrite", "replace an edited result, or a plot that is not this job's")
    .addOption(intervalOption("two saves of a long solve in --out"));
  addSlurmOptions(addResourceOptions(command)).addHelpText("after", `${HELP}\n${SLURM_HELP}`).action(sweep);
}

/** A folder holds its own job, and copies of the job's files. */
async function planAt(path: string, isFolder: boolean, out?: string): Promise<BatchPlan> {
  if (isFolder) return new (await import("../../node/sweep/store.js")).BatchStore(path).plan();
  const job = await readInput(path, MAX_DOCUMENT_BYTES, parseJob);
  return (await import("../../node/sweep/sectors.js")).planParts(job, filesBeside(path), out);
}

async function sweep(path: string, sbatch: string[], given: SweepFlags): Promise<void> {
  const isFolder = existsSync(path) && statSync(path).isDirectory();
  const flags = { ...given, out: given.out ?? (isFolder ? path : undefined) };
  requireSlurmFlags(flags, sbatch);
  if (flags.checkpointInterval !== undefined && flags.out === undefined) {
    throw new InputError("--checkpoint-interval needs --out.");
  }
  applyResources(flags);
  const plan = await planAt(path, isFolder, flags.out);
  if (flags.slurm) await (await import("./slurm-actions.js")).sweepOnSlurm(plan, flags, sbatch);
  else await (await import("../sectors-output.js")).carryOutPlan(plan, flags);
}
