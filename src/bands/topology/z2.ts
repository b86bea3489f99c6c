import type { Operator } from "../../algebra/operator.js";
import { requireFinite, requireInteger, requireKnownKeys, requireList } from "../../checks.js";
import { InputError, quote, SymmetryError } from "../../errors.js";
import { range } from "../../math/integers.js";
import type { ProgressListener } from "../../progress.js";
import { warn } from "../../warnings.js";
import type { BlochModel } from "../bloch-model.js";
import { requireGap, searchCrystal } from "./gaps.js";
import { blurOf, centersOf, GRID_KEYS, onModel, sum, TURN, wholeTurns, type Zone } from "./invariants.js";
import { divisions, type Plane, readBands, readSection, readSectionGrid } from "./plane.js";
import { type Reversal, requireReversal } from "./reversal/judge.js";
import { invariantMomenta } from "./reversal/samples.js";
import { type Columns, readReversal } from "./reversal/stated.js";
import { withSampler } from "./sampler.js";
import { survey } from "./survey.js";
import type { Z2Options, Z2Plane, Z2Result } from "./types.js";

const SIX_PLANES: readonly Required<Plane>[] = range(6).map((m) => ({ normal: m >> 1, at: (m % 2) / 2 }));
/** The points per direction between which the gap of a crystal is searched, whatever the grid of its planes. */
const [LEAST_SEARCH, MOST_SEARCH] = [8, 24];
const ONE_PLANE = "A semimetal has no indices of its own; give plane for that of one plane.";

function readKramersPairs({ filled, bands }: Z2Options, size: number): number[] {
  if ((filled === undefined) === (bands === undefined))
    throw new InputError("A Z2 index takes either filled or bands.");
  if (bands === undefined) requireInteger("filled", filled, 1, size);
  const chosen = readBands(bands ?? range(filled ?? 0), size);
  if (chosen.every((band) => chosen.includes(band ^ 1))) return chosen;
  throw new InputError(
    bands
      ? `bands must hold whole Kramers pairs, 2p and 2p + 1, not ${quote(bands)}.`
      : `filled must be even, not ${filled}: the bands of a Kramers pair touch, and leave no gap.`,
  );
}

function readPlane(model: BlochModel, plane: Plane | undefined, grid: Z2Options["grid"]): Omit<Zone, "bands"> {
  const section = readSection("A Z2 index", model.lattice, plane);
  if (!section.origin.every((k) => Number.isInteger(2 * k))) {
    throw new InputError(`Time reversal keeps only the planes at 0 and 0.5, not that at ${plane?.at}.`);
  }
  const shape = readSectionGrid(section, grid);
  if (shape.some((points) => points % 2)) throw new InputError(`A Z2 index needs an even grid, not ${quote(shape)}.`);
  return { section, shape };
}

function readCrystal(model: BlochModel, grid: Z2Options["grid"]): Omit<Zone, "bands">[] {
  const shape = typeof grid === "number" ? [grid, grid, grid] : grid;
  requireList("With no plane, grid", shape, 3);
  for (const [axis, points] of shape.entries()) requireInteger(`grid[${axis}]`, points, 1);
  return SIX_PLANES.map((plane) =>
    readPlane(
      model,
      plane,
      [1, 2].map((step) => shape[(plane.normal + step) % 3]),
    ),
  );
}

/** The one plane, or the six of a crystal. Whether the bands keep time reversal takes solving, and is not checked. */
export function readZ2(model: BlochModel, options: Z2Options): { zones: Zone[]; stated: Columns | undefined } {
  requireKnownKeys("A Z2 index", options, [...GRID_KEYS, "filled", "timeReversal", "tolerance"]);
  const { grid, plane, tolerance } = options;
  const isCrystal = model.lattice.dimension === 3 && plane === undefined;
  const planes = isCrystal ? readCrystal(model, grid) : [readPlane(model, plane, grid)];
  if (tolerance !== undefined) requireFinite("tolerance", tolerance, 0);
  const stated = readReversal(model, options.timeReversal);
  const bands = readKramersPairs(options, model.orbitals.length);
  return { zones: planes.map((zone) => ({ ...zone, bands })), stated };
}

/** The sum of angles that come in equal pairs, with both of a pair on one branch. That fixes it modulo 4π. */
function pairedSum(angles: readonly number[]): number {
  const sorted = angles.toSorted((a, b) => a - b);
  const turned = [...sorted.slice(1), sorted[0] + TURN];
  // The splittings of the two ways to pair neighbours add up to a turn, and each way gives another index.
  const splitting = sum(sorted.map((angle, i) => (i % 2 ? angle : -angle))) / TURN;
  if (Math.abs(splitting - 0.5) > 0.25) return sum(splitting < 0.5 ? sorted : turned);
  throw new SymmetryError("The model breaks time reversal, so it has no Z2 index: its Wannier centres form no pairs.");
}

