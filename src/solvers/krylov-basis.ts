import type { Block } from "../../bindings/workspace.js";
import { Recurrence, type RunSetup } from "./recurrence.js";

/** Linear memory never shrinks, so only a small problem trades it for the products of a second run. */
const MAX_KEPT_BYTES = 64 * 2 ** 20;
/** No run is shorter than this in practice, so a smaller allowance would be filled in vain. */
const TYPICAL_STEPS = 64;
/** Lanczos vectors gathered in a second run before they are added to the targets, each of which is then read once. */
const MAX_BATCH = 8;

/**
 * The Lanczos vectors of one run, for forming Ritz vectors. They are kept while they are small, and otherwise made
 * again by a second run. Both ways add the same numbers in the same order, so free memory never changes a bit.
 */
export class KrylovBasis {
  private readonly lengths: number[] = [];
  private kept: Block[] = [];
  private capacity: number;

  /** `spareBytes` is the memory that nothing else will need before `release`. */
  constructor(
    private readonly setup: RunSetup,
    spareBytes: number,
  ) {
    const capacity = Math.floor(Math.min(MAX_KEPT_BYTES, spareBytes / 4) / (8 * setup.space.doubles));
    this.capacity = capacity < TYPICAL_STEPS ? 0 : capacity;
  }

  /** Notes the newest vector of the run. To be called before each step. */
  record({ current, length }: Recurrence): void {
    this.lengths.push(length);
    const copy = this.kept.length < this.capacity && this.setup.space.workspace.tryAllocate(current.bytes);
    if (copy) {
      this.setup.space.update(copy, 1, current, 0);
      this.kept.push(copy);
    } else this.release();
  }

  /** target_j ← Σ_k coefficients[j][k] · v_k. `onStep` gets the share of a second run that is done. */
  expand(targets: readonly Block[], coefficients: readonly Float64Array[], onStep: (share: number) => void): void {
    const { space } = this.setup;
    const add = (sources: readonly Block[], first: number): void => {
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
    else this.replay(steps, targets.length > 2 ? MAX_BATCH : 1, add, onStep);
  }

  release(): void {
    this.setup.space.workspace.release(...this.kept);
    this.kept = [];
    this.capacity = 0;
  }

  private replay(
    steps: number,
    batchSize: number,
    add: (sources: readonly Block[], first: number) => void,
    onStep: (share: number) => void,
  ): void {
    const { space } = this.setup;
    const { workspace } = space;
    const bytes = 8 * space.doubles;
    // The newest vector of a batch needs no copy.
    const copies: Block[] = [];
    while (copies.length < batchSize - 1 && workspace.availableBytes > 2 * bytes + MAX_KEPT_BYTES) {
      const copy = workspace.tryAllocate(bytes);
      if (!copy) break;
      copies.push(copy);
    }
    const recurrence = new Recurrence(this.setup);
    for (let step = 0, waiting = 0; step < steps; step++) {
      if (step > 0) recurrence.advance();
      if (waiting < copies.length && step < steps - 1) space.update(copies[waiting++], 1, recurrence.current, 0);
      else {
        add([...copies.slice(0, waiting), recurrence.current], step - waiting);
        waiting = 0;
      }
      onStep((step + 1) / steps);
    }
    workspace.release(...copies);
  }
}
