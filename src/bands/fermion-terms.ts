// An operator as the lists of hoppings, pairings and interactions that repeat in every cell.

import { HilbertSpace } from "../algebra/hilbert-space.js";
import type { FockLabel } from "../algebra/labels.js";
import { describe, type Factor, Operator, type Product, requireOperator } from "../algebra/operator.js";
import { generatorOf, labelledGenerators } from "../algebra/ordering/generators.js";
import { normalOrdered } from "../algebra/ordering/order.js";
import type { Hopping } from "../algebra/packed-hoppings.js";
import { listHoppings } from "../algebra/packed-terms.js";
import { LEFTOVER, OF_LARGEST, roundingAmong } from "../algebra/rounding.js";
import { requireAtMost } from "../checks.js";
import { InputError, SymmetryError } from "../errors.js";
import { sameRows } from "../lattice/geometry.js";
import { type Cell, Lattice } from "../lattice/lattice.js";
import { largestMagnitude } from "../math/arrays.js";
import { groupBy, remember } from "../math/collections.js";
import {
  add,
  CancellingSum,
  type Complex,
  conjugate,
  formatComplex,
  modulus,
  scale,
  subtract,
} from "../math/complex.js";
import { joinHoppings } from "./packed-model.js";

export const MAX_ORBITALS = 8192;

/** One fermion mode of the cell. */
export interface Orbital {
  /** Which site of the cell. */
  readonly site: number;
  /** The name of its annihilator. */
  readonly name: string;
  /** The projection m; absent if the site is spinless. */
  readonly spin?: number;
  /** Which orbital of its site, from 0. */
  readonly orbital?: number;
  /** In fractional coordinates. */
  readonly position: readonly number[];
  /** Set on the second half of a Nambu form. */
  readonly hole?: boolean;
}

export type { Hopping };

export interface Mode {
  readonly orbital: number;
  readonly cell: Cell;
}

/** value · c†₁ c†₂ c₄ c₃ with 1 < 2, 3 < 4, (1, 2) ≤ (3, 4) and mode 1 in cell 0, summed over all cells. */
export interface Interaction {
  readonly modes: readonly [Mode, Mode, Mode, Mode];
  readonly value: Complex;
  /** Whether it is value · n₁ n₂. Otherwise its conjugate is implied. */
  readonly diagonal: boolean;
}

export interface FermionTerms {
  /** It has no size. */
  readonly lattice: Lattice;
  /** By site, then by mode: ↓ before ↑. */
  readonly orbitals: readonly Orbital[];
  /** Per cell. */
  readonly constant: number;
  /** Every ordered pair is listed, so that they are Hermitian as a whole. */
  readonly hoppings: readonly Hopping[];
  /** Each pair is listed once, and its conjugate is implied. */
  readonly pairings: readonly Hopping[];
  readonly interactions: readonly Interaction[];
}

/** c†₁ c†₂ … c₄ c₃ for the created modes 1, 2 and the removed modes 3, 4, with the coefficients of it and its adjoint. */
interface Pair {
  readonly created: readonly Mode[];
  readonly removed: readonly Mode[];
  readonly isOwnAdjoint: boolean;
  readonly direct: CancellingSum;
  readonly adjoint: CancellingSum;
  readonly source: Product;
}

export const opposite = (cell: Cell): Cell => cell.map((x) => 0 - x);

/** The Hermitian conjugate of a hopping. */
export function reversed({ i, j, cell, value }: Hopping): Hopping {
  return { i: j, j: i, cell: opposite(cell), value: conjugate(value) };
}

/** By orbital, then by cell, lexicographically. */
export const compareModes = (a: Mode, b: Mode): number =>
  a.cell.reduce((order, x, axis) => order || x - b.cell[axis], a.orbital - b.orbital);

type CellOfOrbitals = Pick<FermionTerms, "lattice" | "orbitals">;

/** Unit lattice vectors, and every orbital at the origin. */
export function squarifiedCell({ lattice, orbitals }: CellOfOrbitals): CellOfOrbitals {
  const origin = lattice.vectors.map(() => 0);
  const vectors = origin.map((_, i) => origin.map((_, j) => Number(i === j)));
  return {
    lattice: new Lattice(undefined, { vectors, positions: lattice.positions.map(() => origin) }, undefined),
    orbitals: orbitals.map((orbital) => ({ ...orbital, position: origin })),
  };
}

