// One block Lanczos run on the filtered H, orthogonal to the levels that are locked already.
import type { Vector } from "../../math/arrays.js";
import type { Random } from "../../math/random.js";
import type { Accuracy } from "../accuracy.js";
import type { Checkpoint } from "../checkpoint.js";
import type { LockedLevel } from "../eigenpairs.js";
import type { HermitianMap, Series } from "../linear-map.js";
import { BlockLanczos, type BlockLanczosState, type RitzValue } from "./block-lanczos.js";
import type { Filter, Interval } from "./filter.js";
import { rayleighRitz } from "./rayleigh-ritz.js";

/** Values nearer than this many residuals may hide another one between them. */
const CLUSTER = 1000;
/** No Ritz residual needs to be smaller: rounding in the filter is larger. */
const LEAST_THRESHOLD = 1e-16;
/** About the chance that noise has so small a part in a level that the run overlooks it. */
const RISK = 1e-10;

export interface RunPlan {
  readonly map: HermitianMap;
  readonly series: Series;
  readonly filter: Filter;
  readonly target: number;
  readonly count: number;
  /** The count that the filter was made for, which may be larger. */
  readonly breadth: number;
  readonly accuracy: Accuracy;
  readonly locked: readonly LockedLevel[];
  readonly blockSize: number;
  readonly plannedVectors: number;
  readonly maxVectors: number;
  /** Whether the run may end early to ask for a narrower filter. */
  readonly maySharpen: boolean;
  /** Whether it ends at a level that may have more states. If not, it goes on to rule out nearer levels. */
  readonly seeksCopies: boolean;
  readonly random: Random;
  readonly start: readonly Vector[];
  readonly checkpoint: Checkpoint | undefined;
  onStep(vectors: number): void;
  mayStep(vectors: number): boolean;
}

interface RunState {
  readonly lanczos: BlockLanczosState;
  readonly nextTest: number;
  readonly strictness: number;
}

export interface RunOutcome {
  /**
   * Why it ended: it has enough levels; a value of the filter fills the block; the window has no more; too many levels
   * lie near the filter's top; or the Krylov space is full.
   */
  readonly end: "enough" | "degenerate" | "exhausted" | "crowded" | "full";
  /** The new levels whose measured residual is accepted. */
  readonly levels: LockedLevel[];
  /** Every state nearer to the target than this is now locked or among `levels`. */
  readonly radius: number;
  readonly steps: number;
  readonly vectors: number;
}

/** Gives nothing if `mayStep` stops it. */
export function runLanczos(plan: RunPlan): RunOutcome | undefined {
  const { map, filter, blockSize, accuracy } = plan;
  const { space } = map;
  const { coefficients } = filter;
  const part = plan.checkpoint?.part("run", (): RunState => ({ lanczos: lanczos.state, nextTest, strictness }));
  const lanczos = new BlockLanczos(
    map,
    (inputs, outputs) => plan.series.apply(coefficients, inputs, outputs),
    blockSize,
    plan.locked.map(({ vector }) => vector),
    plan.random,
    part?.saved?.lanczos ?? plan.start,
  );
  let { nextTest = 4, strictness = 1 } = part?.saved ?? {};
  for (const first = lanczos.steps; ; ) {
    if (lanczos.steps > first) part?.offer();
    if (!plan.mayStep(lanczos.basis.length)) {
      lanczos.release();
      return undefined;
    }
    lanczos.advance();
    const { steps, basis } = lanczos;
    plan.onStep(basis.length);
    const isFull = basis.length + blockSize > plan.maxVectors;
    if (!isFull && steps < nextTest && lanczos.outflow > 1e-6) continue;
    const ritz = lanczos.ritzValues();
    const threshold = Math.max(LEAST_THRESHOLD, strictness * thresholdFor(plan, lanczos));
    const { end, converged, covered, leading } = assess(plan, ritz, threshold, steps);
    nextTest = steps + testInterval(plan, steps, leading);
    // Each Ritz value near the top stands for a level there, so a higher order would lose none that is wanted.
    const high = ritz.filter(({ value }) => value > 0.8).map(({ value }) => value);
    // No affordable order would part a cluster that the filter all but ties.
    const isCrowded = high.length > 1.5 * plan.breadth + 2 * blockSize && high[0] - high[high.length - 1] > 1e-4;
    const isHopeless = isCrowded && plan.maySharpen && leading === 0 && basis.length > plan.plannedVectors;
    if (!end && !isFull && !isHopeless) continue;
    const found = rayleighRitz(map, basis, converged, { near: plan.target, norm: accuracy.norm });
    const failed = found.filter(({ residual }) => !(residual <= accuracy.accepted));
    if (failed.length > 0 && !isFull && threshold > LEAST_THRESHOLD) {
      space.release(...found.map(({ vector }) => vector));
      strictness /= 100;
      continue;
    }
    const levels = found.filter((level) => !failed.includes(level));
    const vectors = basis.length;
    space.release(...failed.map(({ vector }) => vector));
    lanczos.release();
    const [seen, saturated] = [reach(covered, plan.target), nearestSaturated(plan, levels)];
    const radius = failed.length > 0 ? -Infinity : Math.min(seen, saturated);
    if (plan.seeksCopies && saturated < seen) return { end: "degenerate", levels, radius, steps, vectors };
    return { end: end ?? (isCrowded ? "crowded" : "full"), levels, radius, steps, vectors };
  }
}

