// A Magnus step looks at a coefficient at a few nodes, between which a short pulse can hide. A coefficient costs far less
// than a product with H, so one of which nothing is known is also looked at on a fine grid over the whole run.
import { formatCount } from "../errors.js";
import { warn } from "../warnings.js";

const SCAN_SAMPLES = 2 ** 16;
/** Of the polynomial that stands for what a step sees. It follows a smooth coefficient far more closely than the step does. */
const DEGREE = 12;
const NODES = Float64Array.from({ length: DEGREE + 1 }, (_, j) => (1 - Math.cos((Math.PI * j) / DEGREE)) / 2);
const BARYCENTRIC_WEIGHTS = NODES.map((_, j) => (-1) ** j * (j % DEGREE === 0 ? 0.5 : 1));
/** A feature is barely seen if no more samples than this stand out by such a share of the most. */
const [FEW_SAMPLES, STANDS_OUT] = [2, 1e-3];
const REMEDY = "List the ends of each pulse in breaks, or set maxTimeStep below its length.";

/** What a step would miss of a coefficient. */
export interface Unseen {
  /** ∫|f − polynomial| over the step, beyond rounding. */
  readonly area: number;
  readonly isBarelySeen: boolean;
}

function interpolate(values: Float64Array, x: number): number {
  let above = 0;
  let below = 0;
  for (let j = 0; j <= DEGREE; j++) {
    if (x === NODES[j]) return values[j];
    const weight = BARYCENTRIC_WEIGHTS[j] / (x - NODES[j]);
    above += weight * values[j];
    below += weight;
  }
  return above / below;
}

/** The grid is fixed, so a pulse that made one step fail is met again by the shorter ones. */
export class DriveScan {
  private readonly spacing: number;

  /** `span` is the length of the whole run. */
  constructor(
    private readonly name: string,
    private readonly at: (time: number) => number,
    span: number,
  ) {
    this.spacing = span / SCAN_SAMPLES;
  }

  unseen(from: number, to: number): Unseen {
    const grain = 8 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
    // An end may be a break point, where a coefficient may have the value of the other side.
    const margin = Math.max(2 * grain, 1e-10 * Math.abs(to - from));
    const [begin, length] = [Math.min(from, to) + margin, Math.abs(to - from) - 2 * margin];
    const times = this.gridWithin(begin, begin + length);
    // The step's own nodes are then closer than the grid.
    if (times.length < FEW_SAMPLES) return { area: 0, isBarelySeen: false };
    const values = NODES.map((x) => this.at(begin + x * length));
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const rounding = 32 * Number.EPSILON * Math.max(most, -least) + (8 * grain * (most - least)) / length;
    const misses = times.map((time) =>
      Math.max(0, Math.abs(this.at(time) - interpolate(values, (time - begin) / length)) - rounding),
    );
    const largest = misses.reduce((a, b) => Math.max(a, b));
    const standing = misses.filter((miss) => miss > STANDS_OUT * largest).length;
    const area = this.spacing * misses.reduce((a, b) => a + b);
    return { area, isBarelySeen: area > 0 && standing <= FEW_SAMPLES && times.length > DEGREE };
  }

  warnOfNarrowFeature(): void {
    warn(
      `${this.name} has a feature as short as the ${this.spacing.toPrecision(2)} between its samples. Others like it may ` +
        `have been missed, which errorBound does not cover. ${REMEDY}`,
      this.name,
    );
  }

  /** Nobody writes a function for a constant, so what it was written for has been missed. */
  warnIfFlat(legs: readonly (readonly [number, number])[]): void {
    const times = legs.map(([from, to]) => this.gridWithin(Math.min(from, to), Math.max(from, to)));
    if (!times[0]?.length) return;
    const first = this.at(times[0][0]);
    if (times.some((leg) => leg.some((time) => this.at(time) !== first))) return;
    warn(
      `${this.name} is ${first} at all its ${formatCount(SCAN_SAMPLES)} samples. A pulse shorter than ` +
        `${this.spacing.toPrecision(2)} would have been missed, which errorBound does not cover. ${REMEDY}`,
      this.name,
    );
  }

  private gridWithin(begin: number, end: number): Float64Array {
    // The offset keeps the grid off round times, at which a user's function may have a removable gap.
    const timeOf = (index: number): number => (index + Math.SQRT1_2) * this.spacing;
    const [first, after] = [begin, end].map((time) => Math.ceil(time / this.spacing - Math.SQRT1_2));
    return new Float64Array(Math.max(0, Math.min(after - first, SCAN_SAMPLES + 1))).map((_, i) => timeOf(first + i));
  }
}
