import { suggestion } from "../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../errors.js";
import { remember } from "../math/collections.js";
import { type Complex, ONE } from "../math/complex.js";
import { compareLabels, type Label, labelKey, matchesPart, type PartFilter } from "./labels.js";
import { LocalMatrix } from "./local-matrix.js";

export const MAX_MODE_STATES = 4096;
export const MAX_SITE_MODES = 256;
const MAX_LABEL_TUPLES = 2 ** 20;

export const CHARGE_NAMES = ["sz", "particles", "up", "down"] as const;
export type ChargeName = (typeof CHARGE_NAMES)[number];

/** The smallest part of a site with states of its own: a spin, a boson, one fermionic orbital. Its state is a digit. */
export interface Mode {
  readonly dimension: number;
  /** The bits of a digit that each count one fermion; 0 on any other mode. */
  readonly fermionBits: number;
  /** What each digit adds to the charges that this mode carries. */
  readonly charges: Readonly<Partial<Record<ChargeName, readonly number[]>>>;
  /** How many times each digit feels a twist of the boundary. Absent if the mode cannot be twisted. */
  readonly quanta?: readonly number[];
}

/** An operator that is not made of others: a matrix on one mode of the site. */
export interface Generator {
  readonly name: string;
  readonly mode: number;
  readonly matrix: LocalMatrix;
  /** Absent on the Pauli matrices, and on a site given by its matrices. */
  readonly label?: Label;
  /** Set on the fermions of a t-J site, which do not obey the exchange rules that their labels suggest. */
  readonly projected?: boolean;
}

export interface GeneratorProduct {
  readonly value: Complex;
  /** The rightmost acts first. */
  readonly generators: readonly Generator[];
}

/** What a factor's name stands for. */
export interface SiteOperator {
  readonly name: string;
  /** The name of its adjoint. */
  readonly adjoint: string;
  readonly expansion: readonly GeneratorProduct[];
}

/** Where a symmetry within the site takes one mode, and what becomes of its digits if they change. */
export interface ModeImage {
  readonly target: number;
  readonly digits?: readonly number[];
}

export interface SiteDefinition {
  readonly kind: string;
  /** For messages, such as "spin 3/2". */
  readonly description: string;
  /** The first is the lowest digit of the site's state. */
  readonly modes: readonly Mode[];
  readonly operators: readonly SiteOperator[];
  /** What m → −m does to each mode. Absent on a site with no spin. */
  readonly inversion?: readonly ModeImage[];
  /** The local value, m or n, of the state with these digits. */
  value(digits: readonly number[]): number;
  /** A name for that state, where its value alone does not tell it from the others. */
  label?(digits: readonly number[]): string;
  /** The simple sites that a composite one is made of. */
  readonly parts?: readonly SiteType[];
  /** Only on a site with no cut-off, whose modes have no end and no matrices: the same site with one. */
  withCutoff?(maxOccupation: number): SiteType;
}

const IDENTITY: SiteOperator = { name: "I", adjoint: "I", expansion: [{ value: ONE, generators: [] }] };

/** A kind of site: its states, and the operators that terms can name on it. */
export class SiteType {
  readonly kind: string;
  readonly description: string;
  /** The number of states; Infinity for bosons or phonons with no cut-off. */
  readonly dimension: number;
  /** The labels of its generators. Each is a factor that a term can name: see `nameOf`. */
  readonly labels: readonly Label[];
  /** @internal */
  readonly definition: SiteDefinition;
  private readonly operators: ReadonlyMap<string, SiteOperator>;
  private readonly generators = new Map<string, Generator>();
  private readonly names = new Map<string, string>();
  private readonly matrixUnits = new Map<string, SiteOperator>();
  private knownKey: string | undefined;

  /** @internal */
  constructor(definition: SiteDefinition) {
    this.definition = definition;
    this.kind = definition.kind;
    this.description = definition.description;
    this.dimension = definition.modes.reduce((product, mode) => product * mode.dimension, 1);
    this.operators = new Map([IDENTITY, ...definition.operators].map((operator) => [operator.name, operator]));
    const labels: Label[] = [];
    for (const { name, expansion } of definition.operators) {
      const generator = expansion[0]?.generators[0];
      if (generator?.name !== name || !generator.label) continue;
      this.generators.set(name, generator);
      this.names.set(labelKey(generator.label), name);
      labels.push(generator.label);
    }
    this.labels = labels.sort(compareLabels);
  }

