// A user's own test of a configuration.
import type { WordLayout } from "../algebra/word-layout.js";
import { CapacityError, formatCount, InputError, quote, SymmetryError } from "../errors.js";
import type { Automaton } from "./automaton.js";
import type { Group } from "./group.js";
import { siteDigits } from "./site-digits.js";
import type { Transformation } from "./transformation.js";

const MAX_TESTED = 2n ** 28n;

/** A user's own test. As with an exclusion, H is projected. */
export interface Predicate {
  readonly name: string;
  /** The function that the user gave, by which two predicates are compared. */
  readonly source: unknown;
  accepts(word: bigint): boolean;
}

/** Predicates, with the configurations that they are asked about. A `Filter` is one. */
interface Candidates {
  readonly predicates: readonly Predicate[];
  readonly automaton: Automaton;
  readonly layout: WordLayout;
}

/** It gets the digit of each site, site 0 first, in a list of its own. It must give the same answer every time. */
export type ConfigurationTest = (digits: number[]) => boolean;

export function statedPredicates(layout: WordLayout, where: ConfigurationTest | undefined): Predicate[] {
  if (where === undefined) return [];
  if (typeof where !== "function") throw new InputError(`where must be a function, not ${quote(where)}.`);
  const accepts = (word: bigint): boolean => {
    const answer = where(siteDigits(layout, word));
    if (typeof answer === "boolean") return answer;
    throw new InputError(
      `where must return true or false, but gave ${quote(answer)} for ${quote(siteDigits(layout, word))}.`,
    );
  };
  return [{ name: "where", source: where, accepts }];
}

/**
 * Whether the orbit of a word passes the predicates. Each member is asked, and a split vote is a `SymmetryError`.
 * @throws {CapacityError} if that would be more than 2^28 calls in all.
 */
export function orbitTest({ predicates, automaton, layout }: Candidates, group: Group): (word: bigint) => boolean {
  requireTestable(automaton);
  const passes = (word: bigint): boolean => predicates.every(({ accepts }) => accepts(word));
  const steps = group.generators.map(({ name, transformation }) => ({ name, image: tabulated(transformation) }));
  if (steps.length === 0) return passes;
  return (word) => {
    const verdict = passes(word);
    const orbit = new Set([word]);
    for (const member of orbit) {
      for (const { name, image } of steps) {
        const [next, known] = [image(member), orbit.size];
        if (orbit.add(next).size === known || passes(next) === verdict) continue;
        const [from, to] = [member, next].map((w) => siteDigits(layout, w).join(" "));
        throw new SymmetryError(
          `${name} and where contradict each other: the first takes the digits ${from} to ${to}, and the second ` +
            "keeps only one of them. Change one, or leave it out.",
        );
      }
    }
    return verdict;
  };
}

/** A predicate that accepts some kept configuration but not its image. */
export function predicateBrokenBy(filter: Candidates, transformation: Transformation): Predicate | undefined {
  const { predicates, automaton, layout } = filter;
  if (predicates.length === 0 || automaton.count === 0n) return undefined;
  requireTestable(automaton);
  const image = tabulated(transformation);
  const search = (mode: number, node: number, word: bigint): Predicate | undefined => {
    if (mode < 0) {
      const isKept = predicates.every(({ accepts }) => accepts(word));
      return isKept ? predicates.find(({ accepts }) => !accepts(image(word))) : undefined;
    }
    for (let digit = 0; digit < automaton.dimensions[mode]; digit++) {
      const child = automaton.child(mode, node, digit);
      const broken = child < 0 ? undefined : search(mode - 1, child, word | layout.place(mode, digit));
      if (broken) return broken;
    }
    return undefined;
  };
  return search(layout.fields.length - 1, 0, 0n);
}

function requireTestable(automaton: Automaton): void {
  if (automaton.count > MAX_TESTED) {
    throw new CapacityError(
      `where would have to test ${formatCount(automaton.count)} configurations, and the limit is ` +
        `${formatCount(MAX_TESTED)}. State charges or exclude, which are counted and not tested.`,
    );
  }
}

/** `image`, with a few modes looked up at once. */
function tabulated(transformation: Transformation): (word: bigint) => bigint {
  const { fields } = transformation.layout;
  const empty = transformation.image(0n);
  const parts: { shift: bigint; mask: bigint; changes: bigint[] }[] = [];
  for (let mode = 0; mode < fields.length; ) {
    const { shift } = fields[mode];
    let bits = fields[mode++].bits;
    while (mode < fields.length && bits + fields[mode].bits <= 8) bits += fields[mode++].bits;
    const changes = Array.from(
      { length: 2 ** bits },
      (_, d) => transformation.image(BigInt(d) << BigInt(shift)) ^ empty,
    );
    parts.push({ shift: BigInt(shift), mask: BigInt(2 ** bits - 1), changes });
  }
  return (word) =>
    parts.reduce((image, { shift, mask, changes }) => image ^ changes[Number((word >> shift) & mask)], empty);
}
