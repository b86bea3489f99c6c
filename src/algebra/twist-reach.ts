// A twist acts on the factors that a term places beyond the boundary. Site numbers all lie within it, so a bond that is
// given by them feels none.
import { dot } from "../lattice/geometry.js";
import { remember } from "../math/collections.js";
import { range } from "../math/integers.js";
import { attachments } from "../math/memo.js";
import { warn } from "../warnings.js";
import type { Factor, HilbertSpace } from "./hilbert-space.js";
import { describe, type Operator, type Product } from "./operator.js";

/** Every sum of one number from each list. */
const sums = (lists: readonly (readonly number[])[]): number[] =>
  lists.reduce<number[]>((all, list) => [...new Set(all.flatMap((a) => list.map((b) => a + b)))], [0]);

const knownLosses = attachments<object, number[]>();

/** How many quanta the parts of these factors take away: 1 for c, 0 for n, and both 1 and −1 for Sx. */
export const quantaLost = ({ cellSites }: HilbertSpace, factors: readonly Omit<Factor, "cell">[]): number[] =>
  sums(
    factors.map(({ name, site }) => {
      const { expansion } = cellSites[site].operator(name);
      return remember(knownLosses, expansion, () =>
        expansion.flatMap(({ generators }) =>
          sums(
            generators.map(({ mode, matrix }) => {
              const { quanta } = cellSites[site].definition.modes[mode];
              return quanta ? matrix.elements.map(({ to, from }) => quanta[from] - quanta[to]) : [0];
            }),
          ),
        ),
      );
    }),
  );

interface Reach {
  readonly isFelt: boolean;
  /** One that is shorter across the boundary than as it is written, and feels no twist. */
  readonly missed: Product | undefined;
}

/** The same for all copies of a bond, and for its conjugate. */
const shapeOf = (factors: readonly Factor[]): string =>
  factors
    .flatMap((a) => factors.map((b) => `${a.site} ${b.site} ${a.cell.map((x, axis) => b.cell[axis] - x)}`))
    .sort()
    .join();

function reachAlong(operator: Operator, direction: number): Reach {
  const { space } = operator;
  const { positions, dimension } = space.lattice;
  const cluster = space.lattice.requireCluster("A twist");
  const axes = range(dimension);
  const unit = axes.map((axis) => cluster.torusCoordinates(axes.map((other) => Number(other === axis)))[direction]);
  const shareOfTorus = ({ site, cell }: Factor): number =>
    (dot(unit, cell) + dot(unit, positions[site])) / cluster.cellCount;
  const feltShapes = new Set<string>();
  const long: { product: Product; moving: Factor[] }[] = [];
  for (const product of operator.unrolled().products) {
    const moving = product.factors.filter((factor) => quantaLost(space, [factor]).some(Boolean));
    const phases = moving.map((factor) => {
      const winding = cluster.wrap(factor)?.winding[direction] ?? 0;
      return quantaLost(space, [factor]).map((lost) => lost * winding);
    });
    const shares = moving.map(shareOfTorus);
    if (sums(phases).some(Boolean)) feltShapes.add(shapeOf(moving));
    else if (Math.max(...shares) - Math.min(...shares) > 0.5 + 1e-9) long.push({ product, moving });
  }
  // A long bond whose other copies feel the twist was meant as it is written.
  return { isFelt: feltShapes.size > 0, missed: long.find(({ moving }) => !feltShapes.has(shapeOf(moving)))?.product };
}

const knownReaches = attachments<Operator, Map<number, Reach>>();
const REMEDY = "Bonds given by `on` never cross the boundary: give them by neighbors, bonds or motif.";

/** Warns of each direction whose twist misses all of the Hamiltonian, or one of its bonds. H is the sum of `parts`. */
export function warnOfIdleTwist(parts: readonly Operator[]): void {
  const [{ space }] = parts;
  if (parts.some(({ holdsTwist }) => holdsTwist)) return;
  for (const [direction, angle] of space.lattice.cluster?.twist.entries() ?? []) {
    if (angle % (2 * Math.PI) === 0) continue;
    const reaches = parts.map((part) => {
      const known = remember(knownReaches, part, () => new Map<number, Reach>());
      return remember(known, direction, () => reachAlong(part, direction));
    });
    const [name, missed] = [`twist[${direction}]`, reaches.find((reach) => reach.missed)?.missed];
    if (!reaches.some(({ isFelt }) => isFelt)) {
      const cause = "none moves a particle or a spin across that boundary";
      warn(`The lattice's ${name} reaches no term, since ${cause}. ${REMEDY} Otherwise leave the twist out.`, name);
    } else if (missed) {
      const cause = `${describe(space, missed)} takes the long way round, and feels none`;
      warn(`The lattice's ${name} reaches only some of the bonds across its boundary: ${cause}. ${REMEDY}`, name);
    }
  }
}
