import { copyWords, locateWords, orbitSizes } from "../../bindings/basis/basis.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { type HilbertSpace, requireSameSpace, requireSpace } from "../algebra/hilbert-space.js";
import { expandApart, type Gauge, spreadAngle } from "../algebra/mode-products.js";
import { type Operator, requireOperator } from "../algebra/operator.js";
import { requireKnownKeys } from "../checks.js";
import { InputError, quote, SymmetryError } from "../errors.js";
import { type Complex, multiply, phase } from "../math/complex.js";
import { FILTER_KEYS, type FilterOptions, statedCharges, statedExclusions } from "../symmetry/charges.js";
import type { Filter } from "../symmetry/filter.js";
import { GROUP_KEYS, type GroupOptions, statedSymmetries } from "../symmetry/generators.js";
import type { Group, Symmetry } from "../symmetry/group.js";
import { commute, orbitOf } from "../symmetry/orbit.js";
import { type IrrepOption, irrepSymmetries } from "../symmetry/point-groups/irreps.js";
import { statedPredicates } from "../symmetry/predicates.js";
import { Problem } from "../symmetry/search/problem.js";
import { sharedFilter, sharedGroup } from "../symmetry/shared.js";
import { toConfigurations } from "../symmetry/site-digits.js";
import { dimensionByTraces, requireCompatibleSigns } from "../symmetry/trace.js";
import { residentBasis } from "./basis/basis.js";

/** Up to this many configurations, listing the orbits is quicker than the character formula. */
const LISTED_CONFIGURATIONS = 2n ** 22n;

export interface SectorOptions extends FilterOptions, GroupOptions, IrrepOption {}

/** Where a configuration s lies in a sector: its amplitude in the basis state is conj(phase) / √orbitSize. */
export interface BasisLocation {
  /** The smallest configuration of its orbit. */
  readonly representative: bigint;
  /** The representative's place in `states()`. */
  readonly index: number;
  readonly phase: Complex;
  readonly orbitSize: number;
}

/** The images of a configuration a under a sector's group. */
export interface Orbit {
  /** Ascending, so the first is the representative. */
  readonly configurations: readonly bigint[];
  /** χ(g) times the fermion sign, for a g that takes a there. If `norm` is not 0, Σ phase · |s⟩ lies in the sector. */
  readonly phases: readonly Complex[];
  /** N_a = ‖Σ_g χ(g) g|a⟩‖², which is |G| · |stabiliser|; 0 if the orbit has no part in the sector. */
  readonly norm: number;
}

/** What every state of a sector has. */
export interface QuantumNumbers {
  /** Each is a sum over the sites. `parity` counts modulo 2, so its value is 0 or 1. */
  readonly charges: readonly { readonly name: string; readonly value: number; readonly modulus?: number }[];
  /** Operations that generate the group, each with the site to which it takes the content of site i. */
  readonly generators: readonly {
    readonly name: string;
    readonly map: readonly number[];
    readonly eigenvalue: Complex;
  }[];
}

/** The states of a space that have some charges and some eigenvalues of a group. It holds no list until one is needed. */
export class Sector {
  /** What was stated, such as ["sz = 0", "momentum = [1]"]. */
  readonly symmetries: readonly string[];
  /** @internal */
  readonly filter: Filter;
  /** @internal */
  readonly group: Group;
  /** @internal */
  readonly gauge: Gauge;
  /** @internal */
  knownDimension: bigint | undefined;

  /** @internal */
  constructor(
    readonly space: HilbertSpace,
    filter: Filter,
    stated: readonly Symmetry[],
    gauge: Gauge,
    /** How many sectors like this one its labels stand for: each level occurs that often in H. */
    readonly multiplicity = 1,
  ) {
    this.filter = filter;
    this.gauge = gauge;
    this.group = sharedGroup(space.layout, stated);
    for (const symmetry of this.group.generators) filter.requireKeptBy(symmetry);
    this.symmetries = [
      ...new Set([...filter.charges, ...filter.exclusions, ...filter.predicates, ...stated].map(({ name }) => name)),
    ];
  }

