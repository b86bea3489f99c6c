// The first, rough graph of an automaton: a node for everything that the digits read so far leave to be remembered.
import { CapacityError, formatCount } from "../errors.js";
import { modulo } from "../math/integers.js";
import { RowSet, withRow } from "./row-set.js";
import type { Pattern, SumRule } from "./rules.js";

const MAX_STEPS = 2 ** 22;
/** A step through a short list of patterns costs about this many steps through sums. */
const PATTERN_STEPS = 4;

export interface RoughGraph {
  /** As in `Automaton`. */
  readonly children: readonly Int32Array[];
  /** Whether each node of level 0 obeys every rule. */
  readonly accepted: readonly boolean[];
}

/** Follows all strings from the top, and gives one up as soon as the modes that are left cannot save it. */
export function explore(
  dimensions: readonly number[],
  rules: readonly SumRule[],
  patterns: readonly Pattern[],
): RoughGraph {
  const width = rules.length;
  const nodeSteps = Math.max(1, width / 3);
  const reaches = rules.map(reachOf);
  const moduli = Float64Array.from(rules, ({ modulus }) => modulus ?? 0);
  const quanta = Float64Array.from(reaches, ({ quantum }) => quantum);
  const completions = new Completions(rules, reaches);
  const matcher = new Matcher(patterns);
  const children: Int32Array[] = [];
  // A node is its sums, then its state in the matcher.
  const node = new Float64Array(width + 1);
  let [level, size, steps]: [Float64Array, number, number] = [new Float64Array(width + 1), 1, 0];
  for (let mode = dimensions.length - 1; mode >= 0; mode--) {
    const dimension = dimensions[mode];
    steps += dimension * (size * nodeSteps + matcher.steps(mode));
    if (steps > MAX_STEPS) throw tooFine();
    // Each level may be as large as all before it, so it is given up as soon as the next one could not be paid for.
    const room = mode > 0 ? (MAX_STEPS - steps) / (dimensions[mode - 1] * nodeSteps) : Infinity;
    const matches = matcher.advance(mode, dimension);
    const canFinish = completions.test(mode, size);
    const added = Float64Array.from({ length: dimension * width }, (_, k) => {
      return rules[k % width].values[mode][Math.floor(k / width)];
    });
    const lowest = Float64Array.from(rules, ({ target, tolerance }, i) => target - tolerance - reaches[i].most[mode]);
    const highest = Float64Array.from(rules, ({ target, tolerance }, i) => target + tolerance - reaches[i].least[mode]);
    const edges = new Int32Array(size * dimension).fill(-1);
    const seen = new RowSet(width + 1, Math.min(edges.length, room + 1));
    let next: Float64Array = new Float64Array();
    for (let parent = 0; parent < size; parent++) {
      const first = parent * (width + 1);
      for (let digit = 0; digit < dimension; digit++) {
        node[width] = seen.row[width] = matches[level[first + width] * dimension + digit];
        let isAlive = node[width] >= 0;
        for (let i = 0; i < width && isAlive; i++) {
          const total = level[first + i] + added[digit * width + i];
          isAlive = moduli[i] > 0 || (total >= lowest[i] && total <= highest[i]);
          node[i] = moduli[i] > 0 ? modulo(total, moduli[i]) : total;
          seen.row[i] = Math.round(node[i] / quanta[i]);
        }
        if (!isAlive || (canFinish && !canFinish(node))) continue;
        const known = seen.size;
        edges[parent * dimension + digit] = seen.add();
        if (seen.size > room) throw tooFine();
        if (seen.size > known) next = withRow(next, known, node);
      }
    }
    children[mode] = edges;
    [level, size] = [next, seen.size];
  }
  const accepted = Array.from({ length: size }, (_, end) => obeys(rules, level.subarray(end * (width + 1))));
  return { children, accepted };
}

const tooFine = (): CapacityError =>
  new CapacityError(
    "The constraints (charges, multipoles, exclude) are too many or too fine: counting their states takes over " +
      `${formatCount(MAX_STEPS)} steps.`,
  );

/** What only the finished sums can show: their remainders, and their distance from a tensor. */
function obeys(rules: readonly SumRule[], sums: Float64Array): boolean {
  return rules.every(({ target, modulus, entry }, i) => {
    if (modulus) return modulo(sums[i] - target, modulus) === 0;
    if (!entry || rules[i - 1]?.entry?.tensor === entry.tensor) return true;
    let [distance, found, wanted, entries] = [0, 0, 0, 0];
    for (const [j, other] of rules.entries()) {
      if (other.entry?.tensor !== entry.tensor) continue;
      const weight = Math.sqrt(other.entry.multiplicity);
      distance = Math.hypot(distance, weight * (sums[j] - other.target));
      found = Math.hypot(found, weight * (sums[j] - (other.target - other.entry.stated)));
      wanted = Math.hypot(wanted, weight * other.entry.stated);
      entries++;
    }
    // Once an entry has been given up there is no norm, and the others keep only their own tolerances.
    if (entries < entry.tensor.entries) return true;
    return distance <= Math.max(entry.tensor.atol, entry.tensor.rtol * Math.max(found, wanted));
  });
}

