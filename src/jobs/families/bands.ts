// What the tasks on bands share in their results, tables and plots.
import { CapacityError, formatCount } from "../../errors.js";
import { columnFormat, type Table } from "../../formats/report.js";
import type { Rows } from "../../lattice/geometry.js";
import { largestMagnitude } from "../../math/arrays.js";
import type { PlotAxis, PlotMark } from "../../plots/definition.js";

const MAX_ENERGIES = 2 ** 23;

export const plainRows = (rows: readonly Float64Array[]): number[][] => rows.map((row) => Array.from(row));

/** A result is plain data, and is printed whole. */
export function requireListable(momenta: number, bands: number): void {
  if (momenta * bands <= MAX_ENERGIES) return;
  throw new CapacityError(
    `${formatCount(bands)} bands at ${formatCount(momenta)} momenta are past a job's limit of ${formatCount(MAX_ENERGIES)} energies.`,
  );
}

export const momentumText = (momentum: readonly number[]): string =>
  `(${momentum.map((x) => Number(x.toFixed(6))).join(", ")})`;

export const energyFormat = (bands: Rows): ((energy: number) => string) =>
  columnFormat(largestMagnitude(bands.map(largestMagnitude)));

export function bandTable(momenta: Rows, bands: Rows): Table {
  const format = energyFormat(bands);
  return {
    columns: ["momentum", ...(bands[0] ?? []).map((_, band) => `band ${band}`)],
    rows: bands.map((energies, i) => [momentumText(momenta[i]), ...energies.map(format)]),
  };
}

/** An edge holds a state if it has more than half of its weight. */
export const isOnEdge = (weight: number): boolean => weight > 0.5 + 1e-6;

/** So few momenta are no curve, and each gets its own tick. */
export const MOST_LABELLED = 8;

export const bandCurves = (x: readonly number[], bands: Rows): PlotMark[] =>
  bands[0].map((_, band) => ({ kind: "line", x, y: bands.map((energies) => energies[band]) }));

export const bandLevels = (bands: Rows): PlotMark[] => [
  { kind: "levels", x: bands.flatMap((energies, i) => energies.map(() => i)), y: bands.flat() },
];

export const labelledMomenta = (momenta: Rows): PlotAxis => ({
  label: "momentum",
  ticks: momenta.map((momentum, at) => ({ at, label: momentum.length ? momentumText(momentum) : "none" })),
});
