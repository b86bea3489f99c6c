import { requireCallback, requireFinite, requirePositive } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import type { ProgressListener } from "../../progress.js";
import type { StrategyOption } from "../restriction.js";

const [LEAST_TOLERANCE, MOST_TOLERANCE] = [1e-15, 1e-2];
/** The last digits of a series are nearly free, but each digit of a Magnus run costs half as much again. */
export const [SERIES_TOLERANCE, MAGNUS_TOLERANCE] = [1e-12, 1e-9];

export interface SteppingOptions extends StrategyOption {
  /** The error of the whole run apart from rounding, relative to ‖ψ‖. Default: 1e-12, and 1e-9 with drives. */
  readonly tolerance?: number;
  /** The time at which the evolution begins. Default: 0. */
  readonly start?: number;
  /** With drives, the longest step. By default a drive that is a function gets at least 64 steps in a run. */
  readonly maxTimeStep?: number;
  readonly onProgress?: ProgressListener;
}

export const STEPPING_KEYS = ["tolerance", "start", "maxTimeStep", "strategy", "onProgress"];

export function requireStepping({ tolerance, start, maxTimeStep, onProgress }: SteppingOptions): void {
  const isInRange = typeof tolerance === "number" && tolerance >= LEAST_TOLERANCE && tolerance <= MOST_TOLERANCE;
  if (tolerance !== undefined && !isInRange) {
    throw new InputError(`tolerance must be from ${LEAST_TOLERANCE} to ${MOST_TOLERANCE}, not ${quote(tolerance)}.`);
  }
  if (start !== undefined) requireFinite("start", start);
  if (maxTimeStep !== undefined) requirePositive("maxTimeStep", maxTimeStep);
  requireCallback("onProgress", onProgress);
}
