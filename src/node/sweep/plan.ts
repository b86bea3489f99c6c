// A plan holds all that another thread or machine needs to do its batches.
import type { StoredFormat } from "../../formats/versions.js";
import { ALL_TASKS } from "../../jobs/all-tasks.js";
import type { FileReader } from "../../jobs/file-reader.js";
import type { Job } from "../../jobs/job.js";
import { SweepGrid } from "../../jobs/sweep.js";
import { requireEffectiveKeys } from "../../sweep/cautions.js";
import { sweepCosts } from "../../sweep/cost.js";
import { type Batch, cutIntoBatches } from "../../sweep/plan.js";
import type { PlanKind } from "../../sweep/solvers.js";
import { type InputDigests, type JobIdentity, jobIdOf, type Provenance, provenanceOf } from "../provenance.js";
import { type InputFiles, planInputs, readersOf } from "./inputs.js";

export interface BatchPlan {
  readonly kind: PlanKind;
  readonly identity: JobIdentity;
  /** Read once, so that a file that changes meanwhile changes no result. */
  readonly files: InputFiles;
  readonly batches: readonly Batch[];
}

/** A sweep may supply a whole table that its job lacks, so the seeds are those that its first point states. */
export function recordOf(format: StoredFormat, identity: JobIdentity): Provenance {
  const { job } = identity;
  const first = job.sweep ? (new SweepGrid(job).jobAt(0) as Job) : job;
  return { ...provenanceOf(format, { ...identity, job: first }), job };
}

/**
 * Checks a job with a `sweep` table, and cuts its samples into batches. `begun` is what its folder already holds.
 * @throws {EigenlatticeError} if a key or a value is wrong, a limit is passed, or every point is refused.
 */
export async function planSweep(given: Job, readFile: FileReader, begun?: JobIdentity): Promise<BatchPlan> {
  const job = ALL_TASKS.checkedSweep(given);
  const grid = new SweepGrid(job);
  requireEffectiveKeys(grid);
  const edges = function* (): Generator<Job> {
    for (const point of grid.edgePoints()) yield grid.jobAt(point) as Job;
  };
  // The order of the swept keys decides that of the points, so here it counts.
  const values = grid.axes.map(({ path, values }) => [path, values]);
  const idOf = (inputs: InputDigests): string => jobIdOf({ ...job, sweep: { ...job.sweep, values } }, inputs);
  const { files, inputs, jobId } = planInputs(edges(), readFile, idOf, begun);
  const batches = cutIntoBatches(sweepCosts(grid, await readersOf(files)));
  return { kind: "sweep", identity: { jobId, job, inputs }, files, batches };
}