  get groupOrder(): number {
    return this.group.order;
  }

  /** The number of states. A large sector is counted, not listed, so this is quick at any size, but for one with `where`. */
  get exactDimension(): bigint {
    const { count } = this.filter.automaton;
    const { isCountable } = this.filter;
    if ((isCountable && this.group.order === 1) || count === 0n) return count;
    this.knownDimension ??=
      isCountable && count > LISTED_CONFIGURATIONS
        ? dimensionByTraces(this.filter, this.group)
        : BigInt(withWorkspace((workspace) => residentBasis(workspace, this).dimension));
    return this.knownDimension;
  }

  /** The same as a number, which is rounded beyond 2^53. */
  get dimension(): number {
    return Number(this.exactDimension);
  }

  /**
   * The representative of each basis state, ascending, as configurations: Σ digit_i · B^i, with site 0 the lowest.
   * @throws {CapacityError} if the list cannot fit.
   */
  states(): BigUint64Array {
    const { layout } = this.space;
    const words = withWorkspace((workspace) => copyWords(residentBasis(workspace, this)));
    return toConfigurations(layout, words);
  }

  /** Where a configuration lies, or undefined if it has no part in the sector. */
  locate(configuration: bigint | number): BasisLocation | undefined {
    const { layout } = this.space;
    const word = layout.word(configuration);
    const turn = phase(-this.gaugeAngle(word));
    if (this.group.order === 1 && this.filter.isCountable) {
      const rank = this.filter.rank(word);
      if (rank === undefined) return undefined;
      return { representative: BigInt(configuration), index: Number(rank), phase: turn, orbitSize: 1 };
    }
    return withWorkspace((workspace) => {
      const basis = residentBasis(workspace, this);
      const { representatives, indices, phases } = locateWords(workspace, basis, BigUint64Array.of(word));
      const [index] = indices;
      if (index < 0) return undefined;
      return {
        representative: layout.configuration(representatives[0]),
        index,
        phase: multiply(this.group.root(phases[0]), turn),
        orbitSize: orbitSizes(basis, index, index + 1)[0],
      };
    });
  }

  /** The orbit of any configuration of the space. It costs one image for each element of the group, and lists no basis. */
  orbit(configuration: bigint | number): Orbit {
    const { group, filter, space } = this;
    const word = space.layout.word(configuration);
    const { phases, cancels } = orbitOf(group, word);
    const members = [...phases].sort(([a], [b]) => (a < b ? -1 : 1));
    // Only the basis shows whether the group keeps a predicate.
    const isKept = filter.isCountable ? filter.contains(word) : this.locate(configuration) !== undefined;
    return {
      configurations: members.map(([image]) => space.layout.configuration(image)),
      phases: members.map(([image, steps]) =>
        multiply(group.root(steps), phase(this.gaugeAngle(image) - this.gaugeAngle(word))),
      ),
      norm: isKept && !cancels ? group.order ** 2 / members.length : 0,
    };
  }

  get quantumNumbers(): QuantumNumbers {
    const subject = (name: string): string => name.replace(/ = [^=)]*$| \(k = -?\d+\)$/, "");
    return {
      charges: this.filter.charges.map(({ name, target, modulus }) => ({
        name: subject(name),
        value: target,
        ...(modulus ? { modulus } : {}),
      })),
      generators: this.group.generators.map(({ name, transformation, k, n }) => ({
        name: subject(name),
        map: this.space.layout.sites.map((_, site) => transformation.site(site)),
        eigenvalue: phase((-2 * Math.PI * (k % n)) / n),
      })),
    };
  }

  /** Whether both have the same space, configurations, group and eigenvalues, and so the same basis. */
  equals(other: Sector): boolean {
    requireSector("The other sector", other);
    if (other === this) return true;
    return (
      this.space.equals(other.space) &&
      this.gauge === other.gauge &&
      this.group.equals(other.group) &&
      this.filter.equals(other.filter)
    );
  }

  /** @internal The phase that a word of this sector's gauge has against the same word as users know it. */
  gaugeAngle(word: bigint): number {
    if (this.gauge === "boundary") return 0;
    const { space } = this;
    const cluster = space.lattice.requireCluster("A twist");
    return space.layout.fields.reduce(
      (angle, { site, quanta }, mode) =>
        angle + spreadAngle(space, cluster.point(site).cell) * (quanta?.[space.layout.digit(word, mode)] ?? 0),
      0,
    );
  }

  toString(): string {
    return `${this.space}${this.symmetries.length > 0 ? ` with ${this.symmetries.join(", ")}` : ""}`;
  }
}

