// How much the samples of a sweep cost, to an order of magnitude.
import { fitsSomeMachine, requireSomeMachine, usableBytes } from "../../bindings/demand.js";
import { EigenlatticeError, formatBytes } from "../errors.js";
import type { Job } from "../jobs/job.js";
import { type JobPlan, planJob } from "../jobs/plan.js";
import type { SweepAxis, SweepGrid } from "../jobs/sweep.js";
import type { RunOptions } from "../jobs/task.js";
import type { TaskKind } from "../jobs/tasks/index.js";
import type { Cost, ItemRun } from "./plan.js";

/** From here on, threads share one solve well, and many solves at once would crowd the memory. */
const LARGE_BYTES = 2 ** 28;
const LEAST: Cost = { seconds: 5e-4, memoryBytes: 0, isLarge: false };

/** The others take some thousands of products with H, or of passes over the momenta. */
const PASSES: Partial<Record<TaskKind, number>> = {
  ...{ lowest: 100, bounds: 100, interior: 20_000 },
  ...{ bands: 2, bandDensity: 5, ribbon: 5, chern: 20, z2: 20, berryCurvature: 20, wilsonLoop: 20, gapKernel: 100 },
};

type Size = Omit<JobPlan, "formatVersion" | "task" | "fits">;

function estimateSeconds({ task }: Job, { strategy, dimension = 0, orbitals = 0, momenta = 0 }: Size): number {
  const passes = ("meanField" in task ? undefined : PASSES[task.kind]) ?? 2000;
  if (strategy === "bloch") return passes * momenta * (5e-7 + 5e-9 * orbitals ** 3);
  if (strategy === "dense") return 4e-10 * dimension ** 3 * (task.kind === "spectrum" ? 1 : 5);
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
  // One real matrix at the least; with complex states, up to four complex ones.
  const matrixBytes = 8 * (plan.dimension ?? 0) ** 2;
  const mayGoDense = job.task.kind === "interior" && fitsSomeMachine(matrixBytes);
  return {
    seconds: LEAST.seconds + estimateSeconds(job, plan),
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
