// Whether chosen bands keep a time reversal with Θ² = −1. Hoppings that keep the stated one settle it at every momentum.
// Otherwise the bands are measured at samples, under the stated W if that serves, or else under the best that a fit finds.
import type { Rows } from "../../../lattice/geometry.js";
import type { Matrix } from "../../../math/arrays.js";
import { BlochModel } from "../../bloch-model.js";
import { describeMomentum, touching } from "../gaps.js";
import { type EnergyScales, energyScales, TOLERANCE } from "../scales.js";
import type { Z2Options } from "../types.js";
import { cellGuesses } from "./cells.js";
import {
  deviationOf,
  mean,
  NOTABLE,
  noisyTilt,
  requireUnsplit,
  splittingShares,
  type Tilted,
  tiltError,
} from "./evidence.js";
import { type FitOptions, fitReversal } from "./fit.js";
import { isLocal, reachOf, requireLocal, requireUnsaturated, sharePlace } from "./locality.js";
import {
  genericMomenta,
  invariantMomenta,
  mismatchOf,
  type Sample,
  sampleBands,
  shiftedSigns,
  tiltOf,
} from "./samples.js";
import { type Columns, denseReversal, hoppingDefect } from "./stated.js";

/** So many samples take no part in a fit, so that they can refute it. */
const TEST_SAMPLES = 12;
/** Positions that a fitted W changes by less are kept for the Wannier centres. */
const HARMLESS_REACH = 0.01;
/** A stated W with a larger mean tilt is no better a start than noise. */
const USEFUL_GUESS = 0.2;

export interface Reversal {
  /** The model with positions that time reversal keeps, so that its Wannier centres come in pairs. */
  readonly model: BlochModel;
  /**
   * The energy by which it is broken, once the gap is known with its `valleys`, where a weak breaking matters most.
   * @throws {SymmetryError} if that is too much.
   */
  deviation(gap: number | null, valleys: Rows): number;
}

interface Question {
  readonly model: BlochModel;
  readonly bands: readonly number[];
  readonly stated: Columns | undefined;
  readonly options: Z2Options;
  readonly scales: EnergyScales;
}

/** A W between orbitals that lie in `cells`, with the samples under it. */
interface Candidate {
  readonly w: Matrix;
  readonly cells: Rows;
  readonly isFitted: boolean;
  readonly samples: readonly Tilted[];
  readonly tilt: number;
}

const signsIn = ({ orbitals }: BlochModel, cells: Rows, sample: Sample): [Matrix, Matrix] =>
  shiftedSigns(
    sample,
    orbitals.map(({ position }, i) => position.map((x, axis) => x - cells[i][axis])),
  );

const tilted = (model: BlochModel, w: Matrix, cells: Rows, samples: readonly Sample[]): Tilted[] =>
  samples.map((sample) => ({ ...sample, tilt: tiltOf(w, signsIn(model, cells, sample)) }));

/** Samples all over the zone. Away from the planes the bands may touch, and there their states say nothing. */
function openSamples({ model, bands, scales }: Question): Sample[] {
  const size = model.orbitals.length;
  // The states of the samples must span all orbitals several times over, or they leave W open.
  const fitted = Math.min(64, Math.ceil((4 * size) / (Math.min(bands.length, size - bands.length) || size)));
  const momenta = genericMomenta(model.lattice.dimension, TEST_SAMPLES + Math.max(8, fitted));
  const samples = sampleBands(model, bands, momenta, scales.rounding);
  const { gap, momentum } = samples.toSorted((a, b) => a.gap - b.gap)[samples.length >> 1];
  if (gap <= scales.negligible) throw touching(`${Number(gap.toPrecision(3))} at ${describeMomentum(momentum)}`);
  return samples.filter((sample) => sample.gap >= gap / 4);
}

