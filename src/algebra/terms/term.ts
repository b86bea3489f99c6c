// A named part of a Hamiltonian: a value, places, an amplitude and a coupling.
import { requireFinite, requireKnownKeys, requireList, requireOneOf, requireRecord } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import { type Complex, isZero, multiply, scale } from "../../math/complex.js";
import { type HilbertSpace, requireSpace } from "../hilbert-space.js";
import { Operator, type Product, requireProductCount } from "../operator.js";
import { PLACE_KEYS, type Places, pointCount } from "../places.js";
import { type BondAmplitude, isConstant, readAmplitude, warnOfForeignWave } from "./amplitudes.js";
import { type LocatedBond, locateBond, locateBonds, placeTest } from "./bonds.js";
import { inEveryCell } from "./copies.js";
import { Coupling, requireCoupling } from "./coupling.js";
import { type Defaults, expandCoupling, filledIn } from "./expansion.js";
import { requireHermitianBond } from "./hermiticity.js";

export type Parameters = Readonly<Record<string, number>>;
export type BondCoupling = Coupling | ((bond: LocatedBond) => Coupling);

/** What every term takes. */
export interface TermSettings extends Places {
  /** The parameter that sets its value. Default: its kind. */
  readonly name?: string;
  /** Real. Default: 1. */
  readonly value?: number;
  /** A further factor. It may depend on where the bond is, if the lattice has a size. Default: 1. */
  readonly amplitude?: BondAmplitude;
  /** How `updated` finds the value: under the term's name (true, the default), never (false), or by this function. */
  readonly modulate?: boolean | ((parameters: Parameters) => number | undefined);
}

export interface TermAttributes extends TermSettings {
  readonly coupling?: BondCoupling;
  /** False adds the Hermitian conjugate. */
  readonly hermitian?: boolean;
}

export const SETTING_KEYS = ["name", "value", "amplitude", "modulate", ...PLACE_KEYS] as const;

/** What sets one kind of term apart. */
export interface TermKind extends Defaults {
  readonly kind: string;
  /** The number of points of its bonds, if that is fixed. */
  readonly points?: 1 | 2;
  /** Whether the two directions of a bond are added, or averaged. Default: only the bond's own counts. */
  readonly directions?: "sum" | "mean";
  /** The kind's own coupling, which may depend on a bond's vector but not on its position. */
  readonly coupling?: BondCoupling;
  readonly hermitian?: boolean;
}

export interface ExpandOptions {
  /** True gives the half h, for which the whole term is h + h†. */
  readonly half?: boolean;
  /** True checks on every bond that a term marked Hermitian is so. */
  readonly verify?: boolean;
  /** Just these bonds, each once. One that is not among the term's places gives nothing. */
  readonly bonds?: readonly LocatedBond[];
}

/** A term knows no lattice until it is expanded, and never changes. */
export class Term {
  readonly kind: string;
  readonly name: string;
  readonly value: number;
  readonly hermitian: boolean;
  readonly places: Places;
  private readonly coupling: BondCoupling;
  private readonly amplitude: ReturnType<typeof readAmplitude>;

  /** @internal `known` holds the parameters of earlier updates, for a function that needs several. */
  constructor(
    private readonly rules: TermKind,
    private readonly attributes: TermAttributes,
    private readonly known: Parameters = {},
  ) {
    const {
      name = rules.kind,
      value = 1,
      hermitian = rules.hermitian ?? true,
      amplitude = 1,
      modulate = true,
    } = attributes;
    const { coupling = rules.coupling } = attributes;
    if (typeof name !== "string") throw new InputError(`name must be text, not ${quote(name)}.`);
    if (Array.isArray(value))
      throw new InputError(`value must be real, not ${quote(value)}. Give a complex factor as amplitude.`);
    requireFinite("value", value);
    requireOneOf("hermitian", hermitian, [true, false]);
    this.amplitude = readAmplitude(amplitude);
    if (typeof modulate !== "function") requireOneOf("modulate", modulate, [true, false]);
    if (typeof coupling !== "function") requireCoupling("coupling", coupling);
    const given = PLACE_KEYS.filter((key) => attributes[key] !== undefined).map((key) => [key, attributes[key]]);
    this.places = given.length === 0 && rules.points === 2 ? { neighbors: 1 } : Object.fromEntries(given);
    const count = pointCount(this.places);
    if (rules.points !== undefined && count !== rules.points && this.places.on?.length !== 0) {
      throw new InputError(
        `A ${rules.kind} term stands on ${rules.points === 1 ? "single sites" : "pairs of sites"}, but each of its places has ${count}.`,
      );
    }
    [this.kind, this.name, this.value, this.hermitian, this.coupling] = [rules.kind, name, value, hermitian, coupling];
  }

  /** The number of factors of its longest product on this space. */
  rank(space: HilbertSpace): number {
    return this.with({ value: 1 })
      .expand(space, { half: true })
      .summands.reduce((most, { factors }) => Math.max(most, factors.length), 0);
  }

  /** Whether all its coefficients on this space are real. */
  isReal(space: HilbertSpace): boolean {
    return this.with({ value: 1 })
      .expand(space)
      .products.every(({ value }) => value[1] === 0);
  }

  /** A copy with these attributes. New places replace the old ones. */
  with(changes: TermAttributes): Term {
    requireKnownKeys("A term", changes, [...SETTING_KEYS, "coupling", "hermitian"]);
    const moves = PLACE_KEYS.some((key) => changes[key] !== undefined);
    const cleared = Object.fromEntries(moves ? PLACE_KEYS.map((key) => [key, undefined]) : []);
    return new Term(this.rules, { ...this.attributes, ...cleared, ...changes }, this.known);
  }

