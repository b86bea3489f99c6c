import type { Ket, VectorSpace } from "../../bindings/vectors/index.js";
import type { Saved, Watch } from "./checkpoint.js";
import { Recurrence, type RecurrenceState, type RunSetup } from "./recurrence.js";

/** Working memory never shrinks, so only a small problem trades it for the products of a second run. */
const MAX_KEPT_BYTES = 64 * 2 ** 20;
/** No run is shorter than this in practice, so a smaller allowance would be filled in vain. */
const TYPICAL_STEPS = 64;
/** Lanczos vectors gathered in a second run before they are added to the targets, each of which is then read once. */
const MAX_BATCH = 8;

export interface BasisState {
  readonly lengths: number[];
  readonly kept: readonly Ket[];
  readonly capacity: number;
}

interface ReplayState {
  readonly recurrence: RecurrenceState;
  readonly targets: readonly Ket[];
}

/**
 * The Lanczos vectors of one run, for forming Ritz vectors. They are kept while they are small, and otherwise made
 * again by a second run. Both ways add the same numbers in the same order, so free memory never changes a bit.
 */
export class KrylovBasis {
  private lengths: number[] = [];
  private kept: Ket[] = [];
  private capacity: number;
  private readonly space: VectorSpace;

  /** `spareBytes` is the memory that nothing else will need before `ritzVectors`. */
  constructor(
    private readonly setup: RunSetup,
    spareBytes: number,
  ) {
    this.space = setup.map.space;
    const capacity = Math.floor(Math.min(MAX_KEPT_BYTES, spareBytes / 4) / this.space.vectorBytes);
    this.capacity = capacity < TYPICAL_STEPS ? 0 : capacity;
  }

  get state(): BasisState {
    return { lengths: this.lengths, kept: this.kept, capacity: this.capacity };
  }

  /** With less memory than before, the vectors are left to a second run. */
  restore({ lengths, kept, capacity }: Saved<BasisState>): void {
    this.lengths = lengths;
    this.capacity = Math.min(this.capacity, capacity);
    for (const vector of kept) {
      const copy = this.kept.length < this.capacity && this.space.tryAllocate();
      if (!copy) {
        this.release();
        return;
      }
      vector.readInto(copy);
      this.kept.push(copy);
    }
  }

  /** Notes the newest vector of the run. To be called before each step. */
  record({ current, length }: Recurrence): void {
    this.lengths.push(length);
    const copy = this.kept.length < this.capacity && this.space.tryAllocate();
    if (copy) {
      this.space.copy(copy, current);
      this.kept.push(copy);
    } else this.release();
  }

  /** A new vector Σ_k coefficients[k] · v_k for each pair. That is the end of this basis. */
  ritzVectors(pairs: readonly { coefficients: Float64Array }[], watch: Watch): Ket[] {
    const targets = pairs.map(() => this.space.allocate());
    const coefficients = pairs.map((pair) => pair.coefficients);
    if (pairs.length > 0) this.expand(targets, coefficients, watch);
    this.release();
    return targets;
  }

  private expand(targets: readonly Ket[], coefficients: readonly Float64Array[], watch: Watch): void {
    const { space } = this;
    const add = (sources: readonly Ket[], first: number): void => {
      const active = [...targets.keys()].filter((j) => first < coefficients[j].length);
      const weights = new Float64Array(sources.length * active.length);
      active.forEach((j, column) => {
        const part = coefficients[j].subarray(first, first + sources.length);
        weights.set(
          part.map((weight, k) => weight / this.lengths[first + k]),
          column * sources.length,
        );
      });
      space.combine(
        active.map((j) => targets[j]),
        sources,
        weights,
        first === 0 ? "replace" : "add",
      );
    };
    const steps = Math.max(...coefficients.map(({ length }) => length));
    if (this.kept.length >= steps) add(this.kept.slice(0, steps), 0);
    else this.replay(steps, targets, add, watch);
  }

  private release(): void {
    this.space.release(...this.kept);
    this.kept = [];
    this.capacity = 0;
  }

  private replay(
    steps: number,
    targets: readonly Ket[],
    add: (sources: readonly Ket[], first: number) => void,
    { onStep, checkpoint }: Watch,
  ): void {
    const { space } = this;
    const batchSize = targets.length > 2 ? MAX_BATCH : 1;
    // The newest vector of a batch needs no copy.
    const copies: Ket[] = [];
    while (copies.length < batchSize - 1 && space.availableBytes > 2 * space.vectorBytes + MAX_KEPT_BYTES) {
      const copy = space.tryAllocate();
      if (!copy) break;
      copies.push(copy);
    }
    const part = checkpoint?.part("replay", (): ReplayState => ({ recurrence: recurrence.state, targets }));
    const saved = part?.saved;
    const recurrence = new Recurrence(this.setup, saved?.recurrence);
    for (const [j, target] of saved?.targets.entries() ?? []) target.readInto(targets[j]);
    for (let step = saved ? recurrence.steps + 1 : 0, waiting = 0; step < steps; step++) {
      if (step > 0) recurrence.advance();
      if (waiting < copies.length && step < steps - 1) space.copy(copies[waiting++], recurrence.current);
      else {
        add([...copies.slice(0, waiting), recurrence.current], step - waiting);
        waiting = 0;
        if (step > 0) part?.offer();
      }
      onStep((step + 1) / steps);
    }
    space.release(...copies);
  }
}
