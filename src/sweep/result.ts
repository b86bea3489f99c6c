// From the entries of a sweep, in order, to its result.

import { CapacityError, formatCount } from "../errors.js";
import type { SweepGrid } from "../jobs/sweep.js";
import type { Warned } from "../warnings.js";
import type { Entry } from "./plan.js";
import { type Numeric, type NumericTable, Statistics } from "./statistics.js";
import { PointWarnings } from "./warnings.js";

export const RESULT_FORMAT = { name: "eigenlattice-sweep", version: 1 } as const;

/** Beyond this, the result would not fit into one string. */
const MAX_MEANS = 5_000_000;

export interface SweepPoint extends Warned {
  /** By key, as `sweep.values` spells it. */
  readonly values: Readonly<Record<string, unknown>>;
  /** How many samples are in the means. */
  readonly samples: number;
  /** Both have the shape of the task's result, without its text. With one sample, every error is null. */
  readonly mean: NumericTable;
  readonly error: NumericTable;
  /** How many samples were refused or did not converge, if any. They are left out of the means. */
  readonly failed?: number;
  /** The cause, for the first of them. */
  readonly failure?: string;
  /** The paths of results that are null because some samples lack them, or have a list of another length. */
  readonly irregular?: readonly string[];
}

/** Plain data, the same as `eigenlattice sweep --json` prints. */
export interface SweepResult extends Warned {
  readonly formatVersion: typeof RESULT_FORMAT.version;
  /** With the last key running fastest. */
  readonly points: readonly SweepPoint[];
}

/** A result's keys that are no finding: its format, the disorder that went in, and lists of text. */
const UNAVERAGED = ["formatVersion", "model", "symmetries", "targetSymmetries", "notes", "warnings"];

const leafCount = (tree: Numeric): number =>
  typeof tree === "object" && tree ? Object.values(tree).reduce((sum: number, part) => sum + leafCount(part), 0) : 1;

export class Collector {
  private readonly points: SweepPoint[] = [];
  private statistics = new Statistics();
  private failures: { failed: number; failure: string } | undefined;
  private warnings = new PointWarnings();
  private means = 0;

  constructor(private readonly grid: SweepGrid) {}

  /** Entries must come in order. */
  add({ item, result, failure }: Entry): void {
    if (failure === undefined) {
      const found = Object.entries(result as object).filter(([key]) => !UNAVERAGED.includes(key));
      this.statistics.add(Object.fromEntries(found));
      this.warnings.add(result as Warned);
    } else {
      this.failures ??= { failed: 0, failure };
      this.failures.failed++;
    }
    if ((item + 1) % this.grid.samples === 0) this.closePoint();
  }

  result(): SweepResult {
    return { formatVersion: RESULT_FORMAT.version, points: this.points };
  }

  private closePoint(): void {
    const { mean, error, irregular } = this.statistics.averages();
    this.means += leafCount(mean);
    if (this.means > MAX_MEANS) {
      throw new CapacityError(
        `The sweep has more than ${formatCount(MAX_MEANS)} means, which is the limit. Split it, or read its stored samples with loadSweep.`,
      );
    }
    const values = this.grid.valuesAt(this.points.length);
    const samples = this.statistics.count;
    this.points.push({
      values,
      samples,
      mean,
      error,
      ...this.failures,
      ...(irregular.length > 0 && { irregular }),
      ...this.warnings.result(),
    });
    [this.statistics, this.failures, this.warnings] = [new Statistics(), undefined, new PointWarnings()];
  }
}
