// The user's own options for sbatch.
import { InputError, quote } from "../../errors.js";

const OURS = "Eigenlattice numbers the array itself. Limit its size with the option `tasks` (--tasks).";
const NO_JOB = "It would submit no array that Eigenlattice can follow.";
const REFUSED: readonly [RegExp, string][] = [
  [/^(-a|--arr)/, OURS],
  [/^(--wrap|--test-only|--wait|-W|--help|-h|--usage|--version|-V|--quiet|-Q|:)(=|$)/, NO_JOB],
];

/** @throws {InputError} for what cannot stand in a script, or would undo the array. */
export function requireSbatchOptions(words: readonly string[]): void {
  if (!Array.isArray(words) || words.some((word) => typeof word !== "string")) {
    throw new InputError(
      `The options for sbatch must be a list of words such as "--time=1:00:00", not ${quote(words)}.`,
    );
  }
  for (const [i, word] of words.entries()) {
    const refuse = (cause: string): never => {
      throw new InputError(`${quote(word)} cannot be passed to sbatch. ${cause}`);
    };
    if (/\p{Cc}/u.test(word)) refuse("It holds a line break or another control character.");
    // sbatch would take it for the script.
    if (!word.startsWith("-") && !/^(-\w|--[^=]+)$/.test(words[i - 1] ?? "")) refuse("It belongs to no option.");
    for (const [pattern, cause] of REFUSED) if (pattern.test(word)) refuse(cause);
  }
}

/** Each option with its value, if that is a word of its own. */
export function groupOptions(words: readonly string[]): string[][] {
  const groups: string[][] = [];
  for (const word of words) {
    if (word.startsWith("-")) groups.push([word]);
    else groups[groups.length - 1].push(word);
  }
  return groups;
}

/** The options that we read, each with as much of its start as sbatch needs to tell it from all others. */
const SHORTEST: Readonly<Record<string, string>> = {
  "--clusters": "--cluster",
  "--cpus-per-gpu": "--cpus-per-g",
  "--cpus-per-task": "--cpus-per-t",
  "--exclusive": "--exclus",
  "--mem-per-cpu": "--mem-per-c",
  "--mem-per-gpu": "--mem-per-g",
  "--mincpus": "--minc",
  "--ntasks-per-gpu": "--ntasks-per-g",
  "--ntasks-per-node": "--ntasks-per-n",
  "--partition": "--part",
  "--signal": "--si",
  "--tres-per-task": "--tres-p",
};

/** The value that a group gives to the option `name`, "" if it has none, or nothing if it is another option. */
function valueIn([option, value = ""]: readonly string[], name: string): string | undefined {
  if (!name.startsWith("--")) return option.startsWith(name) ? option.slice(name.length) || value : undefined;
  const [written] = option.split("=");
  if (!name.startsWith(written) || !written.startsWith(SHORTEST[name] ?? name)) return undefined;
  return option === written ? value : option.slice(written.length + 1);
}

/** The value of the last option with one of these names, "" if it has none, or nothing if there is no such option. */
export const optionValue = (words: readonly string[], ...names: string[]): string | undefined =>
  groupOptions(words)
    .flatMap((group) => names.flatMap((name) => valueIn(group, name) ?? []))
    .at(-1);

/** The variables that bear on what we ask for. */
const VARIABLES = {
  SLURM_CLUSTERS: "--clusters",
  SBATCH_CLUSTERS: "--clusters",
  SBATCH_CPUS_PER_GPU: "--cpus-per-gpu",
  SBATCH_EXCLUSIVE: "--exclusive",
  SBATCH_GPUS: "--gpus",
  SBATCH_GPUS_PER_NODE: "--gpus-per-node",
  SBATCH_GPUS_PER_TASK: "--gpus-per-task",
  SBATCH_GRES: "--gres",
  SBATCH_MEM_PER_CPU: "--mem-per-cpu",
  SBATCH_MEM_PER_GPU: "--mem-per-gpu",
  SBATCH_MEM_PER_NODE: "--mem",
  SBATCH_PARTITION: "--partition",
  SBATCH_SIGNAL: "--signal",
  SBATCH_TRES_PER_TASK: "--tres-per-task",
};

/** All options as sbatch will see them: those of the environment, and then the words, which win. */
export const withVariables = (words: readonly string[], environment: NodeJS.ProcessEnv): string[] => [
  ...Object.entries(VARIABLES).flatMap(([name, option]) =>
    environment[name] === undefined ? [] : `${option}=${environment[name]}`,
  ),
  ...words,
];

/**
 * Slurm sends the warning of --signal to a job's steps, unless "B:" asks for the script's own process. Our task is that
 * process and has no steps, so the words get a "B:" if the signal is one on which it saves.
 */
export function withSignalToScript(words: readonly string[], environment: NodeJS.ProcessEnv): string[] {
  const signal = optionValue(withVariables(words, environment), "--signal");
  const [, flags = "", rest] = signal?.match(/^(?:(R):)?((?:(?:SIG)?(?:USR1|TERM)|10|15)(?:@\d+)?)$/i) ?? [];
  if (!rest) return [...words];
  const others = groupOptions(words).filter((group) => valueIn(group, "--signal") === undefined);
  return [...others.flat(), `--signal=${flags}B:${rest}`];
}
