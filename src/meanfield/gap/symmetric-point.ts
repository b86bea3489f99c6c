// A fixed point that keeps every symmetry of the map and its start, also where it is unstable against breaking one.
// In exact arithmetic all steps lie in the symmetric subspace. So they are confined to the span of the residuals seen,
// and a new direction joins it only when it stands well above rounding. No symmetry has to be known.
import { dot } from "../../lattice/geometry.js";

/** A direction joins the span if it holds this share of the residual, or else once it does. */
const LEAST_SHARE = 0.01;
/** The first step along a new direction, as a share of the residual. */
const DAMPING = 0.5;
/** A step is shortened while the residual points back along it by more than this share of how it pointed forward. */
const OVERSHOOT = 0.5;
/** The longest step, in residuals. */
const LONGEST_STEP = 20;
const MOST_SHORTENINGS = 50;

type Point = readonly number[];

export interface FixedPoint {
  /** The last point that the map was given. */
  readonly point: Point;
  /** The length of map(point) − point. */
  readonly residual: number;
  readonly iterations: number;
  readonly converged: boolean;
}

const plus = (x: Point, factor: number, y: Point): number[] => x.map((value, i) => value + factor * y[i]);
const length = (x: Point): number => Math.sqrt(dot(x, x));

/** Broyden's estimate of the step that cancels a residual, within the span. */
class Stepper {
  private readonly basis: Point[] = [];
  private corrections: { readonly change: Point; readonly response: Point }[] = [];

  /** The part of `residual` in the span, which first grows if the rest is above `noise`. */
  admit(residual: Point, noise: number): Point {
    const rest = this.outside(this.outside(residual));
    const size = length(rest);
    if (size <= Math.max(noise, LEAST_SHARE * length(residual))) return plus(residual, -1, rest);
    this.basis.push(rest.map((value) => value / size));
    return residual;
  }

  /** A step that goes with the residual, as plain iteration does, and so ends at a point that is stable in the span. */
  step(residual: Point): Point {
    if (dot(this.estimate(residual), residual) <= 0) this.corrections = [];
    const step = this.estimate(residual);
    const limit = Math.min(1, (LONGEST_STEP * length(residual)) / length(step));
    return plus(step, -1, this.outside(step)).map((value) => limit * value);
  }

  learn(step: Point, fall: Point): void {
    const square = dot(fall, fall);
    if (square === 0) return;
    this.corrections.push({
      change: fall.map((value) => value / square),
      response: plus(step, -1, this.estimate(fall)),
    });
  }

  private estimate(residual: Point): Point {
    const damped = residual.map((value) => DAMPING * value);
    return this.corrections.reduce((sum, { change, response }) => plus(sum, dot(change, residual), response), damped);
  }

  private outside(x: Point): Point {
    return this.basis.reduce((rest, direction) => plus(rest, -dot(direction, rest), direction), x);
  }
}

/** `tolerance` bounds the length of the residual, and must be well above the rounding of `map`. */
export function symmetricFixedPoint(
  map: (point: Point) => Point,
  start: Point,
  tolerance: number,
  maxIterations: number,
): FixedPoint {
  const stepper = new Stepper();
  let iterations = 0;
  const visit = (point: Point): { point: Point; residual: Point } => {
    iterations++;
    return { point, residual: plus(map(point), -1, point) };
  };
  let here = visit(start);
  while (length(here.residual) > tolerance && iterations < maxIterations) {
    const residual = stepper.admit(here.residual, tolerance / 2);
    const step = stepper.step(residual);
    const forward = dot(step, residual);
    let next = visit(plus(here.point, 1, step));
    let slope = dot(step, next.residual);
    const overshot = slope < -OVERSHOOT * forward;
    // Bisection, since at low temperature the density is nearly a staircase.
    for (let n = 1, share = 1; overshot && n <= MOST_SHORTENINGS && iterations < maxIterations; n++) {
      share += Math.sign(slope) / 2 ** n;
      next = visit(plus(here.point, share, step));
      slope = dot(step, next.residual);
      if (Math.abs(slope) <= OVERSHOOT * forward) break;
    }
    stepper.learn(plus(next.point, -1, here.point), plus(here.residual, -1, next.residual));
    here = next;
  }
  const residual = length(here.residual);
  return { point: here.point, residual, iterations, converged: residual <= tolerance };
}
