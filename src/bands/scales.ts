// The energies that thresholds on the infinite lattice are measured against. The largest coefficient will not do: it
// may be a shifted zero of energy, or belong to an orbital that takes no part.
import { modulus } from "../math/complex.js";
import { warn } from "../warnings.js";
import type { FermionTerms } from "./fermion-terms.js";

type Terms = Pick<FermionTerms, "orbitals" | "hoppings"> & Partial<Pick<FermionTerms, "pairings" | "interactions">>;

/** An interaction of more than so many hoppings is a constraint, and sets no scale. */
const STRONGEST_INTERACTION = 16;
/** A hopping of more than so many interactions forms molecular levels, and sets no scale either. */
const STRONGEST_HOPPING = 1024;
/** Rounding beyond this share of the working scale shows in the digits that people read. */
const VISIBLE_ROUNDING = 1e-6;

export const isConstraint = (interaction: number, scale: number): boolean =>
  interaction > STRONGEST_INTERACTION * scale;

export const largestCoefficient = ({ hoppings, pairings = [], interactions = [] }: Terms): number =>
  [hoppings, pairings, interactions].flat().reduce((most, { value }) => Math.max(most, modulus(value)), 0);

/** A bound on the error of a level or a potential that is computed from energies of this size. */
export const roundingOf = (energy: number): number => 8 * Number.EPSILON * Math.abs(energy);

/** For each orbital its largest hopping to another site. Across a step Δ in energy, t counts as t²/Δ. */
function hoppingScales({ orbitals, hoppings, pairings = [] }: Terms): number[] {
  const levels = orbitals.map(() => 0);
  for (const { i, j, cell, value } of hoppings) if (i === j && !cell.some(Boolean)) levels[i] += value[0];
  const scales = orbitals.map(() => 0);
  for (const { i, j, cell, value } of [hoppings, pairings].flat()) {
    if (orbitals[i].site === orbitals[j].site && !cell.some(Boolean)) continue;
    const size = modulus(value);
    const effective = size > 0 ? size * Math.min(1, size / Math.abs(levels[i] - levels[j])) : 0;
    for (const end of [i, j]) scales[end] = Math.max(scales[end], effective);
  }
  return scales;
}

function orbitalScale(hopping: number, interactions: readonly number[]): number {
  if (interactions.length === 0) return hopping;
  if (hopping === 0) return interactions.reduce((least, size) => Math.min(least, size));
  const moderate = interactions.filter((size) => !isConstraint(size, hopping));
  const strongest = moderate.reduce((most, size) => Math.max(most, size), 0);
  return strongest > 0 && hopping > STRONGEST_HOPPING * strongest ? strongest : Math.max(hopping, strongest);
}

/**
 * The largest hopping or interaction of an orbital, for the orbital where that is least. If any orbitals interact, only
 * they count. Energies and fields on a site never do.
 */
export function workingScale(terms: Terms): number {
  const { orbitals, interactions = [] } = terms;
  const felt = orbitals.map((): number[] => []);
  for (const { modes, value } of interactions) for (const { orbital } of modes) felt[orbital].push(modulus(value));
  const scales = hoppingScales(terms)
    .map((hopping, i) => (interactions.length > 0 && felt[i].length === 0 ? 0 : orbitalScale(hopping, felt[i])))
    .filter((scale) => scale > 0);
  return scales.length > 0 ? Math.min(...scales) : largestCoefficient(terms) || 1;
}

/** Warns if energies as large as `largest` leave too few digits for those of size `scale`, which `what` names. */
export function warnOfRounding(largest: number, scale: number, what: string): void {
  if (roundingOf(largest) <= VISIBLE_ROUNDING * scale) return;
  const [large, small, error] = [largest, scale, roundingOf(largest)].map((energy) => energy.toPrecision(2));
  warn(
    `terms has an energy of ${large} beside ${what} of ${small}, so double precision leaves errors of up to ${error} ` +
      "in every level. Move the zero of energy, or bring the far term nearer.",
    "rounding of bands",
  );
}
