import { CapacityError, formatCount } from "../errors.js";
import { modulo } from "../math/integers.js";

const MAX_EDGES = 2 ** 22;

/** Σ_mode values[mode][digit] must lie within `tolerance` of `target`, modulo `modulus` if there is one. */
export interface SumRule {
  readonly values: readonly (readonly number[])[];
  readonly target: number;
  readonly tolerance: number;
  readonly modulus?: number;
}

/** Digits that must not all occur together, by mode. */
export type Pattern = ReadonlyMap<number, number>;

/** What the digits read so far leave to be remembered. */
interface Memory {
  readonly sums: readonly number[];
  /** The patterns that have begun, and match so far. */
  readonly matching: readonly number[];
}

/**
 * The strings of digits that obey some rules, as the smallest layered graph with one path for each. It is read from the
 * highest mode down, and counts, ranks and lists the strings without ever visiting one that breaks a rule.
 * Level l holds the nodes with l modes still to read; the root is node 0 of the top level.
 */
export class Automaton {
  /** children[m][node · dimensions[m] + digit]: from level m + 1 to level m, or −1. */
  readonly children: readonly Int32Array[];
  /** The number of ways to finish from each node of each level. */
  readonly counts: readonly (readonly bigint[])[];

  /** @throws {CapacityError} if the graph passes four million edges. */
  constructor(
    readonly dimensions: readonly number[],
    sums: readonly SumRule[],
    patterns: readonly Pattern[],
  ) {
    const rough = explore(dimensions, sums, patterns);
    const children: Int32Array[] = [];
    const counts = [[1n]];
    // Bottom up, drop the nodes from which no path ends and merge those with the same future.
    let renamed = rough.ends.map((): number => 0);
    for (const [mode, dimension] of dimensions.entries()) {
      const nodes = new Map<string, number>();
      const edges: number[] = [];
      const below = renamed;
      counts.push([]);
      renamed = [];
      for (let first = 0; first < rough.children[mode].length; first += dimension) {
        const next = rough.children[mode].slice(first, first + dimension).map((child) => below[child] ?? -1);
        const key = next.join();
        if (!nodes.has(key) && next.some((child) => child >= 0)) {
          nodes.set(key, nodes.size);
          edges.push(...next);
          counts[mode + 1].push(next.reduce((total, child) => total + (counts[mode][child] ?? 0n), 0n));
        }
        renamed.push(nodes.get(key) ?? -1);
      }
      children.push(Int32Array.from(edges));
    }
    this.children = children;
    this.counts = counts;
  }

  get count(): bigint {
    return this.counts[this.dimensions.length][0] ?? 0n;
  }

  /** Whether both hold the same strings. The smallest graph is unique but for the numbers of its nodes. */
  equals({ dimensions, children }: Automaton): boolean {
    if (dimensions.join() !== this.dimensions.join()) return false;
    let partners = [0];
    for (let mode = dimensions.length - 1; mode >= 0; mode--) {
      const [own, other, dimension] = [this.children[mode], children[mode], dimensions[mode]];
      if (own.length !== other.length) return false;
      const below: number[] = [];
      for (const [edge, child] of own.entries()) {
        const partner = other[partners[Math.floor(edge / dimension)] * dimension + (edge % dimension)];
        if (child < 0 !== partner < 0 || (child >= 0 && (below[child] ?? partner) !== partner)) return false;
        if (child >= 0) below[child] = partner;
      }
      partners = below;
    }
    return true;
  }

  /** The node after reading a digit of this mode, or −1. */
  child(mode: number, node: number, digit: number): number {
    return this.children[mode][node * this.dimensions[mode] + digit];
  }

  /** A value for every node, level by level, each joined from its children's. */
  fold<T>(end: T, extend: (below: T, mode: number, digit: number) => T, join: (a: T, b: T) => T): T[][] {
    const levels = [[end]];
    for (const [mode, dimension] of this.dimensions.entries()) {
      levels.push(
        this.counts[mode + 1].map((_, node) => {
          let value: T | undefined;
          for (let digit = 0; digit < dimension; digit++) {
            const child = this.child(mode, node, digit);
            if (child < 0) continue;
            const part = extend(levels[mode][child], mode, digit);
            value = value === undefined ? part : join(value, part);
          }
          return value as T;
        }),
      );
    }
    return levels;
  }

  /** Σ over the strings of Π_mode weight(mode, digit). */
  weightedCount(weight: (mode: number, digit: number) => bigint): bigint {
    const totals = this.fold(
      1n,
      (below, mode, digit) => below * weight(mode, digit),
      (a, b) => a + b,
    );
    return totals[this.dimensions.length][0] ?? 0n;
  }
}

/** Follows all strings from the top, and gives one up as soon as the modes that are left cannot save it. */
function explore(
  dimensions: readonly number[],
  rules: readonly SumRule[],
  patterns: readonly Pattern[],
): { children: number[][]; ends: Memory[] } {
  const reaches = rules.map(reachOf);
  const spans = patterns.map((pattern) => [Math.max(...pattern.keys()), Math.min(...pattern.keys())]);
  const children: number[][] = [];
  let level: Memory[] = [{ sums: rules.map(() => 0), matching: [] }];
  let edges = 0;
  for (let mode = dimensions.length - 1; mode >= 0; mode--) {
    edges += level.length * dimensions[mode];
    if (edges > MAX_EDGES) {
      throw new CapacityError(
        `The sector's constraints are too many or too fine: counting them takes over ${formatCount(MAX_EDGES)} steps.`,
      );
    }
    const beginning = [...patterns.keys()].filter((pattern) => spans[pattern][0] === mode);
    const next: Memory[] = [];
    const numbers = new Map<string, number>();
    const step = (memory: Memory, digit: number): number => {
      const sums = [];
      let key = "";
      for (let i = 0; i < rules.length; i++) {
        const { values, target, tolerance, modulus } = rules[i];
        const { least, most, quantum } = reaches[i];
        const total = memory.sums[i] + values[mode][digit];
        if (modulus) {
          if (mode === 0 && modulo(total - target, modulus) !== 0) return -1;
        } else if (total + least[mode] > target + tolerance || total + most[mode] < target - tolerance) return -1;
        sums.push(modulus ? modulo(total, modulus) : total);
        key += `${Math.round(sums[i] / quantum)} `;
      }
      const matching = [...memory.matching, ...beginning].filter((p) => (patterns[p].get(mode) ?? digit) === digit);
      if (matching.some((pattern) => spans[pattern][1] === mode)) return -1;
      key += matching.join();
      if (!numbers.has(key)) numbers.set(key, next.push({ sums, matching }) - 1);
      return numbers.get(key) as number;
    };
    children[mode] = [];
    for (const memory of level) {
      for (let digit = 0; digit < dimensions[mode]; digit++) children[mode].push(step(memory, digit));
    }
    level = next;
  }
  return { children, ends: level };
}

/** What the lowest l modes can add, and the step below which two sums differ only by rounding. */
function reachOf({ values }: SumRule): { least: number[]; most: number[]; quantum: number } {
  const [least, most] = [[0], [0]];
  let size = 0;
  for (const [mode, options] of values.entries()) {
    least.push(least[mode] + Math.min(...options));
    most.push(most[mode] + Math.max(...options));
    size += Math.max(...options.map(Math.abs));
  }
  const isExact = size < 2 ** 50 && values.every((options) => options.every((value) => Number.isInteger(2 * value)));
  return { least, most, quantum: isExact ? 0.5 : 1e-14 * size };
}
