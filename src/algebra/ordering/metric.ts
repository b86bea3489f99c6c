import { requireInteger, requireList, requireOneOf } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import { range } from "../../math/integers.js";
import { HilbertSpace } from "../hilbert-space.js";
import type { Label } from "../labels.js";
import { Operator, requireProductCount } from "../operator.js";
import { generatorOf, inGenerators } from "./generators.js";
import { siteOf } from "./wrapping.js";

const FIELDS = ["site", "part", "orbital", "spin", "nambu", "tag", "direction"] as const;
export type MetricField = (typeof FIELDS)[number];

/** A generator on a site: of the cluster or, on a lattice with no size, of the cell. */
export interface SiteIndex {
  readonly site: number;
  /** Absent for a generator of the user's own site. */
  readonly label?: Label | undefined;
}

/** The order of the values that are words. */
const WORDS = ["annihilate", "create", "x", "y", "z", "+", "-", "u", "p"];

/** The value of a field, or nothing if the label lacks it. */
export const fieldOf = ({ site, label }: SiteIndex, field: MetricField): number | string | undefined =>
  field === "site" ? site : (label as Partial<Record<MetricField, number | string>> | undefined)?.[field];

export function compareRanks(a: readonly number[], b: readonly number[]): number {
  const first = a.findIndex((value, i) => value !== b[i]);
  return first < 0 ? 0 : a[first] < b[first] ? -1 : 1;
}

/** Sorts indexes by chosen fields, the first field slowest. */
export class Metric {
  /** @internal */
  constructor(readonly fields: readonly MetricField[]) {}

  /** The values of the fields, without those that the label lacks. */
  key(index: SiteIndex): (number | string)[] {
    requireIndex(index);
    return this.fields.flatMap((field) => fieldOf(index, field) ?? []);
  }

  /** Negative if `a` comes first, and 0 for equal keys. A label that lacks a field comes before those that have it. */
  compare(a: SiteIndex, b: SiteIndex): number {
    return compareRanks(this.ranks(a), this.ranks(b));
  }

  equals(other: Metric): boolean {
    return `${this.fields}` === `${other.fields}`;
  }

  /** @internal */
  ranks(index: SiteIndex): number[] {
    requireIndex(index);
    return this.fields.map((field) => {
      const value = fieldOf(index, field) ?? -Infinity;
      return typeof value === "string" ? WORDS.indexOf(value) : value;
    });
  }
}

function requireIndex(index: SiteIndex): void {
  requireInteger("The site of an index", index?.site, 0);
}

/** A metric of these fields. Default: the site, then all fields of the label. */
export function metric(fields: readonly MetricField[] = FIELDS): Metric {
  requireList("fields", fields);
  for (const field of fields) requireOneOf("A field", field, FIELDS);
  if (fields.length === 0 || new Set(fields).size < fields.length) {
    throw new InputError(`A metric needs at least one field, and none twice, not ${quote(fields)}.`);
  }
  return new Metric([...fields]);
}

/** All generators of a space, those that an operator holds, or a list. */
export type IndexSource = HilbertSpace | Operator | readonly SiteIndex[];

function indexesOf(source: IndexSource): readonly SiteIndex[] {
  if (source instanceof Operator) {
    const { space } = source;
    return inGenerators(source).products.flatMap(({ factors }) =>
      factors.map((factor) => ({ site: siteOf(space, factor), label: generatorOf(space, factor).label })),
    );
  }
  if (!(source instanceof HilbertSpace)) {
    requireList("The indexes of a table", source);
    return source;
  }
  const { cluster, sitesPerCell } = source.lattice;
  requireProductCount((cluster?.cellCount ?? 1) * source.cellSites.reduce((sum, type) => sum + type.labels.length, 0));
  return range(cluster?.siteCount ?? sitesPerCell).flatMap((site): SiteIndex[] => {
    const { labels } = source.siteType(site);
    return labels.length ? labels.map((label) => ({ site, label })) : [{ site }];
  });
}

/** Numbers the keys of some indexes from 0, in the order of a metric. Indexes with one key share a number. */
export class IndexTable {
  /** For each number, the first index that has it. */
  readonly indexes: readonly SiteIndex[];
  private readonly numbers: ReadonlyMap<string, number>;

  /** @internal */
  constructor(
    readonly metric: Metric,
    source: IndexSource,
  ) {
    const sorted = Array.from(indexesOf(source), (index) => ({ index, ranks: metric.ranks(index) }))
      .sort((a, b) => compareRanks(a.ranks, b.ranks))
      .filter(({ ranks }, i, all) => i === 0 || compareRanks(all[i - 1].ranks, ranks) !== 0);
    this.indexes = sorted.map(({ index }) => index);
    this.numbers = new Map(sorted.map(({ ranks }, number) => [`${ranks}`, number]));
  }

  get size(): number {
    return this.indexes.length;
  }

  /** Whether the table holds the index, or every factor of the operator. */
  has(item: SiteIndex | Operator): boolean {
    const indexes = item instanceof Operator ? indexesOf(item) : [item];
    return indexes.every((index) => this.numbers.has(`${this.metric.ranks(index)}`));
  }

  /** @throws {InputError} if the table does not hold it. */
  numberOf(index: SiteIndex): number {
    const number = this.numbers.get(`${this.metric.ranks(index)}`);
    if (number !== undefined) return number;
    throw new InputError(`The table holds no index with the key ${quote(this.metric.key(index))}.`);
  }

  /** A table of other indexes under the same metric. */
  refilled(source: IndexSource): IndexTable {
    return new IndexTable(this.metric, source);
  }

  /** The keys of both, numbered afresh. @throws {InputError} unless the metrics are equal. */
  union(other: IndexTable): IndexTable {
    if (other instanceof IndexTable && this.metric.equals(other.metric)) {
      return this.refilled([...this.indexes, ...other.indexes]);
    }
    const given = quote(other instanceof IndexTable ? other.metric.fields : other);
    throw new InputError(`A union needs a table with the metric ${quote(this.metric.fields)}, not ${given}.`);
  }
}

/** @example indexTable(space, metric(["site", "orbital", "spin"])); // c and c† share a number */
export function indexTable(source: IndexSource, by: Metric = metric()): IndexTable {
  if (!(by instanceof Metric)) throw new InputError(`The order must come from metric(fields), not ${quote(by)}.`);
  return new IndexTable(by, source);
}
