import { InputError, quote } from "../errors.js";

/** A complex number, written as in job files. */
export type Complex = readonly [re: number, im: number];

/** What a coefficient may be given as: a plain number is real. */
export type Scalar = number | Complex;

export const ZERO: Complex = [0, 0];
export const ONE: Complex = [1, 0];

/** @throws {InputError} naming `name`, unless the value is a finite number or a pair of them. */
export function toComplex(name: string, value: Scalar): Complex {
  const parts = typeof value === "number" ? [value, 0] : value;
  if (!Array.isArray(parts) || parts.length !== 2 || !parts.every(Number.isFinite)) {
    throw new InputError(`${name} must be a finite number or a pair [re, im], not ${quote(value)}.`);
  }
  return [parts[0], parts[1]];
}

export const add = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const subtract = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
export const multiply = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const scale = (a: Complex, factor: number): Complex => [a[0] * factor, a[1] * factor];
export const conjugate = (a: Complex): Complex => [a[0], 0 - a[1]];
export const modulus = (a: Complex): number => (a[1] === 0 ? Math.abs(a[0]) : Math.hypot(a[0], a[1]));
export const isZero = (a: Complex): boolean => a[0] === 0 && a[1] === 0;

export function divide(a: Complex, b: Complex): Complex {
  const size = modulus(b);
  const [re, im] = multiply(a, [b[0] / size, -b[1] / size]);
  return [re / size, im / size];
}

/** e^{iθ}. It is exact at multiples of π/2, so that a phase of π leaves a real matrix real. */
export function phase(angle: number): Complex {
  const [re, im] = [Math.cos(angle), Math.sin(angle)];
  const rounding = Math.min(1e-12, 2 * Number.EPSILON * Math.abs(angle));
  if (Math.abs(im) <= rounding) return [Math.sign(re), 0];
  if (Math.abs(re) <= rounding) return [0, Math.sign(im)];
  return [re, im];
}

/** A running sum that tells a true value from the rounding that terms leave when they cancel. */
export class CancellingSum {
  private re = 0;
  private im = 0;
  private magnitude = 0;

  add(value: Complex): void {
    this.re += value[0];
    this.im += value[1];
    this.magnitude += Math.abs(value[0]) + Math.abs(value[1]);
  }

  get value(): Complex {
    // An overflow must stay visible to the checks that follow.
    const rounding = Number.isFinite(this.magnitude) ? 4 * Number.EPSILON * this.magnitude : 0;
    return [Math.abs(this.re) <= rounding ? 0 : this.re, Math.abs(this.im) <= rounding ? 0 : this.im];
  }
}

/** A coefficient for a message, to at most `digits` significant digits. */
export function formatComplex([re, im]: Complex, digits = 12): string {
  const negligible = Math.hypot(re, im) * 10 ** -digits;
  const short = (part: number): number => (Math.abs(part) < negligible ? 0 : Number(part.toPrecision(digits)));
  if (short(im) === 0) return `${short(re)}`;
  if (short(re) === 0) return `${short(im)}i`;
  return `(${short(re)} ${im < 0 ? "-" : "+"} ${short(Math.abs(im))}i)`;
}
