// A strip that is open along one lattice vector and infinite along the others.
import { withWorkspace } from "../../bindings/workspace.js";
import { requireInteger, requireKnownKeys } from "../checks.js";
import { CapacityError, formatCount, InputError } from "../errors.js";
import type { Rows } from "../lattice/geometry.js";
import { range } from "../math/integers.js";
import type { ProgressListener } from "../progress.js";
import { type Warned, withWarningsOf } from "../warnings.js";
import type { HoppingList } from "./bloch-series.js";
import { type FermionTerms, type Hopping, MAX_ORBITALS } from "./fermion-terms.js";
import { largestCoefficient, roundingOf, warnOfRounding, workingScale } from "./scales.js";
import { atMomenta, bandsPlan, byMomentum, requireMomenta, solveBands, type ZonePlan } from "./solve.js";

const MAX_HOPPINGS = 2 ** 22;
const MAX_POINTS = 100_000;
/**
 * States on opposite edges are often degenerate, and any mixture of them is an eigenvector. A slope of this share of
 * the working scale picks the unmixed ones. The energies are found without it.
 */
const TILT = 1e-9;
/** In roundings of a level, which the slope must outweigh. */
const LEAST_TILT = 100;

export interface RibbonOptions {
  /** In cells. */
  readonly width: number;
  /** The lattice vector, from 0, along which the ribbon ends. Default: the last. */
  readonly open?: number;
  /** How many cells count as each edge. Default: a fifth of the width, and at least 1. */
  readonly edge?: number;
  /** Reduced momenta of the remaining directions. In three dimensions they must be given. */
  readonly momenta?: Rows;
  /** Instead of `momenta`: so many from 0 to 1. Default: 101. */
  readonly points?: number;
  readonly onProgress?: ProgressListener;
}

export interface RibbonSpectrum extends Warned {
  readonly momenta: number[][];
  /** Ascending, for each momentum. */
  readonly bands: Float64Array[];
  /** The weight of each state in the first and in the last `edge` cells. */
  readonly firstEdge: Float64Array[];
  readonly lastEdge: Float64Array[];
  readonly edge: number;
}

type Model = Pick<FermionTerms, "lattice" | "orbitals" | "hoppings"> & Warned;

function readMomenta(dimension: number, { momenta, points }: RibbonOptions): number[][] {
  if (momenta !== undefined) {
    if (points !== undefined) throw new InputError("Give either momenta or points, not both.");
    requireMomenta(momenta, dimension - 1);
    return momenta.map((momentum) => [...momentum]);
  }
  if (dimension === 3) throw new InputError("momenta is missing: a slab needs rows of two reduced coordinates.");
  if (dimension === 1 && points !== undefined) throw new InputError("An open chain has no momentum. Leave points out.");
  const count = points ?? 101;
  requireInteger("points", count, 2, MAX_POINTS);
  return dimension === 1 ? [[]] : range(count).map((m) => [m / (count - 1)]);
}

/** Orbital i of layer l becomes l · N + i. Positions change no energy or weight, so all stand at the origin. */
function strip({ lattice, orbitals, hoppings }: Model, open: number, width: number): HoppingList {
  const n = orbitals.length;
  if (n * width > MAX_ORBITALS || hoppings.length * width > MAX_HOPPINGS) {
    throw new CapacityError(
      `A ribbon of width ${width} has ${formatCount(n * width)} orbitals and ${formatCount(hoppings.length * width)} ` +
        `hoppings, and the limits are ${formatCount(MAX_ORBITALS)} and ${formatCount(MAX_HOPPINGS)}.`,
    );
  }
  const position = range(lattice.dimension - 1).fill(0);
  return {
    orbitals: range(n * width).map(() => ({ position })),
    hoppings: hoppings.flatMap(({ i, j, cell, value }) => {
      const along = cell.filter((_, axis) => axis !== open);
      return range(width)
        .filter((layer) => layer + cell[open] >= 0 && layer + cell[open] < width)
        .map((layer) => ({ i: layer * n + i, j: (layer + cell[open]) * n + j, cell: along, value }));
    }),
  };
}

function readRibbon(model: Model, options: RibbonOptions): { edge: number; momenta: number[][]; ribbon: HoppingList } {
  requireKnownKeys("A ribbon", options, ["width", "open", "edge", "momenta", "points", "onProgress"]);
  const { dimension } = model.lattice;
  const { width, open = dimension - 1 } = options;
  requireInteger("width", width, 2);
  requireInteger("open", open, 0, dimension - 1);
  const { edge = Math.max(1, Math.floor(width / 5)) } = options;
  requireInteger("edge", edge, 1, Math.floor(width / 2));
  return { edge, momenta: readMomenta(dimension, options), ribbon: strip(model, open, width) };
}

export function ribbonPlan(model: Model, options: RibbonOptions): ZonePlan {
  const { momenta, ribbon } = readRibbon(model, options);
  return bandsPlan(ribbon, momenta.length, 2);
}

export function ribbonSpectrum(model: Model, options: RibbonOptions): RibbonSpectrum {
  return withWarningsOf(model, () => solveRibbon(model, options));
}

function solveRibbon(model: Model, options: RibbonOptions): RibbonSpectrum {
  const { edge, momenta, ribbon } = readRibbon(model, options);
  const { width, onProgress } = options;
  const [n, size] = [model.orbitals.length, ribbon.orbitals.length];
  const [largest, scale] = [largestCoefficient(model), workingScale(model)];
  warnOfRounding(largest, scale, "hoppings");
  const tilt = Math.max(TILT * scale, LEAST_TILT * roundingOf(largest));
  const slope = ribbon.orbitals.map(
    ({ position }, i): Hopping => ({
      i,
      j: i,
      cell: position,
      value: [(tilt * Math.floor(i / n)) / width, 0],
    }),
  );
  const tilted = { orbitals: ribbon.orbitals, hoppings: [...ribbon.hoppings, ...slope] };
  const groups = [range(edge * n), range(edge * n).map((i) => size - 1 - i)];
  const part =
    (from: number, share: number): ProgressListener =>
    ({ stage, fraction }) =>
      onProgress?.({ stage, fraction: from + share * fraction });
  return withWorkspace((workspace) => {
    const request = atMomenta(momenta);
    const { weights } = solveBands(workspace, tilted, { ...request, groups, onProgress: part(0, 0.75) });
    const { energies } = solveBands(workspace, ribbon, { ...request, onProgress: part(0.75, 0.25) });
    const rows = byMomentum(weights);
    const [firstEdge, lastEdge] = [0, 1].map((side) => rows.map((row) => row.filter((_, i) => i % 2 === side)));
    return { momenta, bands: byMomentum(energies), firstEdge, lastEdge, edge };
  });
}
