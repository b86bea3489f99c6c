import type { Operator } from "../../algebra/operator.js";
import { requireFinite, requireInteger, requireKnownKeys, requireOneOf } from "../../checks.js";
import { ConvergenceError, InputError, quote, SymmetryError } from "../../errors.js";
import { determinant, dot } from "../../lattice/geometry.js";
import { reciprocalVectors } from "../../lattice/momenta.js";
import { range } from "../../math/integers.js";
import { BlochModel, blochModel } from "../bloch-model.js";
import { requireSolvable, type ZonePlan } from "../solve.js";
import { divisions, readBands, readSection, readSectionGrid, type Section } from "./plane.js";
import { negligibleEnergy, samplerDemand, withSampler } from "./sampler.js";
import { type Survey, survey } from "./survey.js";
import { requireTimeReversal } from "./time-reversal.js";
import type {
  BerryCurvatureResult,
  ChernResult,
  TopologyOptions,
  WilsonLoopOptions,
  WilsonLoopResult,
  Z2Options,
  Z2Result,
} from "./types.js";

const TURN = 2 * Math.PI;
const GRID_KEYS = ["grid", "plane", "onProgress", "bands"];

const toModel = (model: BlochModel | Operator): BlochModel => (model instanceof BlochModel ? model : blochModel(model));
const sum = (values: Iterable<number>): number => {
  let total = 0;
  for (const value of values) total += value;
  return total;
};

/** Into [0, 1). Rounding must not send a centre at 0 to 1. */
const fraction = (x: number): number => (Math.abs(x - Math.round(x)) < 1e-12 ? 0 : x - Math.floor(x));

const centersOf = (angles: readonly number[]): number[] => angles.map((x) => fraction(-x / TURN)).sort((a, b) => a - b);

function wholeTurns(angle: number): number {
  const turns = Math.round(angle / TURN) + 0;
  if (Math.abs(angle / TURN - turns) < 1e-3) return turns;
  throw new ConvergenceError(`The Berry phases add up to ${angle / TURN} turns, which is no integer.`, angle / TURN);
}

interface ZoneSurvey extends Survey {
  readonly section: Section;
  readonly shape: number[];
  /** Turns a flux into that of the Berry curvature. */
  readonly sign: number;
  readonly chern: number;
}

/** What the options of an invariant select. */
interface Zone {
  readonly section: Section;
  readonly shape: number[];
  readonly bands: number[];
}

export function readZone(purpose: string, model: BlochModel, options: TopologyOptions): Zone {
  requireKnownKeys(purpose, options, GRID_KEYS);
  const section = readSection(purpose, model.lattice, options.plane);
  const shape = readSectionGrid(section, options.grid);
  return { section, shape, bands: readBands(options.bands, model.orbitals.length) };
}

export function topologyPlan(model: BlochModel, { shape, bands }: Zone): ZonePlan {
  const [orbitals, momenta] = [model.orbitals.length, shape[0] * (shape[1] ?? 1)];
  // A Z2 index takes half of the zone.
  requireSolvable(model, momenta / 2);
  return { orbitals, momenta, demands: [samplerDemand(orbitals, bands.length, shape)] };
}

function surveyZone(purpose: string, model: BlochModel, options: TopologyOptions): ZoneSurvey {
  const { section, shape, bands } = readZone(purpose, model, options);
  const found = withSampler(model, section, bands, true, (sampler) =>
    survey(sampler, [divisions(shape[0]), divisions(shape[1])], options.onProgress),
  );
  const sign = -Math.sign(determinant(model.lattice.vectors));
  return { ...found, section, shape, sign, chern: wholeTurns(sign * sum(found.fluxes)) };
}

/**
 * The Chern number (1/2π) ∫ (∂ₓ𝒜_y − ∂_y𝒜ₓ) d²k of a set of bands, with 𝒜 = i⟨u|∇u⟩. It takes one diagonalization
 * per momentum, on a grid that is refined until it resolves the bands.
 * @throws {InputError} if the gap to the other bands closes, on the grid or between its points.
 * @throws {ConvergenceError} if it is too small to resolve.
 */
export function chernNumber(model: BlochModel | Operator, options: TopologyOptions): ChernResult {
  const { chern, resolution, mesh, fluxes, sign } = surveyZone("A Chern number", toModel(model), options);
  const [width, rows] = resolution.refinedGrid;
  const pumped = [0];
  for (let j = 0; j < rows; j++)
    pumped.push(pumped[j] + (sign * sum(fluxes.subarray(j * width, (j + 1) * width))) / TURN);
  return { chern, ...resolution, momenta: [...mesh[1]], pumped };
}

/** The Berry curvature of a set of bands, with the orbitals at their positions. It costs and fails like `chernNumber`. */
export function berryCurvature(model: BlochModel | Operator, options: TopologyOptions): BerryCurvatureResult {
  const bloch = toModel(model);
  const { chern, resolution, section, shape, sign, mesh, fluxes } = surveyZone("A Berry curvature", bloch, options);
  const [a, b] = section.axes.map((axis) => reciprocalVectors(bloch.lattice)[axis]);
  const plaquetteArea = Math.sqrt(dot(a, a) * dot(b, b) - dot(a, b) ** 2) / (shape[0] * shape[1]);
  const [columns, rows] = mesh.map((ks, axis) =>
    ks.slice(1).map((k, i) => Math.floor(((k + ks[i]) / 2) * shape[axis])),
  );
  const curvature = range(shape[0]).map(() => range(shape[1]).fill(0));
  for (const [j, row] of rows.entries()) {
    for (const [i, column] of columns.entries())
      curvature[column][row] += (sign * fluxes[i + columns.length * j]) / plaquetteArea;
  }
  const [k1, k2] = shape.map((points) => range(points).map((m) => (m + 0.5) / points));
  return { chern, ...resolution, k1, k2, curvature, plaquetteArea };
}

