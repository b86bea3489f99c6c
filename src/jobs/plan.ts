// What a job will need, told before it runs.

import { type Demand, demandFits, requireDemand } from "../../bindings/demand.js";
import type { Sector } from "../exact/sector.js";
import { dimensionByTraces } from "../symmetry/trace.js";
import type { Warned } from "../warnings.js";
import type { Job, PreparedJob, TaskKind } from "./job.js";
import { Measurements } from "./measure.js";
import type { TaskPlan } from "./system.js";
import type { RunOptions } from "./task.js";
import { underTask } from "./validate.js";

/** It rises only if a key is removed or changes its meaning. */
export const PLAN_VERSION = 1;

export type PlanOptions = Pick<RunOptions, "readFile" | "readSpinModel">;

/** Plain data, the same as `eigenlattice check --json` prints. */
export interface JobPlan extends Warned {
  readonly formatVersion: typeof PLAN_VERSION;
  readonly task: TaskKind;
  /** The number of states in the sector. Absent on the infinite lattice. */
  readonly dimension?: number;
  /** On the infinite lattice: the most rows that a Bloch matrix can have, and the momenta before any refinement. */
  readonly orbitals?: number;
  readonly momenta?: number;
  /**
   * How H is held. "split": as tables of half words. "packed": as a sparse matrix, of which as much is stored as fits.
   * "dense". "bloch": as one small matrix for each momentum. "none": nothing is solved.
   */
  readonly strategy: "split" | "packed" | "dense" | "bloch" | "none";
  /** The working memory without which the run is refused. */
  readonly memoryBytes: number;
  /** An estimate of the working memory for full speed, with the sparse matrix stored whole. It may be past any limit. */
  readonly preferredBytes: number;
  /** An estimate of the states that are held outside the working memory, and so on top of its limit. */
  readonly stateBytes: number;
  /** Whether `memoryBytes` are available, as `configure` has set the limit. */
  readonly fits: boolean;
}

export function planOf({ job, task, system, log }: PreparedJob, { mustFit = false } = {}): JobPlan {
  return log.finish(() => {
    const measurements = new Measurements(system, job.measure);
    measurements.requireRoom(task.measures?.(job.task));
    const plan = underTask(job, () => task.plan(system, job.task, measurements.wantsStates));
    const demands = [...plan.demands, ...measurements.demands];
    if (mustFit) for (const demand of demands) underTask(job, () => requireDemand(demand));
    return summarize(job, { ...plan, demands });
  });
}

function summarize(job: Job, plan: TaskPlan): JobPlan {
  const { demands } = plan;
  const most = (bytesOf: (demand: Demand) => number): number => Math.max(0, ...demands.map(bytesOf));
  const head = { formatVersion: PLAN_VERSION, task: job.task.kind } as const;
  const memory = {
    memoryBytes: most(({ bytes }) => bytes),
    preferredBytes: most(({ bytes, extraBytes = 0 }) => bytes + extraBytes),
    stateBytes: most(({ stateBytes = 0 }) => stateBytes),
    fits: demands.every(demandFits),
  };
  if (!("sector" in plan))
    return { ...head, orbitals: plan.orbitals, momenta: plan.momenta, strategy: "bloch", ...memory };
  const dimension = countStates(plan.sector);
  const largest = demands.toSorted((a, b) => b.bytes - a.bytes).find(({ strategy }) => strategy);
  return { ...head, dimension, strategy: (dimension > 0 && largest?.strategy) || "none", ...memory };
}

/** `sector.dimension` would list a sector of moderate size. */
function countStates(sector: Sector): number {
  const { filter, group } = sector;
  const isTraced = filter.isCountable && group.order > 1 && filter.automaton.count > 0n;
  return isTraced ? Number(dimensionByTraces(filter, group)) : sector.dimension;
}
