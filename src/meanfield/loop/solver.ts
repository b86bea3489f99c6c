import { largestCoefficient, roundingOf, warnOfRounding, workingScale } from "../../bands/scales.js";
import { requireCallback, requireFinite, requireInteger, requireOneOf } from "../../checks.js";
import { CapacityError, InputError } from "../../errors.js";
import { readGrid } from "../../lattice/momenta.js";
import type { Decoupling } from "../decoupling.js";
import { SlotValues } from "../slot-values.js";
import { AndersonMixer } from "./anderson.js";
import { FieldScales } from "./field-scales.js";
import { atFilling, type Search } from "./filling.js";
import { type Eigensolver, type Ensemble, type PassOptions, sumMomenta, type TrialState } from "./momentum-sum.js";
import { type MomentumState, meanOverMomenta, momentumState } from "./one-momentum.js";
import { StiffFields } from "./stiff-fields.js";

const MOST_ORBITALS = 512;
export const MAX_ITERATIONS = 1e6;
/** Damped steps before Anderson mixing, which on its own is as glad of a saddle as of a minimum. */
const FIRST_PLAIN_STEPS = 30;
const LATER_PLAIN_STEPS = 12;
/** Until the end, the filling is only solved for to this share of the residual, and then met to first order. */
const FILLING_SLACK = 0.1;
/** A residual that rounding can explain is final once it has not fallen for so many iterations. */
const STALLED_STEPS = 10;
/** By how much the response of the fields may amplify the rounding of a level. */
export const AMPLIFICATION = 16;

export interface MeanFieldSolverOptions {
  /** Momenta per direction, from Γ on. */
  readonly grid: number | readonly number[];
  /** Default: 0. */
  readonly temperature?: number;
  /** Give this or `filling`. */
  readonly chemicalPotential?: number;
  /** Particles per cell. */
  readonly filling?: number;
  /** Takes the place of the built-in one, at the cost of the threads and the kernel's speed. */
  readonly eigensolver?: Eigensolver;
}

export interface MeanFieldLoopOptions {
  /** Of max |new − old| over the fields, each in units of the hoppings and interactions that make it. Default: 1e-10. */
  readonly tolerance?: number;
  /** For each start. Default: 2000. */
  readonly maxIterations?: number;
  /** The share of the new fields in a step. Default: 0.5. */
  readonly damping?: number;
  /** Default: "anderson", which begins with linear steps. */
  readonly mixing?: "anderson" | "linear";
  /** May edit the fields before each iteration. The residual is taken between edited fields. */
  readonly precondition?: (fields: SlotValues) => void;
  /** Replaces the mixing. */
  readonly update?: (old: SlotValues, next: SlotValues) => SlotValues;
  /** Returns true to stop this start. */
  readonly callback?: (iteration: number, total: number, residual: number) => unknown;
}

/** One iteration. The potentials are per cell, and variational whatever the fields. */
export interface MeanFieldStep extends TrialState {
  readonly fields: SlotValues;
  readonly nextFields: SlotValues;
  readonly energy: number;
  readonly freeEnergy: number;
  readonly grandPotential: number;
}

export interface MeanFieldLoopResult extends MeanFieldStep {
  readonly converged: boolean;
  /** max |new − old| in each iteration. */
  readonly residuals: number[];
}

export function requireOrbitalCount(n: number): void {
  if (n > MOST_ORBITALS) throw new CapacityError(`Mean field takes ${MOST_ORBITALS} orbitals in a cell, not ${n}.`);
}

export function requireFilling(filling: number, orbitals: number): void {
  requireFinite("filling", filling);
  if (filling > 0 && filling < orbitals) return;
  throw new InputError(
    `filling must lie strictly between 0 and the ${orbitals} orbitals of the cell, not at ${filling}.`,
  );
}

export function loopSettings(
  options: MeanFieldLoopOptions,
): Required<Pick<MeanFieldLoopOptions, "tolerance" | "maxIterations" | "mixing" | "damping">> {
  const { tolerance = 1e-10, maxIterations = 2000, mixing = "anderson", damping = 0.5 } = options;
  requireFinite("tolerance", tolerance, 0);
  requireInteger("maxIterations", maxIterations, 1, MAX_ITERATIONS);
  requireOneOf("mixing", mixing, ["anderson", "linear"]);
  if (!(damping > 0 && damping <= 1)) throw new InputError(`damping must be above 0 and at most 1, not ${damping}.`);
  return { tolerance, maxIterations, mixing, damping };
}