/** Equal terms are summed, and those that cancel dropped. */
function merged<Term extends { readonly value: Complex }>(terms: readonly Term[]): Term[] {
  return [...groupBy(terms, (term) => JSON.stringify({ ...term, value: 0 })).values()].flatMap((equal) => {
    const sum = new CancellingSum();
    for (const { value } of equal) sum.add(value);
    return modulus(sum.value) === 0 ? [] : [{ ...equal[0], value: sum.value }];
  });
}

/** @throws {InputError} if the cells differ. */
export function addTerms(a: FermionTerms, b: FermionTerms): FermionTerms {
  if (!sameRows(a.lattice.vectors, b.lattice.vectors) || JSON.stringify(a.orbitals) !== JSON.stringify(b.orbitals))
    throw new InputError("The added terms must have the lattice vectors and the orbitals of the decoupled model.");
  return {
    ...a,
    constant: a.constant + b.constant,
    hoppings: merged([...a.hoppings, ...b.hoppings]),
    pairings: merged([...a.pairings, ...b.pairings]),
    interactions: merged([...a.interactions, ...b.interactions]),
  };
}

function readOrbitals({ cellSites, lattice, modesPerCell }: HilbertSpace): Orbital[] {
  requireAtMost("The cell", modesPerCell, MAX_ORBITALS, "orbitals");
  return cellSites.flatMap((type, site) => {
    const byMode = groupBy(labelledGenerators(type), ({ mode }) => mode);
    const hasSpin = type.labels.some((label) => label.kind === "fock" && label.spin !== 0);
    return type.definition.modes.map(({ dimension }, mode): Orbital => {
      for (const { label, name } of byMode.get(mode) ?? []) {
        if (dimension !== 2 || label?.kind !== "fock") continue;
        if (label.statistics !== "fermion" || label.nambu !== "annihilate") continue;
        const position = lattice.positions[site];
        return { site, name, ...(hasSpin && { spin: label.spin }), orbital: label.orbital, position };
      }
      throw new InputError(`Bands and mean field need unconstrained fermions, not a ${type.description} site.`);
    });
  });
}

function onInfiniteLattice(operator: Operator): Operator {
  const { lattice, cellSites } = operator.space;
  if (lattice.dimension === 0) throw new InputError("Bands and mean field need a lattice, but these sites have none.");
  const single = operator.products.find(({ repeated }) => !repeated);
  if (single) {
    const advice = single.factors.length
      ? "Place it by bonds, neighbors or sublattices."
      : 'For a constant in every cell, use the factor "I".';
    throw new InputError(
      `Bands and mean field need terms that repeat in every cell, but ${describe(operator.space, single)} stands only once. ${advice}`,
    );
  }
  lattice.cluster?.warnIgnored();
  return new Operator(new HilbertSpace(new Lattice(lattice.kind, lattice, undefined), cellSites), operator.products);
}

function requireSupported(space: HilbertSpace, product: Product, created: number): void {
  const { length } = product.factors;
  const refuse = (reason: string): never => {
    throw new InputError(`In normal order the operator has ${describe(space, product)}, which ${reason}.`);
  };
  if (!product.value.every(Number.isFinite)) refuse("overflows. Use larger units");
  if (length % 2) refuse("has an odd number of fermion operators");
  if (length > 4) refuse(`has ${length} fermion operators: bands need quadratic terms, and mean field at most quartic`);
  if (length === 4 && created !== 2) refuse("is quartic and changes the number of particles");
}

