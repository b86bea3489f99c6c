// Splits a space on which a group acts into sectors of one-dimensional characters, by Clifford's theorem: the characters
// of a normal subgroup fall into orbits, all of one orbit have the same spectrum, and its stabiliser splits it further.
import { add, type Complex, phase, scale, ZERO } from "../../math/complex.js";
import { modulo, range } from "../../math/integers.js";
import type { PermutationGroup } from "./permutation-group.js";

/** The states on which each g of a subgroup has the eigenvalue e^{−2πi · phases(g) / the whole group's order}. */
export interface Branch {
  readonly phases: ReadonlyMap<number, number>;
  readonly generators: readonly number[];
  /** The elements that are still at hand. They keep the subgroup and its character. */
  readonly stabiliser: readonly number[];
  /** How many copies of these states the space holds. */
  readonly multiplicity: number;
  /** Whether elements were given up on the way, since no subgroup's character could stand for their representation. */
  readonly isPartial: boolean;
}

/** The whole space, with some subgroup at hand. */
export const trunk = (stabiliser: readonly number[]): Branch => ({
  phases: new Map([[0, 0]]),
  generators: [],
  stabiliser,
  multiplicity: 1,
  isPartial: false,
});

/** Every way to give one more element an eigenvalue. */
function extensions(group: PermutationGroup, branch: Branch, element: number): Branch[] {
  const powers = [0];
  let power = element;
  for (; !branch.phases.has(power); power = group.times(element, power)) powers.push(power);
  if (powers.length === 1) return [branch];
  const cosets = powers.map((step) => [...branch.phases].map(([old, angle]) => [group.times(step, old), angle]));
  return range(powers.length).map((turns) => {
    const own = ((branch.phases.get(power) as number) + turns * group.order) / powers.length;
    const phases = new Map<number, number>();
    for (const [i, coset] of cosets.entries()) {
      for (const [member, angle] of coset) phases.set(member, modulo(angle + i * own, group.order));
    }
    return { ...branch, phases, generators: [...branch.generators, element] };
  });
}

/**
 * One branch for each orbit of the eigenvalues of `elements`. They must commute on the branch, and span a normal
 * subgroup of its stabiliser with it. Of each orbit, the character of the least `rank` is kept.
 */
export function splitBy(
  group: PermutationGroup,
  branch: Branch,
  elements: readonly number[],
  rank: (branch: Branch) => number = () => 0,
): Branch[] {
  const all = elements.reduce((found, element) => found.flatMap((b) => extensions(group, b, element)), [branch]);
  const added = all[0].generators.slice(branch.generators.length);
  const images = branch.stabiliser.map((by) => added.map((element) => group.conjugate(element, by)));
  const seen = new Set<string>();
  const ranked = all.map((next) => ({ next, place: rank(next) })).sort((a, b) => a.place - b.place);
  return ranked.flatMap(({ next }) => {
    const signature = (members: readonly number[]): string => members.map((member) => next.phases.get(member)).join();
    const own = signature(added);
    if (seen.has(own)) return [];
    const orbit = images.map(signature);
    for (const other of orbit) seen.add(other);
    const stabiliser = branch.stabiliser.filter((_, i) => orbit[i] === own);
    return [{ ...next, stabiliser, multiplicity: (branch.multiplicity * orbit.length) / stabiliser.length }];
  });
}

/** The conjugacy classes of the stabiliser that lie outside the branch's subgroup. */
function outerClasses(group: PermutationGroup, { stabiliser, phases }: Branch): number[][] {
  const { generators } = group.span(stabiliser);
  const seen = new Set(phases.keys());
  return stabiliser.flatMap((first) => {
    if (seen.has(first)) return [];
    const members = new Set([first]);
    for (const member of members) for (const by of generators) members.add(group.conjugate(member, by));
    for (const member of members) seen.add(member);
    return [[...members]];
  });
}

/** Splits until no element is left. Unless they are partial, the leaves induce the stabiliser's irreps, once each. */
export function leaves(group: PermutationGroup, branch: Branch): Branch[] {
  if (branch.stabiliser.length === branch.phases.size) return [branch];
  const classes = outerClasses(group, branch).sort((a, b) => a.length - b.length);
  const commutes = ([first, ...others]: number[]): boolean =>
    others.every((other) => branch.phases.get(group.times(group.conjugate(first, other), group.inverse(first))) === 0);
  const abelian = classes.find(commutes);
  if (abelian) return splitBy(group, branch, abelian).flatMap((next) => leaves(group, next));
  // No normal subgroup serves: make do with the largest normaliser of one more element.
  const normalisers = classes.map(([element]) => {
    const { members } = group.span([...branch.generators, element]);
    return branch.stabiliser.filter((by) => members.has(group.conjugate(element, by)));
  });
  const stabiliser = normalisers.reduce((best, next) => (next.length > best.length ? next : best));
  return leaves(group, { ...branch, stabiliser, isPartial: true });
}

/** The trace of an element in the representation of `within` that the branch induces. */
export function inducedCharacter(
  group: PermutationGroup,
  { phases }: Branch,
  within: readonly number[],
  element: number,
): Complex {
  let total = ZERO;
  for (const by of within) {
    const angle = phases.get(group.conjugate(element, by));
    if (angle !== undefined) total = add(total, phase((-2 * Math.PI * angle) / group.order));
  }
  return scale(total, 1 / phases.size);
}
