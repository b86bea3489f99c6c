// The sectors that `levels` solves, found from H alone.

import { requireSomeMachine } from "../../../bindings/demand.js";
import { vectorBytes } from "../../../bindings/vectors/index.js";
import { expandApart } from "../../algebra/mode-products.js";
import { type Operator, requireOperator } from "../../algebra/operator.js";
import { formatCount } from "../../errors.js";
import { range } from "../../math/integers.js";
import { flip, type Parity, parity } from "../../symmetry/generators.js";
import { MAX_GROUP_ORDER, type Symmetry } from "../../symmetry/group.js";
import { type ChargeBlock, chargeBlocks, imageBlock } from "../../symmetry/search/charge-blocks.js";
import { Problem } from "../../symmetry/search/problem.js";
import { type SiteLabels, siteSectors } from "../../symmetry/search/site-sectors.js";
import { checkHamiltonian } from "../restriction.js";
import { Sector, sector, unlessContradictory } from "../sector.js";

/** What tells a sector from the others of its list. A charge of which only a remainder is kept is "sz mod 2". */
export interface SectorLabels extends SiteLabels {
  readonly particles?: number;
  readonly sz?: number;
  readonly up?: number;
  readonly down?: number;
  readonly spinInversion?: Parity;
  readonly [charge: `${string} mod ${number}`]: number;
}

export interface ListedSector {
  readonly labels: SectorLabels;
  readonly dimension: number;
  /** How many sectors with this spectrum it stands for: the star of k, times the irrep's dimension, times 2 for ±sz. */
  readonly multiplicity: number;
  readonly sector: Sector;
}

export interface SectorList {
  /** That of the stated sector, and Σ multiplicity × dimension of the list. */
  readonly dimension: number;
  /** None is empty. The same input always gives the same order. */
  readonly sectors: readonly ListedSector[];
  /** The order of the group of site permutations that was found. */
  readonly permutationCount: number;
  /** Sentences that say where a subgroup stands in for the whole group. */
  readonly notes: readonly string[];
}

interface SpinBlock extends ChargeBlock {
  readonly labels: Readonly<Record<string, number>>;
  readonly inversion?: Symmetry;
  readonly multiplicity: number;
}

/** Spin inversion splits a block that it keeps, and makes one of two that it exchanges stand for both. */
function spinBlocks(problem: Problem): SpinBlock[] {
  const { space, stated } = problem;
  const blocks = chargeBlocks(problem);
  const spinful = range(space.siteCount).filter((site) => space.siteType(site).definition.inversion);
  const inversion = flip(space, "spinInversion", spinful);
  const isNew = stated.indexOf(inversion) < 0 && 2 * stated.order <= MAX_GROUP_ORDER;
  const serves = isNew && problem.keepsStated(inversion) && problem.isSymmetry(inversion);
  return blocks.flatMap((block, i): SpinBlock[] => {
    const image = serves ? imageBlock(blocks, block, inversion) : undefined;
    if (!image) return [{ ...block, multiplicity: 1 }];
    if (image !== block) return blocks.indexOf(image) < i ? [{ ...block, multiplicity: 2 }] : [];
    return ([1, -1] as const).map((value) => ({
      ...block,
      inversion: parity("spinInversion", value, inversion),
      multiplicity: 1,
    }));
  });
}

/**
 * Finds the charges, the spin inversion and the site permutations that H keeps within a sector (by default the whole
 * space), and lists sectors whose spectra, each taken `multiplicity` times, make up that of H. It solves nothing.
 * @throws {SymmetryError} if H is not Hermitian, or leads out of the stated sector.
 * @example listSectors(H).sectors.map(({ labels, dimension }) => [labels, dimension]);
 */
export function listSectors(hamiltonian: Operator, within?: Sector): SectorList {
  return findSectors(hamiltonian, within, { areSolved: false });
}

/**
 * The same list, for a caller that will solve it. Counting the sectors of a hopeless size would take many seconds.
 * @throws {CapacityError} if a vector of even the average sector fits on no machine.
 */
export const sectorsToSolve = (hamiltonian: Operator, within?: Sector): SectorList =>
  findSectors(hamiltonian, within, { areSolved: true });

function requireRoomForAverage(states: bigint, parts: number): void {
  const average = Math.ceil(Number(states) / parts);
  requireSomeMachine(
    vectorBytes(average, false),
    (limit) =>
      `The largest sector has at least ${formatCount(average)} states, so not even one vector fits in the ` +
      `${limit} of memory that a call can use. Take fewer sites, or state a sector with fewer particles.`,
  );
}

const withMultiplicity = (parts: readonly { readonly multiplicity: number }[]): number =>
  parts.reduce((total, { multiplicity }) => total + multiplicity, 0);

function findSectors(
  hamiltonian: Operator,
  within: Sector | undefined,
  { areSolved }: { areSolved: boolean },
): SectorList {
  requireOperator("The Hamiltonian", hamiltonian);
  const whole = within ?? sector(hamiltonian.space);
  checkHamiltonian(hamiltonian, whole);
  if (whole.exactDimension === 0n) return { dimension: 0, sectors: [], permutationCount: 1, notes: [] };
  const { space, filter, group } = whole;
  // Only with the twist spread evenly is a translation a plain permutation.
  const isTwisted = space.lattice.cluster?.twist.some((angle) => angle !== 0);
  const gauge = isTwisted && group.order === 1 ? "uniform" : whole.gauge;
  const problem = new Problem(space, expandApart(hamiltonian, gauge), filter, group);
  const { sectors: bySites, order, notes } = siteSectors(problem);
  const blocks = spinBlocks(problem);
  if (areSolved) requireRoomForAverage(whole.exactDimension, withMultiplicity(blocks) * withMultiplicity(bySites));
  const sectors: ListedSector[] = [];
  for (const { inversion, ...block } of blocks) {
    for (const part of bySites) {
      const multiplicity = block.multiplicity * part.multiplicity;
      const symmetries = [...group.generators, ...part.symmetries, ...(inversion ? [inversion] : [])];
      const found = unlessContradictory(() => new Sector(space, block.filter, symmetries, gauge, multiplicity));
      if (!found?.dimension) continue;
      // One partner of a stated irrep keeps only a subgroup, whose names would mislead.
      const { irrep: _, ...unnamed } = part.labels;
      const labels = {
        ...block.labels,
        ...(whole.multiplicity > 1 ? unnamed : part.labels),
        ...(inversion && { spinInversion: inversion.k ? -1 : 1 }),
      } as SectorLabels;
      sectors.push({ labels, dimension: found.dimension, multiplicity, sector: found });
    }
  }
  const total = sectors.reduce((sum, { sector }) => sum + BigInt(sector.multiplicity) * sector.exactDimension, 0n);
  if (total !== whole.exactDimension) {
    throw new Error(`The sectors that were found hold ${total} states rather than ${whole.exactDimension}.`);
  }
  return { dimension: whole.dimension, sectors, permutationCount: order, notes };
}
