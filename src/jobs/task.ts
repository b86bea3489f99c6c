import type * as z from "zod/mini";
import type { Demand } from "../../bindings/demand.js";
import type { ZonePlan } from "../bands/solve.js";
import type { Sector } from "../exact/sector.js";
import type { Report } from "../formats/report.js";
import type { ProgressListener } from "../progress.js";
import type { CheckpointOption } from "../solvers/checkpoint.js";
import type { FileReader } from "./file-reader.js";
import type { MeasuredStates, Measurements } from "./measure.js";
import type { SpinModelReader } from "./spin-model.js";
import type { System } from "./system.js";

export interface RunOptions extends CheckpointOption {
  readonly onProgress?: ProgressListener;
  /** Reads a file that the job names. Without it, such a job is refused. */
  readonly readFile?: FileReader;
  /** Gives the model that `spinModel.file` names. Without it, such a job is refused. */
  readonly readSpinModel?: SpinModelReader;
}

/** The stages of a task in their order, on a sector or on the infinite lattice. */
export type TaskPlan = { readonly sector: Sector; readonly demands: readonly Demand[] } | ZonePlan;

/** One kind of `[task]`. To add one, write a module in tasks/ and list it in tasks/index.ts. */
export interface Task<Keys extends z.ZodMiniObject = z.ZodMiniObject, Result extends object = object> {
  /** The task's table, with `kind` as a literal. */
  readonly keys: Keys;
  /** A line for the command's help. */
  readonly summary: string;
  /** The states that it feeds to `measurements`. Without this, a job with a `measure` table is refused. */
  measures?(keys: z.infer<Keys>): MeasuredStates;
  /** Whether it passes `checkpoint` on to its solver. If not, a run with one is refused. */
  readonly checkpoints?: boolean;
  /** Makes the checks of `run` that need no solving, and tells what it will ask for. Both call the library's own. */
  plan(system: System, keys: z.infer<Keys>, withStates: boolean): TaskPlan;
  /** Calls the library. The result must survive JSON unchanged: no typed array, bigint or NaN. */
  run(system: System, keys: z.infer<Keys>, options: RunOptions, measurements: Measurements): Result;
  report(result: Result): Report;
  /** Why a result is not to be trusted, if so. The command line prints both, and exits with status 3. */
  shortfall?(result: Result): string | undefined;
}

/** Infers the types of `run` and `report` from the keys. */
export const defineTask = <Keys extends z.ZodMiniObject, Result extends object>(
  task: Task<Keys, Result>,
): Task<Keys, Result> => task;