interface Reach {
  /** What the lowest l modes can add. */
  readonly least: readonly number[];
  readonly most: readonly number[];
  readonly size: number;
  /** The step below which two sums differ only by rounding. */
  readonly quantum: number;
}

/** Whether sums of these values are free of rounding. */
export const addsExactly = (values: SumRule["values"]): boolean =>
  largestSum(values) < 2 ** 50 && values.every((options) => options.every((value) => Number.isInteger(2 * value)));

export const largestSum = (values: SumRule["values"]): number =>
  values.reduce((total, options) => total + Math.max(...options.map(Math.abs)), 0);

function reachOf({ values }: SumRule): Reach {
  const [least, most] = [[0], [0]];
  for (const [mode, options] of values.entries()) {
    least.push(least[mode] + Math.min(...options));
    most.push(most[mode] + Math.max(...options));
  }
  const size = largestSum(values);
  return { least, most, size, quantum: addsExactly(values) ? 0.5 : 1e-14 * size };
}

/**
 * What the lowest modes can add to one generic mixture of all the sums. It is worked out from the bottom, no faster
 * than the search from the top grows, so that the two meet in the middle.
 */
class Completions {
  private readonly weights: Float64Array;
  private readonly target: number;
  private readonly slack: number;
  /** Ascending, for each number of modes. */
  private readonly totals: Float64Array[] = [Float64Array.of(0)];

  constructor(
    private readonly rules: readonly SumRule[],
    reaches: readonly Reach[],
  ) {
    // No mixture exceeds 1, so its rounding over 64 modes stays far below the slack.
    this.weights = Float64Array.from(rules, ({ modulus }, i) =>
      modulus || reaches[i].size === 0 ? 0 : 1 / (rules.length * reaches[i].size * (1 + Math.log(i + Math.PI))),
    );
    this.target = this.mix(({ target }) => target);
    this.slack = this.mix(({ tolerance }) => tolerance) + 1e-12;
  }

  /** A test that every node passes which the lowest `modes` can finish; nothing if it would cost too much. */
  test(modes: number, nodes: number): ((sums: Float64Array) => boolean) | undefined {
    const { totals, weights, target, slack } = this;
    if (nodes < 256 || weights.every((weight) => weight === 0)) return undefined;
    while (
      totals.length <= modes &&
      totals[totals.length - 1].length * this.rules[0].values[totals.length - 1].length <= 3 * nodes
    ) {
      this.extend();
    }
    const reachable = totals[modes];
    if (!reachable) return undefined;
    return (sums) => {
      let missing = target;
      for (let i = 0; i < weights.length; i++) missing -= weights[i] * sums[i];
      let [low, high] = [0, reachable.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (reachable[middle] < missing - slack) low = middle + 1;
        else high = middle;
      }
      return low < reachable.length && reachable[low] <= missing + slack;
    };
  }

  private extend(): void {
    const mode = this.totals.length - 1;
    const below = this.totals[mode];
    const shifts = this.rules[0].values[mode].map((_, digit) => this.mix(({ values }) => values[mode][digit]));
    const all = new Float64Array(below.length * shifts.length);
    for (const [digit, shift] of shifts.entries()) {
      for (let i = 0; i < below.length; i++) all[digit * below.length + i] = below[i] + shift;
    }
    all.sort();
    let count = 1;
    for (let i = 1; i < all.length; i++) if (all[i] - all[count - 1] > 4e-15) all[count++] = all[i];
    this.totals.push(all.slice(0, count));
  }

  private mix(part: (rule: SumRule) => number): number {
    return this.rules.reduce((total, rule, i) => total + this.weights[i] * part(rule), 0);
  }
}

/** Follows the patterns alone. A state is the list of those that have begun, and match so far. */
class Matcher {
  private states: (readonly number[])[] = [[]];
  private readonly spans: readonly (readonly number[])[];

  constructor(private readonly patterns: readonly Pattern[]) {
    this.spans = patterns.map((pattern) => [Math.max(...pattern.keys()), Math.min(...pattern.keys())]);
  }

  /** The cost of reading one digit of this mode, in steps through sums. */
  steps(mode: number): number {
    const beginning = this.spans.filter(([first]) => first === mode).length;
    return this.states.reduce((total, { length }) => total + PATTERN_STEPS + (length + beginning) / 4, 0);
  }

  /** Reads a mode. The result has the next state at state · dimension + digit, or −1 where a pattern is complete. */
  advance(mode: number, dimension: number): Int32Array {
    const { patterns, spans, states } = this;
    const beginning = [...patterns.keys()].filter((pattern) => spans[pattern][0] === mode);
    const wanted = patterns.map((pattern) => pattern.get(mode));
    const numbers = new Map<string, number>();
    this.states = [];
    return new Int32Array(states.length * dimension).map((_, edge) => {
      const digit = edge % dimension;
      const matching = states[(edge - digit) / dimension]
        .concat(beginning)
        .filter((p) => (wanted[p] ?? digit) === digit);
      if (matching.some((pattern) => spans[pattern][1] === mode)) return -1;
      // There are fewer patterns than characters.
      const key = String.fromCharCode(...matching);
      if (!numbers.has(key)) numbers.set(key, this.states.push(matching) - 1);
      return numbers.get(key) as number;
    });
  }
}
