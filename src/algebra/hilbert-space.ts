import { InputError, quote } from "../errors.js";
import { looseSites } from "../lattice/builders.js";
import { combine } from "../lattice/geometry.js";
import { Lattice, type Point } from "../lattice/lattice.js";
import { range } from "../math/integers.js";
import type { Label } from "./labels.js";
import { requireSiteTypes, type SiteType } from "./site-type.js";
import { WordLayout } from "./word-layout.js";

/** A named one-site operator at a point of the infinite lattice. The point is wrapped only when it is compiled. */
export interface Factor extends Point {
  readonly name: string;
}

/** A factor with its label and Cartesian coordinates. */
export interface LocatedFactor extends Factor {
  readonly label: Label | undefined;
  readonly position: readonly number[];
  /** From the home cell to its cell. */
  readonly translation: readonly number[];
}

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
  get modesPerCell(): number {
    return this.cellSites.reduce((count, { definition }) => count + definition.modes.length, 0);
  }

  /** @internal */
  get layout(): WordLayout {
    if (this.knownLayout) return this.knownLayout;
    const { siteCount } = this.lattice.requireCluster("A many-body state");
    const endless = this.cellSites.find((site) => site.definition.withCutoff);
    if (endless) {
      throw new InputError(`A ${endless.description} site has infinitely many states. Give it a maxOccupation.`);
    }
    this.knownLayout = new WordLayout(range(siteCount).map((site) => this.siteType(site)));
    return this.knownLayout;
  }

  /** The kind of the site with this number. */
  siteType(site: number): SiteType {
    return this.cellSites[site % this.cellSites.length];
  }

  /** Where a factor of an operator stands, and which generator it is. */
  locate(factor: Factor): LocatedFactor {
    const position = this.lattice.cartesian(factor);
    const label = this.cellSites[factor.site].labelOf(this.cellSites[factor.site].operator(factor.name).name);
    return { ...factor, label, position, translation: combine(factor.cell, this.lattice.vectors) };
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

/** A kind for each site: as a list, or as a map from the sites' numbers. */
type SiteList = readonly SiteType[] | ReadonlyMap<number, SiteType>;

function listed(sites: unknown): SiteType[] | undefined {
  if (!(sites instanceof Map)) return Array.isArray(sites) ? [...sites] : undefined;
  return range(sites.size).map((site) => {
    if (sites.has(site)) return sites.get(site);
    throw new InputError(`sites must number its ${sites.size} sites from 0, but lacks site ${site}.`);
  });
}

/**
 * The space of a lattice, or of a number of sites with no lattice. `sites` is one kind for all, or one for each site of
 * the cell. A list or map alone gives that many sites with no lattice.
 * @example hilbertSpace(square([4, 4]), spin(0.5));
 */
export function hilbertSpace(sites: SiteList): HilbertSpace;
export function hilbertSpace(where: Lattice | number, sites: SiteType | SiteList): HilbertSpace;
export function hilbertSpace(where: Lattice | number | SiteList, sites?: SiteType | SiteList): HilbertSpace {
  const alone = sites === undefined ? listed(where) : undefined;
  const lattice = where instanceof Lattice ? where : looseSites(alone?.length ?? (where as number));
  const cellSites = alone ?? listed(sites) ?? new Array(lattice.sitesPerCell).fill(sites);
  requireSiteTypes("sites", cellSites);
  if (cellSites.length !== lattice.sitesPerCell) {
    const place = lattice.dimension === 0 ? "there are" : "the lattice's cell has";
    throw new InputError(`sites lists ${cellSites.length} kinds, but ${place} ${lattice.sitesPerCell} sites.`);
  }
  return new HilbertSpace(lattice, cellSites);
}
