// H(t) = Σ f_k(t) H_k: checked against a sector, and compiled once.

import type { Demand } from "../../../bindings/demand.js";
import type { Workspace } from "../../../bindings/workspace.js";
import { expand } from "../../algebra/mode-products.js";
import { Operator, requireOperator, sum } from "../../algebra/operator.js";
import { warnOfIdleTwist } from "../../algebra/twist-reach.js";
import { requireKnownKeys, requireNumbers } from "../../checks.js";
import { CapacityError, InputError, quote } from "../../errors.js";
import type { DrivenMap } from "../../solvers/magnus.js";
import { boundedMap } from "../../solvers/propagator.js";
import { compile } from "../product/entries.js";
import { checkHamiltonian, type RestrictionRequest, restrictHamiltonian, restrictionDemand } from "../restriction.js";
import type { Sector } from "../sector.js";
import { CONSTANT, coefficientOf, type Drive, type DriveCoefficient } from "./drives.js";

export const MAX_DRIVES = 1000;

/** drive(t) · operator. The operator is Hermitian and the drive is real. */
export interface DrivenTerm {
  readonly operator: Operator;
  readonly drive: Drive;
  /** For a drive that is a function: the times at which it or a derivative jumps. No step crosses one. */
  readonly breaks?: readonly number[];
}

/** The sum of constant operators and driven terms. */
export type DrivenHamiltonian = readonly (Operator | DrivenTerm)[];

export interface DrivenPart {
  readonly operator: Operator;
  readonly coefficient: DriveCoefficient;
}

/**
 * The parts of a Hamiltonian, with all that is constant in the first.
 * @throws {SymmetryError} if one of them is not Hermitian, or leads out of the sector.
 */
export function drivenParts(hamiltonian: Operator | DrivenHamiltonian, sector: Sector): DrivenPart[] {
  const terms = hamiltonian instanceof Operator ? [hamiltonian] : hamiltonian;
  if (!Array.isArray(terms) || terms.length === 0) {
    throw new InputError(
      `The Hamiltonian must be an Operator, or a list of operators and { operator, drive }, not ${quote(hamiltonian)}.`,
    );
  }
  const constants = terms.filter((term) => term instanceof Operator);
  const driven = [...terms.entries()].flatMap(([k, term]) => (term instanceof Operator ? [] : [drivenPart(k, term)]));
  if (driven.length > MAX_DRIVES) {
    throw new CapacityError(`The Hamiltonian has ${driven.length} drives, and the limit is ${MAX_DRIVES}.`);
  }
  const merged = constants.length > 1 ? [sum(constants[0].space, constants)] : constants;
  const parts = [...merged.map((operator) => ({ operator, coefficient: CONSTANT })), ...driven];
  for (const { operator } of parts) checkHamiltonian(operator, sector);
  warnOfIdleTwist(parts.map(({ operator }) => operator));
  return parts;
}

function drivenPart(index: number, term: DrivenTerm): DrivenPart {
  const name = `hamiltonian[${index}]`;
  requireKnownKeys(name, term, ["operator", "drive", "breaks"]);
  const { operator, drive, breaks } = term;
  requireOperator(`${name}.operator`, operator);
  if (breaks !== undefined) {
    requireNumbers(`${name}.breaks`, breaks);
    if (typeof drive !== "function") throw new InputError(`${name}.breaks goes only with a drive that is a function.`);
  }
  return { operator, coefficient: coefficientOf(`${name}.drive`, drive, breaks) };
}

/** The product and the spectral bounds of each part, in real arithmetic if all of them allow it. */
export function restrictParts(
  workspace: Workspace,
  parts: readonly DrivenPart[],
  sector: Sector,
  request: RestrictionRequest,
): DrivenMap[] {
  const complex = isAnyComplex(parts, sector);
  return parts.map(({ operator, coefficient }) => {
    const map = restrictHamiltonian(workspace, operator, sector, { ...request, complex, isPart: true });
    return { ...boundedMap(map, request.onProgress), coefficient };
  });
}

const isAnyComplex = (parts: readonly DrivenPart[], sector: Sector): boolean =>
  parts.some(({ operator }) => compile(sector.space.layout, expand(operator, sector.gauge)).complex);

/** Of `restrictParts`. The parts share the basis and the vectors, but each has its own matrix. */
export function partsDemand(parts: readonly DrivenPart[], sector: Sector, request: RestrictionRequest): Demand {
  const complex = isAnyComplex(parts, sector);
  const each = parts.map(({ operator }) => restrictionDemand(operator, sector, { ...request, complex, isPart: true }));
  return { ...each[0], extraBytes: each.reduce((total, { extraBytes = 0 }) => total + extraBytes, 0) };
}
