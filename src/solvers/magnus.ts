// Evolution under H(t) = Σ f_k(t) H_k, in Magnus steps whose length follows their error.

import { type Ket, vectorBytes } from "../../bindings/vectors/index.js";
import { CapacityError, ConvergenceError, formatCount } from "../errors.js";
import type { ProgressListener } from "../progress.js";
import type { Checkpoint } from "./checkpoint.js";
import { DriveScan } from "./drive-scan.js";
import { requireProducts } from "./linear-map.js";
import { type Exponential, type MagnusStep, magnusStep } from "./magnus-step.js";
import { type BoundedMap, Propagator, phaseRounding, propagatorBytes, requireReachable } from "./propagator.js";

const MAX_STEPS = 1e7;
/** So many steps in a row, each too short to arrive within the limit, end the run. */
const MAX_SHORT_STEPS = 1000;
/** Two halves differ from the whole step by 63 times their error once steps are short. This allows for long ones. */
const HALVING_GAIN = 8;
/** A coefficient of which nothing is known gets at least this many steps in a run. */
const LEAST_BLIND_STEPS = 64;
const SIZE_SAMPLES = 101;

/** A real function of time that is smooth between its break points. */
export interface Coefficient {
  /** For a warning. */
  readonly name?: string;
  at(time: number): number;
  /** The nearest break point strictly after (1) or before (−1) this time, or ±Infinity. */
  nextBreak(time: number, direction: number): number;
  /** No feature fits unseen into a step of this length. Absent if that is not known. */
  readonly longestStep?: number | undefined;
  /** Break points in a unit of time, if they repeat. */
  readonly breakRate?: number;
}

export interface DrivenMap extends BoundedMap {
  readonly coefficient: Coefficient;
}

export interface MagnusSettings {
  /** The error of the whole run, relative to ‖x‖. */
  readonly tolerance: number;
  /** The stretches of time, [from, to], that the whole run covers. */
  readonly legs: readonly (readonly [number, number])[];
  readonly maxTimeStep?: number | undefined;
  /** How many vectors will take these steps in all. Default: 1. */
  readonly vectors?: number;
  readonly onProgress?: ProgressListener | undefined;
  /** Told of each exponential that became part of the evolution, in order. */
  readonly onAccepted?: (exponential: Exponential) => void;
}

interface StepperState {
  readonly x: Ket;
  readonly place: { length: number; now: number; shortSteps: number };
  readonly totals: { steps: number; errorBound: number; stepLength: number; covered: number };
  readonly products: number;
}

/** What a `MagnusIntegrator` allocates. */
export const magnusBytes = (dimension: number): number => propagatorBytes(dimension) + 2 * vectorBytes(dimension, true);

/** Σ weights[k] H_k, as one fused product for each H_k that takes part. The maps share their space and projector. */
export function combination(parts: readonly BoundedMap[], weights: readonly number[]): BoundedMap {
  const present = weights.flatMap((weight, k) =>
    weight !== 0 && parts[k].radius > 0 ? [{ ...parts[k], weight }] : [],
  );
  const { space, projector } = parts[0].map;
  const radius = present.reduce((sum, part) => sum + Math.abs(part.weight) * part.radius, 0);
  return {
    center: present.reduce((sum, part) => sum + part.weight * part.center, 0),
    radius: radius > 0 ? Math.max(1e-300, radius) : 0,
    map: {
      space,
      hermitian: true,
      projector,
      multiply: (x, y, { a, b, c }) =>
        present.reduce<Float64Array>(
          (_, { map, weight }, k) =>
            map.multiply(x, y, k === 0 ? { a: a * weight, b, c } : { a: a * weight, b: 0, c: 1 }),
          new Float64Array(),
        ),
    },
  };
}

function scanOf(coefficient: Coefficient, span: number, { legs, maxTimeStep }: MagnusSettings): DriveScan | undefined {
  const { name = "A drive", at, nextBreak, longestStep } = coefficient;
  if (longestStep !== undefined || span === 0) return undefined;
  const scan = new DriveScan(name, at, span);
  const hasBreaks = Number.isFinite(nextBreak(-Infinity, 1));
  if (maxTimeStep === undefined && !hasBreaks) scan.warnIfFlat(legs);
  return scan;
}

