import { type Demand, requireDemand } from "../../../bindings/demand.js";
import { diagonalizeBytes } from "../../../bindings/dense/eigensolver.js";
import { configure } from "../../../bindings/engine.js";
import { multiplyBytes } from "../../../bindings/multiply.js";
import { withWorkspace } from "../../../bindings/workspace.js";
import type { Operator } from "../../algebra/operator.js";
import { requireKnownKeys, requirePositive } from "../../checks.js";
import { ConvergenceError, InputError } from "../../errors.js";
import { Matrix } from "../../math/arrays.js";
import { unitaryEigensystem } from "../../math/unitary.js";
import { type EvolutionMatrix, evolutionMatrix } from "../../solvers/evolution-matrix.js";
import { magnusBytes } from "../../solvers/magnus.js";
import { type Warned, withWarnings } from "../../warnings.js";
import { roughDimension } from "../basis/basis.js";
import { sectorOfSize } from "../restriction.js";
import type { Sector } from "../sector.js";
import { State } from "../state.js";
import { type DrivenHamiltonian, type DrivenPart, drivenParts, restrictParts } from "./driven.js";
import { MAGNUS_TOLERANCE, requireStepping, STEPPING_KEYS, type SteppingOptions } from "./options.js";

/** How far the number of a drive's cycles in a period may be from a whole number, relative to it. */
const COMMENSURATE = 1e-6;
const MAX_RESIDUAL = 1e-6;
const PURPOSE = "Finding the quasi-energies";

export interface FloquetOptions extends SteppingOptions {
  /** Default: the longest period of a drive. */
  readonly period?: number;
}

export interface FloquetSpectrum extends Warned {
  readonly period: number;
  /** ε with Uψ = e^{−iεT}ψ, ascending within (−π/T, π/T]. A degenerate one appears once for each of its states. */
  readonly quasiEnergies: Float64Array;
  /** Orthonormal, at the time `start`, in the order of `quasiEnergies`. */
  readonly states: readonly State[];
  /** ‖Uψ − e^{−iεT}ψ‖ for each. */
  readonly residuals: Float64Array;
  /** U(start + T, start), in the order of `sector.states()`. */
  readonly unitary: Matrix;
  /** How often H was applied to a vector. */
  readonly products: number;
  /** The estimated error of Uψ for a random unit vector, and so of a typical εT. */
  readonly errorBound: number;
}

/**
 * All quasi-energies and Floquet states of a periodic H(t). It costs one period's evolution for each state of the
 * sector, and the eigensystem of a dense complex matrix.
 * @throws {InputError} if there is no period, or a drive has one that does not divide it.
 * @throws {SymmetryError} if a part of H is not Hermitian, or leads out of the sector.
 * @throws {CapacityError} at once, if three dense matrices cannot fit.
 * @example floquet([H, { operator: V, drive: { kind: "cosine", omega: 5 } }], sector(space)).quasiEnergies;
 */
export function floquet(
  hamiltonian: Operator | DrivenHamiltonian,
  sector: Sector,
  options: FloquetOptions = {},
): FloquetSpectrum {
  requireKnownKeys("The options", options, [...STEPPING_KEYS, "period"]);
  return withWarnings(() => solve(hamiltonian, sector, options));
}

function solve(hamiltonian: Operator | DrivenHamiltonian, sector: Sector, options: FloquetOptions): FloquetSpectrum {
  const { parts, period } = readFloquet(hamiltonian, sector, options);
  const { unitary, products, errorBound } = periodMatrix(parts, sector, period, options);
  const { angles, vectors, residuals } = unitaryEigensystem(unitary);
  // A level at the edge of the zone must not be split between both ends by the error.
  const edge = -Math.PI + Math.min(1e-6, 1e-13 + errorBound);
  const energies = angles.map((angle) => (-angle <= edge ? Math.PI : 0 - angle) / period);
  const order = [...energies.keys()].sort((i, j) => energies[i] - energies[j]);
  const spectrum = {
    period,
    quasiEnergies: Float64Array.from(order, (j) => energies[j]),
    states: order.map((j) => new State(sector, vectors.column(j))),
    residuals: Float64Array.from(order, (j) => residuals[j]),
    ...{ unitary, products, errorBound },
  };
  const worst = residuals.reduce((most, residual) => Math.max(most, residual), 0);
  if (worst <= MAX_RESIDUAL) return spectrum;
  throw new ConvergenceError(
    `A Floquet state has the residual ${worst.toExponential(1)}, above ${MAX_RESIDUAL}: the period is too long for rounding to keep U unitary.`,
    spectrum,
  );
}

function readFloquet(
  hamiltonian: Operator | DrivenHamiltonian,
  sector: Sector,
  options: FloquetOptions,
): { parts: DrivenPart[]; period: number } {
  requireStepping(options);
  const parts = drivenParts(hamiltonian, sector);
  const [period, start] = [periodOf(parts, options.period), options.start ?? 0];
  if (Math.abs(start + period - start - period) <= 1e-9 * period) return { parts, period };
  throw new InputError(`start is ${start}, at which rounding cannot resolve a period of ${period}.`);
}

export function floquetDemand(
  hamiltonian: Operator | DrivenHamiltonian,
  sector: Sector,
  options: FloquetOptions,
): Demand {
  readFloquet(hamiltonian, sector, options);
  return matrixDemand(sector);
}

function matrixDemand(sector: Sector, exactSize?: number): Demand {
  const size = exactSize ?? roughDimension(sector);
  const matrices = 3 * 16 * size ** 2;
  return {
    bytes: Math.max(diagonalizeBytes(size, true, true), matrices + multiplyBytes(configure().threads)),
    purpose: `${PURPOSE} in ${sectorOfSize(sector, exactSize)}`,
    advice: "State more symmetries, or take fewer sites.",
    strategy: "dense",
    stateBytes: matrices,
  };
}

function periodOf(parts: readonly DrivenPart[], stated: number | undefined): number {
  const periods = parts.flatMap(({ coefficient }) => coefficient.period ?? []);
  if (stated === undefined && periods.length === 0) {
    throw new InputError("period is missing, and no drive has a period of its own.");
  }
  const period = stated === undefined ? Math.max(...periods) : stated;
  requirePositive("period", period);
  for (const own of periods) {
    const cycles = period / own;
    if (Math.abs(cycles - Math.round(cycles)) <= COMMENSURATE * cycles) continue;
    throw new InputError(
      `period must be a multiple of every drive's period, but ${period} holds ${cycles.toPrecision(7)} cycles of ${own}.`,
    );
  }
  return period;
}

function periodMatrix(
  parts: readonly DrivenPart[],
  sector: Sector,
  period: number,
  options: FloquetOptions,
): EvolutionMatrix {
  const { tolerance = MAGNUS_TOLERANCE, start = 0, maxTimeStep, strategy, onProgress } = options;
  return withWorkspace((workspace) => {
    requireDemand(matrixDemand(sector));
    if (sector.dimension === 0) return { unitary: new Matrix(0, 0, true), products: 0, errorBound: 0 };
    requireDemand(matrixDemand(sector, sector.dimension));
    const reserve = (dimension: number): number => 64 * magnusBytes(dimension);
    const maps = restrictParts(workspace, parts, sector, { purpose: PURPOSE, reserve, strategy, onProgress });
    return evolutionMatrix(maps, { tolerance, legs: [[start, start + period]], maxTimeStep, onProgress });
  });
}
