// An operator restricted to a sector: checked, then given the quickest product that fits in memory.

import type { Demand } from "../../bindings/demand.js";
import { spaceIn, vectorBytes } from "../../bindings/vectors/index.js";
import type { Workspace } from "../../bindings/workspace.js";
import { requireSameSpace } from "../algebra/hilbert-space.js";
import { expandApart, type ModeProduct } from "../algebra/mode-products.js";
import { type Operator, requireOperator } from "../algebra/operator.js";
import { warnOfIdleTwist } from "../algebra/twist-reach.js";
import { requireOneOf } from "../checks.js";
import { formatCount, InputError } from "../errors.js";
import { remember } from "../math/collections.js";
import type { ProgressListener } from "../progress.js";
import type { EnergyScales, HermitianMap } from "../solvers/linear-map.js";
import { requireConserved, requireHermitian, requireInvariant } from "../symmetry/invariance.js";
import { BASIS_BYTES_PER_STATE, residentBasis, roughDimension } from "./basis/basis.js";
import { type CompiledOperator, compile } from "./product/entries.js";
import { estimateMatrixBytes } from "./product/matrix-size.js";
import { packedMap } from "./product/packed-matrix.js";
import type { SectorProduct, Strategy } from "./product/product.js";
import { splitMap } from "./product/split-matrix.js";
import { chooseCut } from "./product/split-plan.js";
import { energyScales } from "./scales.js";
import { requireSector, type Sector } from "./sector.js";
import { termsIn } from "./sector-terms.js";

/** Below this, a packed matrix is built sooner than the tables of half words. */
const LEAST_SPLIT_DIMENSION = 2 ** 13;

/** From here on, a solve outlasts the start of a thread. */
const THREADED_DIMENSION = 2 ** 16;

const STRATEGY_CHOICES = ["auto", "split", "packed", "onTheFly"] as const;

export interface StrategyOption {
  /** How H is applied. Default: "auto", the quickest that fits. "packed" stores as much of the matrix as fits. */
  readonly strategy?: (typeof STRATEGY_CHOICES)[number];
}

export interface RestrictionRequest extends StrategyOption {
  /** The memory that the caller will need beside the operator. */
  reserve(dimension: number, complex: boolean): number;
  /** What the caller is about to do, such as "Finding the lowest level": the subject of a refusal. */
  readonly purpose: string;
  /** Whether the vectors are complex even if the matrix is real. */
  readonly complex?: boolean;
  /** Whether it will be applied so seldom that storing its matrix would not pay. */
  readonly seldom?: boolean;
  /** Whether the operator is only one part of a Hamiltonian, so that another part may be the one to feel a twist. */
  readonly isPart?: boolean;
  readonly onProgress?: ProgressListener;
}

export interface SectorMap extends HermitianMap {
  readonly strategy: Strategy;
  readonly scales: EnergyScales;
}

const passed = new WeakMap<Operator, WeakSet<Sector>>();

/**
 * Makes sure that H is Hermitian and keeps every symmetry of the sector. Every solver does this by itself.
 * @throws {SymmetryError} naming the term at fault.
 */
export function checkHamiltonian(hamiltonian: Operator, sector: Sector): void {
  requireOperator("The Hamiltonian", hamiltonian);
  requireSector("The sector", sector);
  requireSameSpace("The Hamiltonian and the sector", hamiltonian.space, sector.space);
  const known = remember(passed, hamiltonian, () => new WeakSet());
  if (known.has(sector)) return;
  const [subject, { space }] = ["The Hamiltonian", hamiltonian];
  const products = expandApart(hamiltonian, sector.gauge);
  requireHermitian(subject, space, expandApart(hamiltonian));
  for (const charge of sector.filter.charges) requireConserved(subject, space, products, charge);
  for (const symmetry of sector.group.generators) requireInvariant(subject, space, products, symmetry);
  known.add(sector);
}

/** @throws {CapacityError} before any large allocation, if the caller's reserve and the basis cannot fit. */
export function restrictHamiltonian(
  workspace: Workspace,
  hamiltonian: Operator,
  sector: Sector,
  request: RestrictionRequest,
): SectorMap {
  requireOperator("The Hamiltonian", hamiltonian);
  requireSector("The sector", sector);
  // The threads start while the checks run.
  if (sector.filter.automaton.count >= THREADED_DIMENSION * sector.groupOrder) workspace.expectLargeWork();
  checkHamiltonian(hamiltonian, sector);
  if (!request.isPart) warnOfIdleTwist([hamiltonian]);
  const products = termsIn(hamiltonian, sector);
  // On large sites compiling takes seconds, and a hopeless size needs it only to know whether the matrix is real.
  if (roughDimension(sector) > workspace.availableBytes && products.every(isReal)) {
    const { bytes, purpose, advice } = measureUp({ complex: false }, sector, request);
    workspace.requireBytes(bytes, purpose, advice);
  }
  const { dimension, complex, strategy, multiply } = restrict(
    workspace,
    compile(sector.space.layout, products),
    sector,
    request,
  );
  const space = spaceIn(workspace, dimension, complex);
  return {
    space,
    hermitian: true,
    multiply: space.lift(multiply),
    strategy,
    scales: energyScales(hamiltonian, sector),
  };
}

