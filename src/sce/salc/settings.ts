import {
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireList,
  requireRecord,
  suggestion,
} from "../../checks.js";
import { InputError, quote } from "../../errors.js";

export const DEFAULT_TOLERANCE = 1e-3;
export const LARGEST_LSUM = 32;

/** The terms on clusters of one size. */
export interface BodySettings {
  /** The largest l_1 + … + l_K, at most 32. */
  readonly lsum: number;
  /** The largest distance for each pair "X-Y" of species; `*` stands for any. Negative: no limit. Zero: excluded. */
  readonly cutoff: Readonly<Record<string, number>>;
}

/** Which functions a basis holds. */
export interface BasisSettings {
  /** Bounds the mismatch of an atom moved by a symmetry (fractional) and of tied distances (Å). Default 0.001. */
  readonly tolerance?: number;
  /** Keeps only the functions that a common rotation of all spins leaves unchanged. Default false. */
  readonly isotropy?: boolean;
  /** The largest l of one-body terms for each species; `*` stands for any. Default: no such terms. */
  readonly lmax?: Readonly<Record<string, number>>;
  /** The settings for clusters of 2, 3, … atoms. */
  readonly bodies?: readonly BodySettings[];
}

/** The largest distance between atoms of two species: Infinity if there is no limit. */
export type Cutoff = (a: string, b: string) => number;

function entriesOf(name: string, table: Readonly<Record<string, number>>): [string, number][] {
  requireRecord(name, table, "a table of numbers by species");
  return Object.entries(table);
}

/** The largest l of each species. Refuses an unknown or uncovered species. */
export function resolveLmax(lmax: BasisSettings["lmax"], species: readonly string[]): Map<string, number> {
  const kinds = [...new Set(species)];
  const given = new Map(entriesOf("lmax", lmax ?? { "*": 0 }));
  for (const [key, value] of given) {
    if (key !== "*" && !kinds.includes(key)) {
      throw new InputError(`lmax names the unknown species ${quote(key)}.${suggestion(key, kinds)}`);
    }
    requireInteger(`lmax of ${quote(key)}`, value, 0, LARGEST_LSUM);
  }
  return new Map(
    kinds.map((kind) => {
      const value = given.size === 0 ? 0 : (given.get(kind) ?? given.get("*"));
      if (value === undefined) throw new InputError(`lmax does not cover the species ${quote(kind)}.`);
      return [kind, value];
    }),
  );
}

/** Room for spaces around the first name of a pair. */
const PADDING = 32;

/** A name may itself hold a hyphen, so every hyphen of the key is tried. */
function splitPair(name: string, key: string, kinds: readonly string[]): string[] {
  const longest = kinds.reduce((most, kind) => Math.max(most, kind.length), 0);
  const splits = [...key.slice(0, longest + PADDING).matchAll(/-/g)]
    .map(({ index }) => [key.slice(0, index), key.slice(index + 1)].map((s) => (kinds.includes(s) ? s : s.trim())))
    .filter((pair) => pair.every((part) => part === "*" || kinds.includes(part)));
  if (splits.length === 1) return splits[0];
  const cause =
    splits.length > 1 ? "can be read as more than one pair" : 'names an unknown species or is no pair "X-Y"';
  throw new InputError(`The key ${quote(key)} of ${name} ${cause}. The species are ${quote(kinds)}.`);
}

/**
 * The cutoff of every pair of species; the matching key with the fewest stars wins. Refuses an unknown species, an
 * uncovered pair, two spellings of one key, and equally specific keys that disagree.
 */
export function resolveCutoff(name: string, table: BodySettings["cutoff"], species: readonly string[]): Cutoff {
  const kinds = [...new Set(species)];
  const rules = new Map<string, { key: string; value: number }>();
  const pairKey = (a: string, b: string): string => JSON.stringify(a < b ? [a, b] : [b, a]);
  for (const [key, value] of entriesOf(name, table)) {
    if (value !== Infinity) requireFinite(`${quote(key)} of ${name}`, value);
    const [a, b] = splitPair(name, key, kinds);
    const earlier = rules.get(pairKey(a, b));
    if (earlier) throw new InputError(`${name} gives one pair twice, as ${quote(earlier.key)} and ${quote(key)}.`);
    rules.set(pairKey(a, b), { key, value: value < 0 ? Infinity : value });
  }
  const resolve = (a: string, b: string): number => {
    const exact = rules.get(pairKey(a, b));
    if (exact) return exact.value;
    const [first, second] = [rules.get(pairKey(a, "*")), rules.get(pairKey(b, "*"))];
    if (first && second && first.value !== second.value) {
      throw new InputError(
        `The keys ${quote(first.key)} and ${quote(second.key)} of ${name} disagree on the pair ${quote(`${a}-${b}`)}. ` +
          "Give that pair its own key.",
      );
    }
    const rule = first ?? second ?? rules.get(pairKey("*", "*"));
    if (!rule) throw new InputError(`${name} does not cover the pair ${quote(`${a}-${b}`)}.`);
    return rule.value;
  };
  const values = new Map(kinds.map((a) => [a, new Map(kinds.map((b) => [b, resolve(a, b)]))]));
  return (a, b) => values.get(a)?.get(b) ?? 0;
}

export function requireTolerance(tolerance: number): void {
  requireFinite("tolerance", tolerance);
  if (tolerance <= 0) throw new InputError(`tolerance must be positive, not ${tolerance}.`);
}

export interface ResolvedSettings {
  readonly tolerance: number;
  readonly isotropy: boolean;
  readonly lmax: ReadonlyMap<string, number>;
  readonly bodies: readonly { readonly lsum: number; readonly cutoff: Cutoff }[];
}

/** Checks the settings against the species of a structure, and fills in defaults and wildcards. */
export function resolveSettings(settings: BasisSettings, species: readonly string[]): ResolvedSettings {
  requireKnownKeys("settings", settings, ["tolerance", "isotropy", "lmax", "bodies"]);
  const { tolerance = DEFAULT_TOLERANCE, isotropy = false, bodies = [] } = settings;
  requireTolerance(tolerance);
  if (typeof isotropy !== "boolean") throw new InputError(`isotropy must be true or false, not ${quote(isotropy)}.`);
  requireList("bodies", bodies);
  return {
    tolerance,
    isotropy,
    lmax: resolveLmax(settings.lmax, species),
    bodies: Array.from(bodies, (body, index) => {
      const name = `body${index + 2}`;
      requireKnownKeys(name, body, ["lsum", "cutoff"]);
      requireInteger(`${name}.lsum`, body.lsum, 0, LARGEST_LSUM);
      return { lsum: body.lsum, cutoff: resolveCutoff(`${name}.cutoff`, body.cutoff, species) };
    }),
  };
}
