// The dimension of a sector from the character formula, (1/|G|) Σ_g χ(g) tr g, with no state listed.
import { SymmetryError } from "../errors.js";
import { gcd, range } from "../math/integers.js";
import { Automaton } from "./automaton.js";
import type { Filter } from "./filter.js";
import type { Group } from "./group.js";
import type { Pattern } from "./rules.js";
import type { Transformation } from "./transformation.js";

/** The signed number of kept configurations that the transformation leaves in place. */
export function trace(filter: Filter, transformation: Transformation): bigint {
  const { layout } = filter;
  const cycles = transformation.cycles();
  // Such a configuration is settled by one digit in each cycle, which must come back to itself.
  const choices = cycles.map((cycle) =>
    range(layout.fields[cycle[0]].dimension)
      .map((first) => {
        const digits = [first];
        for (const [i, mode] of cycle.entries()) digits.push(transformation.digit(mode, digits[i]));
        return digits;
      })
      .filter((digits) => digits.pop() === digits[0]),
  );
  if (choices.some((options) => options.length === 0)) return 0n;
  const rules = filter.charges.map((charge) => ({
    ...charge,
    values: choices.map((options, c) =>
      options.map((digits) => digits.reduce((total, digit, i) => total + charge.values[cycles[c][i]][digit], 0)),
    ),
  }));
  const patterns = filter.exclusions.flatMap(({ pattern }) => patternOnCycles(pattern, cycles, choices) ?? []);
  const fixed = new Automaton(
    choices.map((options) => options.length),
    rules,
    patterns,
  );
  if (!transformation.isSigned) return fixed.count;
  // The sign is a product over the cycles, so each choice's share shows against any one reference.
  const words = choices.map((options, c) =>
    options.map((digits) => digits.reduce((word, digit, i) => word | layout.place(cycles[c][i], digit), 0n)),
  );
  const reference = words.reduce((word, [first]) => word | first, 0n);
  const signOf = (word: bigint): bigint => (transformation.sign(word) ? -1n : 1n);
  const common = signOf(reference);
  const weights = words.map((options) => options.map((word) => common * signOf(reference ^ options[0] ^ word)));
  return common * fixed.weightedCount((cycle, choice) => weights[cycle][choice]);
}

function patternOnCycles(pattern: Pattern, cycles: number[][], choices: number[][][]): Pattern | undefined {
  const chosen = new Map<number, number>();
  for (const [mode, digit] of pattern) {
    const cycle = cycles.findIndex((modes) => modes.includes(mode));
    const choice = choices[cycle].findIndex((digits) => digits[cycles[cycle].indexOf(mode)] === digit);
    if (choice < 0 || (chosen.get(cycle) ?? choice) !== choice) return undefined;
    chosen.set(cycle, choice);
  }
  return chosen;
}

/** Euler's φ and the Möbius function. */
function totientAndMobius(n: number): [bigint, bigint] {
  let [totient, mobius, rest] = [1, 1, n];
  for (let prime = 2; rest > 1; prime++) {
    for (let power = 0; rest % prime === 0; power++, rest /= prime) {
      totient *= power === 0 ? prime - 1 : prime;
      mobius *= power === 0 ? -1 : 0;
    }
  }
  return [BigInt(totient), BigInt(mobius)];
}

/**
 * Two operations may commute only up to a sign that the charges fix, as a shift and a staggered particle-hole do.
 * @throws {SymmetryError} if that sign is wrong on every configuration, which would empty the sector at any eigenvalues.
 */
export function requireCompatibleSigns(filter: Filter, { elements, phases, generators }: Group): void {
  const { count } = filter.automaton;
  if (count === 0n) return;
  for (const [g, element] of elements.entries()) {
    if (g === 0 || !element.isDiagonal || trace(filter, element) !== (phases[g] === 0 ? -count : count)) continue;
    const names = [...new Set([...generators, ...filter.charges].map(({ name }) => name))];
    throw new SymmetryError(
      `${names.join(", ")} contradict each other: a product of the operations is the same sign on every ` +
        "configuration, and the eigenvalues give it the other. Leave one of them out.",
    );
  }
}

/** Only for a filter that `isCountable`. */
export function dimensionByTraces(filter: Filter, { elements, phases, period, order }: Group): bigint {
  if (!filter.isCountable) throw new Error("A filter with a predicate has no character formula.");
  // The sum is rational, so each root of unity may stand for the mean of its conjugates, μ/φ: all stays in integers.
  const [denominator] = totientAndMobius(period);
  const total = elements.reduce((sum, element, g) => {
    const [totient, mobius] = totientAndMobius(period / gcd(phases[g], period));
    return mobius === 0n ? sum : sum + trace(filter, element) * mobius * (denominator / totient);
  }, 0n);
  return total / (denominator * BigInt(order));
}
