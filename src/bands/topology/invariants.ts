import type { Operator } from "../../algebra/operator.js";
import { requireKnownKeys, requireOneOf } from "../../checks.js";
import { ConvergenceError } from "../../errors.js";
import { determinant, dot } from "../../lattice/geometry.js";
import { reciprocalVectors } from "../../lattice/momenta.js";
import { range } from "../../math/integers.js";
import { type Warned, withWarningsOf } from "../../warnings.js";
import { BlochModel, blochModel } from "../bloch-model.js";
import { requireSolvable, type ZonePlan } from "../solve.js";
import { divisions, readBands, readSection, readSectionGrid, type Section } from "./plane.js";
import { type Sampler, samplerDemand, withSampler } from "./sampler.js";
import { type Survey, survey } from "./survey.js";
import type {
  BerryCurvatureResult,
  ChernResult,
  TopologyOptions,
  WilsonLoopOptions,
  WilsonLoopResult,
} from "./types.js";

export const TURN = 2 * Math.PI;
export const GRID_KEYS = ["grid", "plane", "onProgress", "bands"];

/** The result of `work` on the Bloch model, with the warnings of both. */
export function onModel<Result extends object>(
  model: BlochModel | Operator,
  work: (bloch: BlochModel) => Result,
): Result & Warned {
  const bloch = model instanceof BlochModel ? model : blochModel(model);
  return withWarningsOf(bloch, () => work(bloch));
}

export const sum = (values: Iterable<number>): number => {
  let total = 0;
  for (const value of values) total += value;
  return total;
};

/** Into [0, 1). Rounding, which is up to `blur`, must not send a centre at 0 to 1. */
const fraction = (x: number, blur: number): number => (Math.abs(x - Math.round(x)) < blur ? 0 : x - Math.floor(x));

/** Rounding turns a state by its share of the gap. */
export const blurOf = ({ scales }: Sampler, gap: number | null): number =>
  1e-12 + Math.min(1e-6, scales.rounding / (gap ?? Infinity));

export const centersOf = (angles: readonly number[], blur: number): number[] =>
  angles.map((x) => fraction(-x / TURN, blur)).sort((a, b) => a - b);

export function wholeTurns(angle: number): number {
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
export interface Zone {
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

export function topologyPlan(model: BlochModel, zones: readonly Zone[]): ZonePlan {
  const [orbitals, momenta] = [model.orbitals.length, sum(zones.map(({ shape }) => shape[0] * (shape[1] ?? 1)))];
  // A Z2 index takes half of the zone.
  requireSolvable(model, momenta / 2);
  const widest = zones.reduce((most, zone) => (zone.shape[0] > most.shape[0] ? zone : most));
  return { orbitals, momenta, demands: [samplerDemand(orbitals, widest.bands.length, widest.shape)] };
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
  return onModel(model, (bloch) => {
    const { chern, resolution, mesh, fluxes, sign } = surveyZone("A Chern number", bloch, options);
    const [width, rows] = resolution.refinedGrid;
    const pumped = [0];
    for (let j = 0; j < rows; j++)
      pumped.push(pumped[j] + (sign * sum(fluxes.subarray(j * width, (j + 1) * width))) / TURN);
    return { chern, ...resolution, momenta: [...mesh[1]], pumped };
  });
}

/** The Berry curvature of a set of bands, with the orbitals at their positions. It costs and fails like `chernNumber`. */
export function berryCurvature(model: BlochModel | Operator, options: TopologyOptions): BerryCurvatureResult {
  return onModel(model, (bloch) => curvatureOf(bloch, options));
}

function curvatureOf(bloch: BlochModel, options: TopologyOptions): BerryCurvatureResult {
  const { chern, resolution, section, shape, sign, mesh, fluxes } = surveyZone("A Berry curvature", bloch, options);
  const [a, b] = section.axes.map((axis) => reciprocalVectors(bloch.lattice)[axis]);
  const plaquetteArea = Math.sqrt(dot(a, a) * dot(b, b) - dot(a, b) ** 2) / (shape[0] * shape[1]);
  const [columns, rows] = [mesh[0], mesh[1]].map((ks, axis) =>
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
  return onModel(model, (bloch) => loopsOf(bloch, options));
}

function loopsOf(bloch: BlochModel, options: WilsonLoopOptions): WilsonLoopResult {
  const { section, shape, bands, along } = readLoops(bloch, options);
  const { axes, origin } = section;
  const ordered = (pair: readonly number[]): readonly number[] => (along === axes[0] ? pair : pair.toReversed());
  const [steps, loops] = ordered(shape);
  const momenta = loops ? divisions(loops) : [0];
  return withSampler(bloch, { axes: ordered(axes), origin }, bands, false, (sampler) => {
    const { mesh, resolution } = survey(sampler, [divisions(steps), momenta], options.onProgress);
    const { gap, gapProven } = resolution;
    const blur = blurOf(sampler, gap);
    const centers = sampler.loopAngles(mesh).map((angles) => centersOf(angles, blur));
    const phases = centers.map((loop) => TURN * fraction(sum(loop), blur));
    const refinedGrid = shape.with(axes.indexOf(along), resolution.refinedGrid[0]);
    return { momenta, centers, phases, gap, gapProven, refinedGrid };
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
