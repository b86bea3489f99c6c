import { requireFinite, requireList } from "../checks.js";
import { InputError, quote } from "../errors.js";

/** √ε. Positions closer than this, in units of the lattice vectors, are the same. */
export const POSITION_TOLERANCE = 2 ** -26;
/** Further out, a double cannot tell a fraction to within the tolerance. */
const MAX_COORDINATE = 2 ** 20;

export function requireCoordinates(name: string, coordinates: readonly number[], dimension?: number): void {
  requireList(name, coordinates, dimension);
  for (const [axis, x] of coordinates.entries()) requireFinite(`${name}[${axis}]`, x);
}

/** A point in units of the lattice vectors: a cell, and a place in it. It never changes. */
export class Fractional {
  /** Integers. */
  readonly whole: readonly number[];
  /** Each in [0, 1). */
  readonly fraction: readonly number[];

  /**
   * The point `whole` + `coordinates`, split with floor. A fraction within 1.5e-8 of 0 or 1 becomes 0.
   * @example new Fractional([-0.25]); // whole [-1], fraction [0.75]
   */
  constructor(coordinates: readonly number[], whole?: readonly number[]) {
    requireCoordinates("A fractional coordinate", coordinates);
    if (coordinates.some((x) => Math.abs(x) > MAX_COORDINATE)) {
      throw new InputError(`A fractional coordinate must lie within ±${MAX_COORDINATE}, not at ${quote(coordinates)}.`);
    }
    if (whole !== undefined) {
      requireList("A cell", whole, coordinates.length);
      if (!whole.every(Number.isSafeInteger)) throw new InputError(`A cell must be integers, not ${quote(whole)}.`);
    }
    const floors = coordinates.map((x) => Math.floor(x + POSITION_TOLERANCE));
    this.whole = floors.map((floor, axis) => floor + (whole?.[axis] ?? 0));
    this.fraction = coordinates.map((x, axis) => (x - floors[axis] > POSITION_TOLERANCE ? x - floors[axis] : 0));
  }

  /** whole + fraction. */
  get coordinates(): number[] {
    return this.whole.map((x, axis) => x + this.fraction[axis]);
  }

  /** A list stands for fractional coordinates, so integers shift the point by whole cells. */
  plus(other: Fractional | readonly number[]): Fractional {
    const { whole, fraction } = this.lift(other);
    return new Fractional(
      this.fraction.map((x, axis) => x + fraction[axis]),
      this.whole.map((x, axis) => x + whole[axis]),
    );
  }

  minus(other: Fractional | readonly number[]): Fractional {
    return this.plus(this.lift(other).negated());
  }

  negated(): Fractional {
    return new Fractional(
      this.fraction.map((x) => -x),
      this.whole.map((x) => 0 - x),
    );
  }

  /** Whether the cells are equal, and the fractions agree within `tolerance`. */
  isClose(other: Fractional | readonly number[], tolerance = POSITION_TOLERANCE): boolean {
    requireFinite("tolerance", tolerance, 0);
    const { whole, fraction } = this.lift(other);
    return whole.every(
      (x, axis) => x === this.whole[axis] && Math.abs(fraction[axis] - this.fraction[axis]) <= tolerance,
    );
  }

  private lift(other: Fractional | readonly number[]): Fractional {
    const point = other instanceof Fractional ? other : new Fractional(other);
    requireList("The other point", point.coordinates, this.whole.length);
    return point;
  }
}