/** The first W whose mean tilt is at most `enough`, or else the best. */
function bestCandidate({ model, stated, options }: Question, samples: readonly Sample[], enough: number): Candidate {
  const candidate = (w: Matrix, cells: Rows, isFitted: boolean): Candidate => {
    const measured = tilted(model, w, cells, samples);
    return { w, cells, isFitted, samples: measured, tilt: mean(measured.map(({ tilt }) => tilt)) };
  };
  const listed = model.orbitals.map(({ position }) => position.map(() => 0));
  const found = stated ? [candidate(denseReversal(stated), listed, false)] : [];
  const isQuiet = found[0]?.samples.every(
    ({ tilt, gap }) => tilt <= NOTABLE / 2 && !(tilt * gap > (options.tolerance ?? Infinity)),
  );
  if (isQuiet || options.timeReversal) return found[0];
  const { orbitals } = model;
  if (stated) requireUnsaturated(mismatchOf(found[0].w, signsIn(model, listed, samples[0])), orbitals);
  let guess = found[0]?.tilt < USEFUL_GUESS ? found[0].w : undefined;
  const training = samples.slice(0, Math.max(samples.length - TEST_SAMPLES, samples.length >> 1));
  for (const cells of cellGuesses(model)) {
    const pairs = training.map((sample) => signsIn(model, cells, sample));
    const onRound = (fraction: number): void => options.onProgress?.({ stage: "time reversal", fraction });
    const fit = (own: Omit<FitOptions, "onRound">): Candidate =>
      candidate(fitReversal(pairs, { ...own, onRound }), cells, true);
    const free = fit({ guess });
    found.push(free);
    if (free.tilt <= enough) {
      if (isLocal(free.w, orbitals)) break;
      // Further symmetries leave a choice of W. One that moves nothing clears the model; one that moves all convicts it.
      for (const stays of [true, false]) {
        const bound = fit({ allows: (i, j) => sharePlace(orbitals[i], orbitals[j]) === stays });
        if (bound.tilt <= Math.min(enough, 2 * free.tilt + TOLERANCE)) return bound;
      }
      break;
    }
    guess = undefined;
  }
  return found.reduce((best, next) => (next.tilt < best.tilt ? next : best));
}

/** With each orbital at the corner of its cell, no W moves any. */
const atCorners = (model: BlochModel, cells: Rows): BlochModel =>
  new BlochModel(
    model.lattice,
    model.orbitals.map((orbital, i) => ({ ...orbital, position: cells[i] })),
    model.table ?? model.hoppings,
  );

function measure(question: Question): Reversal {
  const { model, bands, options, scales } = question;
  const { tolerance, timeReversal } = options;
  const sample = (momenta: Rows): Sample[] => sampleBands(model, bands, momenta, scales.rounding);
  const generic = openSamples(question);
  const spectra = [...generic, ...sample(invariantMomenta(model.lattice.dimension))];
  if (tolerance === undefined) requireUnsplit(spectra, bands);
  const noise = noisyTilt(splittingShares(spectra));
  const { w, cells, isFitted, samples, tilt } = bestCandidate(question, generic, noise);
  if (tolerance === undefined && tilt > noise) throw tiltError(tilt, timeReversal !== undefined);
  const allowed = tolerance === undefined ? undefined : tolerance + scales.negligible;
  // With a tolerance, this is the first check that a plain magnet meets.
  if (allowed !== undefined) deviationOf(samples, bands, allowed);
  if (isFitted) requireLocal(w, model.orbitals);
  const inCells = model.orbitals.map((orbital, i) => ({
    ...orbital,
    position: orbital.position.map((x, axis) => x - cells[i][axis]),
  }));
  return {
    model: reachOf(w, inCells) > (isFitted ? HARMLESS_REACH : 0) ? atCorners(model, cells) : model,
    deviation: (_, valleys) => deviationOf([...samples, ...tilted(model, w, cells, sample(valleys))], bands, allowed),
  };
}

/** @throws {SymmetryError} if the bands plainly break it. */
export function requireReversal(
  model: BlochModel,
  bands: readonly number[],
  stated: Columns | undefined,
  options: Z2Options,
): Reversal {
  const question = { model, bands, stated, options, scales: energyScales(model) };
  // A bound that is large even for the gap at Γ can settle nothing.
  const atOrigin = (): Sample => sampleBands(model, bands, invariantMomenta(model.lattice.dimension).slice(0, 1), 0)[0];
  const { negligible } = question.scales;
  const limit =
    options.tolerance === undefined ? negligible : Math.min(options.tolerance, negligible + atOrigin().gap / 10);
  const bound = stated ? hoppingDefect(model, stated, limit) : Infinity;
  if (!stated || bound === Infinity) return measure(question);
  const { orbitals } = model;
  const moves = stated.some((column, j) =>
    column.some(({ row }) => `${orbitals[row].position}` !== `${orbitals[j].position}`),
  );
  return {
    model: moves ? model.squarified() : model,
    // The bound adds up the moduli of all defects, and so may be far too large to go by.
    deviation: (gap, valleys) => (10 * bound <= (gap ?? Infinity) ? bound : measure(question).deviation(gap, valleys)),
  };
}