type PlaneIndex = Omit<Z2Plane, keyof Plane>;

/** The flux through half the plane, less the Berry phases of its two edges; and where time reversal is to be confirmed. */
function planeIndex(
  model: BlochModel,
  { section, shape, bands }: Zone,
  onProgress?: ProgressListener,
): { index: PlaneIndex; valleys: number[][] } {
  return withSampler(model, section, bands, true, (sampler) => {
    const { mesh, fluxes, resolution, valleys } = survey(
      sampler,
      [divisions(shape[0]), divisions(shape[1], 0.5)],
      onProgress,
    );
    const loops = sampler.loopAngles(mesh);
    const [lower, upper] = [loops[0], loops[loops.length - 1]].map(pairedSum);
    const [columns, rows] = resolution.refinedGrid;
    const index = {
      z2: Math.abs(wholeTurns(sum(fluxes) - lower + upper)) % 2,
      ...resolution,
      refinedGrid: [columns, 2 * rows],
      momenta: [...mesh[1]],
      centers: loops.map((angles) => centersOf(angles, blurOf(sampler, resolution.gap))),
    };
    return { index, valleys: [...valleys, ...invariantMomenta(2).map((at) => sampler.momentum(at))] };
  });
}

/** A monolayer comes in a cell of three dimensions too, and its strong index is always 0. */
function warnOfLayer(model: BlochModel): void {
  const cells = model.table?.cells ?? model.hoppings.map(({ cell }) => cell);
  const axis = range(3).findLast((along) => cells.every((cell) => cell[along] === 0));
  if (axis === undefined) return;
  warn(
    `No hopping leads along lattice vector ${axis}, so this is a stack of uncoupled layers, whose strong index z2 is ` +
      `always 0. The index of one layer is indices[${axis + 1}]. Give plane = { normal = ${axis}, at = 0 } for that alone.`,
  );
}

function crystalIndices(
  { model, deviation }: Reversal,
  zones: readonly Zone[],
  onProgress?: ProgressListener,
): Z2Result {
  const found = zones.map((zone, m) =>
    planeIndex(model, zone, (progress) =>
      onProgress?.({ ...progress, stage: `plane ${m + 1} of 6, ${progress.stage}` }),
    ),
  );
  const planes = found.map(({ index }, m) => ({ ...SIX_PLANES[m], ...index }));
  const { section, shape, bands } = zones[4];
  const searched = [...shape, zones[0].shape[1]].map((points) => Math.min(MOST_SEARCH, Math.max(LEAST_SEARCH, points)));
  const bulk = withSampler(model, section, bands, true, (sampler) => {
    const low = searchCrystal(sampler, searched);
    requireGap(sampler, low, ONE_PLANE);
    return { ...low, valleys: low.at.length > 0 ? [sampler.momentum(low.at)] : [] };
  });
  const least = Math.min(bulk.gap, ...planes.map(({ gap }) => gap ?? Infinity));
  const gap = Number.isFinite(least) ? least : null;
  const timeReversalDeviation = deviation(
    gap,
    [...found, bulk].flatMap(({ valleys }) => valleys),
  );
  const strong = [0, 2, 4].map((m) => planes[m].z2 ^ planes[m + 1].z2);
  if (new Set(strong).size > 1) {
    throw new InputError(
      `The three pairs of planes give the strong indices ${strong.join(", ")}, so the gap closes between them. ${ONE_PLANE}`,
    );
  }
  return {
    ...found[4].index,
    z2: strong[0],
    indices: [strong[0], ...[1, 3, 5].map((m) => planes[m].z2)],
    gap,
    gapProven: bulk.isProven,
    largestFlux: Math.max(...planes.map(({ largestFlux }) => largestFlux)),
    timeReversalDeviation,
    planes,
  };
}

/**
 * The Z2 index of Kramers pairs of bands, or with no `plane` the four `indices` of a three-dimensional crystal.
 * The grid spans the whole zone and is even. Time reversal is judged by the chosen bands, in whatever basis.
 * @throws {SymmetryError} if they break it by more than noise. Otherwise it fails like `chernNumber`.
 */
export function z2Index(model: BlochModel | Operator, options: Z2Options): Z2Result {
  return onModel(model, (given) => {
    const { zones, stated } = readZ2(given, options);
    const reversal = requireReversal(given, zones[0].bands, stated, options);
    if (zones.length > 1) {
      warnOfLayer(given);
      return crystalIndices(reversal, zones, options.onProgress);
    }
    const { index, valleys } = planeIndex(reversal.model, zones[0], options.onProgress);
    return { ...index, timeReversalDeviation: reversal.deviation(index.gap, valleys) };
  });
}