/**
 * The Ritz residual at which the residual in H is as asked. A Ritz vector's error is about the front block times its
 * residual, over its distance to the values that are still unresolved; H then weighs the error by the front's spread.
 */
function thresholdFor({ map, target, accuracy, filter }: RunPlan, { front }: BlockLanczos): number {
  const { space } = map;
  const image = space.allocate();
  const { radius } = filter.rescaling;
  map.multiply([front[0]], [image], { a: 1 / radius, b: -target / radius, c: 0 });
  const spread = radius * space.norm(image);
  space.release(image);
  return Math.min(1e-8, accuracy.target / spread);
}

/** Tests cost the cube of the basis, so they come more seldom where steps are cheap or the end is still far. */
function testInterval(
  { map: { space }, series, filter, blockSize, count, locked }: RunPlan,
  steps: number,
  leading: number,
): number {
  const affordable = (4 * (steps * blockSize) ** 3) / (blockSize * filter.order * space.dimension * series.cost);
  const isFar = leading < (count - locked.length) / 2;
  return Math.max(1, Math.floor(Math.min(steps / 8, Math.max(affordable, isFar ? steps / 12 : 1))));
}

const reach = ([low, high]: Interval, target: number): number => Math.min(target - low, high - target);

interface Assessment {
  readonly end: RunOutcome["end"] | undefined;
  readonly converged: readonly RitzValue[];
  /** Each energy within it that still had a state outside `locked` is among `converged`. */
  readonly covered: Interval;
  /** How many of the largest values have converged. */
  readonly leading: number;
}

function assess(plan: RunPlan, ritz: readonly RitzValue[], threshold: number, steps: number): Assessment {
  const { filter, target, blockSize, locked, count, map } = plan;
  const isConverged = ({ value, residual }: RitzValue): boolean => value > filter.floor && residual <= threshold;
  const areTied = (upper: number, lower: number): boolean => ritz[upper].value - ritz[lower].value <= 10 * threshold;
  let leading = 0;
  while (leading < ritz.length && isConverged(ritz[leading])) leading++;
  // A cluster of equal values is taken whole or not at all.
  const next = leading;
  while (leading > 0 && leading < ritz.length && ritz[leading].value > filter.floor && areTied(leading - 1, leading))
    leading--;
  let unseen = ritz[leading - 1]?.value ?? Infinity;
  if (ritz.every(({ residual }) => residual <= threshold)) unseen = filter.floor;
  else if (next < ritz.length) {
    // Kuczyński and Woźniakowski's bound: how far the top value may still lie above its estimate after so many steps.
    const degree = Math.max(0, 2 * (steps - Math.ceil(next / blockSize)) - 1);
    const share = (Math.log(Math.sqrt(map.space.dimension) / RISK ** (1 / blockSize)) / degree) ** 2;
    const bound = share < 0.5 ? (ritz[next].value + share / 2) / (1 - share) : Infinity;
    unseen = Math.min(unseen, bound);
  }
  const covered = filter.above(Math.max(unseen, filter.floor));
  const radius = unseen < Infinity ? reach(covered, target) : -Infinity;
  const taken = ritz.slice(0, leading);
  // A value does not tell on which side its level lies, so it counts only if it is near enough on either.
  let inside = leading;
  while (inside > 0 && farthest(filter, taken[inside - 1].value, target) > radius) inside--;
  inside += locked.filter(({ energy }) => Math.abs(energy - target) <= radius + plan.accuracy.resolution).length;
  const isDegenerate =
    plan.seeksCopies && taken.some((_, i) => i + blockSize <= leading && areTied(i, i + blockSize - 1));
  const end = isDegenerate
    ? "degenerate"
    : inside >= count
      ? "enough"
      : unseen <= filter.floor
        ? "exhausted"
        : undefined;
  return { end, converged: taken, covered: unseen < Infinity ? covered : [Infinity, -Infinity], leading };
}

function farthest(filter: Filter, value: number, target: number): number {
  const distances = filter.above(value).map((edge) => Math.abs(edge - target));
  return Math.max(...distances.filter(Number.isFinite));
}

/**
 * A block of s random vectors reaches min(s, d) states of a d-fold level. So a level that showed fewer than s is
 * complete, and any other may have more. Returns the distance from the target to the nearest of the others.
 */
function nearestSaturated({ blockSize, target, accuracy }: RunPlan, levels: readonly LockedLevel[]): number {
  let nearest = Infinity;
  for (let first = 0; first + blockSize <= levels.length; first++) {
    const group = levels.slice(first, first + blockSize);
    const blur = CLUSTER * Math.max(Number.EPSILON * accuracy.norm, ...group.map(({ residual }) => residual));
    if (group[blockSize - 1].energy - group[0].energy > blur) continue;
    nearest = Math.min(nearest, ...group.map(({ energy }) => Math.abs(energy - target)));
  }
  return nearest;
}
