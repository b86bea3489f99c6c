import { InputError, quote } from "../errors.js";
import { looseSites } from "../lattice/builders.js";
import { Lattice } from "../lattice/lattice.js";
import { range } from "../math/integers.js";
import { SiteType } from "./site-type.js";
import { WordLayout } from "./word-layout.js";

/** A lattice with a kind of site on each site of its cell. The lattice may have no size. */
export class HilbertSpace {
  private knownLayout: WordLayout | undefined;

  /** @internal */
  constructor(
    readonly lattice: Lattice,
    readonly cellSites: readonly SiteType[],
  ) {}

  /** @throws {InputError} if the lattice has no size. */
  get siteCount(): number {
    return this.lattice.requireCluster("Counting sites").siteCount;
  }

  /** @internal */
  get layout(): WordLayout {
    const { siteCount } = this.lattice.requireCluster("A many-body state");
    this.knownLayout ??= new WordLayout(range(siteCount).map((site) => this.siteType(site)));
    return this.knownLayout;
  }

  /** The kind of the site with this number. */
  siteType(site: number): SiteType {
    return this.cellSites[site % this.cellSites.length];
  }

  equals(other: HilbertSpace): boolean {
    return (
      this === other ||
      (this.lattice.equals(other.lattice) && this.cellSites.every((site, i) => site.equals(other.cellSites[i])))
    );
  }

  toString(): string {
    const { kind, dimension, cluster } = this.lattice;
    const sites = [...new Set(this.cellSites.map((site) => site.description))].join(" and ");
    const place = dimension === 0 ? "no lattice" : `a ${kind ?? "custom"} lattice`;
    return `${cluster?.siteCount ?? "infinitely many"} ${sites} sites on ${place}`;
  }
}

/** @throws {InputError} unless both are the same space. `what` names the two things that live on them. */
export function requireSameSpace(what: string, a: HilbertSpace, b: HilbertSpace): void {
  if (a.equals(b)) return;
  const detail = `${a}` === `${b}` ? `${a}, but another shape, boundary, twist or site` : `${a}, and ${b}`;
  throw new InputError(`${what} belong to different spaces: ${detail}.`);
}

export function requireSpace(space: unknown): asserts space is HilbertSpace {
  if (space instanceof HilbertSpace) return;
  const given = space instanceof Lattice ? "a bare lattice" : quote(space);
  throw new InputError(`The space must come from hilbertSpace(lattice, sites), but is ${given}.`);
}

/**
 * The space of a lattice, or of a number of sites with no lattice. `sites` is one kind for all, or one for each site of
 * the cell (with no lattice, for each site).
 * @example hilbertSpace(square([4, 4]), spin(0.5));
 */
export function hilbertSpace(where: Lattice | number, sites: SiteType | readonly SiteType[]): HilbertSpace {
  const lattice = where instanceof Lattice ? where : looseSites(where);
  const cellSites = Array.isArray(sites) ? [...sites] : new Array(lattice.sitesPerCell).fill(sites);
  const stranger = cellSites.findIndex((site) => !(site instanceof SiteType));
  if (stranger >= 0) {
    throw new InputError(`sites must be kinds of site, such as spin(0.5), not ${quote(cellSites[stranger])}.`);
  }
  if (cellSites.length !== lattice.sitesPerCell) {
    const place = lattice.dimension === 0 ? "there are" : "the lattice's cell has";
    throw new InputError(`sites lists ${cellSites.length} kinds, but ${place} ${lattice.sitesPerCell} sites.`);
  }
  return new HilbertSpace(lattice, cellSites);
}
