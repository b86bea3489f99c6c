import type { WordLayout } from "../algebra/word-layout.js";
import { SymmetryError } from "../errors.js";
import { modulo } from "../math/integers.js";
import { Automaton } from "./automaton.js";
import type { Symmetry } from "./group.js";
import { type Predicate, predicateBrokenBy } from "./predicates.js";
import type { Pattern, SumRule } from "./rules.js";
import type { Transformation } from "./transformation.js";

/** A conserved sum over the modes, held at one value. */
export interface Charge extends SumRule {
  /** As the user stated it, such as "sz = 0". */
  readonly name: string;
}

/** Local states that are left out. H need not avoid them: it is projected. */
export interface Exclusion {
  readonly name: string;
  readonly pattern: Pattern;
}

/** The configurations that have some charges, avoid some patterns and pass some tests. */
export class Filter {
  /** It knows the charges and the patterns. Unless `isCountable`, it holds more words than the filter keeps. */
  readonly automaton: Automaton;

  constructor(
    readonly layout: WordLayout,
    readonly charges: readonly Charge[],
    readonly exclusions: readonly Exclusion[] = [],
    readonly predicates: readonly Predicate[] = [],
  ) {
    const dimensions = layout.fields.map(({ dimension }) => dimension);
    const patterns = exclusions.map(({ pattern }) => pattern);
    this.automaton = new Automaton(dimensions, charges, patterns);
  }

  /** Whether the automaton alone settles what is kept, so that its counts and ranks are the filter's. */
  get isCountable(): boolean {
    return this.predicates.length === 0;
  }

  /** The same exclusions and predicates with other charges. */
  withCharges(charges: readonly Charge[]): Filter {
    return new Filter(this.layout, charges, this.exclusions, this.predicates);
  }

  /** Whether both keep the same words, however their rules are spelt. Predicates must be the same objects. */
  equals({ automaton, predicates }: Filter): boolean {
    const among = (some: readonly Predicate[], all: readonly Predicate[]): boolean =>
      some.every(({ source }) => all.some((other) => other.source === source));
    return this.automaton.equals(automaton) && among(predicates, this.predicates) && among(this.predicates, predicates);
  }

  contains(word: bigint): boolean {
    return this.rank(word) !== undefined && this.predicates.every((predicate) => predicate.accepts(word));
  }

  /** How many of the automaton's words are smaller than this one, or nothing if it is not among them. */
  rank(word: bigint): bigint | undefined {
    const { automaton, layout } = this;
    let [rank, node] = [0n, automaton.count > 0n ? 0 : -1];
    for (let mode = layout.fields.length - 1; mode >= 0 && node >= 0; mode--) {
      const digit = layout.digit(word, mode);
      for (let less = 0; less < digit; less++) rank += automaton.counts[mode][automaton.child(mode, node, less)] ?? 0n;
      node = automaton.child(mode, node, digit);
    }
    return node >= 0 ? rank : undefined;
  }

  /** The name of a rule that some kept configuration breaks once it is transformed. A predicate may be asked of them all. */
  brokenBy(transformation: Transformation): string | undefined {
    return this.countedRuleBrokenBy(transformation) ?? predicateBrokenBy(this, transformation)?.name;
  }

  private countedRuleBrokenBy(transformation: Transformation): string | undefined {
    if (this.automaton.count === 0n) return undefined;
    const listed = new Set(this.exclusions.map(({ pattern }) => patternKey(pattern)));
    const reappears = ({ pattern }: Exclusion): boolean => {
      const image = new Map(
        [...pattern].map(([mode, digit]) => [transformation.targets[mode], transformation.digit(mode, digit)]),
      );
      if (listed.has(patternKey(image))) return false;
      return this.automaton.weightedCount((mode, digit) => BigInt((image.get(mode) ?? digit) === digit)) > 0n;
    };
    const broken =
      this.charges.find((charge) => !this.keeps(charge, transformation)) ??
      this.exclusions.find(reappears) ??
      this.brokenTensor(transformation);
    return broken?.name;
  }

  /** @throws {SymmetryError} if the symmetry leads out of the kept configurations. Predicates are checked as a basis is listed. */
  requireKeptBy({ name, transformation }: Symmetry): void {
    const broken = this.countedRuleBrokenBy(transformation);
    if (broken === undefined) return;
    throw new SymmetryError(
      `${name} and ${broken} contradict each other: the first leads out of the states that the second keeps. ` +
        "Change one, or leave it out.",
    );
  }

  /** Each entry of a tensor may stay within its own bounds while the norm does not, so the images are counted. */
  private brokenTensor(transformation: Transformation): Charge | undefined {
    const { automaton, charges } = this;
    const patterns = this.exclusions.map(({ pattern }) => pattern);
    return charges.find(({ entry }, i) => {
      if (!entry || charges[i - 1]?.entry?.tensor === entry.tensor) return false;
      const tensor = { ...entry.tensor };
      const images = charges
        .filter((charge) => charge.entry?.tensor === entry.tensor)
        .map((charge) => ({
          ...charge,
          entry: charge.entry && { ...charge.entry, tensor },
          values: transformation.targets.map((target, mode) =>
            charge.values[target].map((_, digit) => charge.values[target][transformation.digit(mode, digit)]),
          ),
        }));
      return new Automaton(automaton.dimensions, [...charges, ...images], patterns).count < automaton.count;
    });
  }

  private keeps({ values, target, tolerance, modulus }: Charge, transformation: Transformation): boolean {
    // A sum that is only reordered stays the same. Halves of integers add up exactly in any order.
    const isReordered = transformation.targets.every((image, mode) =>
      values[mode].every(
        (value, digit) =>
          Number.isInteger(2 * value) &&
          Math.abs(value) < 2 ** 32 &&
          value === values[image][transformation.digit(mode, digit)],
      ),
    );
    if (isReordered) return true;
    const top = this.layout.fields.length;
    // The least and the greatest value that the charge takes on the images; they differ as soon as any two do.
    const [least, most] = this.automaton.fold<readonly number[]>(
      [0, 0],
      (below, mode, digit) => {
        const value = values[transformation.targets[mode]][transformation.digit(mode, digit)];
        const moved = below.map((bound) => (modulus ? modulo(bound + value, modulus) : bound + value));
        return moved[0] > moved[1] ? moved.reverse() : moved;
      },
      (a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])],
    )[top][0];
    const wanted = modulus ? modulo(target, modulus) : target;
    return least >= wanted - tolerance && most <= wanted + tolerance;
  }
}

const patternKey = (pattern: Pattern): string => [...pattern].sort(([a], [b]) => a - b).join(" ");
