// The charges and exclusions that a sector's options state.
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import { PLACE_KEYS, type Places, readPlaces } from "../algebra/places.js";
import { CHARGE_NAMES, type ChargeName, type SiteType } from "../algebra/site-type.js";
import type { WordLayout } from "../algebra/word-layout.js";
import { requireFinite, requireInteger, requireKnownKeys, requireList } from "../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../errors.js";
import { range } from "../math/integers.js";
import type { Charge, Exclusion } from "./filter.js";

const MAX_PATTERNS = 10_000;

/** Σ_i weights[i]^rank · m_i = value; on sites with no spin, n_i stands for m_i. */
export interface Multipole {
  readonly weights: readonly number[];
  /** Default: 1. */
  readonly rank?: number;
  readonly value: number;
}

/** Leaves out the states with these local values, m or n, on those places. */
export interface ExcludedPattern extends Places {
  /** On electrons, "empty", "down", "up" and "double" serve too. */
  readonly pattern: readonly (number | string)[];
}

export interface FilterOptions {
  /** The total S^z. */
  readonly sz?: number;
  readonly particles?: number;
  /** The number of ↑ electrons; with no electrons, of up spins ½. */
  readonly up?: number;
  readonly down?: number;
  readonly multipoles?: readonly Multipole[];
  readonly exclude?: readonly ExcludedPattern[];
}

export const FILTER_KEYS = [...CHARGE_NAMES, "multipoles", "exclude"] as const;

/** What each digit of each mode adds to a named charge, or nothing if no mode carries it. */
export function chargeValues({ fields }: WordLayout, name: ChargeName): (readonly number[])[] | undefined {
  const carriers = fields.filter(({ charges }) => charges[name]);
  if (carriers.length === 0) return undefined;
  // Beside electrons, local moments do not count as particles of either spin.
  const fermionsOnly = (name === "up" || name === "down") && carriers.some(({ fermionBits }) => fermionBits);
  return fields.map(
    ({ charges, fermionBits, dimension }) =>
      (fermionsOnly && !fermionBits ? undefined : charges[name]) ?? range(dimension).fill(0),
  );
}

export function statedCharges(space: HilbertSpace, options: FilterOptions): Charge[] {
  const { multipoles = [] } = options;
  requireList("multipoles", multipoles);
  const named = CHARGE_NAMES.flatMap((name) => {
    const target = options[name];
    if (target === undefined) return [];
    if (name !== "sz") requireInteger(name, target, 0);
    else if (typeof target !== "number" || !Number.isInteger(2 * target)) {
      throw new InputError(`sz must be a multiple of 0.5, not ${quote(target)}.`);
    }
    const values = chargeValues(space.layout, name);
    if (!values) throw new InputError(`${name} cannot be fixed: none of the ${space} carries that charge.`);
    return [{ name: `${name} = ${target}`, values, target, tolerance: 0 }];
  });
  return [...named, ...multipoles.map((multipole, i) => multipoleCharge(space.layout, `multipoles[${i}]`, multipole))];
}

function multipoleCharge(layout: WordLayout, name: string, multipole: Multipole): Charge {
  requireKnownKeys(name, multipole, ["weights", "rank", "value"]);
  const { weights, rank = 1, value } = multipole;
  requireList(`${name}.weights`, weights, layout.sites.length);
  for (const [site, weight] of weights.entries()) requireFinite(`${name}.weights[${site}]`, weight);
  requireInteger(`${name}.rank`, rank, 1, 64);
  requireFinite(`${name}.value`, value);
  const values = layout.fields.map(({ charges, site, dimension }) =>
    (charges.sz ?? charges.particles ?? range(dimension)).map((m) => weights[site] ** rank * m),
  );
  const size = values.reduce((total, options) => total + Math.max(...options.map(Math.abs)), 0);
  requireFinite(`The largest sum of ${name}`, size);
  return { name: `${name} = ${value}`, values, target: value, tolerance: 1e-12 * size };
}

/** The digits of each state of the site that has this local value or label. */
export function statesWithValue(name: string, type: SiteType, value: number | string): number[][] {
  const { definition } = type;
  const states = range(type.dimension).map((state) => type.digits(state));
  const found = states.filter((digits) => definition.value(digits) === value || definition.label?.(digits) === value);
  if (found.length > 0) return found;
  const known = new Set(
    states.flatMap((digits) => [definition.value(digits), definition.label?.(digits) ?? []].flat()),
  );
  throw new InputError(`${name} is ${quote(value)}, but a ${type.description} site has only ${quote([...known])}.`);
}

export function statedExclusions(space: HilbertSpace, { exclude = [] }: FilterOptions): Exclusion[] {
  requireList("exclude", exclude);
  const cluster = space.lattice.requireCluster("exclude");
  const exclusions: Exclusion[] = [];
  for (const [i, excluded] of exclude.entries()) {
    const name = `exclude[${i}]`;
    requireKnownKeys(name, excluded, ["pattern", ...PLACE_KEYS]);
    const { pattern: values } = excluded;
    requireList(`${name}.pattern`, values);
    requireInteger(`The length of ${name}.pattern`, values.length, 1, cluster.siteCount);
    const { groups, repeated } = readPlaces(space.lattice, excluded, values.length, `values in ${name}.pattern`);
    for (const origin of repeated ? cluster.cells : [undefined]) {
      for (const points of groups) {
        const sites = points.map(
          ({ site, cell }) =>
            cluster.wrap({ site, cell: cell.map((x, axis) => x + (origin?.[axis] ?? 0)) })?.site ?? -1,
        );
        if (sites.includes(-1)) continue;
        for (const pattern of digitPatterns(space, name, sites, values)) exclusions.push({ name, pattern });
        requirePatternCount(exclusions.length);
      }
    }
  }
  return exclusions;
}

function digitPatterns(
  space: HilbertSpace,
  name: string,
  sites: readonly number[],
  values: ExcludedPattern["pattern"],
): Map<number, number>[] {
  let patterns = [new Map<number, number>()];
  for (const [i, site] of sites.entries()) {
    const first = space.layout.firstModes[site];
    const states = statesWithValue(`${name}.pattern[${i}]`, space.siteType(site), values[i]);
    requirePatternCount(patterns.length * states.length);
    patterns = patterns.flatMap((pattern) =>
      states
        .filter((digits) => digits.every((digit, mode) => (pattern.get(first + mode) ?? digit) === digit))
        .map((digits) => new Map([...pattern, ...digits.map((digit, mode) => [first + mode, digit] as const)])),
    );
  }
  return patterns;
}

function requirePatternCount(count: number): void {
  if (count <= MAX_PATTERNS) return;
  throw new CapacityError(`exclude is too large: it stands for more than ${formatCount(MAX_PATTERNS)} patterns.`);
}
