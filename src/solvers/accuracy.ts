/** Sums over a whole vector are uncertain by up to this share of ‖H‖. */
const ROUNDING = 1024 * Number.EPSILON;
/** No residual of the recurrence falls far below this share of ‖H‖. */
const LEAST_RESIDUAL = 2 * Number.EPSILON;

/** A gap below the scale over this much tightens the residual of a state in proportion. */
const SCALE_PER_GAP = 1e4;

/**
 * Turns the relative tolerance into absolute thresholds, from the part of the spectrum seen so far.
 * Where the spectrum is narrower than ‖H‖ its width sets the scale, so a constant in H does not blur the levels.
 * Nor does a far level or a penalty, since the terms of H put a `ceiling` on the scale.
 */
export class Accuracy {
  private lowest = Infinity;
  private highest = -Infinity;
  private readonly margin: number;

  constructor(
    private readonly tolerance: number,
    count: number,
    private readonly ceiling = Infinity,
  ) {
    // A vector inherits a part of the residual of each one that it is made orthogonal to.
    this.margin = count === 1 ? 1.01 : 2 * Math.sqrt(count);
  }

  /** Notes an energy that lies within the spectrum. */
  include(energy: number): void {
    this.lowest = Math.min(this.lowest, energy);
    this.highest = Math.max(this.highest, energy);
  }

  /** The ends of what has been seen, for another to `include`. */
  get seen(): number[] {
    return this.lowest <= this.highest ? [this.lowest, this.highest] : [];
  }

  /** A lower bound of ‖H‖. */
  get norm(): number {
    return Math.max(0, -this.lowest, this.highest);
  }

  /** The residual at which the recurrence has converged. */
  get target(): number {
    // A loose tolerance would let a run settle on a level before a lower one has had time to show.
    return Math.max((Math.min(this.tolerance, 1e-5) * this.scale) / this.margin, this.floor);
  }

  /** A state holds its residual over `gap` of the next level. This is the residual at which that share is small enough. */
  targetBeside(gap: number): number {
    return Math.max(this.tolerance * SCALE_PER_GAP * gap, this.floor);
  }

  /** The largest true residual that a vector may have. */
  get accepted(): number {
    return Math.max(this.tolerance * this.scale, Math.min(this.tolerance, 4 * ROUNDING) * this.norm);
  }

  /** Energies nearer than this cannot be told apart. */
  get resolution(): number {
    return 2 * this.target + 8 * Number.EPSILON * this.norm;
  }

  /** Whether a β is mere rounding, so that the Krylov space is invariant. ‖H‖ is known to be at least `size`. */
  isBreakdown(beta: number, size: number): boolean {
    const norm = Math.max(size, this.norm);
    const negligible = Math.max((this.tolerance * Math.min(norm, this.ceiling)) / this.margin, LEAST_RESIDUAL * norm);
    return beta <= Math.min(negligible, ROUNDING * norm);
  }

  private get floor(): number {
    return LEAST_RESIDUAL * this.norm;
  }

  private get scale(): number {
    return Math.min(this.norm, this.highest - this.lowest, this.ceiling);
  }
}
