import { type Demand, demandFits, requireDemand } from "../../bindings/demand.js";
import { diagonalize, diagonalizeBytes } from "../../bindings/dense/eigensolver.js";
import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { vectorBytes } from "../../bindings/vectors/index.js";
import { type Workspace, withWorkspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { warnOfIdleTwist } from "../algebra/twist-reach.js";
import { requireCallback, requireKnownKeys } from "../checks.js";
import { InputError } from "../errors.js";
import { largestMagnitude, Matrix } from "../math/arrays.js";
import type { SparseMatrix } from "../math/sparse-matrix.js";
import type { ProgressListener } from "../progress.js";
import { type Warned, withWarnings } from "../warnings.js";
import { roughDimension } from "./basis/basis.js";
import { sparseMatrix } from "./matrices.js";
import { checkHamiltonian, sectorOfSize } from "./restriction.js";
import { energyScales, type Resolved, resolutionOf } from "./scales.js";
import type { Sector } from "./sector.js";
import { State } from "./state.js";
import { planTransfer } from "./transfer/transfer.js";

export interface SpectrumOptions {
  readonly onProgress?: ProgressListener;
}

export interface AllEnergies extends Resolved, Warned {
  /** Ascending; a degenerate level appears once for each of its states. */
  readonly energies: Float64Array;
}

export interface AllStates extends AllEnergies {
  /** Orthonormal, in the order of `energies`. */
  readonly states: readonly State[];
  /** The same amplitudes, not a copy, with one state in each column. */
  readonly vectors: Matrix;
}

/**
 * Every energy of H in a sector, each within a small multiple of ε‖H‖. Takes O(n³) time and one dense matrix.
 * @throws {SymmetryError} if H is not Hermitian, or leads out of the sector.
 * @throws {CapacityError} at once, if the matrix cannot fit.
 * @example allEnergies(H, sector(space, { sz: 0 })).energies;
 */
export function allEnergies(hamiltonian: Operator, sector: Sector, options: SpectrumOptions = {}): AllEnergies {
  const { complex: _, data: __, ...levels } = withWarnings(() => solve(hamiltonian, sector, options, false));
  return levels;
}

/** Like `allEnergies`, with the states, for about three times the time and memory. */
export function allStates(hamiltonian: Operator, sector: Sector, options: SpectrumOptions = {}): AllStates {
  const { complex, data, ...levels } = withWarnings(() => solve(hamiltonian, sector, options, true));
  const { energies } = levels;
  const vectors = new Matrix(energies.length, energies.length, complex, data);
  return { ...levels, states: Array.from(energies, (_, level) => new State(sector, vectors.column(level))), vectors };
}

/** Without `exactSize`, no state is listed. */
export function spectrumDemand(hamiltonian: Operator, sector: Sector, withStates: boolean, exactSize?: number): Demand {
  checkHamiltonian(hamiltonian, sector);
  warnOfIdleTwist([hamiltonian]);
  const [size, complex] = [exactSize ?? roughDimension(sector), isComplex(hamiltonian, sector)];
  return {
    bytes: diagonalizeBytes(size, complex, withStates),
    purpose: `Finding all ${withStates ? "states" : "levels"} in ${sectorOfSize(sector, exactSize)}`,
    advice: "State more symmetries, take fewer sites, or ask only for the lowest or the interior levels.",
    strategy: "dense",
    stateBytes: withStates ? vectorBytes(size ** 2, complex) : 0,
  };
}

/** Whether `allEnergies`, or `allStates`, has the memory for this sector. It lists no state. */
export const spectrumFits = (hamiltonian: Operator, sector: Sector, withStates: boolean): boolean =>
  demandFits(spectrumDemand(hamiltonian, sector, withStates));

const isComplex = (hamiltonian: Operator, sector: Sector): boolean => planTransfer(hamiltonian, sector, sector).complex;

function solve(
  hamiltonian: Operator,
  sector: Sector,
  options: SpectrumOptions,
  withVectors: boolean,
): AllEnergies & { complex: boolean; data?: Float64Array } {
  requireKnownKeys("The options", options, ["onProgress"]);
  const { onProgress } = options;
  requireCallback("onProgress", onProgress);
  requireDemand(spectrumDemand(hamiltonian, sector, withVectors));
  const complex = isComplex(hamiltonian, sector);
  return withWorkspace((workspace) => {
    const size = sector.dimension;
    if (size === 0) return { energies: new Float64Array(), resolution: 0, complex };
    requireDemand(spectrumDemand(hamiltonian, sector, withVectors, size));
    // What leads out of the sector after the check above is only what `exclude` projects away.
    const matrix = lowerTriangle(workspace, sparseMatrix(hamiltonian, sector, { project: true }));
    const energies = diagonalize(matrix, { withVectors, onProgress });
    if (!energies.every(Number.isFinite)) throw new InputError("The Hamiltonian has a level too large for a double.");
    const resolution = resolutionOf(energyScales(hamiltonian, sector), largestMagnitude(energies));
    return { energies, resolution, complex, data: withVectors ? matrix.read() : undefined };
  });
}

/** The upper triangle is left untouched, so that its pages need never become resident. */
function lowerTriangle(workspace: Workspace, sparse: SparseMatrix): DenseMatrix {
  const { rows: size, rowStarts, columnIndices, data } = sparse;
  const width = sparse.complex ? 2 : 1;
  if (8 * width * size * size > workspace.availableBytes / 4) workspace.evictIdle();
  const matrix = DenseMatrix.allocate(workspace, size, size, sparse.complex);
  matrix.withEntries((dense) => {
    for (let row = 0; row < size; row++) {
      dense.fill(0, width * row * (size + 1), width * (row + 1) * size);
      for (let k = rowStarts[row]; k < rowStarts[row + 1] && columnIndices[k] <= row; k++) {
        const at = width * (row + size * columnIndices[k]);
        for (let part = 0; part < width; part++) dense[at + part] = data[width * k + part];
      }
    }
  });
  return matrix;
}
