import { requireInteger } from "../checks.js";
import { CapacityError, formatCount, InputError } from "../errors.js";
import { remember } from "../math/collections.js";
import { range } from "../math/integers.js";
import { warn } from "../warnings.js";
import { combine, compareCells, determinant, dot, dualRows, norm, type Rows, shortSteps } from "./geometry.js";
import type { Lattice, Point } from "./lattice.js";
import { nthShell, type Pair, SAME } from "./shells.js";

export type Bond = readonly [Point, Point];

const MAX_SHELL = 1000;
const MAX_CANDIDATES = 2_000_000;

type Found = Readonly<{ bonds: readonly Bond[]; doubt: string | undefined }>;

const remembered = new WeakMap<Lattice, Map<number, Found>>();

/**
 * Each `n`-th neighbour bond of the infinite lattice, once per cell. It starts in cell 0, and the first non-zero
 * Cartesian component of its vector is positive. Sites that coincide are not neighbours.
 * @throws {InputError} if two shells are almost equally far, and the rounding of a cell typed to four digits does not
 * explain that.
 * @throws {CapacityError} if the search would try more than two million pairs of sites.
 */
export function neighborBonds(lattice: Lattice, n: number): readonly Bond[] {
  requireInteger("neighbors", n, 1, MAX_SHELL);
  if (lattice.dimension === 0) throw new InputError("neighbors needs a lattice. Give one, or list the sites with on.");
  const shells = remember(remembered, lattice, () => new Map<number, Found>());
  const { bonds, doubt } = remember(shells, n, () => findBonds(lattice, n));
  if (doubt) warn(doubt, "neighbor shells");
  return bonds;
}

function findBonds(lattice: Lattice, n: number): Found {
  const search = new PairSearch(lattice);
  for (let radius = 1.1 * search.spacing; ; radius *= 1.5) {
    const pairs = search.within(radius);
    const shell = pairs.length > 0 && nthShell(lattice, pairs, radius, n);
    if (!shell) continue;
    const bonds = shell.pairs
      .map((pair) => directed(pair, shell.zero))
      .sort(([a, b], [c, d]) => a.site - c.site || b.site - d.site || compareCells(b.cell, d.cell));
    return { bonds, doubt: shell.doubt };
  }
}

function directed({ from, to, cell, vector }: Pair, tolerance: number): Bond {
  const origin = cell.map(() => 0);
  const forward = (vector.find((x) => Math.abs(x) > tolerance) ?? 0) > 0;
  return [
    { site: forward ? from : to, cell: origin },
    { site: forward ? to : from, cell: forward ? cell : cell.map((x) => 0 - x) },
  ];
}

/** Lists pairs of sites in a basis of short vectors, where a sphere fills a fair share of its bounding box. */
class PairSearch {
  /** A first guess at the distance between neighbours. */
  readonly spacing: number;
  private readonly steps: Rows;
  private readonly dual: Rows;
  private readonly coincident: number;
  private tried = 0;

  constructor(private readonly lattice: Lattice) {
    const { vectors, sitesPerCell, dimension } = lattice;
    this.steps = shortSteps(vectors);
    const basis = this.steps.map((step) => combine(step, vectors));
    const shortest = Math.min(...basis.map(norm));
    this.dual = dualRows(basis);
    this.coincident = SAME * shortest;
    this.spacing = Math.min(shortest, (Math.abs(determinant(basis)) / sitesPerCell) ** (1 / dimension));
  }

  /** Every pair up to `radius` apart, once, by ascending distance. */
  within(radius: number): Pair[] {
    const { vectors, positions } = this.lattice;
    const sites = positions.map((position) => combine(position, vectors));
    const along = sites.map((site) => this.dual.map((row) => dot(row, site)));
    const reach = this.dual.map((row) => radius * norm(row));
    const pairs: Pair[] = [];
    for (let from = 0; from < sites.length; from++) {
      for (let to = from; to < sites.length; to++) {
        const centre = along[from].map((x, j) => x - along[to][j]);
        for (const counts of this.box(centre, reach)) {
          const cell = combine(counts, this.steps);
          if (from === to && (cell.find((x) => x !== 0) ?? 0) <= 0) continue;
          const vector = combine(cell, vectors).map((x, axis) => x + sites[to][axis] - sites[from][axis]);
          const distance = norm(vector);
          if (distance > this.coincident && distance <= radius) pairs.push({ from, to, cell, vector, distance });
        }
      }
    }
    return pairs.sort((a, b) => a.distance - b.distance);
  }

  /** The integer points within `reach` of `centre` along each axis. */
  private box(centre: readonly number[], reach: readonly number[]): number[][] {
    const low = centre.map((x, j) => Math.ceil(x - reach[j]));
    const sides = centre.map((x, j) => Math.floor(x + reach[j]) - low[j] + 1);
    const volume = sides.reduce((product, side) => product * side, 1);
    this.tried += Math.max(1, volume);
    if (this.tried > MAX_CANDIDATES) {
      throw new CapacityError(
        `neighbors would need a search of over ${formatCount(MAX_CANDIDATES)} pairs of sites. Use bonds instead.`,
      );
    }
    if (volume === 0) return [];
    return sides.reduce<number[][]>(
      (points, side, j) => points.flatMap((point) => range(side).map((x) => [...point, low[j] + x])),
      [[]],
    );
  }
}
