// How much the samples of a sweep cost, to an order of magnitude.
import { fitsSomeMachine, requireSomeMachine, usableBytes } from "../../bindings/demand.js";
import { EigenlatticeError, formatBytes } from "../errors.js";
import { ALL_TASKS, planJob } from "../jobs/all-tasks.js";
import type { Job } from "../jobs/job.js";
import type { JobPlan } from "../jobs/plan.js";
import type { SweepAxis, SweepGrid } from "../jobs/sweep.js";
import type { RunOptions, TaskCost } from "../jobs/task.js";
import type { Cost, ItemRun } from "./plan.js";

/** From here on, threads share one solve well, and many solves at once would crowd the memory. */
const LARGE_BYTES = 2 ** 28;
const LEAST: Cost = { seconds: 5e-4, memoryBytes: 0, isLarge: false };

type Size = Omit<JobPlan, "formatVersion" | "task" | "fits">;

function estimateSeconds(
  { passes, skipsVectors }: TaskCost,
  { strategy, dimension = 0, orbitals = 0, momenta = 0 }: Size,
): number {
  if (strategy === "bloch") return passes * momenta * (5e-7 + 5e-9 * orbitals ** 3);
  if (strategy === "dense") return 4e-10 * dimension ** 3 * (skipsVectors ? 1 : 5);
  return strategy === "none" ? 0 : 4e-8 * dimension * passes;
}

/** Couplings leave the size as it is, so their points share one estimate. Only a zero may bring more symmetry. */
const setsSize = ({ path: [table, key, field] }: SweepAxis): boolean =>
  table === "terms"
    ? field !== "value"
    : !(table === "model" && key && !["name", "length", "up", "rays", "grain", "spin", "sz"].includes(key));

/** @throws {CapacityError} if the work could fit on no machine. */
export function costOf(job: Job, plan: Size): Cost {
  const needed = formatBytes(plan.memoryBytes);
  requireSomeMachine(plan.memoryBytes, (limit) => `task: It needs ${needed} of memory, and the limit is ${limit}.`);
  const memoryBytes = Math.ceil(usableBytes(plan.preferredBytes) + plan.stateBytes);
  const cost = ALL_TASKS.get(job.task.kind).cost(job.task);
  // One real matrix at the least; with complex states, up to four complex ones.
  const matrixBytes = 8 * (plan.dimension ?? 0) ** 2;
  const mayGoDense = cost.mayGoDense && fitsSomeMachine(matrixBytes);
  return {
    seconds: LEAST.seconds + estimateSeconds(cost, plan),
    memoryBytes,
    ...(mayGoDense && { denseBytes: 8 * matrixBytes }),
    isLarge: memoryBytes > LARGE_BYTES,
  };
}

const pointCost = (job: Job, readers: RunOptions): Cost => costOf(job, planJob(job, readers));

/**
 * The cost of each point's samples. A point that is refused costs next to nothing, and fails when its turn comes.
 * @throws {EigenlatticeError} the first point's refusal, if all are refused.
 */
export function sweepCosts(grid: SweepGrid, readers: RunOptions): ItemRun[] {
  const isSizing = grid.axes.map(setsSize);
  const known = new Map<string, Cost>();
  let refusal: EigenlatticeError | undefined;
  const runs = Array.from({ length: grid.pointCount }, (_, point) => {
    const size = `${grid.placesAt(point).map((place, a) => (isSizing[a] ? place : grid.axes[a].values[place] === 0))}`;
    try {
      if (!known.has(size)) known.set(size, pointCost(grid.jobAt(point) as Job, readers));
    } catch (error) {
      if (!(error instanceof EigenlatticeError)) throw error;
      refusal ??= error;
    }
    return { ...(known.get(size) ?? LEAST), count: grid.samples };
  });
  if (known.size === 0) throw refusal;
  return runs;
}
