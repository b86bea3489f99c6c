import type { PlotDefinition } from "../../plots/definition.js";
import type { Job } from "../job.js";
import type { Column } from "./columns.js";

/** What a task gives besides its printed report. Each part reads the plain result, so a page can call it too. */
export interface TaskOutput<Result = object, Keys = object> {
  /** The numeric table, with columns of one length. They bear the names of the result's keys. */
  columns(result: Result, job: Job): Column[];
  /** Lists of other lengths, which only an archive can hold. */
  extras?(result: Result): Column[];
  /** Absent if the result is no curve or spectrum. The job's description becomes the subtitle. */
  plot?(result: Result, job: Job): Omit<PlotDefinition, "subtitle">;
  /** How many states the task feeds to its measurements, at most. Absent if it has none to save. */
  stateCount?(keys: Keys, dimension: number): number;
  /** Whether the task draws random numbers, from its `seed`. */
  readonly isSeeded?: boolean;
}