  /**
   * A copy with the value that these parameters give it, or with the same value if they give none.
   * @throws {InputError} if `modulate` is false.
   */
  updated(parameters: Parameters): Term {
    requireParameters(parameters);
    const { modulate = true } = this.attributes;
    if (modulate === false)
      throw new InputError(`The term ${quote(this.name)} cannot be updated: its modulate is false.`);
    const known = { ...this.known, ...parameters };
    const own = Object.hasOwn(parameters, this.name) ? parameters[this.name] : undefined;
    const value = (modulate === true ? own : modulate(known)) ?? this.value;
    return new Term(this.rules, { ...this.attributes, value }, known);
  }

  /** @internal */
  get modulate(): NonNullable<TermSettings["modulate"]> {
    return this.attributes.modulate ?? true;
  }

  /**
   * The term as an operator. Where all cells agree, a product is kept once and stands for its copies.
   * @throws {InputError} if a site lacks what the coupling needs, or the term varies over a lattice with no size.
   * @throws {SymmetryError} if `verify` is set, and a term marked Hermitian is not.
   */
  expand(space: HilbertSpace, options: ExpandOptions = {}): Operator {
    requireSpace(space);
    requireKnownKeys("An expansion", options, ["half", "verify", "bonds"]);
    const { half = false, verify = false, bonds } = options;
    requireOneOf("half", half, [true, false]);
    requireOneOf("verify", verify, [true, false]);
    const productsOn = (bond: LocatedBond): Product[] => {
      const products = this.productsOn(space, bond);
      if (verify && this.hermitian) requireHermitianBond(quote(this.name), space, products);
      return products;
    };
    const isRepeated = bonds === undefined && this.places.on === undefined;
    const { amplitude = 1, coupling } = this.attributes;
    const mayVary = !isConstant(amplitude) || typeof coupling === "function";
    const onBonds = { subject: `The term ${quote(this.name)}`, mayVary, productsOn };
    const products: Product[] = [];
    const own = bonds === undefined ? locateBonds(space.lattice, this.places) : this.ownBonds(space, bonds);
    // Unlike a function, a rule leaves hardly a cell out, so one bond foretells the size.
    if (isRepeated && own.length > 0 && !isConstant(amplitude) && typeof amplitude !== "function") {
      requireProductCount(productsOn(own[0]).length * own.length * (space.lattice.cluster?.cellCount ?? 1));
    }
    for (const bond of own) {
      const more = isRepeated ? inEveryCell(space.lattice, bond, onBonds) : productsOn(bond);
      requireProductCount(products.length + more.length);
      for (const product of more) products.push(product);
    }
    const operator = new Operator(space, products);
    warnOfForeignWave(amplitude, operator);
    if (this.hermitian) return half ? operator.times(0.5) : operator;
    return half ? operator : operator.plus(operator.adjoint());
  }

  /** One line for each product of the coupling that yields anything on this bond. */
  describe(space: HilbertSpace, bond: LocatedBond): string {
    requireSpace(space);
    const lines = this.ownBonds(space, [bond])
      .flatMap((own) => this.readings(space, own))
      .flatMap(({ weight, coupling, points }) =>
        coupling.times(weight).summands.flatMap((summand) => {
          if (isZero(weight) || expandCoupling(space, summand, points, this.rules).length === 0) return [];
          const { value, segments } = filledIn(summand.monomials[0], points.length, this.rules);
          const onBond = segments.map((segment) => ({
            ...segment,
            factors: segment.factors.map((factor) => ({
              ...factor,
              point: bond.points.indexOf(points[factor.point as number]),
            })),
          }));
          return `${new Coupling([{ value, segments: onBond }])}${this.hermitian ? "" : " + h.c."}`;
        }),
      );
    return lines.join("\n");
  }

  private ownBonds(space: HilbertSpace, bonds: readonly LocatedBond[]): LocatedBond[] {
    requireList("bonds", bonds);
    if (!bonds.every((bond) => Array.isArray(bond?.points) && Array.isArray(bond.vector))) {
      throw new InputError(`bonds must come from locateBonds(lattice, places), not ${quote(bonds)}.`);
    }
    return bonds.filter(placeTest(space.lattice, this.places));
  }

  /** The bond in each direction that counts, with its whole coefficient and its coupling. */
  private readings(
    { lattice }: HilbertSpace,
    bond: LocatedBond,
  ): { weight: Complex; coupling: Coupling; points: LocatedBond["points"] }[] {
    const { directions } = this.rules;
    const both = directions === "mean" ? bond.points.length > 1 : directions === "sum" && bond.points.length === 2;
    const size = both && directions === "mean" ? this.value / 2 : this.value;
    return (both ? [bond, locateBond(lattice, bond.kind, bond.points.toReversed())] : [bond]).map((directed) => {
      const factor = this.amplitude(lattice, directed);
      const coupling = typeof this.coupling === "function" ? this.coupling(directed) : this.coupling;
      requireCoupling("The coupling of a bond", coupling);
      return { weight: scale(factor, size), coupling, points: directed.points };
    });
  }

  private productsOn(space: HilbertSpace, bond: LocatedBond): Product[] {
    return this.readings(space, bond).flatMap(({ weight, coupling, points }) =>
      expandCoupling(space, coupling, points, this.rules)
        .map((product) => ({ ...product, value: multiply(product.value, weight) }))
        .filter(({ value }) => !isZero(value)),
    );
  }
}

export function requireParameters(parameters: Parameters): void {
  requireRecord("parameters", parameters, "an object with a number under each name");
  for (const [name, value] of Object.entries(parameters)) requireFinite(`The parameter ${quote(name)}`, value);
}
