// C c_i C⁻¹ = s_i c†_i on every orbital, with C|empty⟩ = +|full⟩.
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import { requireKnownKeys, requireOneOf } from "../checks.js";
import { InputError } from "../errors.js";
import { neighborBonds } from "../lattice/neighbors.js";
import { range } from "../math/integers.js";
import type { Symmetry } from "./group.js";
import { requireSigns } from "./site-sets.js";
import { Transformation } from "./transformation.js";

export interface ParticleHole {
  /** The eigenvalue is `value` where C² = 1, and `value` · i where C² = −1. */
  readonly value: 1 | -1;
  /** The s_i. Default: "staggered", which is +1 on site 0 and opposite on nearest neighbours. */
  readonly signs?: "staggered" | "uniform" | readonly number[];
}

export function particleHoleSymmetry(space: HilbertSpace, stated: 1 | -1 | ParticleHole): Symmetry {
  const options = typeof stated === "number" ? { value: stated } : stated;
  requireKnownKeys("particleHole", options, ["value", "signs"]);
  const { value, signs: given = "staggered" } = options as ParticleHole;
  requireOneOf("particleHole", value, [1, -1]);
  const { layout } = space;
  const crowded = layout.fields.find(({ fermionBits, dimension }) => fermionBits && dimension > 2);
  if (crowded || layout.fermionMask === 0n) {
    const site = crowded?.site ?? 0;
    throw new InputError(
      `particleHole needs orbitals that can all be filled, but site ${site} is a ${space.siteType(site).description} site.`,
    );
  }
  if (typeof given === "string") requireOneOf("particleHole.signs", given, ["staggered", "uniform"]);
  else requireSigns("particleHole.signs", space, given);
  const signs = given === "staggered" ? staggeredSigns(space) : given === "uniform" ? [] : given;
  const transformation = Transformation.of(
    layout,
    layout.fields.map(({ fermionBits, site }, target) =>
      fermionBits ? { target, digits: [1, 0], negated: signs[site] === -1 } : { target },
    ),
  );
  const squaresToMinusOne = transformation.sign(transformation.image(0n));
  return { name: `particleHole = ${value}`, transformation, k: 1 - value - squaresToMinusOne, n: 4 };
}

/** With no lattice, (−1)^site. */
function staggeredSigns({ lattice, siteCount }: HilbertSpace): number[] {
  if (lattice.dimension === 0) return range(siteCount).map((site) => 1 - 2 * (site % 2));
  const cluster = lattice.requireCluster("particleHole");
  const neighbors = range(siteCount).map((): number[] => []);
  for (const bond of neighborBonds(lattice, 1)) {
    for (const origin of cluster.cells) {
      const [from, to] = bond.map(
        ({ site, cell }) => cluster.wrap({ site, cell: cell.map((x, axis) => x + origin[axis]) })?.site,
      );
      if (from === undefined || to === undefined || from === to) continue;
      neighbors[from].push(to);
      neighbors[to].push(from);
    }
  }
  const signs: number[] = [];
  const colour = (site: number, sign: number): void => {
    if (signs[site] === -sign) {
      throw new InputError(
        `particleHole cannot be staggered: site ${site} lies on a loop of an odd number of bonds. Give signs.`,
      );
    }
    if (signs[site]) return;
    signs[site] = sign;
    for (const other of neighbors[site]) colour(other, -sign);
  };
  for (const site of range(siteCount)) colour(site, signs[site] ?? 1);
  return signs;
}