/** Never steps across a break point, and takes one exact exponential where all coefficients are constant. */
export class MagnusIntegrator {
  readonly propagator: Propagator;
  steps = 0;
  /** The estimated errors of all steps so far, relative to ‖x‖. */
  errorBound = 0;
  private readonly trial: readonly [Ket, Ket];
  /** For each part whose coefficient may have features of any length. */
  private readonly scans: readonly (DriveScan | undefined)[];
  private readonly span: number;
  private readonly longestStep: number;
  private stepLength: number;
  private covered = 0;

  /** @throws {CapacityError} at once, if the run is too long. */
  constructor(
    private readonly parts: readonly DrivenMap[],
    private readonly settings: MagnusSettings,
  ) {
    const { legs, maxTimeStep } = settings;
    this.span = legs.reduce((sum, [from, to]) => sum + Math.abs(to - from), 0);
    const blindStep = maxTimeStep ?? this.span / LEAST_BLIND_STEPS;
    const limits = parts.map(({ coefficient }) => coefficient.longestStep ?? blindStep);
    this.longestStep = Math.min(maxTimeStep ?? Infinity, ...limits);
    this.stepLength = Math.min(this.longestStep, 2 / this.requireWithinLimits());
    this.scans = parts.map(({ coefficient }) => scanOf(coefficient, this.span, settings));
    this.propagator = new Propagator(parts[0]);
    this.trial = [this.propagator.space.allocate(), this.propagator.space.allocate()];
  }

  /**
   * Takes x from one time to another, in either direction.
   * @throws {ConvergenceError} if a coefficient is so rough that the steps come to a halt.
   */
  advance(x: Ket, from: number, to: number, checkpoint?: Checkpoint): void {
    const direction = Math.sign(to - from);
    const functions = this.parts.map(({ coefficient }) => coefficient.at);
    const part = checkpoint?.part("steps", (): StepperState => {
      const { steps, errorBound, stepLength, covered } = this;
      const totals = { steps, errorBound, stepLength, covered };
      return { x, place: { length, now, shortSteps }, totals, products: this.propagator.products };
    });
    const saved = part?.saved;
    if (saved) {
      saved.x.readInto(x);
      Object.assign(this, saved.totals);
      this.propagator.products = saved.products;
    }
    const length = saved?.place.length ?? (this.propagator.space.norm(x) || 1);
    let { now = from, shortSteps = 0 } = saved?.place ?? {};
    while (now !== to) {
      const stops = this.parts.map(({ coefficient }) => direction * coefficient.nextBreak(now, direction));
      const stop = direction * Math.min(direction * to, ...stops);
      const endOf = (most: number): number => {
        // Equal steps up to the stop leave no sliver at the end.
        const count = Math.ceil(Math.abs(stop - now) / most);
        return count <= 1 ? stop : now + (stop - now) / count;
      };
      let end = endOf(this.longestStep);
      if (end === now) throw this.halted(now);
      const { constant } = magnusStep(functions, now, end - now);
      if (constant && this.scans.every((scan) => !scan?.unseen(now, end).area))
        this.accept([constant], this.apply([constant], x, "final"));
      else {
        end = endOf(Math.min(this.stepLength, this.longestStep));
        shortSteps = this.stepLength < this.span / MAX_STEPS ? shortSteps + 1 : 0;
        if (end === now || shortSteps > MAX_SHORT_STEPS || this.steps > MAX_STEPS) throw this.halted(now);
        if (!this.tryStep(x, length, magnusStep(functions, now, end - now), [now, end])) continue;
      }
      this.covered += Math.abs(end - now);
      this.report();
      now = end;
      part?.offer();
    }
  }

