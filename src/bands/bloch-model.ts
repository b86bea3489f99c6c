import { withWorkspace } from "../../bindings/workspace.js";
import { type Operator, requireOperator } from "../algebra/operator.js";
import { PackedHoppings } from "../algebra/packed-hoppings.js";
import { listHoppings } from "../algebra/packed-terms.js";
import { requireKnownKeys, requireOneOf } from "../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../errors.js";
import { dot, type Rows } from "../lattice/geometry.js";
import type { Lattice } from "../lattice/lattice.js";
import { Matrix } from "../math/arrays.js";
import { conjugate, modulus, multiply, phase, scale } from "../math/complex.js";
import type { Eigensystem } from "../math/eigensolver.js";
import type { ProgressListener } from "../progress.js";
import { withWarnings } from "../warnings.js";
import { addPackedMatrix, displacementOf } from "./bloch-series.js";
import { type BandDensity, type BandDensityOptions, bandDensity } from "./density.js";
import {
  type FermionTerms,
  fermionTerms,
  type Hopping,
  MAX_ORBITALS,
  type Orbital,
  opposite,
  reversed,
  squarifiedCell,
} from "./fermion-terms.js";
import { joinHoppings } from "./packed-model.js";
import { type RibbonOptions, type RibbonSpectrum, ribbonSpectrum } from "./ribbon.js";
import { atMomenta, byMomentum, requireMomenta, requireMomentum, solveBands } from "./solve.js";

const LARGEST_ENERGY = 1e300;

export interface BandOptions {
  readonly onProgress?: ProgressListener;
}

/** A bound on the energies. */
function totalOf(hoppings: readonly Hopping[] | PackedHoppings): number {
  if (!(hoppings instanceof PackedHoppings)) return hoppings.reduce((total, { value }) => total + modulus(value), 0);
  let total = 0;
  for (let h = 0; h < hoppings.count; h++) total += Math.abs(hoppings.re[h]) + Math.abs(hoppings.im[h]);
  return total;
}

/** Free fermions on the infinite lattice. Momenta are reduced: in units of the reciprocal vectors. */
export class BlochModel {
  declare readonly hoppings: readonly Hopping[];
  /** What may make the model other than it looks, such as a size that it ignores. Absent if there is nothing. */
  declare readonly warnings?: readonly string[];
  readonly #table: PackedHoppings | undefined;

  /** @internal Use `blochModel`. The hoppings must be Hermitian as a whole; equal ones add up. */
  constructor(
    readonly lattice: Lattice,
    readonly orbitals: readonly Orbital[],
    hoppings: readonly Hopping[] | PackedHoppings,
  ) {
    if (hoppings instanceof PackedHoppings) {
      this.#table = hoppings;
      let listed: readonly Hopping[] | undefined;
      // An own property, so that a copy of the model or its JSON has the hoppings too.
      Object.defineProperty(this, "hoppings", { enumerable: true, get: () => (listed ??= listHoppings(hoppings)) });
    } else this.hoppings = hoppings;
    if (orbitals.length > MAX_ORBITALS) {
      throw new CapacityError(
        `A cell of ${formatCount(orbitals.length)} orbitals is past the limit of ${formatCount(MAX_ORBITALS)}.`,
      );
    }
    if (!(totalOf(hoppings) < LARGEST_ENERGY)) {
      throw new InputError("The hoppings add up to more than 10³⁰⁰. Use larger units.");
    }
  }

  /** @internal The hoppings as arrays, if they came so. Then `hoppings` is only made when it is asked for. */
  get table(): PackedHoppings | undefined {
    return this.#table;
  }

  /** Whether the second half of the orbitals are the holes of the first. */
  get isNambu(): boolean {
    return this.orbitals.some(({ hole }) => hole);
  }

  /**
   * The Bloch matrix Σ value · e^{ik·d}, where d joins the two orbitals, their positions included.
   * Given a complex matrix `into`, it is added to that.
   */
  matrix(momentum: readonly number[], into?: Matrix): Matrix {
    requireMomentum("The momentum", momentum, this.lattice.dimension);
    const size = this.orbitals.length;
    const matrix = into ?? new Matrix(size, size, true);
    if (!(matrix instanceof Matrix && matrix.complex && matrix.rows === size && matrix.columns === size)) {
      throw new InputError(`into must be a complex ${size} × ${size} Matrix, but is ${quote(into)} of another kind.`);
    }
    if (this.table) {
      addPackedMatrix(this, this.table, momentum, matrix.data);
      return matrix;
    }
    for (const hopping of this.hoppings) {
      const [re, im] = multiply(hopping.value, phase(2 * Math.PI * dot(momentum, displacementOf(this, hopping))));
      const at = 2 * (hopping.i + size * hopping.j);
      matrix.data[at] += re;
      matrix.data[at + 1] += im;
    }
    return matrix;
  }

