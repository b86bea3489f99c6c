// The rotations, mirrors and translations that take a cluster to itself, and the point about which most of them act.

import { groupBy, remember } from "../math/collections.js";
import { range } from "../math/integers.js";
import type { Cluster } from "./cluster.js";
import { combine, dot, dualRows, norm, plus, type Rows } from "./geometry.js";
import type { Cell, Lattice } from "./lattice.js";
import { cellRounding, productDoubt } from "./rounding.js";

/** Loose enough for 0.866 and 0.333. It cannot cause a wrong energy, since H is checked by itself. */
const [METRIC_TOLERANCE, POSITION_TOLERANCE] = [2e-4, 4e-3];
/** A larger change of the metric, up to this, passes if the digits that were typed explain it. */
const ROUNDED_METRIC = 1.5e-3;
/** A cell so skewed that more lattice vectors would have to be tried is given its inversion alone. */
const MAX_TRIED_VECTORS = 2 ** 18;

type Position = readonly number[];

/** x → Σ_i x_i · rotation[i] + shift, in fractional coordinates. */
export interface SpaceOperation {
  /** The images of the primitive vectors. Operations with equal rotations share the object. */
  readonly rotation: Rows;
  readonly shift: Position;
  /** Where each site of the cluster goes. */
  readonly sites: readonly number[];
}

const moved = ({ rotation, shift }: Omit<SpaceOperation, "sites">, x: Position): number[] =>
  plus(combine(x, rotation), shift);
const isWhole = (x: Position): boolean => x.every((part) => Math.abs(part - Math.round(part)) < POSITION_TOLERANCE);
export const isTranslation = ({ rotation }: SpaceOperation): boolean =>
  rotation.every((row, i) => row.every((x, j) => x === Number(i === j)));

/** All lists with one entry from each of the choices. */
const tuples = <T>(choices: readonly (readonly T[])[]): T[][] =>
  choices.reduce<T[][]>((lists, options) => lists.flatMap((list) => options.map((next) => [...list, next])), [[]]);

/** The integer matrices that keep all lengths. */
function latticeRotations(lattice: Lattice): Rows[] {
  const { vectors } = lattice;
  const inversions = [1, -1].map((sign) => vectors.map((_, i) => vectors.map((_, j) => (i === j ? sign : 0))));
  const reaches = vectors.map((a) => dualRows(vectors).map((b) => Math.floor(1.001 * norm(a) * norm(b))));
  if (reaches.some((reach) => reach.reduce((count, n) => count * (2 * n + 1), 1) > MAX_TRIED_VECTORS))
    return inversions;
  const [rounding, [axes]] = [cellRounding(lattice), inversions];
  const keeps = (a: Cell, i: number, b: Cell, j: number): boolean => {
    const change = Math.abs(dot(combine(a, vectors), combine(b, vectors)) - dot(vectors[i], vectors[j]));
    if (change < METRIC_TOLERANCE * Math.min(norm(vectors[i]), norm(vectors[j])) ** 2) return true;
    const isNear = change < ROUNDED_METRIC * norm(vectors[i]) * norm(vectors[j]);
    return isNear && change < productDoubt(vectors, rounding, [a, b], [axes[i], axes[j]]);
  };
  let found: Cell[][] = [[]];
  for (const [i, reach] of reaches.entries()) {
    const images = tuples(reach.map((n) => range(2 * n + 1).map((x) => x - n))).filter((a) => keeps(a, i, a, i));
    found = found.flatMap((rows) =>
      images.filter((a) => rows.every((b, j) => keeps(a, i, b, j))).map((a) => [...rows, a]),
    );
  }
  // A cell at the very edge of the tolerance may give matrices that are no group.
  return found.length > 0 && isGroup(found) ? found : inversions;
}

/** Whether the product of any two of the rotations is among them. */
export function isGroup(rotations: readonly Rows[]): boolean {
  const keys = new Set(rotations.map(String));
  return rotations.every((a) => rotations.every((b) => keys.has(String(a.map((row) => combine(row, b))))));
}

/** The shifts that take the cluster to itself, each with the site to which every site goes. */
export interface Translation {
  readonly shift: Cell;
  readonly sites: readonly number[];
}

/**
 * Every operation that takes the cluster to itself. `kinds` tells the sites of the cell apart; of those that coincide
 * and are alike, the n-th goes to the n-th. Operations that move the sites in the same way are all listed.
 */
