// The sector option `irrep`.
import { suggestion } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import { combine, type Rows } from "../../lattice/geometry.js";
import { isGroup, type SpaceOperation } from "../../lattice/space-operations.js";
import type { Complex } from "../../math/complex.js";
import { range } from "../../math/integers.js";
import { inducedCharacter, leaves, trunk } from "../finite/branches.js";
import { PermutationGroup } from "../finite/permutation-group.js";
import type { Symmetry } from "../group.js";
import type { Problem } from "../search/problem.js";
import { nomenclature } from "./mulliken.js";
import { spaceGroup } from "./space-group.js";

export interface IrrepOption {
  /** A Mulliken symbol of the point group that the cluster, the momentum and H keep, such as "B1"; or "trivial". */
  readonly irrep?: string;
}

export interface Irrep {
  readonly name: string;
  readonly dimension: number;
  /** One for each rotation. */
  readonly characters: readonly Complex[];
  /** One of its partners, and no state of another irrep, has the eigenvalues e^{−2πik/order} under these rotations. */
  readonly eigenvalues: readonly { readonly rotation: number; readonly k: number }[];
}

/** The irreps of a group of rotations, the trivial one first. */
export function characterTable(vectors: Rows, rotations: readonly Rows[]): { group: string; irreps: Irrep[] } {
  const numbers = new Map(rotations.map((rotation, i) => [String(rotation), i]));
  const regular = rotations.map((second) =>
    rotations.map((first) => numbers.get(String(first.map((row) => combine(row, second)))) as number),
  );
  const group = PermutationGroup.generatedBy(rotations.length, regular);
  const elements = regular.map((permutation) => group.indexOf(permutation));
  const names = nomenclature(vectors, rotations);
  const irreps = leaves(group, trunk(range(group.order))).map((leaf) => {
    const characters = elements.map((element) => inducedCharacter(group, leaf, elements, element));
    return {
      name: names.irrep((rotation) => characters[rotation]),
      dimension: leaf.multiplicity,
      characters,
      eigenvalues: leaf.generators.map((g) => ({ rotation: elements.indexOf(g), k: leaf.phases.get(g) as number })),
    };
  });
  return { group: names.group, irreps };
}

/**
 * The eigenvalues that single out one partner of an irrep, and the number of its partners.
 * @throws {InputError} if the point group has no such irrep.
 */
export function irrepSymmetries(
  problem: Problem,
  irrep: string,
  hasMomentum: boolean,
): { symmetries: Symmetry[]; multiplicity: number } {
  const { lattice } = problem.space;
  if (typeof irrep !== "string") throw new InputError(`irrep must be a name such as "A1", not ${quote(irrep)}.`);
  if (lattice.dimension === 0) {
    if (irrep === "trivial") return { symmetries: [], multiplicity: 1 };
    throw new InputError(
      `irrep is ${quote(irrep)}, but sites with no lattice have only "trivial". State their symmetries in permutations.`,
    );
  }
  const operations = pointOperations(problem, irrep, hasMomentum);
  const rotations = operations.map(({ rotation }) => rotation);
  const { group, irreps } = characterTable(lattice.vectors, rotations);
  const found = irrep === "trivial" ? irreps[0] : irreps.find(({ name }) => name === irrep);
  if (!found) {
    const names = [...irreps.map(({ name }) => name).sort(), "trivial"];
    throw new InputError(
      `irrep is ${quote(irrep)}, but the point group of this sector is ${group}, whose irreps are ` +
        `${names.join(", ")}.${suggestion(irrep, names)}`,
    );
  }
  const symmetries = found.eigenvalues.map(({ rotation, k }) => ({
    name: `irrep = ${irrep}`,
    transformation: problem.transformation(operations[rotation].sites),
    k,
    n: operations.length,
  }));
  return { symmetries, multiplicity: found.dimension };
}

function pointOperations(problem: Problem, irrep: string, hasMomentum: boolean): SpaceOperation[] {
  const { translations, centred, gliding } = spaceGroup(problem);
  const kept = (operations: readonly SpaceOperation[]): SpaceOperation[] =>
    operations.filter(({ sites }) => problem.keepsStated(problem.transformation(sites)));
  const glides = hasMomentum ? kept(gliding) : [];
  const all = [...kept(centred), ...glides];
  if (glides.length === 0 || !isGroup(all.map(({ rotation }) => rotation))) return kept(centred);
  const { elements, phases } = problem.stated;
  const keys = new Set(translations.map(({ sites }) => problem.transformation(sites).key));
  if (elements.every(({ key }, g) => phases[g] === 0 || !keys.has(key))) return all;
  if (irrep === "trivial") return kept(centred);
  throw new InputError(
    `irrep is ${quote(irrep)}, but this momentum is kept by a glide or a screw, whose representations have Mulliken ` +
      'names only at zero momentum. Give "trivial", state the operation in permutations, or use levels.',
  );
}
