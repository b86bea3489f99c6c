import type { Operator } from "../../algebra/operator.js";
import { enlarged } from "../../algebra/supercell.js";
import { requireFinite, requireInteger, requireKnownKeys, requireList, requireOneOf } from "../../checks.js";
import { CapacityError, formatCount, InputError } from "../../errors.js";
import type { Size } from "../../lattice/cluster.js";
import { readGrid } from "../../lattice/momenta.js";
import type { Matrix } from "../../math/arrays.js";
import { type Complex, modulus } from "../../math/complex.js";
import { multiply } from "../../math/multiply.js";
import type { ProgressListener } from "../../progress.js";
import { fermionTerms, type Orbital } from "../fermion-terms.js";
import { hermitianPart, pairingModes } from "./modes.js";
import { type NormalProblem, normalState } from "./normal-state.js";
import { singletWeight } from "./spin-weight.js";
import { pairSusceptibility } from "./sums.js";
import { normalVertex, type OrbitalPair, pairingVertex, type Vertex } from "./vertices.js";

const MAX_SLOTS = 2048;
const MAX_ORBITALS = 1024;
const CHANNELS = ["hartree", "fock", "pairing"] as const;

export interface GapKernelOptions {
  /** Γ-centred. One number serves every direction. */
  readonly grid: number | readonly number[];
  readonly temperature: number;
  /** Give this or `filling`. */
  readonly chemicalPotential?: number;
  /** Particles per cell; with `cell`, per larger cell. */
  readonly filling?: number;
  /** Those of the normal state, in which "pairing" has no effect. Default: "hartree" and "fock"; `[]` is the bare band. */
  readonly channels?: readonly (typeof CHANNELS)[number][];
  /** A larger cell, as for `enlarged`, which admits pairs of nonzero momentum. */
  readonly cell?: Size;
  /** Of the normal state. Default: 1000. */
  readonly maxIterations?: number;
  readonly onProgress?: ProgressListener;
}

export const GAP_KEYS = ["grid", "chemicalPotential", "filling", "channels", "cell", "maxIterations", "onProgress"];

export interface GapKernel {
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

function readEnsemble(
  { chemicalPotential, filling }: Partial<GapKernelOptions>,
  orbitals: number,
): NormalProblem["ensemble"] {
  if ((chemicalPotential === undefined) === (filling === undefined)) {
    throw new InputError(`Give chemicalPotential or filling${filling === undefined ? "" : ", but not both"}.`);
  }
  if (filling === undefined) {
    requireFinite("chemicalPotential", chemicalPotential);
    return { chemicalPotential };
  }
  requireFinite("filling", filling);
  if (filling > 0 && filling < orbitals) return { filling };
  throw new InputError(`filling must lie strictly between 0 and the cell's ${orbitals} orbitals, but is ${filling}.`);
}

/** All of the gap equation that does not depend on the temperature. */
export class GapProblem {
  private readonly normal: NormalProblem;
  private readonly pairing: Vertex;

  constructor(hamiltonian: Operator, options: Omit<GapKernelOptions, "temperature">) {
    const { cell, channels = CHANNELS, maxIterations = 1000 } = options;
    requireList("channels", channels);
    for (const channel of channels) requireOneOf("Each entry of channels", channel, CHANNELS);
    requireInteger("maxIterations", maxIterations, 1);
    const terms = fermionTerms(cell === undefined ? hamiltonian : enlarged(hamiltonian, cell));
    if (terms.pairings.length > 0) {
      throw new InputError(
        "The Hamiltonian has a pairing term of its own, so it has no normal state to linearize about. Use meanField.",
      );
    }
    this.pairing = pairingVertex(terms);
    const [slots, orbitals] = [this.pairing.slots.length, terms.orbitals.length];
    if (slots === 0) throw new InputError("The gap equation needs an interaction, but the Hamiltonian is quadratic.");
    if (slots > MAX_SLOTS || orbitals > MAX_ORBITALS) {
      throw new CapacityError(
        `The gap kernel has ${formatCount(slots)} slots on ${formatCount(orbitals)} orbitals; the limits are ` +
          `${formatCount(MAX_SLOTS)} and ${formatCount(MAX_ORBITALS)}.`,
      );
    }
    this.normal = {
      terms,
      vertex: normalVertex(terms, channels),
      grid: readGrid(terms.lattice, options.grid),
      ensemble: readEnsemble(options, orbitals),
      energyScale: [...terms.hoppings, ...terms.interactions].reduce((most, t) => Math.max(most, modulus(t.value)), 0),
      maxIterations,
    };
  }

  /** The largest hopping or interaction. */
  get energyScale(): number {
    return this.normal.energyScale;
  }

  /** Above it no eigenvalue reaches 1, since each slot has χ ≤ 1/2T, and so tr(|V| χ) < 1. */
  get temperatureBound(): number {
    return this.pairing.links.reduce((sum, { value }) => sum + modulus(value), 0) / 2;
  }

  at(temperature: number): GapKernel {
    const { slots } = this.pairing;
    const { orbitals } = this.normal.terms;
    const state = normalState(this.normal, temperature);
    const [vertex, susceptibility] = [this.pairing.matrix(), pairSusceptibility(state, slots)];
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
      density: state.density,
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
 * @throws {CapacityError} beyond 2048 slots or 1024 orbitals.
 * @throws {ConvergenceError} if the normal state does not converge.
 */
export function gapKernel(hamiltonian: Operator, options: GapKernelOptions): GapKernel {
  requireKnownKeys("gapKernel", options, [...GAP_KEYS, "temperature"]);
  requireFinite("temperature", options.temperature, 0);
  const problem = new GapProblem(hamiltonian, options);
  options.onProgress?.({ stage: "gap kernel", fraction: 0 });
  return problem.at(options.temperature);
}
