import type { Operator } from "../../algebra/operator.js";
import type { Orbital } from "../../bands/fermion-terms.js";
import { bandsDemand, type ZonePlan } from "../../bands/solve.js";
import { requireFinite, requireInteger, requireKnownKeys, requireList, requireOneOf } from "../../checks.js";
import { CapacityError, formatCount, InputError } from "../../errors.js";
import type { ClusterSize } from "../../lattice/cluster.js";
import { Matrix } from "../../math/arrays.js";
import { type Complex, modulus } from "../../math/complex.js";
import { multiply } from "../../math/multiply.js";
import type { ProgressListener } from "../../progress.js";
import { type Warned, withWarnings } from "../../warnings.js";
import { CHANNELS, type Channel, Decoupling, type Slot } from "../decoupling.js";
import { inLargerCell } from "../larger-cell.js";
import { MAX_ITERATIONS, MeanFieldSolver } from "../loop/solver.js";
import { levelSpacing, resolvedTemperature, warnOfGrid } from "../resolution.js";
import { hermitianPart, pairingModes } from "./modes.js";
import { type NormalState, normalState } from "./normal-state.js";
import { singletWeight } from "./spin-weight.js";
import { type OrbitalPair, pairSusceptibility, susceptibilityDemand } from "./susceptibility.js";

const MAX_SLOTS = 2048;

export interface GapKernelOptions {
  /** Γ-centred. One number serves every direction. */
  readonly grid: number | readonly number[];
  readonly temperature: number;
  /** Give this or `filling`. */
  readonly chemicalPotential?: number;
  /** Particles per cell of the model, whatever `cell` is. */
  readonly filling?: number;
  /** Those of the normal state, in which "pairing" has no effect. Default: "hartree" and "fock"; `[]` is the bare band. */
  readonly channels?: readonly Channel[];
  /** A larger cell, as for `enlarged`, which admits pairs of nonzero momentum. */
  readonly cell?: ClusterSize;
  /** Of the normal state. Default: 1000. */
  readonly maxIterations?: number;
  readonly onProgress?: ProgressListener;
}

export const GAP_KEYS = ["grid", "chemicalPotential", "filling", "channels", "cell", "maxIterations", "onProgress"];

export interface GapKernel extends Warned {
  readonly temperature: number;
  /** Of the normal state, as is `density`, per cell. */
  readonly chemicalPotential: number;
  readonly density: number;
  readonly orbitals: readonly Orbital[];
  /** The independent gaps, each the coefficient of c†_i(0) c†_j(cell). */
  readonly slots: readonly OrbitalPair[];
  /** K of Δ_out = K Δ_in, over the slots. */
  readonly matrix: Matrix;
  /** Descending, one for each slot. Above 1, the normal state is unstable to that gap. */
  readonly eigenvalues: Float64Array;
  /** For each eigenvalue the gap of every slot, at unit length. They are not orthogonal in general. */
  readonly eigenvectors: readonly (readonly Complex[])[];
  /** For each eigenvalue the singlet share of its gap; the rest is triplet. Absent unless all orbitals have spin ½. */
  readonly singletWeights?: readonly number[];
}

/** V of Δ = V t, over the pairing slots, which follow the `first` normal ones. */
function vertexOf(slots: readonly Slot[], first: number): Matrix {
  const vertex = new Matrix(slots.length, slots.length, true);
  for (const [row, { sources }] of slots.entries()) {
    for (const { slot, coefficient } of sources)
      vertex.data.set(coefficient, 2 * (row + slots.length * (slot - first)));
  }
  return vertex;
}

/** Σ D over the slots, for a diagonal D ≥ 0 with V ≥ −D by Gershgorin's theorem. A pure repulsion adds nothing. */
function attractionOf(slots: readonly Slot[], first: number): number {
  return slots.reduce((total, { sources }, row) => {
    const parts = sources.map(({ slot, coefficient }) =>
      slot - first === row ? -coefficient[0] : modulus(coefficient),
    );
    return (
      total +
      Math.max(
        0,
        parts.reduce((sum, part) => sum + part, 0),
      )
    );
  }, 0);
}

/** All of the gap equation that does not depend on the temperature. */
export class GapProblem {
  /** Of the normal state, for its scales and its grid. */
  readonly solver: MeanFieldSolver;
  /** Above it no eigenvalue reaches 1, since each slot has χ ≤ 1/2T, and so tr(Dχ) < 1. */
  readonly temperatureBound: number;
  private readonly normal: Decoupling;
  private readonly slots: readonly OrbitalPair[];
  private readonly vertex: Matrix;
  private readonly maxIterations: number;
  private readonly cells: number;
  /** With the filling of the larger cell. */
  private readonly options: Omit<GapKernelOptions, "temperature">;

