import type { HilbertSpace } from "../algebra/hilbert-space.js";
import { requireInteger, requireList, requireOneOf } from "../checks.js";
import { InputError } from "../errors.js";
import { range } from "../math/integers.js";

/** A list of sites, or those with an even or an odd number. */
export type SiteSet = readonly number[] | "even" | "odd";

/** @throws {InputError} unless `sites` lists sites of the space, none twice. */
export function requireDistinctSites(name: string, space: HilbertSpace, sites: readonly number[], what = ""): void {
  requireList(name, sites);
  for (const [i, site] of sites.entries()) {
    requireInteger(`${name}[${i}]`, site, 0, space.siteCount - 1);
    if (sites.indexOf(site) < i) throw new InputError(`${name} ${what}lists site ${site} twice.`);
  }
}

/** All sites if none are given. */
export function readSites(name: string, space: HilbertSpace, sites: SiteSet | undefined): readonly number[] {
  if (sites === undefined) return range(space.siteCount);
  if (typeof sites === "string") {
    requireOneOf(name, sites, ["even", "odd"]);
    return range(space.siteCount).filter((site) => site % 2 === Number(sites === "odd"));
  }
  requireDistinctSites(name, space, sites);
  return sites;
}

/** ±1 for each site. */
export function requireSigns(name: string, space: HilbertSpace, signs: readonly number[]): void {
  requireList(name, signs, space.siteCount);
  for (const [site, sign] of signs.entries()) requireOneOf(`${name}[${site}]`, sign, [1, -1]);
}
