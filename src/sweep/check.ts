// The points of a sweep, checked with nothing solved.

import { formatBytes, formatCount, quote } from "../errors.js";
import type { Report } from "../formats/report.js";
import { checkJob } from "../jobs/all-tasks.js";
import type { Job } from "../jobs/job.js";
import { type JobPlan, PLAN_VERSION, type PlanOptions } from "../jobs/plan.js";
import { SweepGrid } from "../jobs/sweep.js";
import { underKey } from "../jobs/validate.js";
import type { Warned } from "../warnings.js";
import { cautionsBefore, requireEffectiveKeys } from "./cautions.js";
import { locatedWarnings } from "./warnings.js";

const MOST_CHECKED = 256;

export interface SweepCheck extends Warned {
  readonly formatVersion: typeof PLAN_VERSION;
  readonly pointCount: number;
  /** At each point. */
  readonly samples: number;
  /** Those that were checked. */
  readonly points: readonly (Omit<JobPlan, "formatVersion"> & { readonly values: Record<string, unknown> })[];
}

/** The first point, the last, and others at golden-ratio steps, which fall in with the period of no key. */
function chosenPoints(count: number): number[] {
  const chosen = new Set([0, count - 1]);
  for (let step = 1; chosen.size < Math.min(count, MOST_CHECKED); step++) {
    chosen.add(Math.floor(((step * (Math.sqrt(5) - 1)) / 2) * count) % count);
  }
  return [...chosen].sort((a, b) => a - b);
}

/** @throws {InputError | SymmetryError | CapacityError} as the run of the first point that is refused would. */
export async function checkSweep(job: Job, readersOf: (point: Job) => Promise<PlanOptions>): Promise<SweepCheck> {
  const grid = new SweepGrid(job);
  requireEffectiveKeys(grid);
  const points: SweepCheck["points"][number][] = [];
  const chosen = chosenPoints(grid.pointCount);
  for (const point of chosen) {
    const single = grid.jobAt(point) as Job;
    const readers = await readersOf(single);
    const check = (): JobPlan => checkJob(single, readers);
    const { formatVersion: _, ...plan } =
      grid.axes.length > 0 ? underKey(`sweep.values, at ${grid.describe(point)}`, check) : check();
    points.push({ values: grid.valuesAt(point), ...plan });
  }
  const numbered = points.map((plan, i) => [chosen[i], plan] as const);
  const warnings = [...cautionsBefore(grid), ...locatedWarnings(grid, numbered)];
  const { pointCount, samples } = grid;
  return { formatVersion: PLAN_VERSION, pointCount, samples, points, ...(warnings.length > 0 && { warnings }) };
}

export function sweepCheckReport({ pointCount, samples, points }: SweepCheck): Report {
  const checked = points.length < pointCount ? `, of which ${formatCount(points.length)} were checked` : "";
  const rows = points.map(({ values, dimension, orbitals, strategy, memoryBytes, preferredBytes }) => [
    ...Object.values(values).map((value) => quote(value)),
    formatCount(dimension ?? orbitals ?? 0),
    strategy,
    ...[memoryBytes, preferredBytes].map(formatBytes),
  ]);
  const size = points[0].dimension === undefined ? "orbitals" : "dimension";
  return {
    facts: [
      ["points", formatCount(pointCount) + checked],
      ["samples", `${formatCount(samples)} at each point`],
    ],
    tables: [{ columns: [...Object.keys(points[0].values), size, "strategy", "least memory", "at full speed"], rows }],
  };
}
