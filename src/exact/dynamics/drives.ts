// The coefficients f(t) of a driven Hamiltonian, from data or from a function.
import {
  requireAngle,
  requireFinite,
  requireKnownKeys,
  requireNumbers,
  requireOneOf,
  requirePositive,
} from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import type { Coefficient } from "../../solvers/magnus.js";

/** offset + amplitude · cos(omega·t + phase), or the same with a sine. By default the amplitude is 1 and the others 0. */
export interface Sinusoid {
  readonly kind: "cosine" | "sine";
  readonly omega: number;
  readonly amplitude?: number;
  readonly phase?: number;
  readonly offset?: number;
}

/**
 * "steps" is values[0] before times[0] and values[i + 1] from times[i] on, so it has one value more than times.
 * "ramp" runs straight through the points (times[i], values[i]), and is constant before and after them.
 */
export interface PiecewiseDrive {
  readonly kind: "steps" | "ramp";
  readonly times: readonly number[];
  readonly values: readonly number[];
  /** If given, the part from 0 to `period` repeats. */
  readonly period?: number;
}

export type Drive = Sinusoid | PiecewiseDrive | ((time: number) => number);

export interface DriveCoefficient extends Coefficient {
  /** Absent if the drive states none. */
  readonly period?: number | undefined;
}

const never = (_: number, direction: number): number => direction * Infinity;

export const CONSTANT: DriveCoefficient = { at: () => 1, nextBreak: never, longestStep: Infinity };

/** Checks a drive that is called `name` in messages. `breaks` belong to a function. */
export function coefficientOf(name: string, drive: Drive, breaks: readonly number[] = []): DriveCoefficient {
  if (typeof drive === "function") return functionCoefficient(name, drive, breaks);
  if (typeof drive !== "object" || drive === null) {
    throw new InputError(`${name} must be a function of time or an object with a kind, not ${quote(drive)}.`);
  }
  requireOneOf(`${name}.kind`, drive.kind, ["cosine", "sine", "steps", "ramp"]);
  return isSinusoid(drive) ? sinusoid(name, drive) : piecewise(name, drive);
}

const isSinusoid = (drive: Sinusoid | PiecewiseDrive): drive is Sinusoid =>
  drive.kind === "cosine" || drive.kind === "sine";

function functionCoefficient(name: string, drive: (time: number) => number, breaks: readonly number[]): Coefficient {
  const at = (time: number): number => {
    const value = drive(time);
    if (!Number.isFinite(value)) requireFinite(`${name} at t = ${time}`, value);
    return value;
  };
  const sorted = breaks.toSorted((a, b) => a - b);
  return { name, at, nextBreak: (time, direction) => nextAmong(sorted, 0, time, direction) };
}

function sinusoid(name: string, drive: Sinusoid): DriveCoefficient {
  requireKnownKeys(name, drive, ["kind", "omega", "amplitude", "phase", "offset"]);
  const { kind, omega, amplitude = 1, phase = 0, offset = 0 } = drive;
  for (const [key, value] of Object.entries({ omega, amplitude, offset })) requireFinite(`${name}.${key}`, value);
  requireAngle(`${name}.phase`, phase);
  const wave = kind === "sine" ? Math.sin : Math.cos;
  const rate = amplitude === 0 ? 0 : Math.abs(omega);
  return {
    at: (time) => offset + amplitude * wave(omega * time + phase),
    nextBreak: never,
    longestStep: 2 / rate,
    period: omega === 0 ? undefined : (2 * Math.PI) / Math.abs(omega),
  };
}

function piecewise(name: string, drive: PiecewiseDrive): DriveCoefficient {
  requirePiecewise(name, drive);
  const { kind, period } = drive;
  const [times, values] = [[...drive.times], [...drive.values]];
  const once = (time: number): number => {
    const passed = countWhile(times, (knot) => knot <= time);
    if (kind === "steps" || passed === 0) return values[passed];
    if (passed === times.length) return values[passed - 1];
    const share = (time - times[passed - 1]) / (times[passed] - times[passed - 1]);
    return values[passed - 1] + share * (values[passed] - values[passed - 1]);
  };
  if (period === undefined) {
    return { at: once, nextBreak: (time, direction) => nextAmong(times, 0, time, direction), longestStep: Infinity };
  }
  const knots = [0, ...times.filter((time) => time > 0 && time < period)];
  return {
    at: (time) => once(time - period * Math.floor(time / period)),
    nextBreak(time, direction) {
      const cycle = Math.floor(time / period);
      const near = [-1, 0, 1, 2].map((shift) =>
        nextAmong(knots, (cycle + direction * shift) * period, time, direction),
      );
      return direction > 0 ? Math.min(...near) : Math.max(...near);
    },
    longestStep: Infinity,
    breakRate: knots.length / period,
    period,
  };
}

function requirePiecewise(name: string, drive: PiecewiseDrive): void {
  requireKnownKeys(name, drive, ["kind", "times", "values", "period"]);
  const { kind, times, values, period } = drive;
  requireNumbers(`${name}.times`, times);
  requireNumbers(`${name}.values`, values);
  const [wanted, rule] =
    kind === "steps"
      ? [times.length + 1, "one before the first time, and one from each time on"]
      : [Math.max(1, times.length), "one at each time"];
  if (kind === "ramp" && times.length === 0) throw new InputError(`${name}.times must not be empty in a ramp.`);
  if (values.length !== wanted) {
    throw new InputError(`${name}.values must have ${wanted} entries (${rule}), but has ${values.length}.`);
  }
  const fall = times.findIndex((time, i) => i > 0 && time <= times[i - 1]);
  if (fall >= 0) throw new InputError(`${name}.times must ascend, but ${times[fall]} follows ${times[fall - 1]}.`);
  if (period === undefined) return;
  requirePositive(`${name}.period`, period);
  const outside = times.find((time) => time < 0 || time > period);
  if (outside === undefined) return;
  throw new InputError(`${name}.times must lie from 0 to the period, ${period}, but one is ${outside}.`);
}

/** The length of the leading part of a list on which `test` holds, by bisection. */
function countWhile(sorted: readonly number[], test: (value: number) => boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (test(sorted[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The nearest of shift + sorted[i] that lies strictly beyond `time`. */
function nextAmong(sorted: readonly number[], shift: number, time: number, direction: number): number {
  if (direction > 0) return shift + (sorted[countWhile(sorted, (knot) => shift + knot <= time)] ?? Infinity);
  return shift + (sorted[countWhile(sorted, (knot) => shift + knot < time) - 1] ?? -Infinity);
}
