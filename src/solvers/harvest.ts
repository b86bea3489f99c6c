// One Lanczos run without reorthogonalization. Rounding makes a converged level come back as a "ghost", so each
// Ritz pair is taken when it first converges, and whatever reaches the same energy later is ignored.
import { tridiagonalPair } from "../math/small-eigenproblems.js";
import type { Accuracy } from "./accuracy.js";
import { CeilingTest } from "./ceiling-test.js";
import type { Watch } from "./checkpoint.js";
import { byEnergy, type Level } from "./eigenpairs.js";
import type { KrylovBasis } from "./krylov-basis.js";
import { Recurrence, type RecurrenceState, type RunSetup } from "./recurrence.js";

/** Further levels are cheaper to get from a new run, which has fewer ghosts and a wider gap. */
export const MAX_HARVEST = 24;
/** A ghost on its way has almost no part in the start vector, where a true level has about 1/√dimension. */
const GHOST_SHARE = 1e-4;

export interface RitzPair extends Level {
  /** The vector in the basis of the first Lanczos vectors. */
  readonly coefficients: Float64Array;
}

export interface HarvestPlan extends Watch {
  /** How many of the lowest levels, the locked ones included, are worth waiting for. The run's lowest always is. */
  readonly wanted: number;
  /** If no level lies at or below this energy, none is wanted at all. */
  readonly ceiling: number;
  readonly maxSteps: number;
  readonly accuracy: Accuracy;
  readonly basis: KrylovBasis | undefined;
}

interface HarvestState {
  readonly recurrence: RecurrenceState;
  readonly monitor: Pick<RitzMonitor, "pairs" | "lastFound" | "nextTopLook">;
  readonly ceiling: Pick<CeilingTest, "pivot" | "growth">;
  readonly nextLook: number;
}

export interface Harvest {
  /**
   * Converged pairs of distinct energies, ascending. The first is the lowest level that is not locked.
   * There may be none if that level lies above the ceiling.
   */
  readonly pairs: readonly RitzPair[];
  /** Set instead if that level did not converge: how far it came. */
  readonly unconverged?: Level;
}

export function harvest(setup: RunSetup, plan: HarvestPlan): Harvest {
  const { accuracy, maxSteps } = plan;
  const part = plan.checkpoint?.part(
    "harvest",
    (): HarvestState => ({
      recurrence: recurrence.state,
      monitor: { pairs: monitor.pairs, lastFound: monitor.lastFound, nextTopLook: monitor.nextTopLook },
      ceiling: { pivot: ceiling.pivot, growth: ceiling.growth },
      nextLook,
    }),
  );
  const saved = part?.saved;
  const recurrence = new Recurrence(setup, saved?.recurrence);
  const monitor: RitzMonitor = Object.assign(new RitzMonitor(setup, plan, recurrence), saved?.monitor);
  const ceiling: CeilingTest = Object.assign(new CeilingTest(plan.ceiling, setup.map.space.dimension), saved?.ceiling);
  let nextLook = saved?.nextLook ?? 1;
  for (const first = recurrence.steps; ; ) {
    if (recurrence.steps > first) part?.offer();
    plan.basis?.record(recurrence);
    recurrence.advance();
    if (ceiling.isClearAfterStep(recurrence)) return { pairs: [] };
    const { steps, offDiagonal, size } = recurrence;
    const beta = offDiagonal[steps - 1];
    const invariant = accuracy.isBreakdown(beta, size);
    // A small β makes many pairs converge at once, and their ghosts follow soon.
    if (steps < Math.min(nextLook, maxSteps) && !invariant && beta > 1e-3 * offDiagonal[0]) continue;
    const { unconverged, pending, share } = monitor.look(invariant);
    plan.onStep(share);
    const stalled = steps > 2 * monitor.lastFound + 30;
    if (!unconverged && (!pending || stalled || steps >= maxSteps)) return { pairs: monitor.pairs.sort(byEnergy) };
    if (unconverged && steps >= maxSteps) return { pairs: [], unconverged };
    nextLook = steps + stepsBetweenLooks(steps, plan.wanted, setup.map.space.dimension);
  }
}

