// The density of states of bands, as the mean over bins, so that a flat band or a van Hove peak keeps its weight.

import { countBands, MAX_SUMS } from "../../bindings/bloch/bands.js";
import { gridPoints } from "../../bindings/bloch/series.js";
import { type Workspace, withWorkspace } from "../../bindings/workspace.js";
import { requireAtMost, requireFinite, requireInteger, requireKnownKeys, requireList } from "../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../errors.js";
import { combine, norm, type Rows } from "../lattice/geometry.js";
import type { Lattice } from "../lattice/lattice.js";
import { readGrid, reciprocalVectors } from "../lattice/momenta.js";
import { largestMagnitude } from "../math/arrays.js";
import { range } from "../math/integers.js";
import type { ProgressListener } from "../progress.js";
import { type Warned, warn, withWarningsOf } from "../warnings.js";
import type { FermionTerms, Orbital } from "./fermion-terms.js";
import { roundingOf, warnOfRounding } from "./scales.js";
import { bandRanges, bandsPlan, onGrid, solveBands, type ZonePlan } from "./solve.js";

const MAX_POINTS = 100_000;
/** In standard deviations; 10⁻¹⁵ of the weight lies beyond. */
const GAUSSIAN_REACH = 8;
const GAUSSIAN_INTERVALS = 4096;
/** A band is flat if it is narrower than so many roundings of a level. */
const FLAT = 16;
/** The default window hides the bands if together they cover fewer bins than this, and less than this share of it. */
const [FEW_BINS, SMALL_SHARE] = [10, 0.05];

export interface BandDensityOptions {
  /** Momenta per direction. */
  readonly grid: number | readonly number[];
  /** The standard deviation of a Gaussian for each state. Default: none, and the linear tetrahedron method. */
  readonly broadening?: number;
  /** The number of bins. Default: 201. */
  readonly points?: number;
  /** The outer edges of the bins. Default: a little more than all bands. */
  readonly window?: readonly number[];
  /** Disjoint lists of orbitals, or one list for each orbital or site; these two leave out holes. Default: none. */
  readonly projections?: "orbitals" | "sites" | Rows;
  readonly onProgress?: ProgressListener;
}

export interface BandDensity extends Warned {
  /** The centres of the bins. */
  readonly energies: number[];
  /** States per cell and unit of energy: the mean over each bin. */
  readonly density: number[];
  /** States per cell below each of `energies`. */
  readonly cumulative: number[];
  readonly projections: { readonly orbitals: number[]; readonly density: number[] }[];
}

function readGroups(orbitals: readonly Orbital[], projections: BandDensityOptions["projections"] = []): Rows {
  const particles = range(orbitals.length).filter((i) => !orbitals[i].hole);
  if (projections === "orbitals") return particles.map((i) => [i]);
  if (projections === "sites") {
    const sites = new Set(orbitals.map(({ site }) => site));
    return [...sites].map((site) => particles.filter((i) => orbitals[i].site === site));
  }
  requireList('projections, unless "orbitals" or "sites",', projections);
  requireAtMost("projections", projections.length, orbitals.length);
  const seen = new Set<number>();
  for (const [g, group] of projections.entries()) {
    requireList(`projections[${g}]`, group);
    for (const orbital of group) {
      requireInteger(`Each orbital of projections[${g}]`, orbital, 0, orbitals.length - 1);
      if (seen.has(orbital)) throw new InputError(`projections lists the orbital ${orbital} more than once.`);
      seen.add(orbital);
    }
  }
  return projections;
}

const orders = (axes: number[]): number[][] =>
  axes.length ? axes.flatMap((a) => orders(axes.filter((b) => b !== a)).map((rest) => [a, ...rest])) : [[]];

/** The corners of the d! simplices that fill a cell of the grid, all along its shortest diagonal. */
function simplices(lattice: Lattice, shape: readonly number[]): number[][][] {
  const reciprocal = reciprocalVectors(lattice);
  const length = (signs: number[]): number =>
    norm(
      combine(
        signs.map((sign, axis) => sign / shape[axis]),
        reciprocal,
      ),
    );
  const signs = range(2 ** (shape.length - 1))
    .map((bits) => shape.map((_, axis) => ((bits >> axis) & 1 ? -1 : 1)))
    .reduce((best, other) => (length(other) < length(best) * (1 - 1e-9) ? other : best));
  return orders(range(shape.length)).map((order) =>
    range(shape.length + 1).map((steps) => shape.map((n, axis) => (order.indexOf(axis) < steps ? n + signs[axis] : 0))),
  );
}

/** The normal distribution, by Simpson's rule, and its slope per interval. */
function gaussianTable(): Float64Array {
  const step = (2 * GAUSSIAN_REACH) / GAUSSIAN_INTERVALS;
  const slope = (i: number): number =>
    (step * Math.exp(-0.5 * (i * step - GAUSSIAN_REACH) ** 2)) / Math.sqrt(2 * Math.PI);
  const table = new Float64Array(2 * GAUSSIAN_INTERVALS + 2);
  for (let i = 1; i <= GAUSSIAN_INTERVALS; i++) {
    table[2 * i] = table[2 * i - 2] + (slope(i - 1) + 4 * slope(i - 0.5) + slope(i)) / 6;
    table[2 * i + 1] = slope(i);
  }
  return table;
}

