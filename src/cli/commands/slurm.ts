// The flags that send a sweep to Slurm, and the commands that follow it up.
import { type Command, Option } from "commander";
import { InputError, quote } from "../../errors.js";
import { THEMES } from "../../plots/theme.js";
import { intervalOption } from "../output.js";
import { parseCount } from "../resources.js";
import type { SweepFlags } from "../sweep-flags.js";

export const SLURM_HELP = `
On a cluster (docs/slurm.md), where a repeat submits only what is missing:
  eigenlattice sweep job.toml --out results --slurm -- --partition=short
A levels task with no [sweep] table is split into its sectors, with or without
--slurm.`;

export function addSlurmOptions(command: Command): Command {
  return command
    .argument("[sbatch...]", "after --, with --slurm: options for sbatch")
    .option("--slurm", "do the work as a Slurm job array, and wait for it")
    .option("--no-wait", "with --slurm: only submit the array")
    .option("--script", "with --slurm: print the array's script instead of submitting it")
    .option("--tasks <n>", "with --slurm: how many tasks share the work (default: one per minute of it)", parseCount);
}

/** @throws {InputError} for a flag that would have no effect. */
export function requireSlurmFlags(flags: SweepFlags, sbatch: readonly string[]): void {
  const { slurm, wait, script, tasks, out, threads, memory, plot } = flags;
  const faults: [unknown, string][] = [
    [!slurm && sbatch.length > 0, `${quote(sbatch[0])} is one argument too many. Options for sbatch need --slurm.`],
    [!slurm && (!wait || script || tasks), "--no-wait, --script and --tasks need --slurm."],
    [slurm && out === undefined, "--slurm needs --out, with a folder that the cluster's nodes can reach."],
    [slurm && threads, "--threads cannot go with --slurm. Ask Slurm, as in: -- --cpus-per-task=8"],
    [slurm && memory, "--memory cannot go with --slurm. Ask Slurm, as in: -- --mem=2G"],
    [plot !== undefined && (!wait || script), '--plot needs the result. Give it to "eigenlattice collect" later.'],
  ];
  for (const [isAtFault, message] of faults) if (isAtFault) throw new InputError(message);
}

const actions = (): Promise<typeof import("./slurm-actions.js")> => import("./slurm-actions.js");

export function addSlurmCommands(program: Command): void {
  program
    .command("status")
    .description("tell how far a sweep has come, and what Slurm still holds of it")
    .argument("<dir>", "the sweep's --out folder")
    .option("--json", "print one JSON object instead of a table")
    .action(async (folder, flags) => (await actions()).printStatus(folder, flags));
  program
    .command("collect")
    .description("print and write the result of a sweep from its folder, computing nothing")
    .argument("<dir>", "the sweep's --out folder")
    .option("--json", "print one JSON object instead of a table")
    .option("--wait", "first wait for what Slurm still holds")
    .option("--plot <file.svg>", "draw the result")
    .addOption(new Option("--theme <name>", "with --plot: its colours").choices(Object.keys(THEMES)))
    .option("--overwrite", "replace an edited result, or a plot that is not this job's")
    .action(async (folder, flags) => (await actions()).collect(folder, flags));
  // What the script of an array runs.
  program
    .command("array-task <dir> <array> <index>", { hidden: true })
    .addOption(intervalOption("two saves"))
    .action(async (folder, array, index, flags) => (await actions()).runArrayTask(folder, array, index, flags));
}
