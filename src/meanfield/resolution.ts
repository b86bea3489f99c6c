// What a grid of momenta can resolve. Its levels are discrete, so a gap or a temperature below their spacing at the
// Fermi level belongs to the grid, and not to the infinite lattice.
import { gridPoints } from "../../bindings/bloch/series.js";
import { demandFits } from "../../bindings/demand.js";
import type { HoppingList } from "../bands/bloch-series.js";
import { bandRanges, bandsDemand } from "../bands/solve.js";
import { quote } from "../errors.js";
import { modulus } from "../math/complex.js";
import { warn } from "../warnings.js";
import { fillLevels, levelsOn } from "./loop/fermi-level.js";
import { type Ensemble, MOST_LEVELS } from "./loop/momentum-sum.js";
import type { MeanFieldSolver, MeanFieldStep } from "./loop/solver.js";

/** So many distinct levels on either side of the Fermi level give the mean spacing. */
const NEAREST = 3;
/** A temperature smooths over levels that are this many times as far apart, as does the gap of about 1.8 Tc. */
const THERMAL_WIDTH = 1.8;

/** The first levels of an ascending list that differ by more than rounding. */
function distinct(ascending: Float64Array, zeroLevel: number): number[] {
  const found: number[] = [];
  for (let at = 0; at < ascending.length && found.length < NEAREST; at++)
    if (found.length === 0 || ascending[at] - found[found.length - 1] > zeroLevel) found.push(ascending[at]);
  return found;
}

/**
 * The mean distance between the grid's distinct levels near the Fermi level, in the bands that reach it. It is 0 for an
 * insulator, for a flat band, and for a grid with too many levels to list. The Fermi level is 0 unless `filling` sets it.
 */
export function levelSpacing(model: HoppingList, ensemble: Ensemble, filling?: number): number {
  const [size, { grid, zeroLevel }] = [model.orbitals.length, ensemble];
  const points = gridPoints(grid);
  if (size * points > MOST_LEVELS || !demandFits(bandsDemand(size, points))) return 0;
  const levels = levelsOn(model, grid);
  const fermi = filling === undefined ? 0 : fillLevels(levels.slice(), { ...ensemble, temperature: 0 }, filling).level;
  const reaches = bandRanges(levels, size).map(([low, high]) => low <= fermi + zeroLevel && high >= fermi - zeroLevel);
  const near = levels.filter((_, at) => reaches[at % size]).map((level) => level - fermi);
  const above = distinct(near.filter((level) => level >= -zeroLevel).sort(), zeroLevel);
  const below = distinct(
    near
      .map((level) => -level)
      .filter((depth) => depth > zeroLevel)
      .sort(),
    zeroLevel,
  );
  const nearest = [...below.map((depth) => -depth), ...above];
  return nearest.length > 1 ? (Math.max(...nearest) - Math.min(...nearest)) / (nearest.length - 1) : 0;
}

/** The lowest temperature at which a sum over levels of this spacing stands for an integral. */
export const resolvedTemperature = (spacing: number): number => spacing / THERMAL_WIDTH;

/** `doubt` begins the sentence. */
export function warnOfGrid(doubt: string, { grid }: Pick<Ensemble, "grid">, spacing: number): void {
  warn(
    `${doubt} below what grid ${quote(grid)} resolves: its levels near the Fermi level are ${spacing.toPrecision(2)} ` +
      "apart. Repeat with a finer grid.",
    "grid resolution",
  );
}

/** A bound on |Δ(k)|: the largest sum of the pairing fields that meet at one orbital. */
function pairingGap({ decoupling }: MeanFieldSolver, { fields }: MeanFieldStep): number {
  const sums = decoupling.terms.orbitals.map(() => 0);
  for (const [at, { kind, i, j }] of decoupling.slots.entries())
    if (kind === "pairing") for (const end of [i, j]) sums[end] += modulus(fields.get(at));
  return Math.max(...sums);
}

/** Warns if the interactions open a gap that the grid does not resolve, or may open one that it hides. */
export function warnOfUnresolvedGap(solver: MeanFieldSolver, solution: MeanFieldStep): void {
  const { decoupling, ensemble } = solver;
  const { slots, terms } = decoupling;
  if (terms.pairings.length > 0 || slots.every(({ sources }) => sources.length === 0)) return;
  const warnBelow = (spacing: number, gap: number, doubt: string): void => {
    if (gap < spacing && ensemble.temperature < resolvedTemperature(spacing)) warnOfGrid(doubt, ensemble, spacing);
  };
  const normal = decoupling.freeze(decoupling.normalPart(solution.fields), solution.chemicalPotential);
  const gap = pairingGap(solver, solution);
  const spacing = levelSpacing(normal, ensemble);
  const attracts = slots.some(
    ({ kind, sources }, at) =>
      kind === "pairing" && sources.some(({ slot, coefficient }) => slot === at && coefficient[0] < 0),
  );
  if (gap > 0) warnBelow(spacing, gap, `The pairing gap of ${gap.toPrecision(2)} is`);
  else if (spacing > 0 && attracts) warnBelow(spacing, 0, "Nothing pairs, but the attraction may open a gap");
  else if (spacing === 0) {
    // Magnetic or charge order has made an insulator, perhaps of what was a metal.
    const least = Math.min(...solution.gaps);
    const filling = Math.round(solution.density);
    if (least <= ensemble.zeroLevel || filling <= 0 || filling >= terms.orbitals.length) return;
    warnBelow(levelSpacing(terms, ensemble, filling), 2 * least, `The band gap of ${(2 * least).toPrecision(2)} is`);
  }
}
