import { diagonalize, diagonalizeBytes } from "../../bindings/dense/eigensolver.js";
import { gramMatrix } from "../../bindings/dense/gram.js";
import { multiplyBytes } from "../../bindings/multiply.js";
import { withWorkspace } from "../../bindings/workspace.js";
import type { Sector } from "../exact/sector.js";
import { State } from "../exact/state.js";
import { groupBy } from "../math/collections.js";
import { eigenvalues } from "../math/eigensolver.js";
import { modulo, range } from "../math/integers.js";
import { readSites, type SiteSet } from "../symmetry/site-sets.js";
import { forEachPanel, residentBipartition, widenedSites } from "./bipartition.js";
import { renyiOf, requireNormalizable, requireOrder } from "./entropy.js";
import { type MixedState, mixturesOf } from "./mixed-state.js";
import { reducedBlocks } from "./reduced-state.js";

/** Smaller eigenvalues of ρ cannot be told from rounding. */
const LEAST_PROBABILITY = 1e-14;

export interface EntanglementBlock {
  /** What the chosen sites hold of each of the sector's charges, by its name in `quantumNumbers`. */
  readonly charges: Readonly<Record<string, number>>;
  /** Descending. */
  readonly probabilities: Float64Array;
}

export interface EntanglementSpectrum {
  /** The eigenvalues of ρ above 10⁻¹⁴, descending. The entanglement energies are −ln of these. */
  readonly probabilities: Float64Array;
  /** The same values by their charges, which ascend. Only charges that all sectors of a mixture fix are listed. */
  readonly blocks: readonly EntanglementBlock[];
}

interface BlockValues {
  readonly word: bigint;
  readonly values: Float64Array;
}

/** The squared singular values of each block, from its smaller side. */
function schmidtValues(state: State, sites: readonly number[]): BlockValues[] {
  const { sector, amplitudes } = state;
  const complex = amplitudes.complex || sector.group.isComplex;
  return withWorkspace((workspace) => {
    const cut = residentBipartition(workspace, sector, sites);
    const reserve = (count: number): number =>
      diagonalizeBytes(count, complex, false) + multiplyBytes(workspace.threads);
    const found: BlockValues[] = [];
    forEachPanel(workspace, cut, { states: [state], sites, complex, vectors: "fewer", reserve }, (panel, b) => {
      const gram = gramMatrix(panel, true);
      const values = gram.rows === 1 ? gram.read().slice(0, 1) : diagonalize(gram, { withVectors: false });
      gram.release();
      found.push({ word: cut.blocks[b].word, values });
    });
    return found;
  });
}

/** The eigenvalues of ρ / tr ρ that count, block by block. */
function blockValues(state: State | MixedState, sites: readonly number[]): BlockValues[] {
  const trace = state instanceof State ? state.norm ** 2 : state.trace;
  requireNormalizable(trace);
  if (sites.length === 0) return [{ word: 0n, values: Float64Array.of(1) }];
  const blocks =
    state instanceof State && widenedSites(state.sector, sites).length === sites.length
      ? schmidtValues(
          state,
          [...sites].sort((a, b) => a - b),
        )
      : reducedBlocks(mixturesOf(state), sites).map(({ words, matrix }) => ({
          word: words[0],
          values: eigenvalues(matrix),
        }));
  return blocks
    .map(({ word, values }) => ({ word, values: values.map((p) => p / trace).filter((p) => p > LEAST_PROBABILITY) }))
    .filter(({ values }) => values.length > 0);
}

const descending = (blocks: readonly BlockValues[]): Float64Array =>
  Float64Array.from(blocks.flatMap(({ values }) => [...values]))
    .sort()
    .reverse();

const chosenSites = (state: State | MixedState, sites: SiteSet): readonly number[] =>
  readSites("sites", mixturesOf(state)[0].sector.space, sites ?? null);

/** The charges that every sector fixes, with what a word of the chosen sites holds of each. */
function sharedCharges(sectors: readonly Sector[], sites: readonly number[]): [string, (word: bigint) => number][] {
  const { filter, quantumNumbers, space } = sectors[0];
  const modes = [...space.layout.fields.keys()].filter((mode) => sites.includes(space.layout.fields[mode].site));
  return filter.charges.flatMap(({ values, tolerance, modulus }, c): [string, (word: bigint) => number][] => {
    const size = Math.max(...values.flat().map(Math.abs));
    const isShared = sectors.every((other) =>
      other.filter.charges.some((charge) => `${charge.values}` === `${values}` && charge.modulus === modulus),
    );
    // A multipole with a wide tolerance has no single value in a block.
    if (!isShared || tolerance > 1e-9 * size) return [];
    const digits = Math.min(100, Math.max(0, 9 - Math.floor(Math.log10(size || 1))));
    const held = (word: bigint): number => {
      const total = modes.reduce((sum, mode) => sum + values[mode][space.layout.digit(word, mode)], 0);
      return Number((modulus ? modulo(total, modulus) : total).toFixed(digits)) + 0;
    };
    return [[quantumNumbers.charges[c].name, held]];
  });
}

/**
 * The eigenvalues of the reduced density matrix of the normalised state, with the charges of each. A pure state costs a
 * pass over the sector's configurations, and a diagonalization of the smaller side of each block.
 * @throws {CapacityError} if the blocks cannot fit.
 */
export function entanglementSpectrum(state: State | MixedState, sites: SiteSet): EntanglementSpectrum {
  const listed = chosenSites(state, sites);
  const sectors = mixturesOf(state).map(({ sector }) => sector);
  const charges = sharedCharges(sectors, listed);
  const found = blockValues(state, listed);
  const groups = groupBy(
    found.map((block) => ({ ...block, held: charges.map(([, of]) => of(block.word)) })),
    ({ held }) => `${held}`,
  );
  const blocks = [...groups.values()]
    .sort(([a], [b]) => a.held.reduce((order, value, c) => order || value - b.held[c], 0))
    .map((group) => ({
      charges: Object.fromEntries(charges.map(([name], c) => [name, group[0].held[c]])),
      probabilities: descending(group),
    }));
  return { probabilities: descending(found), blocks };
}

/**
 * ln(tr ρᵅ) / (1 − α) of some sites, for any `order` α from 0 to Infinity. It costs what `entanglementSpectrum` costs.
 * @example renyiEntropy(ground, [0, 1, 2], 2);
 */
export function renyiEntropy(state: State | MixedState, sites: SiteSet, order: number): number {
  requireOrder(order);
  const listed = chosenSites(state, sites);
  const isWhole = state instanceof State && listed.length === state.sector.space.siteCount;
  return renyiOf(descending(blockValues(state, isWhole ? [] : listed)), order);
}

/**
 * −tr ρ ln ρ of some sites; for fermions, of their modes. The tables of a cut are kept, so further states cost less.
 * @throws {CapacityError} if the blocks cannot fit.
 * @example entanglementEntropy(ground, [0, 1, 4, 5]);
 */
export const entanglementEntropy = (state: State | MixedState, sites: SiteSet): number => renyiEntropy(state, sites, 1);

/** Entry l is the entropy of the first l sites, from none to all. `order` is that of `renyiEntropy`. */
export function entropyProfile(state: State | MixedState, order = 1): Float64Array {
  const { siteCount } = mixturesOf(state)[0].sector.space;
  return Float64Array.from(range(siteCount + 1), (length) => renyiEntropy(state, range(length), order));
}
