// What the items of each kind of plan are. A worker builds its solver from the job alone.
import { CapacityError, EigenlatticeError } from "../errors.js";
import type { Job } from "../jobs/job.js";
import type { RunOptions } from "../jobs/task.js";
import type { Entry, ItemSolver } from "./plan.js";
import { Samples } from "./samples.js";
import { Sectors } from "./sectors.js";

export const SOLVERS = {
  sweep: (job: Job, readers: RunOptions): ItemSolver => new Samples(job, readers),
  sectors: (job: Job, readers: RunOptions): ItemSolver => new Sectors(job, readers),
};

export type PlanKind = keyof typeof SOLVERS;

/** A refusal or a solver that gives up would come again. A lack of memory or a fault of ours need not. */
export function failedEntry(item: number, error: unknown): Entry {
  if (error instanceof EigenlatticeError) {
    return { item, failure: error.message, ...(error instanceof CapacityError && { isRetried: true }) };
  }
  return { item, failure: `This is a fault of Eigenlattice. Please report it: ${error}`, isRetried: true };
}

export function solveItem(solver: ItemSolver, item: number): Entry {
  const entry = { item };
  try {
    Object.assign(entry, solver.label(item));
    return Object.assign(entry, solver.solve(item));
  } catch (error) {
    return Object.assign(entry, failedEntry(item, error));
  }
}
