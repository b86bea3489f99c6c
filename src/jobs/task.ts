import type * as z from "zod/mini";
import type { Report } from "../formats/report.js";
import type { ProgressListener } from "../progress.js";
import type { Measurements } from "./measure.js";
import type { SpinModelReader } from "./spin-model.js";
import type { System } from "./system.js";
import type { FileReader } from "./wannier90.js";

export interface RunOptions {
  readonly onProgress?: ProgressListener;
  /** Reads a file that the job names. Without it, such a job is refused. */
  readonly readFile?: FileReader;
  /** Gives the model that `spinModel.file` names. Without it, such a job is refused. */
  readonly readSpinModel?: SpinModelReader;
}

/** One kind of `[task]`. To add one, write a module in tasks/ and list it in tasks/index.ts. */
export interface Task<Keys extends z.ZodMiniObject = z.ZodMiniObject, Result extends object = object> {
  /** The task's table, with `kind` as a literal. */
  readonly keys: Keys;
  /** A line for the command's help. */
  readonly summary: string;
  /** Whether it feeds its states to `measurements`. If not, a job with a `measure` table is refused. */
  readonly measures?: boolean;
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
