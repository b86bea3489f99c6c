// The site permutations that H keeps, and a complete set of their sectors: by momentum, then by the point group, and then
// by whatever else commutes with those. With no lattice, that last group is all there is.
import { formatCount } from "../../errors.js";
import { isGroup, type SpaceOperation } from "../../lattice/space-operations.js";
import { range } from "../../math/integers.js";
import { type Branch, inducedCharacter, leaves, splitBy, trunk } from "../finite/branches.js";
import { PermutationGroup } from "../finite/permutation-group.js";
import { MAX_GROUP_ORDER, type Symmetry } from "../group.js";
import { nomenclature } from "../point-groups/mulliken.js";
import { type SpaceGroup, spaceGroup } from "../point-groups/space-group.js";
import { automorphisms } from "./automorphisms.js";
import { distinctMomenta } from "./momenta.js";
import type { Problem } from "./problem.js";

const MAX_FOUND_ORDER = 4096;
const NO_SPACE_GROUP: SpaceGroup = { translations: [], centred: [], gliding: [] };

export interface SiteLabels {
  readonly momentum?: readonly number[];
  /** The Mulliken symbol in the point group of that momentum. With no lattice, a name after its dimension. */
  readonly irrep?: string;
  /** The irrep of the permutations that are no operations of the lattice, such as that of coinciding sites. */
  readonly internal?: string;
}

export interface SiteSector {
  readonly labels: SiteLabels;
  readonly symmetries: readonly Symmetry[];
  readonly multiplicity: number;
}

interface Named {
  readonly labels: SiteLabels;
  readonly branch: Branch;
}

export function siteSectors(problem: Problem): { sectors: SiteSector[]; order: number; notes: string[] } {
  const { group, spatial, spatialOrder, internal, isComplete } = findGroup(problem);
  const named = latticeBranches(problem, group, spatial, spatialOrder).flatMap(({ labels, branch }) => {
    const stabiliser = [...group.span([...branch.generators, ...internal]).members];
    if (stabiliser.length === branch.phases.size) return [{ labels, branch }];
    return plainlyNamed(group, { ...branch, stabiliser }).map(({ name, leaf }) => ({
      labels: { ...labels, [spatialOrder > 1 ? "internal" : "irrep"]: name },
      branch: leaf,
    }));
  });
  const transformations = new Map(
    named.flatMap(({ branch }) =>
      branch.generators.map((g) => [g, problem.transformation(group.elements[g])] as const),
    ),
  );
  const sectors = named.map(({ labels, branch }) => {
    const name = Object.entries(labels)
      .map(([key, value]) => `${key} = ${typeof value === "string" ? value : `[${value.join(", ")}]`}`)
      .join(", ");
    const symmetries = branch.generators.map(
      (g) => ({ name, transformation: transformations.get(g), k: branch.phases.get(g), n: group.order }) as Symmetry,
    );
    return { labels, symmetries, multiplicity: branch.multiplicity };
  });
  const notes = [];
  if (!isComplete) {
    notes.push(`The site permutations are too many to list: a subgroup of ${formatCount(group.order)} is used.`);
  }
  if (named.some(({ branch }) => branch.isPartial)) {
    notes.push(
      "Some irreps were not reached through a character of a subgroup. The labels are those of a smaller group, and " +
        "one level may appear in several sectors.",
    );
  }
  return { sectors, order: group.order, notes };
}

interface FoundGroup {
  readonly group: PermutationGroup;
  readonly spatial: SpaceGroup;
  /** The operations of the lattice are the first elements, so many of them. */
  readonly spatialOrder: number;
  /** Generators of the elements that commute with those. */
  readonly internal: readonly number[];
  readonly isComplete: boolean;
}

function findGroup(problem: Problem): FoundGroup {
  const { space, stated } = problem;
  const kept = (operations: readonly SpaceOperation[]): SpaceOperation[] =>
    operations.filter(({ sites }) => problem.keepsStated(problem.transformation(sites)));
  const whole = space.lattice.dimension > 0 ? spaceGroup(problem) : NO_SPACE_GROUP;
  const spatial = {
    translations: kept(whole.translations),
    centred: kept(whole.centred),
    gliding: kept(whole.gliding),
  };
  const maps = Object.values(spatial).flatMap((operations) => operations.map(({ sites }) => sites));
  const lattice = PermutationGroup.generatedBy(space.siteCount, maps);
  // A sector's group also holds the stated one, and perhaps spin inversion.
  const shared = lattice.elements.filter((sites) => stated.indexOf(problem.transformation(sites)) >= 0).length;
  const limit = Math.min(MAX_FOUND_ORDER, (MAX_GROUP_ORDER * shared) / (2 * stated.order));
  if (lattice.order > limit) {
    const group = PermutationGroup.trivial(space.siteCount);
    return { group, spatial: NO_SPACE_GROUP, spatialOrder: 1, internal: [], isComplete: false };
  }
  // What keeps the arrow from each site to its image under a generator commutes with that generator.
  const colours = problem.colours.map((row, i) =>
    row.map((colour, j) => lattice.generators.reduce((mixed, sites) => 2 * mixed + Number(sites[i] === j), colour)),
  );
  const accepts = (sites: readonly number[]): boolean => {
    const transformation = problem.transformation(sites);
    return lattice.indexOf(sites) >= 0 || (problem.keepsStated(transformation) && problem.isSymmetry(transformation));
  };
  const { group, found, isComplete } = automorphisms(colours, accepts, lattice, limit);
  return { group, spatial, spatialOrder: lattice.order, internal: found.map((p) => group.indexOf(p)), isComplete };
}