/**
 * The Wannier centres of a set of bands, from Wilson loops across the zone, with the orbitals at their positions.
 * The error falls as the square of the step along a loop.
 * @throws {InputError} if the gap to the other bands closes on a loop. It may close between two loops.
 */
export function wilsonLoop(model: BlochModel | Operator, options: WilsonLoopOptions): WilsonLoopResult {
  const bloch = toModel(model);
  const { section, shape, bands, along } = readLoops(bloch, options);
  const { axes, origin } = section;
  const ordered = (pair: readonly number[]): readonly number[] => (along === axes[0] ? pair : pair.toReversed());
  const [steps, loops] = ordered(shape);
  const momenta = loops ? divisions(loops) : [0];
  return withSampler(bloch, { axes: ordered(axes), origin }, bands, false, (sampler) => {
    const { mesh, resolution } = survey(sampler, [divisions(steps), momenta], options.onProgress);
    const centers = sampler.loopAngles(mesh).map(centersOf);
    const { gap, gapProven } = resolution;
    const refinedGrid = shape.with(axes.indexOf(along), resolution.refinedGrid[0]);
    return { momenta, centers, phases: centers.map((loop) => TURN * fraction(sum(loop))), gap, gapProven, refinedGrid };
  });
}

export function readLoops(model: BlochModel, options: WilsonLoopOptions): Zone & { along: number } {
  requireKnownKeys("A Wilson loop", options, [...GRID_KEYS, "along"]);
  const section = readSection("A Wilson loop", model.lattice, options.plane, 1);
  const shape = readSectionGrid(section, options.grid);
  const bands = readBands(options.bands, model.orbitals.length);
  const { along = section.axes[0] } = options;
  requireOneOf("along", along, section.axes);
  return { section, shape, bands, along };
}

/** With `isFinal` off, the model stands in for one that is not yet known, and its time reversal is not tested. */
export function readZ2(
  model: BlochModel,
  options: Z2Options,
  isFinal = true,
): Zone & ReturnType<typeof requireTimeReversal> {
  requireKnownKeys("A Z2 index", options, [...GRID_KEYS, "filled", "timeReversal", "tolerance"]);
  const section = readSection("A Z2 index", model.lattice, options.plane);
  if (!section.origin.every((k) => Number.isInteger(2 * k))) {
    throw new InputError(`Time reversal keeps only the planes at 0 and 0.5, not that at ${options.plane?.at}.`);
  }
  const shape = readSectionGrid(section, options.grid);
  if (shape.some((points) => points % 2)) throw new InputError(`A Z2 index needs an even grid, not ${quote(shape)}.`);
  const { tolerance = negligibleEnergy(model) } = options;
  requireFinite("tolerance", tolerance, 0);
  const reversal = requireTimeReversal(model, options.timeReversal, isFinal ? tolerance : Infinity);
  return { section, shape, ...reversal, bands: readKramersPairs(options, model.orbitals.length) };
}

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

/** The sum of angles that come in equal pairs, with both of a pair on one branch. That fixes it modulo 4π. */
function pairedSum(angles: readonly number[]): number {
  const sorted = angles.toSorted((a, b) => a - b);
  const turned = [...sorted.slice(1), sorted[0] + TURN];
  const splitting = (list: number[]): number => sum(list.map((angle, i) => (i % 2 ? angle : -angle)));
  return sum(splitting(sorted) <= splitting(turned) ? sorted : turned);
}

/**
 * The Z2 index of Kramers pairs of bands: the flux through half the zone, less the Berry phases of its two edges.
 * The grid spans the whole zone and is even.
 * @throws {SymmetryError} if time reversal is broken. Otherwise it fails like `chernNumber`.
 */
export function z2Index(model: BlochModel | Operator, options: Z2Options): Z2Result {
  const given = toModel(model);
  const { section, shape, bands, deviation, movesOrbitals } = readZ2(given, options);
  return withSampler(movesOrbitals ? given.squarified() : given, section, bands, true, (sampler) => {
    const half = survey(sampler, [divisions(shape[0]), divisions(shape[1], 0.5)], options.onProgress);
    if (10 * deviation > (half.resolution.gap ?? Infinity)) {
      throw new SymmetryError(
        `The model breaks time reversal by ${deviation}, over a tenth of its gap, ${half.resolution.gap}.`,
      );
    }
    const loops = sampler.loopAngles(half.mesh);
    const [lower, upper] = [loops[0], loops[loops.length - 1]].map(pairedSum);
    const z2 = Math.abs(wholeTurns(sum(half.fluxes) - lower + upper)) % 2;
    const [columns, rows] = half.resolution.refinedGrid;
    return {
      z2,
      ...half.resolution,
      refinedGrid: [columns, 2 * rows],
      timeReversalDeviation: deviation,
      momenta: [...half.mesh[1]],
      centers: loops.map(centersOf),
    };
  });
}