export function spaceOperations(
  lattice: Lattice,
  kinds: readonly number[],
  translations: readonly Translation[],
): SpaceOperation[] {
  const cluster = lattice.requireCluster("A point group");
  const { positions } = lattice;
  const points = range(cluster.siteCount).map((site) => cluster.point(site));
  const at = (x: Position, kind: number): number[] =>
    range(positions.length).filter((b) => kinds[b] === kind && isWhole(plus(x, positions[b], -1)));
  const turns = positions.map((x, b) => at(x, kinds[b]).indexOf(b));
  const siteMap = (rotation: Rows, shift: Position): number[] | undefined => {
    const sites: number[] = [];
    for (const { site: b, cell } of points) {
      const image = moved({ rotation, shift }, plus(positions[b], cell));
      const site = at(image, kinds[b])[turns[b]];
      if (site === undefined) return undefined;
      const wrapped = cluster.wrap({ site, cell: plus(image, positions[site], -1).map(Math.round) });
      if (!wrapped) return undefined;
      sites.push(wrapped.site);
    }
    return new Set(sites).size === sites.length ? sites : undefined;
  };
  const closed = cluster.torus.filter((_, j) => cluster.periodic[j]);
  const targets = points.filter(
    ({ site }, i) => kinds[site] === kinds[0] && turns[site] === 0 && translations.every(({ sites }) => sites[i] >= i),
  );
  const first = plus(positions[0], points[0].cell);
  return latticeRotations(lattice)
    .filter((rotation) => closed.every((edge) => coincide(cluster, combine(edge, rotation), edge)))
    .flatMap((rotation) =>
      targets.flatMap(({ site, cell }) => {
        const shift = plus(plus(positions[site], cell), combine(first, rotation), -1);
        const sites = siteMap(rotation, shift);
        if (!sites) return [];
        return translations.map((t) => ({
          rotation,
          shift: plus(shift, t.shift),
          sites: sites.map((s) => t.sites[s]),
        }));
      }),
    );
}

const torusDuals = new WeakMap<Cluster, Rows>();
const torusDual = (cluster: Cluster): Rows => remember(torusDuals, cluster, () => dualRows(cluster.torus));

/** What is left of a displacement once whole turns round the torus are taken off. */
function shortened(cluster: Cluster, x: Position): number[] {
  const turns = torusDual(cluster).map((row, j) => (cluster.periodic[j] ? Math.round(dot(row, x)) : 0));
  return plus(x, combine(turns, cluster.torus), -1);
}

/** Whether two points differ by whole turns round the torus. */
const coincide = (cluster: Cluster, a: Position, b: Position): boolean =>
  torusDual(cluster).every((row, j) => {
    const turns = dot(row, a) - dot(row, b);
    return (turns - (cluster.periodic[j] ? Math.round(turns) : 0)) ** 2 < POSITION_TOLERANCE ** 2 * dot(row, row);
  });

/** The mean of a point's orbit: the nearest point that the operation fixes, if it fixes any. */
function projection(operation: Omit<SpaceOperation, "sites">, start: Position): Position | undefined {
  let [x, total] = [start, start.map(() => 0)];
  for (let steps = 1; steps <= 6; steps++) {
    [x, total] = [moved(operation, x), plus(total, x)];
    if (norm(plus(x, start, -1)) < POSITION_TOLERANCE) return total.map((part) => part / steps);
  }
  return undefined;
}

/**
 * The operations of a group that fix its point of highest symmetry. Among equals that is site 0, then the origin, then
 * the nearest to site 0.
 */
export function aboutCentre(lattice: Lattice, operations: readonly SpaceOperation[]): SpaceOperation[] {
  const cluster = lattice.requireCluster("A point group");
  const families = [...groupBy(operations, ({ rotation }) => rotation).values()];
  const [first] = lattice.positions;
  const distance = (x: Position): number => norm(combine(plus(x, first, -1), lattice.vectors));
  const windings = tuples(cluster.periodic.map((periodic) => (periodic ? [0, 1] : [0])));
  const projections = (x: Position): Position[] =>
    operations.flatMap(({ rotation, shift }) => {
      const back = plus(x, combine(x, rotation), -1);
      const nearest = plus(back, shortened(cluster, plus(shift, back, -1)));
      return windings
        .map((turns) => projection({ rotation, shift: plus(nearest, combine(turns, cluster.torus)) }, x))
        .filter((point) => point !== undefined);
    });
  let best: { centre: Position; fixing: SpaceOperation[] } = { centre: first, fixing: [] };
  const tried = new Set<string>();
  const reachesAll = (centres: readonly Position[]): boolean =>
    centres.some((centre) => {
      const key = centre.map((x) => Math.round(x / POSITION_TOLERANCE)).join();
      if (tried.has(key)) return false;
      tried.add(key);
      const fixing = families.flatMap((family) => {
        const back = plus(centre, combine(centre, family[0].rotation), -1);
        return family.find(({ shift }) => coincide(cluster, shift, back)) ?? [];
      });
      if (fixing.length > best.fixing.length) best = { centre, fixing };
      return fixing.length === families.length;
    });
  const near = (x: Position): Position[] => projections(x).sort((a, b) => distance(a) - distance(b));
  // Where two axes cross, no single operation need fix just that point: hence the second round.
  if (!reachesAll([first, first.map(() => 0)]) && !reachesAll(near(first))) reachesAll(near(best.centre));
  return best.fixing;
}
