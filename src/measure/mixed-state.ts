import { requireFinite, requireList } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { requireSector, type Sector } from "../exact/sector.js";
import { requireState, State } from "../exact/state.js";
import { Matrix } from "../math/arrays.js";
import { eigensystem } from "../math/eigensolver.js";

/** An eigenvalue of a density matrix may be negative by this share of the largest, through rounding. */
const ROUNDING = 1e-12;

/** ρ = Σ_n weights[n] · |states[n]⟩⟨states[n]|. The states need not be orthogonal, nor share a sector. */
export class MixedState {
  readonly weights: Float64Array;
  readonly states: readonly State[];

  /** The weights are taken as they are, so tr ρ is 1 only if they and the states are normalised. */
  constructor(weights: ArrayLike<number>, states: readonly State[]) {
    requireList("states", states);
    if (states.length === 0) throw new InputError("A mixed state needs at least one state.");
    const listed = ArrayBuffer.isView(weights) ? Array.from(weights) : (weights as number[]);
    requireList("weights", listed, states.length);
    for (const [n, state] of states.entries()) {
      requireState(`states[${n}]`, state);
      requireFinite(`weights[${n}]`, listed[n], 0);
      if (state.sector.space.equals(states[0].sector.space)) continue;
      throw new InputError(`states[${n}] is of ${state.sector.space}, but states[0] of ${states[0].sector.space}.`);
    }
    this.weights = Float64Array.from(listed);
    this.states = [...states];
  }

  /**
   * The state with this density matrix in the basis of `sector`. It costs one dense diagonalization.
   * @throws {InputError | SymmetryError} unless the matrix is Hermitian, with no negative eigenvalue.
   */
  static fromMatrix(sector: Sector, matrix: Matrix): MixedState {
    requireSector("The sector", sector);
    if (!(matrix instanceof Matrix) || matrix.rows !== sector.dimension || matrix.rows === 0) {
      const given = matrix instanceof Matrix ? `one with ${matrix.rows}` : quote(matrix);
      throw new InputError(
        `A density matrix of this sector needs a Matrix with ${sector.dimension} rows, not ${given}.`,
      );
    }
    const { values, vectors } = eigensystem(matrix);
    if (values[0] < -ROUNDING * values[values.length - 1]) {
      throw new InputError(`A density matrix has no negative eigenvalue, but this one has ${values[0]}.`);
    }
    return new MixedState(
      values.map((value) => Math.max(0, value)),
      Array.from(values, (_, n) => new State(sector, vectors.column(n))),
    );
  }

  get trace(): number {
    return this.states.reduce((total, state, n) => total + this.weights[n] * state.norm ** 2, 0);
  }
}

export interface Mixture {
  readonly sector: Sector;
  readonly weights: number[];
  readonly states: State[];
}

/** The states that have weight, sector by sector. A pure state is a mixture of one. */
export function mixturesOf(state: State | MixedState): Mixture[] {
  if (state instanceof State) return [{ sector: state.sector, weights: [1], states: [state] }];
  if (!(state instanceof MixedState)) {
    throw new InputError(`The state must be a State or a MixedState, not ${quote(state)}.`);
  }
  const mixtures: Mixture[] = [];
  const hasWeight = state.weights.some((weight) => weight > 0);
  for (const [n, part] of state.states.entries()) {
    if (hasWeight && state.weights[n] === 0) continue;
    const { sector } = part;
    const mixture = mixtures.find((known) => known.sector.equals(sector)) ?? { sector, weights: [], states: [] };
    if (mixture.states.length === 0) mixtures.push(mixture);
    mixture.weights.push(state.weights[n]);
    mixture.states.push(part);
  }
  return mixtures;
}
