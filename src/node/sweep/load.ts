import { requireInteger } from "../../checks.js";
import { InputError } from "../../errors.js";
import type { Job, TaskKind } from "../../jobs/job.js";
import { withCautions } from "../../sweep/cautions.js";
import { Collector, type SweepResult } from "../../sweep/result.js";
import { Samples, type SweepSample } from "../../sweep/samples.js";
import { BatchStore } from "./store.js";

/** Each call reads the folder as it is then, one batch at a time. */
export interface StoredSweep<Kind extends TaskKind = TaskKind> {
  readonly job: Job<Kind>;
  /** Of the release that began the folder. */
  readonly packageVersion: string;
  /** The samples that are stored, in order: all, or those of one point. An unfinished sweep has gaps. */
  samples(point?: number): Generator<SweepSample<Kind>>;
  /** @throws {InputError} if a batch is missing. */
  result(): SweepResult;
}

/**
 * Opens the folder of a sweep, finished or not. It computes and writes nothing.
 * @throws {InputError} if the folder holds no sweep, or one from a later release.
 * @example for (const { values, result } of loadSweep<"spectrum">("results").samples()) console.log(result?.gapRatio);
 */
export function loadSweep<Kind extends TaskKind = TaskKind>(folder: string): StoredSweep<Kind> {
  const store = new BatchStore(folder);
  const { job } = store.identity;
  if (job.sweep === undefined) throw new InputError(`${folder} holds the parts of one job, and no sweep.`);
  const samples = new Samples(job);
  const { grid } = samples;

  function* between(begin: number, end: number): Generator<SweepSample<Kind>> {
    for (const [batch, { first, count }] of store.batches.entries()) {
      if (first >= end || first + count <= begin) continue;
      for (const entry of store.entriesOf(batch) ?? []) {
        if (entry.item >= begin && entry.item < end) yield samples.sampleOf(entry) as unknown as SweepSample<Kind>;
      }
    }
  }

  return {
    job: structuredClone(job) as Job<Kind>,
    packageVersion: store.packageVersion,
    samples(point) {
      if (point === undefined) return between(0, grid.sampleCount);
      requireInteger("point", point, 0, grid.pointCount - 1);
      return between(point * grid.samples, (point + 1) * grid.samples);
    },
    result() {
      const collector = new Collector(grid);
      for (const entry of store.entries()) collector.add(entry);
      return withCautions(grid, collector.result(), store.packageVersion);
    },
  };
}
