// What the tasks share whose result is the spectrum of one sector, or a part of it.
import { levelStatistics } from "../../measure/level-statistics.js";
import { histogram, type PlotMark, type PlotPanel } from "../../plots/definition.js";
import { type Column, pick } from "../output/columns.js";
import { ENERGY, levelPanels, measuredColumns, panel } from "../output/measured.js";
import type { MeasureResult } from "../reports/measure.js";

interface Levels extends MeasureResult {
  readonly energies: readonly number[];
  readonly residuals?: readonly number[];
}

/** With fewer levels a histogram shows nothing. */
export const LEAST_FOR_STATISTICS = 40;

/** The dense solver gives interior energies with no residuals. */
export const levelColumns = (result: Levels): Column[] => [
  ...pick(result, "energies", "residuals").filter(({ values }) => values.length === result.energies.length),
  ...measuredColumns(result),
];

export const energyPanels = (result: Levels): PlotPanel[] => levelPanels(result, ENERGY, result.energies);

export const binCount = (count: number): number => Math.min(60, Math.max(8, Math.round(Math.sqrt(count))));

/** Each level beside the last, so that a degenerate one shows as a row. */
export function ladder(energies: readonly number[], label = ENERGY.label): PlotPanel {
  const x = energies.map((_, level) => level);
  const ticks = x.length <= 16 && { ticks: x.map((at) => ({ at, label: `${at}` })) };
  const kind = x.length <= 100 ? "levels" : "points";
  return { x: { label: "level", ...ticks }, y: { label }, marks: [{ kind, x, y: energies }] };
}

/** The density of min/max of consecutive gaps, beside that of Poisson levels and the surmises for 3 × 3 matrices. */
export function ratioPanel(levels: readonly number[]): PlotPanel {
  const { ratios, gapRatio } = levelStatistics(levels);
  const x = Array.from({ length: 101 }, (_, i) => i / 100);
  const law = (name: string, at: (r: number) => number): PlotMark => ({ kind: "line", name, x, y: x.map(at) });
  const bins = Math.min(25, Math.ceil(binCount(ratios.length) / 2));
  return panel("gap ratio r", "P(r)", [
    { ...histogram([...ratios], bins, [0, 1]), name: `mean ${gapRatio?.toFixed(3)}` },
    law("Poisson 0.386", (r) => 2 / (1 + r) ** 2),
    law("GOE 0.531", (r) => ((27 / 4) * (r + r * r)) / (1 + r + r * r) ** 2.5),
    law("GUE 0.600", (r) => (((81 * Math.sqrt(3)) / (2 * Math.PI)) * (r + r * r) ** 2) / (1 + r + r * r) ** 4),
  ]);
}
