import { CapacityError, formatCount } from "../../errors.js";
import type { Rescaling } from "../chebyshev.js";
import { DEFAULT_CUTOFF, MAX_ORDER } from "./options.js";

/** A slightly lower order widens the window. */
const SAFETY = 0.97;

export type Interval = readonly [low: number, high: number];

/** The last point from `inside` towards `outside` at which `holds`, which must change only once between them. */
export function bisect(inside: number, outside: number, holds: (point: number) => boolean): number {
  for (let halvings = 0; halvings < 52; halvings++) {
    const middle = (inside + outside) / 2;
    if (holds(middle)) inside = middle;
    else outside = middle;
  }
  return inside;
}

/**
 * The undamped Chebyshev series of a delta peak, scaled to 1 at the energy on which it is centred. At order 2 that would
 * leave out both ends of the spectrum or lean to one, so the widest filter is a parabola that passes every level.
 */
export class Filter {
  /** Values above this belong to the main lobe alone. Near an end of the spectrum it is higher than the cutoff. */
  readonly floor: number;
  /** The angles of the main lobe's top, and of its feet at the lower and the higher energy. */
  private readonly top: number;
  private readonly feet: readonly number[];
  private readonly angle: number;
  private readonly height: number;
  /** The parabola is 1 − curvature·(x − centre)², in rescaled energies. */
  private readonly curvature: number;

  constructor(
    readonly rescaling: Rescaling,
    readonly centre: number,
    readonly order: number,
    cutoff = DEFAULT_CUTOFF,
  ) {
    this.angle = rescaling.angle(centre);
    this.curvature = (0.95 * (1 - cutoff)) / (1 + Math.abs(Math.cos(this.angle))) ** 2;
    this.height = this.sum(this.angle);
    const stride = Math.PI / (order + 0.5) / 64;
    const walk = (from: number, direction: number, sign: number): number => {
      for (let at = from; ; ) {
        const next = Math.max(0, Math.min(Math.PI, at + direction * stride));
        if (!(sign * this.sum(next) > sign * this.sum(at))) return at;
        at = next;
      }
    };
    this.top = walk(walk(this.angle, 1, 1), -1, 1);
    this.feet = [1, -1].map((direction) => walk(this.top + direction * stride, direction, -1));
    // Side lobes shrink with their distance, so the nearest few settle the floor.
    let sideLobe = 0;
    for (const [side, direction] of [1, -1].entries()) {
      for (let i = 1; i <= 512; i++) {
        const angle = this.feet[side] + direction * i * stride;
        if (angle >= 0 && angle <= Math.PI) sideLobe = Math.max(sideLobe, this.sum(angle) / this.height);
      }
    }
    this.floor = Math.max(cutoff, sideLobe + 0.02);
  }

  /** The filter of about the highest order whose main lobe covers `radius` on both sides of `centre`. */
  static spanning(rescaling: Rescaling, centre: number, radius: number, cutoff: number): Filter {
    const covers = (order: number): boolean => {
      const [low, high] = new Filter(rescaling, centre, Math.floor(order), cutoff).window;
      return low <= centre - radius && high >= centre + radius;
    };
    const spread = rescaling.angle(centre - radius) - rescaling.angle(centre + radius);
    let [fits, fails] = [2, Math.min(MAX_ORDER, 3 + 12 / spread)];
    while (fails - fits > 1 + fits / 200) {
      const middle = (fits + fails) / 2;
      if (covers(middle)) fits = middle;
      else fails = middle;
    }
    return new Filter(rescaling, centre, Math.max(2, Math.floor(SAFETY * fits)), cutoff);
  }

  get coefficients(): Float64Array {
    const { angle, height, order, curvature } = this;
    const x = Math.cos(angle);
    if (order === 2) return Float64Array.of(1 - curvature * (x * x + 0.5), 2 * curvature * x, -curvature / 2);
    return Float64Array.from({ length: order + 1 }, (_, k) => ((k ? 2 : 1) * Math.cos(k * angle)) / height);
  }

  get window(): Interval {
    return this.above(this.floor);
  }

  /** The energies at which the filter exceeds `value`, which is at least `floor`. An end past the spectrum is infinite. */
  above(value: number): Interval {
    const holds = (angle: number): boolean => this.sum(angle) > value * this.height;
    const [low, high] = this.feet.map((foot, side) =>
      holds(foot) ? (2 * side - 1) * Infinity : this.rescaling.energy(bisect(this.top, foot, holds)),
    );
    return [low, high];
  }

  /** The parabola, or Σ_k (2 − δ_k0) cos kφ cos kθ in closed form. */
  private sum(angle: number): number {
    if (this.order === 2) return 1 - this.curvature * (Math.cos(angle) - Math.cos(this.angle)) ** 2;
    const dirichlet = (t: number): number =>
      Math.abs(Math.sin(t / 2)) < 1e-14 ? this.order + 0.5 : Math.sin((this.order + 0.5) * t) / (2 * Math.sin(t / 2));
    return dirichlet(angle - this.angle) + dirichlet(angle + this.angle);
  }
}

/** @throws {CapacityError} if even the filter of the highest order is wider than this window. */
export function requireSpannable(rescaling: Rescaling, [low, high]: Interval, cutoff: number): void {
  const [from, to] = new Filter(rescaling, low / 2 + high / 2, MAX_ORDER, cutoff).window;
  if (to - from <= high - low || !Number.isFinite(to - from)) return;
  throw new CapacityError(
    `window is ${(high - low).toPrecision(3)} wide, in a spectrum of about ${(2 * rescaling.radius).toPrecision(3)}. ` +
      `Its filter would pass the limit of order ${formatCount(MAX_ORDER)}. Widen it, or give a target instead.`,
  );
}