  constructor(hamiltonian: Operator, options: Omit<GapKernelOptions, "temperature">) {
    const { channels = CHANNELS, maxIterations = 1000 } = options;
    requireList("channels", channels);
    for (const channel of channels) requireOneOf("Each entry of channels", channel, CHANNELS);
    requireInteger("maxIterations", maxIterations, 1, MAX_ITERATIONS);
    const { terms, cells, filling } = inLargerCell(hamiltonian, options);
    this.cells = cells;
    this.options = { ...options, filling };
    if (terms.pairings.length > 0) {
      throw new InputError(
        "The Hamiltonian has a pairing term of its own, so it has no normal state to linearize about. Use meanField.",
      );
    }
    const all = new Decoupling(terms, ["pairing"]).slots;
    const slots = all.filter(({ kind }) => kind === "pairing");
    if (slots.length === 0)
      throw new InputError("The gap equation needs an interaction, but the Hamiltonian is quadratic.");
    if (slots.length > MAX_SLOTS) {
      throw new CapacityError(
        `The gap kernel has ${formatCount(slots.length)} slots; the limit is ${formatCount(MAX_SLOTS)}.`,
      );
    }
    this.slots = slots.map(({ i, j, cell }) => ({ i, j, cell }));
    this.vertex = vertexOf(slots, all.length - slots.length);
    this.normal = new Decoupling(
      terms,
      channels.filter((channel) => channel !== "pairing"),
    );
    this.maxIterations = maxIterations;
    this.solver = new MeanFieldSolver(this.normal, this.options);
    this.temperatureBound = Math.max(attractionOf(slots, all.length - slots.length), this.solver.scale) / 2;
  }

  plan(): ZonePlan {
    const { ensemble, filling } = this.solver;
    const [orbitals, momenta] = [this.normal.terms.orbitals.length, ensemble.grid.reduce((product, n) => product * n)];
    const fermiLevel = filling === undefined ? [] : [bandsDemand(orbitals, momenta)];
    return { orbitals, momenta, demands: [...fermiLevel, susceptibilityDemand(orbitals, this.slots.length, momenta)] };
  }

  normalState(temperature: number): NormalState {
    this.solver.warnOfRounding();
    return normalState(new MeanFieldSolver(this.normal, { ...this.options, temperature }), this.maxIterations);
  }

  about(state: NormalState): GapKernel {
    const { temperature } = state;
    const { slots, vertex } = this;
    const { orbitals } = this.normal.terms;
    const susceptibility = pairSusceptibility(state, slots);
    if (!susceptibility.data.every(Number.isFinite)) {
      throw new InputError(`The gap kernel overflows at temperature ${temperature}. Give a higher one.`);
    }
    const modes = pairingModes(vertex, susceptibility);
    const weights = modes.flatMap(
      ({ vector }) =>
        singletWeight(
          orbitals,
          slots.map((slot, n) => ({ ...slot, value: vector[n] })),
        ) ?? [],
    );
    return {
      temperature,
      chemicalPotential: state.chemicalPotential,
      density: state.density / this.cells,
      orbitals,
      slots,
      matrix: multiply(hermitianPart(vertex, -1), susceptibility),
      eigenvalues: Float64Array.from(modes, ({ value }) => value),
      eigenvectors: modes.map(({ vector }) => vector),
      ...(weights.length > 0 && { singletWeights: weights }),
    };
  }
}

/**
 * The gap equation linearized about the normal state that breaks no symmetry. For S slots and N orbitals it takes
 * O(S N³ + S² N) time at each momentum, on all threads.
 * @throws {InputError} if the operator is quadratic or pairs by itself, or at T = 0 if a denominator vanishes.
 * @throws {CapacityError} beyond 2048 slots.
 * @throws {ConvergenceError} if the normal state does not converge.
 */
export function gapKernel(hamiltonian: Operator, options: GapKernelOptions): GapKernel {
  requireKnownKeys("gapKernel", options, [...GAP_KEYS, "temperature"]);
  requireFinite("temperature", options.temperature, 0);
  return withWarnings(() => {
    const problem = new GapProblem(hamiltonian, options);
    options.onProgress?.({ stage: "gap kernel", fraction: 0 });
    const state = problem.normalState(options.temperature);
    const kernel = problem.about(state);
    const spacing = levelSpacing(state.model, state);
    if (state.temperature < resolvedTemperature(spacing))
      warnOfGrid(`temperature ${state.temperature} is`, state, spacing);
    return kernel;
  });
}
