import type { Ket } from "../../bindings/vectors/index.js";
import type { Saved } from "./checkpoint.js";
import { type Level, type LockedLevel, requireFiniteProduct, unitFor } from "./eigenpairs.js";
import { confine, type HermitianMap } from "./linear-map.js";

/** A share s of a locked or unwanted state in a Lanczos vector changes the coefficients by s², so this much is harmless. */
const MAX_LEAK = 1e-7;

/** What fixes a run of the recurrence to the last bit, so that it can be repeated. */
export interface RunSetup {
  readonly map: HermitianMap;
  /** The two vectors that the recurrence works in. */
  readonly work: readonly [Ket, Ket];
  /** Eigenvectors to stay orthogonal to. */
  readonly locked: readonly LockedLevel[];
  /** The key of the noise to start from. */
  readonly key: bigint;
}

export interface RecurrenceState {
  readonly current: Ket;
  readonly previous: Ket;
  readonly numbers: Pick<Recurrence, "diagonal" | "offDiagonal" | "origin" | "size" | "length"> & {
    readonly previousLength: number;
    readonly leaks: Float64Array;
    readonly previousLeaks: Float64Array;
  };
}

/**
 * The Lanczos recurrence β_k v_{k+1} = (H − α_k) v_k − β_{k−1} v_{k−1} in two vectors, from noise.
 * A step is one fused product and one update. Normalizing would take a third pass over memory, so a vector is kept
 * as some `length` times v_k, and that length is divided out of the coefficients that the vector next meets.
 */
export class Recurrence {
  /** α_k − `origin`. */
  readonly diagonal: number[] = [];
  /** β_k. The last one leads out of the tridiagonal matrix, and sets the residuals. */
  readonly offDiagonal: number[] = [];
  /** α_0. Energies are counted from it, so that a large constant in H costs no further digits. */
  origin = 0;
  /** The largest |α_k| or β_k, which is at most ‖H‖. */
  size = 0;
  /** `current` is `length` times the newest Lanczos vector. */
  current: Ket;
  length = 1;
  private previous: Ket;
  private previousLength = 1;
  /** The states to keep out, and estimates of their shares in the current and the previous Lanczos vector. */
  private readonly excluded: readonly Level[];
  private leaks: Float64Array;
  private previousLeaks: Float64Array;

  constructor(
    private readonly setup: RunSetup,
    saved?: Saved<RecurrenceState>,
  ) {
    const { map, work, locked, key } = setup;
    [this.current, this.previous] = work;
    // Of the states that a projector removes, those at the far ends of the spectrum would grow fastest.
    const outside = map.projector ? [-map.projector.outerNorm, map.projector.outerNorm] : [];
    this.excluded = [...locked, ...outside.map((energy) => ({ energy, residual: 0 }))];
    this.leaks = new Float64Array(this.excluded.length);
    this.previousLeaks = new Float64Array(this.excluded.length);
    if (saved) {
      saved.current.readInto(this.current);
      saved.previous.readInto(this.previous);
      Object.assign(this, saved.numbers);
      return;
    }
    this.length = map.space.fillNoise(this.current, key);
    if (this.excluded.length > 0) this.length = this.purge([this.current], this.length);
  }

  get state(): RecurrenceState {
    const { current, previous, diagonal, offDiagonal, origin, size, length, previousLength, leaks, previousLeaks } =
      this;
    const numbers = { diagonal, offDiagonal, origin, size, length, previousLength, leaks, previousLeaks };
    return { current, previous, numbers };
  }

  get steps(): number {
    return this.diagonal.length;
  }

  /** Takes one step. The last β must not be zero. */
  advance(): void {
    const { map } = this.setup;
    const { current, previous: next, length, origin } = this;
    const lastBeta = this.offDiagonal.at(-1) ?? 0;

    // w = (H − origin) v_k − β_{k−1} v_{k−1}, written over the previous vector, and α_k − origin = ⟨v_k|w⟩.
    const ofImage = 1 / length;
    const ofCurrent = -origin / length;
    const ofPrevious = lastBeta && -lastBeta / this.previousLength;
    const [overlap] = map.multiply([current], [next], { a: ofImage, b: ofCurrent, c: ofPrevious });
    const excess = overlap / length;
    requireFiniteProduct(excess);
    if (this.steps === 0) this.origin = excess;
    this.diagonal.push(this.steps === 0 ? 0 : excess);
    const alpha = origin + excess;
    this.size = Math.max(this.size, Math.abs(alpha));

    // β_k v_{k+1} = w − (α_k − origin) v_k, in a unit that keeps the squares of its entries within range.
    const unit = unitFor(this.size);
    let nextLength = map.space.update(next, -excess / length / unit, current, 1 / unit);
    if (nextLength > 0 && this.estimateLeaks(alpha, lastBeta, nextLength * unit) > MAX_LEAK) {
      // Both vectors of the recurrence must be cleaned, or the next step brings the leak back.
      const clean = this.previousLeaks.every((leak) => leak === 0);
      nextLength = this.purge(clean ? [next] : [next, current], nextLength);
    }
    const beta = nextLength * unit;
    requireFiniteProduct(beta);
    this.offDiagonal.push(beta);
    this.size = Math.max(this.size, beta);
    [this.previous, this.previousLength, this.current, this.length] = [current, length, next, nextLength];
  }

  /**
   * Advances the estimates and returns the largest. An excluded state's share obeys the recurrence with H replaced by
   * its energy, driven by its residual. Following that in scalars saves projecting at every step.
   */
  private estimateLeaks(alpha: number, lastBeta: number, beta: number): number {
    const { leaks, previousLeaks: nextLeaks } = this;
    let largest = 0;
    this.excluded.forEach(({ energy, residual }, i) => {
      const carried = (energy - alpha) * leaks[i] - lastBeta * nextLeaks[i];
      const driven = residual + Number.EPSILON * (this.size + Math.abs(energy));
      nextLeaks[i] = (carried + (carried < 0 ? -driven : driven)) / beta;
      largest = Math.max(largest, Math.abs(nextLeaks[i]));
    });
    [this.leaks, this.previousLeaks] = [nextLeaks, leaks];
    return largest;
  }

  /** Removes the excluded states from `targets`, the first of which has this length, and returns its new length. */
  private purge(targets: readonly Ket[], length: number): number {
    const { map, locked } = this.setup;
    const { space } = map;
    this.leaks.fill(0);
    this.previousLeaks.fill(0);
    const basis = locked.map(({ vector }) => vector);
    confine(map, targets, basis);
    const left = space.norm(targets[0]);
    if (left > length / 2) return left;
    // After so much cancellation, the rounding of the first pass is no longer small beside what is left.
    confine(map, [targets[0]], basis);
    return space.norm(targets[0]);
  }
}
