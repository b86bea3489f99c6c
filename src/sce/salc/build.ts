import { requireInteger, requireKnownKeys } from "../../checks.js";
import { CapacityError, formatCount } from "../../errors.js";
import { remember } from "../../math/collections.js";
import type { ProgressListener } from "../../progress.js";
import { SpinBasis } from "../basis.js";
import type { ClusterClasses, SpinCluster } from "../clusters/classes.js";
import { type Crystal, findClusters, groupIntoOrbits } from "../clusters/orbits.js";
import { CouplingTensors } from "../coupling.js";
import { tesseralRotation } from "../rotations.js";
import { crystalStructure, type StructureInput } from "../structure.js";
import { spaceGroup } from "../symmetry/space-group.js";
import { InvariantBlock, type OrbitAction } from "./block.js";
import { ChannelFamily, channelFamilies } from "./channels.js";
import { type BasisSettings, type ResolvedSettings, resolveSettings } from "./settings.js";

const MOST_BASIS_FUNCTIONS = 20_000;

export interface BasisOptions {
  /** A larger basis is refused before any function is made. The default, and the most, is 20,000. */
  readonly maxFunctions?: number;
  /** Called as the functions are made, once they have been counted. */
  readonly onProgress?: ProgressListener;
}

function compareAtoms(a: SpinCluster, b: SpinCluster): number {
  const site = a.atoms.findIndex((atom, s) => atom !== b.atoms[s]);
  return site < 0 ? 0 : a.atoms[site] - b.atoms[site];
}

/** The mean runs over the rotations that keep a cluster in the list, which are all of them unless an axis is open. */
function actionOn(orbit: readonly SpinCluster[], classes: ClusterClasses, { symmetry }: Crystal): OrbitAction {
  const clusters = orbit.toSorted(compareAtoms);
  const moves = clusters.map(({ atoms }) => {
    const images = symmetry.representatives.map(({ permutation }) =>
      classes.placements(atoms.map((atom) => permutation[atom])),
    );
    const total = images.reduce((sum, placements) => sum + placements.length, 0);
    return images.flatMap((placements, rotation) =>
      placements.map(({ cluster, sites }) => ({
        rotation,
        target: clusters.indexOf(cluster),
        sites,
        weight: 1 / total,
      })),
    );
  });
  return { clusters, moves };
}

/** Magesty.jl's rule, kept so that bases agree: no odd Lf on tied clusters of atoms that are all translates. */
function familiesOn(cluster: SpinCluster, classes: ClusterClasses, all: ChannelFamily[]): ChannelFamily[] {
  const dropsOdd =
    cluster.multiplicity > 1 && new Set(cluster.atoms.map((atom) => classes.primitiveAtom(atom))).size === 1;
  return all.filter(({ Lf }) => !dropsOdd || Lf % 2 === 0);
}

/**
 * Each pair of an orbit and a family of channels that may hold functions. While clusters are still being listed,
 * `expect` hears how many functions are sure to follow.
 */
function* candidates(
  crystal: Crystal,
  settings: ResolvedSettings,
  expect: (count: number, body: number) => void,
): Generator<[OrbitAction, ChannelFamily]> {
  const tensors = new CouplingTensors();
  const { species } = crystal.structure;
  const sites = findClusters(crystal, 1, () => 0);
  for (const site of settings.isotropy ? [] : sites.clusters) {
    // All sites form one block, but its projector never mixes sites that no symmetry relates.
    const [atom] = site.atoms;
    const images = crystal.symmetry.representatives.map(({ permutation }) => sites.primitiveAtom(permutation[atom]));
    if (Math.min(...images) < atom) continue;
    const orbit = sites.clusters.filter(({ atoms }) => images.includes(atoms[0]));
    for (let l = 2; l <= (settings.lmax.get(species[atom]) ?? 0); l += 2) {
      yield [actionOn(orbit, sites, crystal), new ChannelFamily([{ ls: [l], intermediate: [], Lf: l }], tensors)];
    }
  }
  for (const [index, { lsum, cutoff }] of settings.bodies.entries()) {
    const body = index + 2;
    if (lsum - (lsum % 2) < body) continue;
    let families: ChannelFamily[] | undefined;
    let certain = 0;
    const classes = findClusters(crystal, body, cutoff, (cluster, known) => {
      families ??= channelFamilies(body, lsum, settings.isotropy, tensors);
      if (!known.opensFreeOrbit(cluster.atoms)) return;
      // With no symmetry to obey, every component of every channel makes a function.
      for (const { channels, Lf } of familiesOn(cluster, known, families)) certain += channels.length * (2 * Lf + 1);
      expect(certain, body);
    });
    if (!families) continue;
    for (const orbit of groupIntoOrbits(crystal, classes)) {
      const action = actionOn(orbit, classes, crystal);
      for (const family of familiesOn(action.clusters[0], classes, families)) yield [action, family];
    }
  }
}

/**
 * The functions of the spins that are invariant under the space group and time reversal, ordered by cluster size and
 * orbit. They are counted by characters before any is made, and more than 20,000 are refused. The work grows with the
 * number of rotations, not with that of translations.
 */
export function buildBasis(input: StructureInput, settings: BasisSettings, options: BasisOptions = {}): SpinBasis {
  requireKnownKeys("buildBasis", options, ["maxFunctions", "onProgress"]);
  const { maxFunctions = MOST_BASIS_FUNCTIONS } = options;
  requireInteger("maxFunctions", maxFunctions, 0, MOST_BASIS_FUNCTIONS);
  const structure = crystalStructure(input);
  const resolved = resolveSettings(settings, structure.species);
  const { tolerance, isotropy } = resolved;
  const symmetry = spaceGroup(structure, tolerance);
  const matrices = new Map<number, Float64Array[]>();
  const blocks: InvariantBlock[] = [];
  let total = 0;
  const expect = (more: number, body: number): void => {
    if (total + more <= maxFunctions) return;
    throw new CapacityError(
      `The basis is too large to fit: it passes the limit of ${formatCount(maxFunctions)} functions among ` +
        `the ${body}-body terms. ${body === 1 ? "Lower lmax" : "Shorten the cutoffs, lower lsum"} or set isotropy.`,
    );
  };
  for (const [orbit, family] of candidates({ structure, symmetry, tolerance }, resolved, expect)) {
    const rotations = remember(matrices, family.Lf, () =>
      symmetry.representatives.map(({ spinRotation }) => tesseralRotation(family.Lf, spinRotation).data),
    );
    const block = new InvariantBlock(orbit, family, rotations);
    if (block.count > 0) blocks.push(block);
    total += block.count;
    expect(0, orbit.clusters[0].atoms.length);
  }
  let done = 0;
  const functions = blocks.flatMap((block) => {
    const made = block.functions();
    done += made.length;
    options.onProgress?.({ stage: "basis", fraction: done / total });
    return made;
  });
  const { translations } = symmetry;
  return new SpinBasis({ structure, translations, functions, tolerance, isotropy, spaceGroup: symmetry });
}
