// What a task consists of. docs/architecture.md shows how to add one.
import type * as z from "zod/mini";
import type { Demand } from "../../bindings/demand.js";
import type { Report } from "../formats/report.js";
import type { PlotDefinition } from "../plots/definition.js";
import type { ProgressListener } from "../progress.js";
import type { Checkpoint, CheckpointOption } from "../solvers/checkpoint.js";
import type { FileReader } from "./file-reader.js";
import type { MeasuredStates, Measurements } from "./measure.js";
import type { Column } from "./output/columns.js";
import type { SpinModelReader } from "./spin-model.js";
import type { System, TaskPlan } from "./system.js";
import type { HelpedTable } from "./task-keys.js";

export { commonKeys, methodKey, taskKeys } from "./task-keys.js";

export interface RunOptions extends CheckpointOption {
  readonly onProgress?: ProgressListener;
  /** Reads a file that the job names. Without it, such a job is refused. */
  readonly readFile?: FileReader;
  /** Gives the model that `spinModel.file` names. Without it, such a job is refused. */
  readonly readSpinModel?: SpinModelReader;
}

/** A result's main numbers, which the printed table and the plot of a sweep show. */
export interface Headlines {
  /** Dotted paths of single numbers. */
  readonly numbers?: readonly string[];
  /** Keys of lists with an entry for each entry of `over`. */
  readonly lists?: readonly string[];
  readonly over?: string;
  /** Whether each such entry holds a number for each of many lines, such as bands. Otherwise a pair is [re, im]. */
  readonly hasManyLines?: boolean;
  /** Whether a measurement is shown for the first state alone, and not as a curve over all. */
  readonly measuresFirstState?: boolean;
}

/** To an order of magnitude. It decides how a sweep is cut into batches, and never a result. */
export interface TaskCost {
  /** Products with H, or passes over the momenta. */
  readonly passes: number;
  /** Whether a dense solve finds only the energies, which takes a fifth of the time. */
  readonly skipsVectors?: boolean;
  /** Whether the solver may prefer a dense matrix to its plan, where that fits. */
  readonly mayGoDense?: boolean;
}

/** A slider for one number of a job. */
export interface Control {
  readonly label: string;
  /** A dotted path in the job, such as "terms.1.value". */
  readonly key: string;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

export interface Example {
  readonly id: string;
  readonly title: string;
  /** The heading under which the playground lists it, and its place among all examples: the lowest comes first. */
  readonly listed: readonly [heading: string, place: number];
  readonly blurb: string;
  /** TOML. */
  readonly job: string;
  readonly controls: readonly Control[];
}

/** A task as sectors that are solved apart, on other threads or machines. */
export interface SectorSplit<Result = object, Solved extends object = object> {
  readonly sectors: readonly { readonly labels: object; readonly dimension: number }[];
  demand(index: number): Demand;
  /** What it gives must survive JSON. */
  solve(index: number, checkpoint?: Checkpoint): Solved;
  /** What `run` gives, to the bit. */
  combine(solved: readonly Solved[]): Result;
}

/** One kind of `[task]`. All parts after `run` read only the plain result, so they also serve a stored one. */
export interface Task<Keys extends z.ZodMiniObject = z.ZodMiniObject, Result extends object = object> {
  /** Where it stands in the help, the JSON Schema and messages: the lowest comes first. */
  readonly place: number;
  /** A line for the command's help. */
  readonly summary: string;
  /** From `taskKeys`. */
  readonly keys: Keys & Pick<HelpedTable, "help">;
  /** What its `seed` fixes: nothing, the vector from which a solver starts, or noise that shows in the result. */
  readonly randomness: "none" | "start" | "noise";
  /** Whether it works on Bloch matrices, and so has no use for a size or a sector. */
  readonly onInfiniteLattice?: boolean;
  /** The states that it feeds to `measurements`. Without this, a `measure` table and `--states` are refused. */
  measures?(keys: z.infer<Keys>): MeasuredStates;
  /** Whether it passes `checkpoint` on to its solver. If not, a run with one is refused. */
  readonly checkpoints?: boolean;
  cost(keys: z.infer<Keys>): TaskCost;
  /** Makes the checks of `run` that need no solving, and tells what it will ask for. Both call the library's own. */
  plan(system: System, keys: z.infer<Keys>, withStates: boolean): TaskPlan;
  /** With this, `eigenlattice sweep` and Slurm take a job that has no `sweep` table. */
  split?(system: System, keys: z.infer<Keys>): SectorSplit<Result>;
  /** Calls the library. The result must survive JSON unchanged: no typed array, bigint or NaN. */
  run(system: System, keys: z.infer<Keys>, options: RunOptions, measurements: Measurements): Result;
  /** Why a result is not to be trusted, if so. The command line prints both, and exits with status 3. */
  shortfall?(result: Result): string | undefined;
  readonly headlines: Headlines;
  report(result: Result): Report;
  /** Columns of one length, named after the result's keys. The first labels the saved states, if there are any. */
  table(result: NoInfer<Result>): Column[];
  /** Lists of other lengths, which only an archive can hold. */
  extras?(result: NoInfer<Result>): Column[];
  /** Null if the result is no curve or spectrum. The job's description becomes the subtitle. */
  readonly plot: Plotter<Result, z.infer<Keys>>["plot"] | null;
  /** For `eigenlattice init` and the playground, and so small enough for a phone. */
  readonly example: Example;
  readonly furtherExamples?: readonly Example[];
}

/** As a method, so that every task is a `Task` of any keys and result, as it is for its other parts. */
interface Plotter<Result, Keys> {
  plot(result: Result, keys: Keys): Omit<PlotDefinition, "subtitle">;
}

/** Infers the types of all parts from `keys` and `run`. */
export const defineTask = <Keys extends z.ZodMiniObject, Result extends object>(
  task: Task<Keys, Result>,
): Task<Keys, Result> => task;
