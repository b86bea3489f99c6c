// A sweep's result as CSV, and as people read it.
import { formatCount, quote } from "../errors.js";
import { type CsvCell, csvLines } from "../formats/csv.js";
import { columnFormat, type Report, type Table } from "../formats/report.js";
import { ALL_TASKS } from "../jobs/all-tasks.js";
import type { Job } from "../jobs/job.js";
import type { SweepGrid } from "../jobs/sweep.js";
import { type Estimate, type Summary, summarize } from "./headlines.js";
import type { SweepPoint, SweepResult } from "./result.js";
import { leavesOf } from "./statistics.js";

/** A longer curve is for the plot and the files. */
const MOST_PRINTED_ROWS = 200;
const MOST_NAMED_POINTS = 10;

const cellOf = (value: unknown): CsvCell => (typeof value === "object" ? JSON.stringify(value) : (value as CsvCell));

/** A swept value on one line. A list or a table is written as JSON. */
export const valueText = (value: unknown): string =>
  typeof value === "string"
    ? quote(value).slice(1).replace(/"$/, "")
    : JSON.stringify(value).replace(/(?<=.{60}).+/, "…");

/** One row for each point. A result that a point lacks leaves its two cells empty. */
export function sweepCsv({ points }: SweepResult): Iterable<string> {
  const paths = new Set<string>();
  for (const { mean } of points) for (const [path] of leavesOf(mean, "")) paths.add(path);
  const names = [...paths];
  function* rows(): Generator<CsvCell[]> {
    for (const { values, samples, failed = 0, mean, error } of points) {
      const [means, errors] = [mean, error].map((tree) => new Map(leavesOf(tree, "")));
      const numbers = names.flatMap((path) => [means.get(path) ?? null, errors.get(path) ?? null]);
      yield [...Object.values(values).map(cellOf), samples, failed, ...numbers];
    }
  }
  const header = [
    ...[...Object.keys(points[0].values), "samples", "failed"],
    ...names.flatMap((path) => [`mean${path}`, `error${path}`]),
  ];
  return csvLines(rows(), { header });
}

export const summariesOf = (grid: SweepGrid, { points }: SweepResult): Summary[] =>
  points.map((point, index) => summarize(ALL_TASKS.get((grid.jobAt(index) as Job).task.kind), point));

/** A column of means, and one of their errors if there are any. */
function estimateColumns(name: string, estimates: readonly (Estimate | undefined)[]): [string, string[]][] {
  const format = columnFormat(estimates.reduce((most, one) => Math.max(most, Math.abs(one?.mean ?? 0) || 0), 0));
  const texts = (key: keyof Estimate, write: (value: number) => string): string[] =>
    estimates.map((one) => (one && Number.isFinite(one[key]) ? write(one[key]) : "-"));
  const errors = texts("error", (error) => error.toExponential(1));
  return [[name, texts("mean", format)], ...(errors.some((text) => text !== "-") ? [["±", errors]] : [])] as [
    string,
    string[],
  ][];
}

function tableOf(points: readonly SweepPoint[], columns: readonly [string, string[]][]): Table {
  return {
    columns: [...Object.keys(points[0]?.values ?? {}), ...columns.map(([name]) => name)],
    rows: points.map(({ values }, i) => [...Object.values(values).map(valueText), ...columns.map(([, all]) => all[i])]),
  };
}

/** One row for each time, temperature or the like of each point. */
function curveTable(points: readonly SweepPoint[], summaries: readonly Summary[]): Table[] {
  const lengths = summaries.map(({ curves }) => curves[0]?.x.length ?? 0);
  const over = summaries.find(({ curves }) => curves.length > 0)?.curves[0].over;
  if (!over || lengths.reduce((sum, length) => sum + length) > MOST_PRINTED_ROWS) return [];
  const rows = summaries.flatMap(({ curves }, point) =>
    (curves[0]?.x ?? []).map((x, i) => {
      const named = curves.flatMap(({ name, lines }) =>
        lines.slice(0, 4).map((line, j) => [lines.length > 1 ? `${name}.${j}` : name, line[i]] as const),
      );
      return { point: points[point], x, estimates: new Map(named) };
    }),
  );
  const names = new Set(rows.flatMap(({ estimates }) => [...estimates.keys()]));
  const columns = [...names].flatMap((name) =>
    estimateColumns(
      name,
      rows.map(({ estimates }) => estimates.get(name)),
    ),
  );
  const places = rows.map(({ x }) => (Number.isNaN(x) ? "-" : `${Number(x.toPrecision(10))}`));
  const repeated = rows.map(({ point }) => point);
  return [tableOf(repeated, [[over, places], ...columns])];
}

export function sweepReport(grid: SweepGrid, result: SweepResult): Report {
  const { points } = result;
  const summaries = summariesOf(grid, result);
  const names = new Set(summaries.flatMap(({ numbers }) => [...numbers.keys()]));
  const counts = (key: "samples" | "failed"): [string, string[]] => [key, points.map((point) => `${point[key] ?? 0}`)];
  const columns = [...names].flatMap((name) =>
    estimateColumns(
      name,
      summaries.map(({ numbers }) => numbers.get(name)),
    ),
  );
  const failures = points.some(({ failed }) => failed) ? [counts("failed")] : [];
  return {
    facts: [
      ["points", formatCount(grid.pointCount)],
      ["samples at each", formatCount(grid.samples)],
    ],
    tables: [tableOf(points, [counts("samples"), ...failures, ...columns]), ...curveTable(points, summaries)],
  };
}

/** A sentence for each of the first points that failed. None if all is well. */
export function failureReports(grid: SweepGrid, { points }: SweepResult): string[] {
  const failing = [...points.keys()].filter((point) => points[point].failed);
  const reports = failing.slice(0, MOST_NAMED_POINTS).map((point) => {
    const { failed = 0, samples, failure } = points[point];
    const where = grid.axes.length > 0 ? `At ${grid.describe(point)}, ` : "";
    const what =
      samples > 0
        ? `${formatCount(failed)} of ${formatCount(grid.samples)} samples failed, and the means leave them out`
        : `${where ? "n" : "N"}o sample succeeded`;
    return `${where}${what}: ${failure}`;
  });
  const more = failing.length - reports.length;
  return more > 0 ? [...reports, `Samples failed at ${formatCount(more)} more of the points.`] : reports;
}