/** A decoupled model on a grid, at a temperature and a chemical potential or filling. */
export class MeanFieldSolver {
  readonly ensemble: Ensemble;
  /** The largest coefficient of the model. */
  readonly energyScale: number;
  /** @internal What thresholds are measured against: see `workingScale`. */
  readonly scale: number;
  /** @internal */
  readonly fieldScales: FieldScales;
  /** @internal A change of the fields, in their own units, that rounding alone can make. */
  readonly noise: number;
  readonly filling: number | undefined;
  private readonly chemicalPotential: number | undefined;

  constructor(
    readonly decoupling: Decoupling,
    { grid, temperature = 0, chemicalPotential, filling, eigensolver }: MeanFieldSolverOptions,
  ) {
    const { lattice, orbitals } = decoupling.terms;
    const n = orbitals.length;
    requireOrbitalCount(n);
    requireFinite("temperature", temperature, 0);
    if ((chemicalPotential === undefined) === (filling === undefined))
      throw new InputError("Give exactly one of chemicalPotential and filling.");
    if (filling === undefined) requireFinite("chemicalPotential", chemicalPotential);
    else requireFilling(filling, n);
    requireCallback("eigensolver", eigensolver);
    this.energyScale = largestCoefficient(decoupling.terms) || 1;
    this.scale = workingScale(decoupling.terms);
    this.fieldScales = new FieldScales(decoupling, this.scale);
    const rounding = roundingOf(this.energyScale);
    this.noise = rounding / this.scale;
    this.ensemble = {
      grid: readGrid(lattice, grid),
      temperature,
      // In large units it must stay above the rounding of a level.
      zeroLevel: Math.max(1.5e-8 * Math.min(1, this.scale), 1e-12 * this.scale, rounding),
      eigensolver,
    };
    this.filling = filling;
    this.chemicalPotential = chemicalPotential;
  }

  /**
   * One reduced momentum alone: its eigenpairs and their amplitudes, whose mean over the grid is those of `step`.
   * At fixed filling, give the μ of a step.
   */
  atMomentum(
    fields: SlotValues,
    momentum: readonly number[],
    chemicalPotential = this.chemicalPotential,
  ): MomentumState {
    requireFinite("chemicalPotential", chemicalPotential);
    const mu = chemicalPotential as number;
    return momentumState(this.decoupling, this.ensemble, this.decoupling.freeze(fields, mu), mu, momentum);
  }

  /** Fields → amplitudes → new fields. At fixed filling the search for μ begins at `guess`. */
  step(fields: SlotValues, guess = 0): MeanFieldStep {
    return this.advance(fields, { guess, slack: 0 });
  }

  private advance(fields: SlotValues, search: Search): MeanFieldStep {
    const { decoupling, ensemble, filling } = this;
    const stateAt = (mu: number, options?: PassOptions): TrialState =>
      ensemble.eigensolver
        ? meanOverMomenta(decoupling, ensemble, fields, mu)
        : sumMomenta(decoupling, ensemble, fields, mu, options);
    const state =
      filling === undefined
        ? stateAt(this.chemicalPotential as number)
        : atFilling(stateAt, filling, search, this.scale, ensemble);
    const { amplitudes, trialEnergy, entropy, density, chemicalPotential } = state;
    const nextFields = decoupling.fields(amplitudes);
    // What is left of the miss in the density would weigh in with all of a shifted μ.
    const missed = filling === undefined ? 0 : chemicalPotential * (filling - density);
    const interaction = decoupling.fieldEnergy(nextFields.times(0.5).minus(fields), amplitudes);
    const energy = decoupling.terms.constant + trialEnergy + missed + interaction;
    const freeEnergy = energy - ensemble.temperature * entropy;
    return {
      ...state,
      fields,
      nextFields,
      energy,
      freeEnergy,
      grandPotential: freeEnergy - chemicalPotential * (filling ?? density),
    };
  }

