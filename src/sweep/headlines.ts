// Which of a task's many means the printed table and the plot show.
import type { Task } from "../jobs/task.js";
import { isTable } from "../jobs/validate.js";
import { range } from "../math/integers.js";
import type { SweepPoint } from "./result.js";
import type { Numeric } from "./statistics.js";

/** NaN stands for no value. */
export interface Estimate {
  readonly mean: number;
  readonly error: number;
}

export interface Curve {
  readonly name: string;
  /** What `x` is. */
  readonly over: string;
  readonly x: readonly number[];
  /** One line; or one for each band, or for the real and the imaginary part. */
  readonly lines: readonly (readonly Estimate[])[];
  readonly isComplex: boolean;
}

export interface Summary {
  readonly numbers: ReadonlyMap<string, Estimate>;
  readonly curves: readonly Curve[];
}

type Path = readonly (string | number)[];

const at = (tree: Numeric, path: Path): Numeric | undefined =>
  path.reduce<Numeric | undefined>((part, key) => (part as Record<string, Numeric> | null)?.[key], tree);
const orNaN = (value: unknown): number => (typeof value === "number" ? value : Number.NaN);

/** The task's main results at one point, and what it measured with one number for each state or time. */
export function summarize({ headlines, measures }: Task, point: SweepPoint): Summary {
  const { mean, error } = point;
  const { numbers = [], lists = [], over, hasManyLines = false, measuresFirstState } = headlines;
  const estimate = (...path: Path): Estimate => ({ mean: orNaN(at(mean, path)), error: orNaN(at(error, path)) });
  const expectations = Object.keys(isTable(mean.expectations) ? mean.expectations : {});
  const measured: Path[] = [
    ...expectations.map((name) => ["expectations", name]),
    ...(measures ? [["entropy"], ["renyi"], ["participation"]] : []),
  ];
  const singles: Path[] = numbers.map((path) => path.split("."));
  const curves: Curve[] = [];
  for (const path of [...lists.map((key) => [key]), ...measured]) {
    const list = at(mean, path);
    if (!Array.isArray(list) || list.length === 0) continue;
    const columns: Path[] = Array.isArray(list[0]) ? range(list[0].length).map((j) => [j]) : [[]];
    if (measuresFirstState) singles.push(...columns.map((column) => [...path, 0, ...column]));
    else {
      curves.push({
        ...{ name: path.join("."), over: over ?? "index", isComplex: columns.length > 1 && !hasManyLines },
        x: list.map((_, i) => (over ? orNaN(at(mean, [over, i])) : i)),
        lines: columns.map((column) => list.map((_, i) => estimate(...path, i, ...column))),
      });
    }
  }
  const present = singles.filter((path) => at(mean, path) !== undefined);
  return { numbers: new Map(present.map((path) => [path.join("."), estimate(...path)])), curves };
}
