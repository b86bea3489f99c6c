// The picture of a sweep: single numbers against a swept key, and curves with one line for each point.
import { formatCount } from "../errors.js";
import type { Job } from "../jobs/job.js";
import { curve } from "../jobs/output/measured.js";
import type { SweepGrid } from "../jobs/sweep.js";
import { groupBy } from "../math/collections.js";
import { range } from "../math/integers.js";
import type { PlotAxis, PlotDefinition, PlotMark, PlotPanel } from "../plots/definition.js";
import type { Estimate, Summary } from "./headlines.js";
import type { SweepResult } from "./result.js";
import { summariesOf, valueText } from "./tables.js";

const [MOST_SERIES, MOST_PANELS] = [12, 8];

/** At most `MOST_SERIES` of them, evenly spaced and with both ends. */
const thinned = <T>(all: readonly T[]): readonly T[] =>
  all.length <= MOST_SERIES
    ? all
    : range(MOST_SERIES).map((i) => all[Math.round((i * (all.length - 1)) / (MOST_SERIES - 1))]);

function line(x: readonly number[], estimates: readonly (Estimate | undefined)[], name: string): PlotMark[] {
  const errors = estimates.map((one) => one?.error || 0);
  const means = estimates.map((one) => one?.mean ?? Number.NaN);
  return curve(x, means, name || undefined, errors.some(Boolean) ? errors : undefined);
}

/** A legend is narrow, so it has only the last word of each key. */
function seriesName(grid: SweepGrid, point: number, without = -1): string {
  const names = grid.placesAt(point).flatMap((place, a) => {
    const { path, values } = grid.axes[a];
    const start = /^(\d+|value)$/.test(path[path.length - 1]) ? 0 : -1;
    return a === without || values.length === 1 ? [] : `${path.slice(start).join(".")} ${valueText(values[place])}`;
  });
  return names.join(", ");
}

/** The key with the most values runs along x, and the others tell the lines apart. */
function numberPanels(grid: SweepGrid, summaries: readonly Summary[]): { panels: PlotPanel[]; series: number } {
  const lengths = grid.axes.map(({ values }) => values.length);
  const along = lengths.indexOf(Math.max(...lengths));
  const { key, values } = grid.axes[along] ?? { key: "", values: [""] };
  const isNumeric = values.every((value) => typeof value === "number");
  const ticks = isNumeric ? undefined : thinned(values.map((value, at) => ({ at, label: valueText(value) })));
  const x: PlotAxis = { label: key, ...(ticks && { ticks, domain: [-0.5, values.length - 0.5] }) };
  const places = isNumeric ? values : range(values.length);
  const others = (point: number): string => `${grid.placesAt(point).filter((_, a) => a !== along)}`;
  const series = [...groupBy(summaries.keys(), others).values()];
  const names = new Set(summaries.flatMap(({ numbers }) => [...numbers.keys()]));
  const panels = Array.from(names, (name) => {
    const marks = thinned(series).flatMap((points) => {
      const estimates = points.map((point) => summaries[point].numbers.get(name));
      return line(places, estimates, seriesName(grid, points[0], along));
    });
    return { x, y: { label: name }, marks };
  });
  return { panels, series: panels.length > 0 ? series.length : 0 };
}

function curvePanels(grid: SweepGrid, summaries: readonly Summary[]): { panels: PlotPanel[]; series: number } {
  const points = [...summaries.keys()].filter((point) => summaries[point].curves.length > 0);
  const drawn = thinned(points).flatMap((point) =>
    summaries[point].curves.flatMap(({ name, over, x, lines, isComplex }) =>
      lines.map((estimates, j) => ({
        over,
        label: isComplex ? `${j === 0 ? "Re" : "Im"} ${name}` : name,
        marks: line(x, estimates, seriesName(grid, point) || name),
      })),
    ),
  );
  const panels = Array.from(groupBy(drawn, ({ over, label }) => `${over} ${label}`).values(), (group) => ({
    x: { label: group[0].over },
    y: { label: group[0].label },
    marks: group.flatMap(({ marks }) => marks),
  }));
  return { panels, series: points.length };
}

export function sweepPlot(grid: SweepGrid, result: SweepResult): PlotDefinition {
  const summaries = summariesOf(grid, result);
  const parts = [numberPanels(grid, summaries), curvePanels(grid, summaries)];
  const panels = parts.flatMap((part) => part.panels);
  const series = Math.max(...parts.map((part) => part.series));
  const failed = result.points.reduce((sum, { failed = 0 }) => sum + failed, 0);
  const notes = [
    grid.samples > 1 && `mean ± standard error of ${formatCount(grid.samples)} samples`,
    failed > 0 && `${formatCount(failed)} failed and left out`,
    series > MOST_SERIES && `${MOST_SERIES} of ${formatCount(series)} lines`,
    panels.length > MOST_PANELS && `${MOST_PANELS} of ${formatCount(panels.length)} quantities`,
  ];
  return {
    title: `Sweep of ${(grid.jobAt(0) as Job).task.kind}`,
    subtitle: notes.filter(Boolean).join(" · "),
    panels: panels.length > 0 ? panels.slice(0, MOST_PANELS) : [{ x: { label: "" }, y: { label: "" }, marks: [] }],
  };
}