const isReal = ({ value, factors }: ModeProduct): boolean =>
  value[1] === 0 && factors.every(({ matrix }) => matrix.elements.every((element) => element.value[1] === 0));

/** The product alone, for any operator that commutes with the sector's group. What leads out of the filter is dropped. */
export function restrict(
  workspace: Workspace,
  compiled: CompiledOperator,
  sector: Sector,
  request: RestrictionRequest,
): SectorProduct {
  const { strategy = "auto", onProgress } = request;
  requireOneOf("strategy", strategy, STRATEGY_CHOICES);
  const { complex, expected, level, bytes, purpose, advice } = measureUp(compiled, sector, request);
  const empty = { dimension: 0, complex, strategy: "none", multiply: () => new Float64Array() } as const;
  if (expected === 0) return empty;
  workspace.requireBytes(bytes, purpose, advice);
  if (bytes > workspace.availableBytes / 2) workspace.evictIdle();
  if (level !== undefined) return splitMap(workspace, compiled, sector.filter, { level, complex });
  const basis = residentBasis(workspace, sector, onProgress);
  sector.knownDimension = BigInt(basis.dimension);
  if (basis.dimension === 0) return empty;
  const reserve = strategy === "onTheFly" || request.seldom ? Infinity : request.reserve(basis.dimension, complex);
  return packedMap(workspace, { operator: compiled, rows: basis, columns: basis, complex, reserve, onProgress });
}

function measureUp(
  compiled: Pick<CompiledOperator, "complex">,
  sector: Sector,
  { strategy = "auto", reserve, ...request }: RestrictionRequest,
): Demand & { complex: boolean; expected: number; level?: number } {
  const complex = Boolean(request.complex) || compiled.complex || sector.group.isComplex;
  const expected = roughDimension(sector);
  const purpose = `${request.purpose} in ${sectorOfSize(sector)}`;
  if (expected === 0) return { complex, expected, purpose, bytes: 0 };
  const level = splitLevel(sector, strategy);
  const bytes = reserve(expected, complex) + (level === undefined ? BASIS_BYTES_PER_STATE * expected : 0);
  return { complex, expected, level, bytes, purpose, advice: "State more symmetries, or take fewer sites." };
}

/** For a refusal. Without `exactSize`, no state is listed. */
export const sectorOfSize = (sector: Sector, exactSize?: number): string =>
  `a sector of ${exactSize === undefined && sector.groupOrder > 1 ? "about " : ""}${formatCount(exactSize ?? roughDimension(sector))} states`;

/** The same checks as `restrictHamiltonian`, and what it asks for, if the caller copies out so many `states`. */
export function restrictionDemand(
  hamiltonian: Operator,
  sector: Sector,
  request: RestrictionRequest,
  states = 0,
): Demand {
  checkHamiltonian(hamiltonian, sector);
  if (!request.isPart) warnOfIdleTwist([hamiltonian]);
  const compiled = compile(sector.space.layout, termsIn(hamiltonian, sector));
  const { complex, expected, level, ...demand } = measureUp(compiled, sector, request);
  const isStored = level === undefined && expected > 0;
  return {
    ...demand,
    strategy: level === undefined ? "packed" : "split",
    extraBytes: isStored ? estimateMatrixBytes(compiled, sector.filter, expected) : 0,
    stateBytes: Math.min(states, expected) * vectorBytes(expected, complex),
  };
}

/** The number of modes in the low half, if the words are to be split. */
function splitLevel(sector: Sector, strategy: StrategyOption["strategy"]): number | undefined {
  const isWorthTrying = strategy === "auto" && sector.filter.automaton.count >= LEAST_SPLIT_DIMENSION;
  if (strategy !== "split" && !isWorthTrying) return undefined;
  const cut = sector.groupOrder === 1 ? chooseCut(sector.filter) : undefined;
  if (strategy === "split" && !cut) {
    const cause = sector.groupOrder > 1 ? "has a group" : "has no cut into short rows";
    throw new InputError(`strategy "split" cannot serve this sector, which ${cause}. Leave strategy out.`);
  }
  return strategy === "split" || cut?.pays ? cut?.level : undefined;
}
