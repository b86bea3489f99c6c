// The text of a job array's script. Three parsers read it: the shell, sbatch, and Slurm's patterns for file names.
import { join } from "node:path";
import { groupOptions, optionValue } from "./sbatch-options.js";

export interface ArrayScript {
  readonly name: string;
  readonly tasks: number;
  /** Each is left out where something else decides it. 0 MiB stands for all that a node has. */
  readonly cpus?: number;
  readonly mebibytes?: number;
  /** Whether the user's options give a number of Slurm's own tasks. */
  readonly countsTasks?: boolean;
  readonly logFolder: string;
  /** What each task runs, with its index as one more word. */
  readonly command: readonly string[];
  readonly userOptions: readonly string[];
}

const isPlain = (word: string): boolean => /^[\w%+,./:=@-]+$/.test(word);

const shellWord = (word: string): string => (isPlain(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** sbatch knows quotes and backslashes, and expands nothing. */
const directiveWord = (word: string): string => (isPlain(word) ? word : `"${word.replace(/["\\]/g, "\\$&")}"`);

/** A line break cannot stand in a directive, and a backslash turns the pattern off. Slurm then chooses the place. */
const logPattern = (folder: string): string | undefined =>
  /[\p{Cc}\\]/u.test(folder) ? undefined : join(folder.replaceAll("%", "%%"), "%A_%a.log");

export function arrayScript(array: ArrayScript): string {
  const { name, tasks, cpus, mebibytes, countsTasks, logFolder, command, userOptions } = array;
  const ours = (option: string, value: string | number | undefined, ...rivals: string[]): string[][] =>
    value === undefined || optionValue(userOptions, option, ...rivals) !== undefined ? [] : [[`${option}=${value}`]];
  const directives = [
    ...ours("--job-name", name, "-J"),
    ...ours("--array", `0-${tasks - 1}`),
    ...(countsTasks ? ours("--nodes", 1, "-N") : ours("--ntasks", 1)),
    ...ours("--cpus-per-task", cpus),
    ...ours("--mem", mebibytes && `${mebibytes}M`),
    ...ours("--output", logPattern(logFolder), "-o"),
    ...ours("--open-mode", "append"),
    ...groupOptions(userOptions),
  ];
  return [
    "#!/bin/sh",
    ...directives.map((words) => `#SBATCH ${words.map(directiveWord).join(" ")}`),
    "",
    "# SIGUSR1 asks for a checkpoint, and must not end a task that is only starting.",
    "trap '' USR1",
    ...(countsTasks ? ["# One process takes the CPUs of all of Slurm's tasks.", "unset SLURM_CPUS_PER_TASK"] : []),
    "# A task skips the batches that are stored already, so it may be requeued at any time.",
    `exec ${command.map(shellWord).join(" ")} "$SLURM_ARRAY_TASK_ID"`,
    "",
  ].join("\n");
}