/** A little more than all bands, of which `ranges` has the edges. */
function windowAround(ranges: Rows, broadening: number, points: number): number[] {
  const [low, high] = [ranges[0][0], ranges[ranges.length - 1][1]];
  const size = Math.max(-low, high);
  const flat = FLAT * roundingOf(size);
  const room = high - low > flat ? (high - low) / 50 : Math.max(broadening, flat * points);
  const margin = broadening > 0 || high - low > flat ? 6 * broadening + room : size / 50 || 1;
  const covered = ranges.reduce((sum, [from, to], n) => sum + to - Math.max(from, ranges[n - 1]?.[1] ?? from), 0);
  const whole = high - low + 2 * margin;
  const isHidden = covered + 12 * broadening < whole * Math.min(SMALL_SHARE, FEW_BINS / points);
  if (isHidden && ranges.some(([from, to]) => to - from > flat)) {
    warn(
      `The bands lie so far apart that the default window has bins of ${(whole / points).toPrecision(2)}, while ` +
        `together they are only ${covered.toPrecision(2)} wide. Give a window around those of interest.`,
    );
  }
  return [low - margin, high + margin];
}

function requireWindow(window: readonly number[]): void {
  requireList("window", window, 2);
  for (const edge of window) requireFinite("Each edge of window", edge);
  const width = window[1] - window[0];
  if (width > FLAT * roundingOf(window[0]) && width < Infinity) return;
  throw new InputError(`window must run from a lower energy to a higher one, but is ${quote(window)}.`);
}

type Model = Pick<FermionTerms, "lattice" | "orbitals" | "hoppings"> & Warned;

function readDensity(
  model: Model,
  options: BandDensityOptions,
): { shape: readonly number[]; points: number; groups: Rows } {
  const keys = ["grid", "broadening", "points", "window", "projections", "onProgress"];
  requireKnownKeys("A density of states", options, keys);
  const { broadening, points = 201, window } = options;
  const shape = readGrid(model.lattice, options.grid);
  requireInteger("points", points, 1, MAX_POINTS);
  if (broadening !== undefined && !(typeof broadening === "number" && broadening > 0 && broadening < 1e300)) {
    throw new InputError(`broadening must be a number between 0 and 10³⁰⁰, not ${quote(broadening)}.`);
  }
  if (window !== undefined) requireWindow(window);
  const groups = readGroups(model.orbitals, options.projections);
  const columns = groups.length + 1;
  if ((2 * points + 1) * columns > MAX_SUMS) {
    throw new CapacityError(
      `${formatCount(points)} points for ${formatCount(columns)} curves are past the limit of ${formatCount(MAX_SUMS / 2)} values.`,
    );
  }
  return { shape, points, groups };
}

export function bandDensityPlan(model: Model, options: BandDensityOptions): ZonePlan {
  const { shape, groups } = readDensity(model, options);
  return bandsPlan(model, gridPoints(shape), groups.length);
}

export function bandDensity(model: Model, options: BandDensityOptions): BandDensity {
  const { shape, points, groups } = readDensity(model, options);
  const { broadening, window, onProgress } = options;
  const [count, columns] = [gridPoints(shape), groups.length + 1];
  const shapes = broadening ? [[[0]]] : simplices(model.lattice, shape);
  const spread = broadening ? { reach: GAUSSIAN_REACH * broadening, table: gaussianTable() } : undefined;
  const tally = (workspace: Workspace): BandDensity => {
    const bands = solveBands(workspace, model, { ...onGrid(shape), groups, onProgress });
    const ranges = bands.energies.withEntries((all) => bandRanges(all, model.orbitals.length));
    const [lowest, highest] = window ?? windowAround(ranges, broadening ?? 0, points);
    warnOfRounding(largestMagnitude(ranges.flat()), highest - lowest, "a window");
    const width = (highest - lowest) / points;
    const mesh = { lowest, spacing: width / 2, meshPoints: 2 * points + 1 };
    const sums = countBands(bands, { grid: shape, simplices: shapes, spread, mesh });
    const gain = (m: number, column = 0): number => sums[m * columns + column] / (count * shapes.length);
    const curve = (column: number): number[] =>
      range(points).map((bin) => (gain(2 * bin + 1, column) + gain(2 * bin + 2, column)) / width);
    let below = 0;
    return {
      energies: range(points).map((bin) => lowest + (bin + 0.5) * width),
      density: curve(0),
      cumulative: range(points).map((bin) => {
        below += gain(2 * bin) + gain(2 * bin + 1);
        return below;
      }),
      projections: groups.map((orbitals, g) => ({ orbitals: [...orbitals], density: curve(g + 1) })),
    };
  };
  return withWarningsOf(model, () => withWorkspace(tally));
}