/** Brings each product to canonical form, and files it together with its adjoint. */
function collectPairs(operator: Operator, orbitals: readonly Orbital[]): Pair[] {
  const { space } = operator;
  const firstOrbitals = space.cellSites.map((_, site) => orbitals.findIndex((orbital) => orbital.site === site));
  const creates = (factor: Factor): boolean => (generatorOf(space, factor).label as FockLabel).nambu === "create";
  const modeOf = (factor: Factor): Mode => ({
    orbital: firstOrbitals[factor.site] + generatorOf(space, factor).mode,
    cell: factor.cell,
  });
  const pairs = new Map<string, Pair>();
  for (const source of normalOrdered(operator).products) {
    const left = source.factors.filter(creates).map(modeOf);
    requireSupported(space, source, left.length);
    const right = source.factors.slice(left.length).map(modeOf).reverse();
    let { value } = source;
    for (const modes of [left, right]) {
      if (modes.length < 2 || compareModes(modes[0], modes[1]) < 0) continue;
      modes.reverse();
      value = scale(value, -1);
    }
    const order = right.length - left.length || left.reduce((sign, mode, n) => sign || compareModes(mode, right[n]), 0);
    const sides = order > 0 ? [right, left] : [left, right];
    const [created, removed] = sides.map((modes) =>
      modes.map(({ orbital, cell }) => ({ orbital, cell: cell.map((x, axis) => x - sides[0][0].cell[axis]) })),
    );
    const key = [created, removed].map((modes) => modes.map(({ orbital, cell }) => `${orbital} ${cell};`)).join("|");
    const pair = remember(pairs, key, () => {
      const sums = { direct: new CancellingSum(), adjoint: new CancellingSum() };
      return { created, removed, isOwnAdjoint: order === 0, source, ...sums };
    });
    if (order <= 0) pair.direct.add(value);
    if (order >= 0) pair.adjoint.add(value);
  }
  return [...pairs.values()];
}

/**
 * The terms of a Hermitian fermion operator on the infinite lattice, normal-ordered and merged. The lattice's size,
 * boundaries and twists are ignored, with a warning.
 * @throws {InputError} for other sites, and for a term that does not repeat, is odd, is beyond quartic, or is quartic
 * and changes the number of particles.
 * @throws {SymmetryError} if the operator is not Hermitian.
 */
export function fermionTerms(operator: Operator): FermionTerms {
  requireOperator("operator", operator);
  if (operator.packed) {
    const terms = fermionTerms(operator.unpackedPart());
    return { ...terms, hoppings: listHoppings(joinHoppings(terms, operator.packed)) };
  }
  const orbitals = readOrbitals(operator.space);
  const infinite = onInfiniteLattice(operator);
  const pairs = collectPairs(infinite, orbitals);
  const sizes = pairs.map(({ source }) => source.factors.length && modulus(source.value));
  const hop = largestMagnitude(sizes.filter((_, k) => !pairs[k].isOwnAdjoint));
  const rounding = roundingAmong(sizes, hop > LEFTOVER * largestMagnitude(sizes) ? hop : Infinity);
  const [hoppings, pairings, interactions]: [Hopping[], Hopping[], Interaction[]] = [[], [], []];
  let constant = 0;
  for (const { created, removed, isOwnAdjoint, direct, adjoint, source } of pairs) {
    const [own, mirrored] = [direct.value, conjugate(adjoint.value)];
    if (modulus(subtract(own, mirrored)) > Math.max(rounding, OF_LARGEST * modulus(own))) {
      const advice = isOwnAdjoint ? "a coefficient that is not real" : "no matching conjugate. Is hc missing?";
      throw new SymmetryError(
        `The operator is not Hermitian: ${formatComplex(source.value)} ${describe(infinite.space, source)} has ${advice}${isOwnAdjoint ? "." : ""}`,
      );
    }
    const value = add(scale(own, 0.5), scale(mirrored, 0.5));
    if (modulus(value) === 0) continue;
    const [first, second, third, fourth] = [...created, ...removed];
    if (!first) constant = value[0];
    else if (third) interactions.push({ modes: [first, second, third, fourth], value, diagonal: isOwnAdjoint });
    else {
      const term = { i: first.orbital, j: second.orbital, cell: second.cell, value };
      if (removed.length === 0) pairings.push(term);
      else hoppings.push(term, ...(isOwnAdjoint ? [] : [reversed(term)]));
    }
  }
  return { lattice: infinite.space.lattice, orbitals, constant, hoppings, pairings, interactions };
}