  /** What solutions are ranked by: Ω at fixed μ, and F at fixed filling. */
  potential(step: MeanFieldStep): number {
    return this.filling === undefined ? step.grandPotential : step.freeEnergy;
  }

  /** @internal Whether `step` lies below `other` by more than this share of the working scale, and than rounding. */
  isLower(step: MeanFieldStep, other: MeanFieldStep, share: number): boolean {
    const [own, others] = [this.potential(step), this.potential(other)];
    return own < others - share * this.scale - roundingOf(Math.max(this.energyScale, Math.abs(others)));
  }

  /** @internal */
  warnOfRounding(): void {
    const largest = Math.max(this.energyScale, Math.abs(this.decoupling.terms.constant));
    warnOfRounding(largest, this.scale, "hoppings and interactions");
  }

  /** Iterates from these fields. If it does not converge, the result says so. */
  loop(start: SlotValues, options: MeanFieldLoopOptions = {}): MeanFieldLoopResult {
    const { precondition, update, callback } = options;
    let { tolerance, maxIterations, mixing, damping } = loopSettings(options);
    this.decoupling.requireValid("start", start);
    const { fieldScales } = this;
    const leastDamping = damping / 16;
    const mixer = new AndersonMixer();
    const stiff = new StiffFields(this.decoupling, this.scale);
    const residuals: number[] = [];
    let [fields, plainSteps, extrapolated, rises] = [start.copy(), FIRST_PLAIN_STEPS, false, 0];
    let [size, leastSize, stalled] = [Infinity, Infinity, 0];
    let accepted: MeanFieldStep | undefined;
    const search: Search = { guess: 0, slack: 0 };
    // μ is nearly linear in the fields, so the recent steps foretell it.
    const foreteller = new AndersonMixer();
    const iterate = (): [MeanFieldStep, SlotValues] => {
      const step = this.advance(fields, search);
      precondition?.(step.nextFields);
      [search.guess, search.slack] = [step.chemicalPotential, 0];
      return [step, step.nextFields.minus(fields)];
    };
    for (;;) {
      precondition?.(fields);
      if (this.filling !== undefined && accepted) {
        const level = new SlotValues(Float64Array.of(accepted.chemicalPotential, 0));
        const foretold = foreteller.predict(accepted.fields, level, fields).data[0];
        const reach = 2 * fields.minus(accepted.fields).largest();
        search.guess = Math.abs(foretold - level.data[0]) <= reach ? foretold : level.data[0];
        search.slack = FILLING_SLACK * size;
      }
      let isExact = search.slack === 0;
      let [step, change] = iterate();
      const goal = stalled < STALLED_STEPS ? tolerance : Math.max(tolerance, AMPLIFICATION * this.noise);
      if (!isExact && fieldScales.size(change) <= goal) [[step, change], isExact] = [iterate(), true];
      size = fieldScales.size(change);
      [leastSize, stalled] = size < leastSize ? [size, 0] : [leastSize, stalled + 1];
      const residual = change.largest();
      const iteration = residuals.push(residual);
      const converged = size <= goal;
      const stopped = callback?.(iteration, maxIterations, residual) === true;
      if (converged || stopped || iteration === maxIterations)
        return { ...(isExact ? step : iterate()[0]), converged, residuals };
      const rose = accepted && this.isLower(accepted, step, 1e-10);
      if (accepted && rose && extrapolated) {
        // Uphill lies a saddle: go back, and descend for a while.
        fields = accepted.fields.plus(stiff.shorten(accepted.nextFields.minus(accepted.fields)), damping);
        [plainSteps, extrapolated] = [LATER_PLAIN_STEPS, false];
        mixer.forget();
        continue;
      }
      accepted = step;
      extrapolated = !update && mixing === "anderson" && plainSteps-- <= 0;
      const isStiff = !extrapolated && stiff.adapt(change);
      // Steps that keep overshooting are too long.
      if (rose && !isStiff && ++rises % 8 === 0) damping = Math.max(damping / 2, leastDamping);
      const move = stiff.shorten(change);
      if (update) fields = update(fields, step.nextFields);
      else if (!extrapolated) fields = fields.plus(move, damping);
      else fields = fieldScales.restore(mixer.next(fieldScales.reduce(fields), fieldScales.reduce(move), damping));
    }
  }
}
