// tr(ρ A(t) B) = Σ_mn conj(⟨m|A†|n⟩) · ⟨m|Bρ|n⟩ · e^{i(E_n − E_m)t}, with n in the sector and m in one that B leads to.
// The matrix of these amplitudes is made once, and the sums for many times are one more product of matrices.

import { type Demand, demandFits, requireDemand } from "../../bindings/demand.js";
import { diagonalizeBytes } from "../../bindings/dense/eigensolver.js";
import { vectorBytes } from "../../bindings/vectors/index.js";
import { withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { formatCount } from "../errors.js";
import { transferMap } from "../exact/apply.js";
import { roughDimension } from "../exact/basis/basis.js";
import type { Sector } from "../exact/sector.js";
import { type AllStates, allStates, spectrumFits } from "../exact/spectrum.js";
import type { State } from "../exact/state.js";
import { planTransfer } from "../exact/transfer/transfer.js";
import { largestMagnitude, Matrix } from "../math/arrays.js";
import type { Complex } from "../math/complex.js";
import { multiply } from "../math/multiply.js";
import type { Mixture } from "../measure/mixed-state.js";
import type { ProgressListener } from "../progress.js";
import { PLAIN } from "../solvers/linear-map.js";
import { requireResolvable } from "../solvers/propagator.js";
import type { OperatorPair } from "./pair-evolution.js";
import { targetParts } from "./target-parts.js";

/** A sector up to this size is diagonalized sooner than it is split. */
const LARGEST_WHOLE = 200;
const TIMES_PER_PRODUCT = 128;
/** States that together have less than this share of the ensemble are left out. */
const NEGLIGIBLE = 1e-30;
/** Rough times in nanoseconds: for n³ in the dense route, and for one product with its n entries. */
const COST = { cube: 1, entry: 20, product: 5000 };

export class Eigenbases {
  private readonly parts: readonly Sector[];
  private readonly bytes: number;

  /** It only plans, and allocates no matrix. */
  constructor(
    private readonly hamiltonian: Operator,
    private readonly sector: Sector,
    private readonly pair: OperatorPair,
    private readonly onProgress?: ProgressListener,
  ) {
    this.parts = spectrumFits(hamiltonian, sector, true) ? targetParts(pair.earlier, sector, LARGEST_WHOLE) : [];
    const columns = roughDimension(sector);
    const needs = [sector, ...this.parts].map((part) => {
      const rows = roughDimension(part);
      const complex = this.isComplex(part);
      const product = vectorBytes(rows ** 2 + 2 * rows * columns + 4 * TIMES_PER_PRODUCT * (rows + columns), complex);
      return Math.max(diagonalizeBytes(rows, complex, true), product);
    });
    this.bytes = Math.max(...needs);
  }

  get fits(): boolean {
    return demandFits(this.demand());
  }

  demand(advice?: string): Demand {
    const { bytes, sector, parts } = this;
    const largest = Math.max(...[sector, ...parts].map(roughDimension));
    const purpose = `The exact correlation, with sectors of up to about ${formatCount(largest)} states,`;
    // Both bases, and the matrices between them, are also held outside the working memory.
    return { bytes, purpose, advice, strategy: "dense", stateBytes: 2 * bytes };
  }

  /** Than so many products of H in each sector. */
  isQuickerThan(products: number): boolean {
    const sectors = [...new Set([this.sector, ...this.parts])];
    const total = (cost: (size: number, part: Sector) => number): number =>
      sectors.reduce((sum, part) => sum + cost(part.dimension, part), 0);
    const dense = total((size, part) => COST.cube * size ** 3 * (this.isComplex(part) ? 4 : 1));
    return dense < products * total((size) => COST.product + COST.entry * size);
  }

  /** For A = B†, and a ρ that is diagonal in the eigenbasis with weights that never rise. `advice` ends a refusal. */
  stationarySeries(weightsOf: (levels: AllStates) => Float64Array, times: Float64Array, advice: string): Complex[] {
    return this.series(times, advice, (source) => {
      const weights = weightsOf(source);
      const states = source.states.filter((_, n) => weights[n] * weights.length > NEGLIGIBLE);
      return (target) => {
        const { rows, columns, complex, data } = elements(target, this.pair.earlier, states);
        const amplitudes = new Matrix(rows, columns, false);
        for (let k = 0; k < rows * columns; k++) {
          const square = complex ? data[2 * k] ** 2 + data[2 * k + 1] ** 2 : data[k] ** 2;
          amplitudes.data[k] = weights[Math.floor(k / rows)] * square;
        }
        return amplitudes;
      };
    });
  }

  mixtureSeries({ weights, states }: Mixture, times: Float64Array, advice: string): Complex[] {
    return this.series(times, advice, (source) => {
      const complex = states.some(({ stored }) => stored.complex);
      const weighted = new Matrix(this.sector.dimension, states.length, complex);
      for (const [j, { amplitudes }] of states.entries()) {
        weighted.column(j).data.set((complex ? amplitudes.toComplex() : amplitudes).data.map((x) => weights[j] * x));
      }
      const overlaps = multiply(source.vectors, weighted, { adjointA: true });
      return (target) =>
        conjugateTimes(
          elements(target, this.pair.later, source.states),
          multiply(elements(target, this.pair.earlier, states), overlaps, { adjointB: true }),
        );
    });
  }

  private isComplex(part: Sector): boolean {
    const { hamiltonian, sector, pair } = this;
    return (
      planTransfer(hamiltonian, sector, sector).complex ||
      [pair.earlier, pair.later].some((operator) => planTransfer(operator, sector, part).complex)
    );
  }

  private series(
    times: Float64Array,
    advice: string,
    prepare: (source: AllStates) => (target: AllStates) => Matrix,
  ): Complex[] {
    const { hamiltonian, sector, parts, onProgress } = this;
    requireDemand(this.demand(advice));
    const source = allStates(hamiltonian, sector, { onProgress });
    if (source.energies.length === 0) return [];
    const time = largestMagnitude(times);
    requireResolvable(largestMagnitude(source.energies), time);
    const amplitudesIn = prepare(source);
    const values = Array.from(times, (): [number, number] => [0, 0]);
    for (const [index, part] of parts.entries()) {
      const target = part.equals(sector) ? source : allStates(hamiltonian, part, { onProgress });
      requireResolvable(largestMagnitude(target.energies), time);
      const amplitudes = amplitudesIn(target);
      for (let first = 0; first < times.length; first += TIMES_PER_PRODUCT) {
        const batch = times.subarray(first, first + TIMES_PER_PRODUCT);
        addOscillations(values.slice(first, first + batch.length), batch, amplitudes, target.energies, source.energies);
        onProgress?.({ stage: "response", fraction: (index + (first + batch.length) / times.length) / parts.length });
      }
    }
    return values;
  }
}

/** ⟨m|O|states[j]⟩ for every eigenstate m of a sector whose group is part of that of the states. */
function elements(target: AllStates, operator: Operator, states: readonly State[]): Matrix {
  const transfer = planTransfer(operator, states[0].sector, target.states[0].sector);
  const complex = transfer.complex || states.some(({ stored }) => stored.complex);
  const images = new Matrix(target.energies.length, states.length, complex);
  withWorkspace((workspace) => {
    const map = transferMap(workspace, transfer, complex, states.length);
    const [x, y] = [map.source.allocate(), map.space.allocate()];
    for (const [j, { stored }] of states.entries()) {
      map.multiply([map.source.load(stored, x)], [y], PLAIN);
      map.space.read(y, images.column(j).data);
    }
  });
  return multiply(target.vectors, images, { adjointA: true });
}

/** conj(a_mn) · b_mn. */
function conjugateTimes(a: Matrix, b: Matrix): Matrix {
  const product = new Matrix(a.rows, a.columns, a.complex || b.complex);
  const [left, right] = [a, b].map(({ complex }) => (complex ? 2 : 1));
  for (let k = 0; k < a.rows * a.columns; k++) {
    const p = a.data[left * k];
    const q = a.complex ? a.data[2 * k + 1] : 0;
    const x = b.data[right * k];
    const y = b.complex ? b.data[2 * k + 1] : 0;
    product.data[product.complex ? 2 * k : k] = p * x + q * y;
    if (product.complex) product.data[2 * k + 1] = p * y - q * x;
  }
  return product;
}

/** values_j += Σ_mn e^{−i·rowEnergies_m·t_j} · amplitudes_mn · e^{i·columnEnergies_n·t_j}. */
function addOscillations(
  values: readonly [number, number][],
  times: Float64Array,
  amplitudes: Matrix,
  rowEnergies: Float64Array,
  columnEnergies: Float64Array,
): void {
  const { rows, columns } = amplitudes;
  const origin = columnEnergies[0];
  const phases = new Matrix(columns, times.length, true);
  for (let j = 0, at = 0; j < times.length; j++) {
    for (let n = 0; n < columns; n++, at += 2) {
      const angle = (columnEnergies[n] - origin) * times[j];
      phases.data[at] = Math.cos(angle);
      phases.data[at + 1] = Math.sin(angle);
    }
  }
  const { data } = multiply(amplitudes, phases);
  for (let j = 0, at = 0; j < times.length; j++) {
    for (let m = 0; m < rows; m++, at += 2) {
      const angle = (rowEnergies[m] - origin) * times[j];
      const cosine = Math.cos(angle);
      const sine = Math.sin(angle);
      values[j][0] += cosine * data[at] + sine * data[at + 1];
      values[j][1] += cosine * data[at + 1] - sine * data[at];
    }
  }
}