export function requireSector(name: string, value: unknown): asserts value is Sector {
  if (!(value instanceof Sector)) throw new InputError(`${name} must come from sector(space, …), not ${quote(value)}.`);
}

/**
 * The sector with the stated charges and eigenvalues; with none, the whole space. One that holds no state is no error.
 * `irrep` refers to the point group that `hamiltonian` keeps, or without it to that of the cluster and the momentum.
 * @throws {SymmetryError} if the symmetries contradict each other.
 * @throws {CapacityError} if a state takes more than 64 bits, or the group has more than 20,000 elements.
 * @example sector(space, { sz: 0, momentum: [0, 0], spinInversion: 1 });
 */
export function sector(space: HilbertSpace, options: SectorOptions = {}, hamiltonian?: Operator): Sector {
  requireSpace(space);
  requireKnownKeys("A sector", options, [...FILTER_KEYS, ...GROUP_KEYS, "irrep"]);
  if (hamiltonian !== undefined) {
    requireOperator("The Hamiltonian", hamiltonian);
    requireSameSpace("The Hamiltonian and the sector", hamiltonian.space, space);
  }
  const { layout, lattice } = space;
  const filter = sharedFilter(
    layout,
    statedCharges(space, options),
    statedExclusions(space, options),
    statedPredicates(layout, options.where),
  );
  const isTwisted = options.momentum !== undefined && lattice.cluster?.twist.some((angle) => angle !== 0);
  const gauge = isTwisted ? "uniform" : "boundary";
  const stated = statedSymmetries(space, options);
  const plain = new Sector(space, filter, stated, gauge);
  requireCompatibleSigns(filter, plain.group);
  if (options.irrep === undefined) return plain;
  const problem = new Problem(space, hamiltonian && expandApart(hamiltonian, gauge), filter, plain.group);
  const { symmetries, multiplicity } = irrepSymmetries(problem, options.irrep, options.momentum !== undefined);
  const found = unlessContradictory(() => new Sector(space, filter, [...stated, ...symmetries], gauge, multiplicity));
  if (found) return found;
  // On a small cluster, operations that the irrep tells apart may be one and the same. It then holds no state.
  const values = layout.fields.map(({ dimension }) => new Array<number>(dimension).fill(0));
  const never = { name: `irrep = ${options.irrep}`, values, target: 1, tolerance: 0 };
  return new Sector(space, filter.withCharges([...filter.charges, never]), stated, gauge, multiplicity);
}

/**
 * Whether every operation that one set of options states commutes with those of the other, and keeps the configurations
 * that the other keeps. The operations' eigenvalues play no part. A sector needs less: see `sector`.
 * @example symmetriesCommute(space, { momentum: [0] }, { reflection: 1 }); // false
 */
export function symmetriesCommute(space: HilbertSpace, first: SectorOptions, second: SectorOptions): boolean {
  const [a, b] = [sector(space, first), sector(space, second)];
  const keeps = ({ group }: Sector, { filter }: Sector): boolean =>
    group.generators.every(({ transformation }) => filter.brokenBy(transformation) === undefined);
  return (
    keeps(a, b) &&
    keeps(b, a) &&
    a.group.generators.every((g) => b.group.generators.every((h) => commute(g.transformation, h.transformation)))
  );
}

/** Eigenvalues that contradict the stated ones belong to no state. */
export function unlessContradictory(make: () => Sector): Sector | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof SymmetryError) return undefined;
    throw error;
  }
}
