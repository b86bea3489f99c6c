// The sites of a job and the bonds of its Hamiltonian, laid out in a plane.
import type { Product } from "../algebra/operator.js";
import { Cluster } from "../lattice/cluster.js";
import { combine, minus, norm } from "../lattice/geometry.js";
import type { Lattice, Point } from "../lattice/lattice.js";
import { range } from "../math/integers.js";
import { readSites } from "../symmetry/site-sets.js";
import type { PreparedJob } from "./job.js";
import { buildOperator } from "./system.js";

const [MAX_SITES, MAX_BONDS, MAX_COPIES] = [400, 3000, 200_000];
/** The cells per direction that stand for a lattice with no size, by its dimension. */
const SAMPLE_CELLS = [0, 6, 3, 2];

export type Position = readonly [x: number, y: number];

export interface DrawnBond {
  readonly sites: readonly [number, number];
  /** If it leaves the drawing: the way from its first site to the image of its second. */
  readonly wraps?: Position;
}

export interface ClusterDrawing {
  /** By the site's number; y points up. */
  readonly sites: readonly { readonly position: Position; readonly sublattice: number }[];
  readonly bonds: readonly DrawnBond[];
  /** Whether these are a few cells of a lattice with no size. */
  readonly infinite: boolean;
  /** The job's `measure.correlations`, each with the sites of its rows. */
  readonly correlations: readonly { readonly name: string; readonly op: string; readonly sites: readonly number[] }[];
}

/** The third direction recedes at a slant that lets no site of a small cubic cluster hide another. */
const project = ([x = 0, y = 0, z = 0]: readonly number[]): Position => [x + 0.37 * z, y + 0.26 * z];

/** A term with `on` names sites and no direction, so its bond takes the shortest way round the torus. */
function shortest(lattice: Lattice, cluster: Cluster, way: number[]): number[] {
  const sides = cluster.torus.filter((_, j) => cluster.periodic[j]).map((row) => combine(row, lattice.vectors));
  const images = sides.reduce(
    (ways, side) => ways.flatMap((one) => [0, 1, -1].map((turns) => one.map((x, axis) => x + turns * side[axis]))),
    [way],
  );
  return images.reduce((best, image) => (norm(image) < norm(best) * (1 - 1e-9) ? image : best));
}

/** A product of several sites is drawn as a path through them. Nothing is returned past the limits. */
function findBonds(
  lattice: Lattice,
  cluster: Cluster,
  products: readonly Product[],
  canWrap: boolean,
): DrawnBond[] | undefined {
  const bonds = new Map<string, DrawnBond>();
  const place = (site: number): number[] => lattice.cartesian(cluster.point(site));
  let copies = 0;
  for (const { factors, repeated } of products) {
    for (const origin of repeated ? cluster.cells : [undefined]) {
      const points = factors.map(
        ({ site, cell }): Point => ({ site, cell: cell.map((x, j) => x + (origin?.[j] ?? 0)) }),
      );
      const sites = points.map((point) => cluster.wrap(point)?.site ?? -1);
      copies += points.length;
      if (copies > MAX_COPIES || bonds.size > MAX_BONDS) return undefined;
      for (let n = 1; n < points.length && !sites.includes(-1); n++) {
        const [a, b] = sites[n - 1] < sites[n] ? [n - 1, n] : [n, n - 1];
        if (sites[a] === sites[b]) continue;
        const bond: DrawnBond = { sites: [sites[a], sites[b]] };
        let turn: number[] = [];
        let wraps: Position | undefined;
        if (canWrap) {
          const direct = minus(place(sites[b]), place(sites[a]));
          const written = minus(lattice.cartesian(points[b]), lattice.cartesian(points[a]));
          const way = repeated ? written : shortest(lattice, cluster, written);
          turn = lattice.fractional(minus(way, direct)).coordinates.map(Math.round);
          if (turn.some(Boolean)) wraps = project(way);
        }
        bonds.set(`${bond.sites} ${turn}`, wraps ? { ...bond, wraps } : bond);
      }
    }
  }
  return [...bonds.values()];
}

/**
 * The picture of a job's cluster as plain data, or nothing beyond 400 sites or 3,000 bonds. A periodic chain is a ring,
 * as are sites with no lattice. The terms of drives count as bonds too.
 */
export function clusterDrawing({ job, system }: PreparedJob): ClusterDrawing | undefined {
  const { space, hamiltonian } = system;
  const { lattice } = space;
  const { dimension, sitesPerCell } = lattice;
  const infinite = !lattice.cluster;
  const cluster =
    lattice.cluster ?? new Cluster(dimension, sitesPerCell, new Array(dimension).fill(SAMPLE_CELLS[dimension]));
  const count = cluster.siteCount;
  if (count > MAX_SITES) return undefined;
  const isRing = dimension === 0 || (dimension === 1 && cluster.periodic[0] && !infinite);
  const driven = ("drives" in job.task && job.task.drives) || [];
  const operators = [
    hamiltonian,
    ...driven.map(({ terms }, i) => buildOperator(space, terms, `task.drives[${i}].terms`)),
  ];
  const products = operators.flatMap((operator) => operator?.products ?? []);
  const bonds = findBonds(lattice, cluster, products, !isRing);
  if (!bonds) return undefined;
  const sites = range(count).map((site) => {
    const angle = (2 * Math.PI * site) / count;
    const position = project(isRing ? [Math.sin(angle), Math.cos(angle)] : lattice.cartesian(cluster.point(site)));
    return { position, sublattice: dimension === 0 ? 0 : site % sitesPerCell };
  });
  const correlations = Object.entries(infinite ? {} : (job.measure?.correlations ?? {})).map(([name, keys]) => ({
    name,
    op: [keys.op].flat().join(" "),
    sites: readSites("sites", space, keys.sites),
  }));
  return { sites, bonds, infinite, correlations };
}