  /** Takes the step if its error allows, and sets the length of the next try. */
  private tryStep(
    x: Ket,
    length: number,
    { whole, halves, roughness }: MagnusStep,
    [from, to]: readonly number[],
  ): boolean {
    const { space } = this.propagator;
    const duration = Math.abs(whole[0].duration);
    const norms = this.parts.map(({ center, radius }) => Math.abs(center) + radius);
    const total = (sizes: readonly number[]): number =>
      sizes.reduce((sum, size, k) => sum + Math.abs(size) * norms[k], 0);
    const phase = whole.reduce((sum, { weights }) => sum + total(weights) * duration, 0);
    const allowed = (this.settings.tolerance * duration) / this.span / 2 + phaseRounding(phase);
    // The coefficients alone can rule a step out, before any product.
    let error = total(roughness);
    for (const [k, scan] of this.scans.entries()) {
      if (!scan || error > allowed) continue;
      const { area, isBarelySeen } = scan.unseen(from, to);
      if (area * norms[k] <= allowed) continue;
      if (isBarelySeen) scan.warnOfNarrowFeature();
      error = area * norms[k];
    }
    if (error <= allowed) {
      const [coarse, fine] = this.trial;
      for (const vector of this.trial) space.copy(vector, x);
      this.apply(whole, coarse, "trial");
      const truncation = this.apply(halves, fine, "trial");
      error = Math.max(error, space.update(coarse, 1, fine, -1) / length / HALVING_GAIN);
      if (error <= allowed) {
        space.copy(x, fine);
        this.accept(halves, error + truncation);
      }
    }
    const factor = Math.max(0.2, Math.min(3, 0.9 * (allowed / error) ** (1 / 6)));
    // A step that a stop cut short says nothing against a longer one.
    this.stepLength = factor >= 1 ? Math.max(this.stepLength, factor * duration) : factor * duration;
    return error <= allowed;
  }

  /** Returns the bound of the error that the series add. */
  private apply(exponentials: readonly Exponential[], x: Ket, step: "trial" | "final"): number {
    const { propagator, parts, settings, span } = this;
    propagator.errorBound = 0;
    for (const { weights, duration } of exponentials) {
      propagator.generator = combination(parts, weights);
      const tolerance = Math.max(1e-17, (settings.tolerance * Math.abs(duration)) / span / 100);
      // One exponential can be most of the run. A trial gains no ground yet, but its listener may want to stop it.
      propagator.advanceReporting(x, duration, tolerance, (share) =>
        this.report(step === "final" ? share * Math.abs(duration) : 0),
      );
    }
    return propagator.errorBound;
  }

  private report(underWay = 0): void {
    this.settings.onProgress?.({ stage: "evolution", fraction: Math.min(1, (this.covered + underWay) / this.span) });
  }

  private accept(exponentials: readonly Exponential[], error: number): void {
    this.steps++;
    this.errorBound += error;
    for (const exponential of exponentials) this.settings.onAccepted?.(exponential);
  }

  /** Returns about the largest half width that the spectrum of H(t) has during the run. */
  private requireWithinLimits(): number {
    const { parts, span, settings } = this;
    if (span === 0) return 0;
    const steps =
      span * parts.reduce((rate, { coefficient }) => rate + (coefficient.breakRate ?? 0), 1 / this.longestStep);
    if (!(steps <= MAX_STEPS)) {
      throw new CapacityError(
        `The time ${span} is too long for these drives: it would take ${steps.toExponential(1)} steps or more, and ` +
          `the limit is ${formatCount(MAX_STEPS)}.`,
      );
    }
    const samples = settings.legs.flatMap(([from, to]) =>
      Array.from({ length: SIZE_SAMPLES }, (_, i) => from + ((i + 0.5) / SIZE_SAMPLES) * (to - from)).map((time) =>
        combination(
          parts,
          parts.map(({ coefficient }) => coefficient.at(time)),
        ),
      ),
    );
    const mean = (size: (sample: BoundedMap) => number): number =>
      samples.reduce((sum, sample) => sum + Math.abs(size(sample)) / samples.length, 0);
    const radius = mean((sample) => sample.radius);
    requireReachable({ center: mean(({ center }) => center), radius }, span);
    requireProducts(
      parts[0].map,
      (settings.vectors ?? 1) * parts.length * (steps + radius * span),
      "Take a shorter time.",
    );
    return Math.max(...samples.map(({ radius }) => radius));
  }

  private halted(time: number): ConvergenceError {
    return new ConvergenceError(
      `The evolution came to a halt at t = ${time} after ${formatCount(this.steps)} steps, the last of length ` +
        `${this.stepLength.toExponential(1)}. A drive must be smooth between its breaks, and give the same value for the same time.`,
      { time },
    );
  }
}
