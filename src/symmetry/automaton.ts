import { explore } from "./exploration.js";
import { RowSet } from "./row-set.js";
import type { Pattern, SumRule } from "./rules.js";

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

  /** @throws {CapacityError} if building it takes over four million steps. */
  constructor(
    readonly dimensions: readonly number[],
    sums: readonly SumRule[],
    patterns: readonly Pattern[],
  ) {
    const rough = explore(dimensions, sums, patterns);
    const children: Int32Array[] = [];
    const counts = [[1n]];
    // Bottom up, drop the nodes from which no path ends and merge those with the same future.
    let renamed = Int32Array.from(rough.accepted, (isAccepted) => (isAccepted ? 0 : -1));
    for (const [mode, dimension] of dimensions.entries()) {
      const [edges, below] = [rough.children[mode], renamed];
      const nodes = new RowSet(dimension, edges.length / dimension);
      const totals: bigint[] = [];
      renamed = new Int32Array(edges.length / dimension).map((_, node) => {
        let isAlive = false;
        for (let digit = 0; digit < dimension; digit++) {
          const child = edges[node * dimension + digit];
          nodes.row[digit] = child < 0 ? -1 : below[child];
          isAlive ||= nodes.row[digit] >= 0;
        }
        const number = isAlive ? nodes.add() : -1;
        if (number === totals.length) {
          totals.push(nodes.row.reduce((total, child) => (child < 0 ? total : total + counts[mode][child]), 0n));
        }
        return number;
      });
      children.push(new Int32Array(nodes.entries));
      counts.push(totals);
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