/** A look at one level costs about as much as a product on 8 states for each step taken; look less where that tells. */
function stepsBetweenLooks(steps: number, wanted: number, dimension: number): number {
  const levels = Math.min(Math.max(wanted, 1), MAX_HARVEST);
  return 1 + Math.floor(Math.min(steps / 16, (32 * levels * steps) / dimension));
}

interface Look {
  /** The lowest Ritz pair, if it has yet to converge. */
  unconverged?: Level;
  /** Whether any wanted pair has yet to converge. */
  pending: boolean;
  /** The share of the digits that the wanted pairs have gained. */
  share: number;
}

/** Watches the low end of the tridiagonal matrix, and collects the pairs that converge. */
class RitzMonitor {
  readonly pairs: RitzPair[] = [];
  /** The step at which the newest pair was found. */
  lastFound = 0;
  nextTopLook = 1;

  constructor(
    private readonly setup: RunSetup,
    private readonly plan: HarvestPlan,
    private readonly recurrence: Recurrence,
  ) {}

  /** In an `invariant` Krylov space, every pair counts as converged. */
  look(invariant: boolean): Look {
    const { accuracy, wanted } = this.plan;
    const { map, locked } = this.setup;
    const { steps } = this.recurrence;
    if (steps >= this.nextTopLook || invariant) {
      accuracy.include(this.ritzPair(steps - 1).energy);
      this.nextTopLook = 1.2 * steps;
    }
    const look: Look = { pending: false, share: 0 };
    const seen = new Set<RitzPair>();
    for (let index = 0; index < steps && seen.size < Math.min(Math.max(wanted, 1), MAX_HARVEST); index++) {
      const pair = this.ritzPair(index);
      accuracy.include(pair.energy);
      const { resolution, target, norm } = accuracy;
      const lockedBelow = locked.filter(({ energy }) => energy <= pair.energy + resolution).length;
      if (index > 0 && lockedBelow + seen.size >= wanted) break;
      const known = this.pairs.find(({ energy }) => Math.abs(energy - pair.energy) <= resolution);
      if (known ? seen.has(known) : index > 0 && this.isGhost(pair, map.space.dimension)) continue;
      seen.add(known ?? pair);
      if (known || invariant || (pair.residual <= target && this.isApart(pair, index))) {
        look.share++;
        if (known) continue;
        this.pairs.push(pair);
        this.lastFound = steps;
      } else {
        look.pending = true;
        look.share += Math.min(1, Math.max(0, Math.log(pair.residual / norm) / Math.log(target / norm))) || 0;
        if (index === 0) look.unconverged = pair;
      }
    }
    return { ...look, share: look.share / seen.size };
  }

  /** Whether the pair's vector, if it is wanted, holds little enough of the next level. */
  private isApart({ energy, residual }: RitzPair, index: number): boolean {
    if (!this.plan.basis || index + 1 === this.recurrence.steps) return true;
    const next = this.ritzPair(index + 1);
    return (
      this.isGhost(next, this.setup.map.space.dimension) ||
      residual <= this.plan.accuracy.targetBeside(next.energy - energy)
    );
  }

  private isGhost({ coefficients }: RitzPair, dimension: number): boolean {
    return Math.abs(coefficients[0]) < GHOST_SHARE / Math.sqrt(dimension);
  }

  private ritzPair(index: number): RitzPair {
    const { origin, offDiagonal, steps } = this.recurrence;
    const { value, vector } = tridiagonalPair(this.recurrence, index);
    const residual = offDiagonal[steps - 1] * Math.abs(vector[steps - 1]);
    return { energy: origin + value, residual, coefficients: vector };
  }
}