  /** The form whose matrix is periodic in k: unit lattice vectors, and every orbital at the origin. The bands stay. */
  squarified(): BlochModel {
    const { lattice, orbitals } = squarifiedCell(this);
    return new BlochModel(lattice, orbitals, this.table ?? this.hoppings);
  }

  /**
   * The ascending energies at each momentum, found on all threads.
   * @throws {CapacityError} if they do not fit in memory.
   */
  bands(momenta: Rows, options: BandOptions = {}): Float64Array[] {
    return this.solve(momenta, options, false).energies;
  }

  /** Like `bands`, with the eigenvectors of `matrix` at each momentum. */
  eigenstates(momenta: Rows, options: BandOptions = {}): Eigensystem[] {
    const size = this.orbitals.length;
    const { energies, vectors } = this.solve(momenta, options, true);
    return energies.map((values, point) => ({ values, vectors: new Matrix(size, size, true, vectors[point]) }));
  }

  /**
   * The density of states per cell, from the bands on a grid, all of which are held in memory.
   * @throws {CapacityError} if they do not fit.
   */
  densityOfStates(options: BandDensityOptions): BandDensity {
    return bandDensity(this, options);
  }

  /**
   * The bands of a strip that ends along one lattice vector, with each state's weight on either edge.
   * @throws {CapacityError} beyond 8192 orbitals across the strip.
   */
  ribbon(options: RibbonOptions): RibbonSpectrum {
    return ribbonSpectrum(this, options);
  }

  private solve(
    momenta: Rows,
    options: BandOptions,
    withVectors: boolean,
  ): Record<"energies" | "vectors", Float64Array[]> {
    requireMomenta(momenta, this.lattice.dimension);
    requireKnownKeys("The options of bands", options, ["onProgress"]);
    return withWorkspace((workspace) => {
      const { energies, vectors } = solveBands(workspace, this, { ...atMomenta(momenta), ...options, withVectors });
      return { energies: byMomentum(energies), vectors: withVectors ? byMomentum(vectors) : [] };
    });
  }
}

/** The model on Ψ_k = (c_k, c†_−k), particles first, whose matrix is [h(k), Δ(k); Δ(k)†, −h(−k)ᵀ]. */
export function nambuModel(terms: Pick<FermionTerms, "lattice" | "orbitals" | "hoppings" | "pairings">): BlochModel {
  const { lattice, orbitals, hoppings, pairings } = terms;
  const n = orbitals.length;
  const holes = hoppings.map(({ i, j, cell, value }) => ({
    i: i + n,
    j: j + n,
    cell,
    value: scale(conjugate(value), -1),
  }));
  const gaps = pairings.flatMap(({ i, j, cell, value }) => [
    { i, j: j + n, cell, value },
    { i: j, j: i + n, cell: opposite(cell), value: scale(value, -1) },
  ]);
  return new BlochModel(
    lattice,
    [...orbitals, ...orbitals.map((orbital) => ({ ...orbital, hole: true }))],
    [...hoppings, ...holes, ...gaps, ...gaps.map(reversed)],
  );
}

export interface BlochModelOptions {
  /** Asks for the Nambu form even if nothing pairs. Default: false. */
  readonly nambu?: boolean;
}

/**
 * The bands of a quadratic fermion operator, whatever the size of its lattice. With pairing terms it is the Nambu form,
 * on twice the orbitals with the particles first. A constant is dropped.
 * @throws {InputError} if the operator has an interaction, or a term that does not repeat in every cell.
 * @throws {SymmetryError} if it is not Hermitian.
 */
export function blochModel(operator: Operator, options: BlochModelOptions = {}): BlochModel {
  return withWarnings(() => buildModel(operator, options));
}

function buildModel(operator: Operator, options: BlochModelOptions): BlochModel {
  requireKnownKeys("A Bloch model", options, ["nambu"]);
  const { nambu = false } = options;
  requireOneOf("nambu", nambu, [true, false]);
  requireOperator("operator", operator);
  if (operator.packed) {
    const rest = blochModel(operator.unpackedPart(), options);
    return new BlochModel(rest.lattice, rest.orbitals, joinHoppings(rest, operator.packed));
  }
  const terms = fermionTerms(operator);
  const { lattice, orbitals, hoppings, pairings, interactions } = terms;
  if (interactions.length > 0) {
    const [a, b] = interactions[0].modes.map(
      ({ orbital }) => `${orbitals[orbital].name} on site ${orbitals[orbital].site}`,
    );
    throw new InputError(
      `Bands need a quadratic operator, but this one has a quartic interaction, of ${a} with ${b}. Decouple it with meanField.`,
    );
  }
  return nambu || pairings.length > 0 ? nambuModel(terms) : new BlochModel(lattice, orbitals, hoppings);
}
