// Pictures of a fit and of its exchange constants.
import { InputError } from "../errors.js";
import { norm } from "../lattice/geometry.js";
import { groupBy } from "../math/collections.js";
import { range } from "../math/integers.js";
import type { ExchangeBond } from "../sce/exchange.js";
import { extent, type PlotDefinition, type PlotPanel } from "./definition.js";

/** Values in eV, in the same order on both sides. */
export interface FitComparison {
  readonly observed: ArrayLike<number>;
  readonly predicted: ArrayLike<number>;
}

const MEV = 1000;
/** More would only make the file large. */
const MAX_POINTS = 4000;

function parityPanel(
  name: string,
  { observed, predicted }: FitComparison,
  origin: number,
): PlotPanel & { summary: string } {
  const count = observed.length;
  if (count === 0 || predicted.length !== count) {
    throw new InputError(`A plot of ${name} needs pairs, but has ${count} observed and ${predicted.length} predicted.`);
  }
  const errors = range(count).map((i) => Math.abs(predicted[i] - observed[i]));
  const rmse = Math.sqrt(errors.reduce((total, error) => total + error ** 2, 0) / count);
  // An even sample in the order of error keeps the shape of the cloud, and its worst point.
  const stride = Math.ceil(count / MAX_POINTS);
  const shown = range(count)
    .sort((i, j) => errors[j] - errors[i])
    .filter((_, rank) => rank % stride === 0);
  const [x, y] = [observed, predicted].map((values) => shown.map((i) => MEV * (values[i] - origin)));
  const diagonal = extent([...x, ...y]);
  return {
    x: { label: `observed ${name} (meV)` },
    y: { label: `predicted ${name} (meV)` },
    marks: [
      { kind: "line", x: diagonal, y: diagonal, dashed: true },
      { kind: "points", x, y },
    ],
    summary: `RMSE of ${name} ${(MEV * rmse).toPrecision(3)} meV${stride > 1 ? ` (1 point in ${stride} shown)` : ""}`,
  };
}

/**
 * Predicted against observed values. Energies are counted from the mean observed one; torques are flat lists of
 * components, of which at most 4,000 are drawn.
 * @throws {InputError} if the two sides differ in length, or are empty.
 */
export function fitPlot({ energies, torques }: { energies: FitComparison; torques?: FitComparison }): PlotDefinition {
  const mean = Array.from(energies.observed).reduce((total, energy) => total + energy, 0) / energies.observed.length;
  const panels = [parityPanel("energy", energies, mean), ...(torques ? [parityPanel("torque", torques, 0)] : [])];
  return {
    title: "Predicted against observed",
    subtitle: panels.map(({ summary }) => summary).join("; "),
    panels: panels.map(({ x, y, marks }) => ({ x, y, marks })),
  };
}

/**
 * J against distance for each pair of species, and below it |D| if any bond has one.
 * @throws {InputError} if there is no bond.
 */
export function exchangePlot(bonds: readonly ExchangeBond[]): PlotDefinition {
  if (bonds.length === 0) throw new InputError("There is no exchange to plot: the model has no bilinear term.");
  const pairs = groupBy(bonds, ({ species }) => species.toSorted().join("–"));
  const domain = [0, 1.05 * extent(bonds.map(({ distance }) => distance))[1]] as const;
  const panel = (label: string, value: (bond: ExchangeBond) => number): PlotPanel => ({
    x: { label: "distance (Å)", domain },
    y: { label },
    marks: [
      { kind: "line", x: domain, y: [0, 0], dashed: true },
      ...Array.from(pairs, ([name, members]) => ({
        kind: "points" as const,
        name,
        x: members.map(({ distance }) => distance),
        y: members.map((bond) => MEV * value(bond)),
      })),
    ],
  });
  const isChiral = bonds.some(({ J, D }) => norm(D) > 1e-9 * Math.abs(J));
  return {
    title: "Exchange against distance",
    subtitle: "E = Σ J eᵢ·eⱼ + D·(eᵢ × eⱼ), each bond once; negative J is ferromagnetic",
    panels: [panel("J (meV)", ({ J }) => J), ...(isChiral ? [panel("|D| (meV)", ({ D }) => norm(D))] : [])],
  };
}
