// The `measure` table's share of a task's table and plot.
import type { Scalar } from "../../math/complex.js";
import { range } from "../../math/integers.js";
import type { PlotAxis, PlotMark, PlotPanel } from "../../plots/definition.js";
import type { MeasureResult } from "../reports/measure.js";
import { type Column, isComplex, listColumn, partOf, pick } from "./columns.js";

type Numbers = readonly number[];
type Rows = readonly (readonly Scalar[])[];

export const ENERGY = { label: "energy E" };
export const TIME = { label: "time t" };
/** Of more states, a plot by site or momentum shows only the first. */
const MOST_STATES = 4;

function matrices(name: string, all: readonly Rows[]): Column {
  const size = all[0]?.length ?? 0;
  return { name, values: all.flatMap((rows) => rows.flat()), shape: [all.length, size, size] };
}

/** The probabilities of all blocks, descending, and filled up with zeros to one length. */
function schmidtRows({ entanglementSpectrum = [] }: MeasureResult): Numbers[] {
  const rows = entanglementSpectrum.map((blocks) =>
    blocks.flatMap((block) => block.probabilities).sort((a, b) => b - a),
  );
  const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
  return rows.map((row) => range(width).map((j) => row[j] ?? 0));
}

export function measuredColumns(result: MeasureResult): Column[] {
  const { expectations = {}, structureFactor = {}, correlations = {}, entropyProfile, reducedDensityMatrix } = result;
  return [
    ...Object.entries(expectations).map(([name, values]) => ({ name: `expectations.${name}`, values })),
    ...pick(result, "entropy", "renyi", "participation"),
    ...(entropyProfile ? [listColumn("entropyProfile", entropyProfile)] : []),
    ...(result.entanglementSpectrum ? [listColumn("entanglementSpectrum", schmidtRows(result))] : []),
    ...Object.entries(structureFactor).map(([name, rows]) => listColumn(`structureFactor.${name}`, rows)),
    ...Object.entries(correlations).map(([name, all]) => matrices(`correlations.${name}`, all)),
    ...(reducedDensityMatrix ? [matrices("reducedDensityMatrix", reducedDensityMatrix)] : []),
  ];
}

/** An axis may be given by its label alone. */
export function panel(x: string | PlotAxis, y: string | PlotAxis, marks: PlotMark[]): PlotPanel {
  const axis = (given: string | PlotAxis): PlotAxis => (typeof given === "string" ? { label: given } : given);
  return { x: axis(x), y: axis(y), marks };
}

const ascending = (x: Numbers): number[] => range(x.length).sort((i, j) => x[i] - x[j]);

/** A line through the finite values, with points on it if they are few. */
export function curve(x: Numbers, y: Numbers, name?: string, errors?: Numbers): PlotMark[] {
  const order = ascending(x).filter((i) => Number.isFinite(x[i] + y[i] + (errors?.[i] ?? 0)));
  const sorted = (values: Numbers): number[] => order.map((i) => values[i]);
  const series = { ...(name !== undefined && { name }), x: sorted(x), y: sorted(y) };
  const bars = errors && { errors: sorted(errors) };
  if (order.length > 25) return [{ kind: "line", ...series, ...bars }];
  return [
    { kind: "points", ...series, ...bars },
    { kind: "line", ...series },
  ];
}

const realSeries = ({ name, values }: Column): [string, Numbers][] =>
  isComplex(values)
    ? [
        [`Re ${name}`, partOf(values, 0)],
        [`Im ${name}`, partOf(values, 1)],
      ]
    : [[name, partOf(values, 0)]];

/** What is one number for each state: a panel for the expectations, and one for the entropies. */
function scalarPanels(result: MeasureResult, x: PlotAxis, draw: (y: Numbers, name: string) => PlotMark[]): PlotPanel[] {
  const { expectations = {}, entropy, renyi, participation } = result;
  const entropies = { entanglement: entropy, Rényi: renyi, participation };
  return Object.entries({ "expectation value": expectations, entropy: entropies }).flatMap(([label, named]) => {
    const series = Object.entries(named).flatMap(([name, values]) => (values ? realSeries({ name, values }) : []));
    return series.length > 0 ? { x, y: { label }, marks: series.flatMap(([name, y]) => draw(y, name)) } : [];
  });
}

/** What is a list for each state. Of complex values, the real part is shown. */
function profiles(result: MeasureResult): { along: string; label: string; rows: Numbers[] }[] {
  const real = (along: string, label: string, rows: Rows): { along: string; label: string; rows: Numbers[] } => ({
    along,
    label: isComplex(rows.flat()) ? `Re ${label}` : label,
    rows: rows.map((row) => partOf(row, 0)),
  });
  return [
    real("sites left of the cut", "entanglement entropy", result.entropyProfile ?? []),
    real("rank", "Schmidt probability", schmidtRows(result)),
    ...Object.entries(result.structureFactor ?? {}).map(([name, rows]) =>
      real("place in the list of momenta", name, rows),
    ),
  ].filter(({ rows }) => rows.some(({ length }) => length > 0));
}

function correlationPanels({ correlations = {} }: MeasureResult, index: number, which: string): PlotPanel[] {
  return Object.entries(correlations).flatMap(([name, all]) => {
    const rows = all[index];
    if (!rows) return [];
    const places = range(rows.length);
    const label = `${isComplex(rows.flat()) ? "Re " : ""}${name}, ${which}`;
    const values = rows.map((row) => partOf(row, 0));
    return panel("row i", "column j", [{ kind: "heatMap", name: label, x: places, y: places, values }]);
  });
}

/** The measurements of eigenstates, against their energies. */
export function levelPanels(result: MeasureResult, axis: PlotAxis, x: Numbers): PlotPanel[] {
  const byPlace = profiles(result).map(({ along, label, rows }) => ({
    x: { label: along },
    y: { label },
    marks: rows.slice(0, MOST_STATES).flatMap((y, level) => curve(range(y.length), y, `level ${level}`)),
  }));
  return [
    ...scalarPanels(result, axis, (y, name) => [{ kind: "points", name, x, y }]),
    ...byPlace,
    ...correlationPanels(result, 0, "level 0"),
  ];
}

/** The measurements of an evolving state. */
export function timePanels(result: MeasureResult, times: Numbers): PlotPanel[] {
  const order = ascending(times);
  const maps = profiles(result).map(({ along, label, rows }): PlotPanel => {
    const cells = { x: order.map((i) => times[i]), y: range(rows[0].length), values: order.map((i) => rows[i]) };
    return { x: TIME, y: { label: along }, marks: [{ kind: "heatMap", name: label, ...cells }] };
  });
  return [
    ...scalarPanels(result, TIME, (y, name) => curve(times, y, name)),
    ...maps,
    ...correlationPanels(result, order[order.length - 1], "last time"),
  ];
}