  /** The simple sites that it is made of; a simple site is its own only part. */
  get parts(): readonly SiteType[] {
    return this.definition.parts ?? [this];
  }

  /** The parts of one kind, or those that a label fits. */
  partsMatching(filter: PartFilter): SiteType[] {
    return this.parts.filter((_, part) =>
      this.labels.some((label) => (label.part ?? 0) === part && matchesPart(label, filter)),
    );
  }

  /** Every choice of one label from each part, the first part running fastest. `labels` is their direct sum instead. */
  labelTuples(): Label[][] {
    const lists = this.parts.map((_, part) => this.labels.filter((label) => (label.part ?? 0) === part));
    if (lists.reduce((count, list) => count * list.length, 1) > MAX_LABEL_TUPLES) {
      throw new CapacityError(
        `A ${this.description} site has more than ${formatCount(MAX_LABEL_TUPLES)} tuples of labels.`,
      );
    }
    return lists.reduce<Label[][]>(
      (tuples, list) => list.flatMap((label) => tuples.map((tuple) => [...tuple, label])),
      [[]],
    );
  }

  /** The label of a factor, or nothing if it is no labelled generator, as `n` is not. */
  labelOf(name: string): Label | undefined {
    return this.generators.get(name)?.label;
  }

  /**
   * The name by which a term calls this generator.
   * @throws {InputError} if the site has none with that label.
   */
  nameOf(label: Label): string {
    const name = this.names.get(labelKey(label));
    if (name !== undefined) return name;
    throw new InputError(`A ${this.description} site has no generator with the label (${labelKey(label)}).`);
  }

  /** The factors that a term can name on this site. */
  get operatorNames(): string[] {
    return [...this.operators.keys()];
  }

  /** @internal */
  operator(name: string): SiteOperator {
    const operator = this.operators.get(name) ?? this.matrixUnit(name);
    if (operator) return operator;
    const names = this.operatorNames;
    throw new InputError(
      `${quote(name)} is no operator of a ${this.description} site, which has ${names.slice(0, 24).join(" ")}` +
        `${names.length > 24 ? " …" : "."}${name.length > 2 ? suggestion(name, names) : ""}`,
    );
  }

  /** @internal Whether `|a><b|` names the operator that takes state b to state a. */
  get hasMatrixUnits(): boolean {
    const { modes } = this.definition;
    return modes.length === 1 && modes[0].fermionBits === 0 && this.dimension < Infinity;
  }

  /** @internal The digit of each mode in the site's state of this number. */
  digits(state: number): number[] {
    let rest = state;
    return this.definition.modes.map(({ dimension }) => {
      const digit = rest % dimension;
      rest = (rest - digit) / dimension;
      return digit;
    });
  }

  equals(other: SiteType): boolean {
    return this === other || (this.description === other.description && this.key === other.key);
  }

  private matrixUnit(name: string): SiteOperator | undefined {
    const [to, from] = /^\|(\d+)><(\d+)\|$/.exec(name)?.slice(1).map(Number) ?? [];
    if (!this.hasMatrixUnits || !(to < this.dimension && from < this.dimension)) return undefined;
    const own = matrixUnitName(to, from);
    return remember(this.matrixUnits, own, () => {
      const matrix = new LocalMatrix(this.dimension, [{ to, from, value: ONE }]);
      return elementary({ name: own, mode: 0, matrix }, matrixUnitName(from, to));
    });
  }

  private get key(): string {
    this.knownKey ??= JSON.stringify({ ...this.definition, parts: undefined }, (name, value) =>
      name === "matrix" ? value.key : value,
    );
    return this.knownKey;
  }
}

export function requireSiteTypes(name: string, sites: readonly unknown[]): void {
  const stranger = sites.findIndex((site) => !(site instanceof SiteType));
  if (stranger >= 0)
    throw new InputError(`${name} must be kinds of site, such as spin(0.5), not ${quote(sites[stranger])}.`);
}

/** The operator that is this generator itself. */
export const elementary = (generator: Generator, adjoint = generator.name): SiteOperator => ({
  name: generator.name,
  adjoint,
  expansion: [{ value: ONE, generators: [generator] }],
});

export const matrixUnitName = (to: number, from: number): string => `|${to}><${from}|`;