function latticeBranches(problem: Problem, group: PermutationGroup, spatial: SpaceGroup, order: number): Named[] {
  if (order === 1) return [{ labels: {}, branch: trunk([0]) }];
  const { lattice } = problem.space;
  const numberOf = ({ sites }: SpaceOperation): number => group.indexOf(sites);
  const shifts = spatial.translations.map(numberOf);
  return stars(problem, group, spatial, order).flatMap(({ labels, branch }) => {
    const { stabiliser, phases } = branch;
    const isAtRest = shifts.every((shift) => phases.get(shift) === 0);
    const little = [...spatial.centred, ...(isAtRest ? spatial.gliding : [])].filter((operation) =>
      stabiliser.includes(numberOf(operation)),
    );
    const cosets = new Set(
      little.flatMap((operation) => shifts.map((shift) => group.times(shift, numberOf(operation)))),
    );
    const rotations = little.map(({ rotation }) => rotation);
    if (cosets.size < stabiliser.length || !isGroup(rotations)) {
      return plainlyNamed(group, branch).map(({ name, leaf }) => ({
        labels: { ...labels, irrep: name },
        branch: leaf,
      }));
    }
    const { irrep } = nomenclature(lattice.vectors, rotations);
    return leaves(group, branch)
      .map((leaf) => ({
        labels: { ...labels, irrep: irrep((i) => inducedCharacter(group, leaf, stabiliser, numberOf(little[i]))) },
        branch: leaf,
      }))
      .sort((a, b) => (a.labels.irrep < b.labels.irrep ? -1 : 1));
  });
}

/** One momentum of each set that the point group relates. */
function stars(problem: Problem, group: PermutationGroup, { translations }: SpaceGroup, order: number): Named[] {
  const cluster = problem.space.lattice.requireCluster("A momentum");
  const elements = translations.map(({ sites }) => group.indexOf(sites));
  const { generators } = group.span(elements);
  if (generators.length === 0) return [{ labels: {}, branch: trunk(range(order)) }];
  const momenta = distinctMomenta(
    cluster,
    generators.map((g) => translations[elements.indexOf(g)].shift),
  );
  const rank = ({ phases }: Branch): number =>
    momenta.findIndex(({ steps }) =>
      generators.every((g, i) => steps[i] * group.order === (phases.get(g) as number) * cluster.cellCount),
    );
  return splitBy(group, trunk(range(order)), generators, rank).map((branch) => ({
    labels: { momentum: momenta[rank(branch)].label },
    branch,
  }));
}

/** Names with no geometry: a letter for the dimension, a running number, and g or u under a sole central involution. */
function plainlyNamed(group: PermutationGroup, branch: Branch): { name: string; leaf: Branch }[] {
  const { generators } = group.span(branch.stabiliser);
  const central = branch.stabiliser.filter(
    (g) => !branch.phases.has(g) && group.times(g, g) === 0 && generators.every((by) => group.conjugate(g, by) === g),
  );
  const hasParity = central.length > 0 && central.every((g) => branch.phases.has(group.times(g, central[0])));
  const found = leaves(group, branch);
  const parts = found.map(({ multiplicity, phases }) => {
    const dimension = multiplicity / branch.multiplicity;
    return ["AETGH"[dimension - 1] ?? `D${dimension}.`, hasParity ? (phases.get(central[0]) ? "u" : "g") : ""];
  });
  return found.map((leaf, i) => {
    const alike = range(found.length).filter((j) => `${parts[j]}` === `${parts[i]}`);
    const [letter, parity] = parts[i];
    return { name: `${alike.length > 1 ? letter + (alike.indexOf(i) + 1) : letter.replace(".", "")}${parity}`, leaf };
  });
}
