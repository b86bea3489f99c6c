// Multipole moments as charges: one for each independent entry of the tensor.
import type { WordLayout } from "../algebra/word-layout.js";
import { requireFinite, requireInteger, requireKnownKeys, requireList, requireOneOf } from "../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../errors.js";
import { range } from "../math/integers.js";
import { addsExactly, largestSum } from "./exploration.js";
import type { Charge } from "./filter.js";

const MAX_ENTRIES = 4096;
const MAX_INDEPENDENT_ENTRIES = 64;

export type Tensor = number | readonly Tensor[];

/** Q_{α…ω} = Σ_i weights[i][α] ⋯ weights[i][ω] · m_i. A state is kept if ‖Q − value‖ ≤ max(atol, rtol · max(‖Q‖, ‖value‖)). */
export interface Multipole {
  /** A number for each site, or a vector. */
  readonly weights: readonly number[] | readonly (readonly number[])[];
  /** Default: the depth of `value`, or 1 if that is a number. */
  readonly rank?: number;
  /** A number; with vectors as weights, a symmetric tensor as nested lists. */
  readonly value: Tensor;
  /** What is summed, S^z or the occupation. Default: "m" on sites with a spin, and "n" on the others. */
  readonly of?: "m" | "n";
  /** Default: 10⁻¹² of the largest norm that the weights allow, or 0 if the sums are free of rounding. */
  readonly atol?: number;
  /** Below 1. Default: 0. */
  readonly rtol?: number;
}

export function multipoleCharges(layout: WordLayout, name: string, multipole: Multipole): Charge[] {
  requireKnownKeys(name, multipole, ["weights", "rank", "value", "of", "atol", "rtol"]);
  const weights = readWeights(`${name}.weights`, multipole.weights, layout.sites.length);
  const { value, rank = Math.max(1, depthOf(value)), rtol = 0 } = multipole;
  requireInteger(`${name}.rank`, rank, 1, 64);
  requireFinite(`${name}.rtol`, rtol, 0);
  if (rtol >= 1) throw new InputError(`${name}.rtol must be below 1, not ${rtol}.`);
  const local = localValues(layout, name, multipole.of);
  const weighted = (weight: (vector: readonly number[]) => number): number[][] =>
    layout.fields.map(({ site }, mode) => local[mode].map((m) => weight(weights[site]) * m));
  const size = largestSum(weighted((vector) => Math.hypot(...vector) ** rank));
  requireFinite(`The largest sum of ${name}`, size);
  const entries = readEntries(`${name}.value`, value, weights[0].length, rank).map((entry) => ({
    ...entry,
    values: weighted((vector) => entry.indices.reduce((product, axis) => product * vector[axis], 1)),
  }));
  const isExact = entries.every(({ values, target }) => addsExactly(values) && Number.isInteger(2 * target));
  const { atol = isExact ? 0 : 1e-12 * size } = multipole;
  requireFinite(`${name}.atol`, atol, 0);
  if (entries.length === 1 && rtol === 0) {
    const [{ values, target }] = entries;
    return [{ name: `${name} = ${target}`, values, target, tolerance: atol }];
  }
  const norm = Math.hypot(...entries.map(({ target, multiplicity }) => Math.sqrt(multiplicity) * target));
  // ‖Q‖ ≤ ‖value‖ + the distance, which bounds the distance, and so each entry.
  const radius = Math.max(atol, (rtol * norm) / (1 - rtol)) * (1 + 1e-14);
  const tensor = { atol, rtol, entries: entries.length };
  return entries.map(({ indices, values, target, multiplicity }) => ({
    name: `${name}${entries.length > 1 ? subscript(indices) : ""} = ${target}`,
    values,
    target,
    tolerance: radius / Math.sqrt(multiplicity),
    entry: { tensor, multiplicity, stated: target },
  }));
}

const subscript = (indices: readonly number[]): string => indices.map((index) => `[${index}]`).join("");

function depthOf(value: Tensor): number {
  let depth = 0;
  for (let part = value; Array.isArray(part) && depth <= 64; part = part[0]) depth++;
  return depth;
}

function readWeights(name: string, weights: Multipole["weights"], sites: number): (readonly number[])[] {
  requireList(name, weights, sites);
  const [first] = weights;
  if (Array.isArray(first)) requireInteger(`The length of ${name}[0]`, first.length, 1, MAX_INDEPENDENT_ENTRIES);
  return Array.from(weights as readonly unknown[], (weight, site) => {
    if (!Array.isArray(first)) {
      requireFinite(`${name}[${site}]`, weight);
      return [weight];
    }
    requireList(`${name}[${site}]`, weight, first.length);
    for (const [axis, x] of (weight as unknown[]).entries()) requireFinite(`${name}[${site}][${axis}]`, x);
    return weight as number[];
  });
}

function localValues({ fields }: WordLayout, name: string, of: Multipole["of"]): (readonly number[])[] {
  if (of === undefined) {
    // A digit counts only on a site that has no charge at all, so that a phonon beside an electron adds nothing.
    const charged = new Set(fields.filter(({ charges }) => charges.sz ?? charges.particles).map(({ site }) => site));
    return fields.map(
      ({ charges, dimension, site }) =>
        charges.sz ?? charges.particles ?? (charged.has(site) ? range(dimension).fill(0) : range(dimension)),
    );
  }
  requireOneOf(`${name}.of`, of, ["m", "n"]);
  const charge = of === "m" ? "sz" : "particles";
  if (!fields.some(({ charges }) => charges[charge])) {
    throw new InputError(`${name}.of is "${of}", but no site has ${of === "m" ? "a spin" : "particles"}.`);
  }
  return fields.map(({ charges, dimension }) => charges[charge] ?? range(dimension).fill(0));
}

interface Entry {
  /** Ascending. */
  readonly indices: readonly number[];
  readonly target: number;
  /** The number of orders of those indices. */
  multiplicity: number;
}

function readEntries(name: string, value: Tensor, axes: number, rank: number): Entry[] {
  if (axes === 1 && !Array.isArray(value)) {
    requireFinite(name, value);
    return [{ indices: range(rank).fill(0), target: value, multiplicity: 1 }];
  }
  const tooLarge = new CapacityError(
    `${name} is too large: a tensor may have ${formatCount(MAX_ENTRIES)} entries, ${MAX_INDEPENDENT_ENTRIES} of them independent.`,
  );
  if (axes ** rank > MAX_ENTRIES) throw tooLarge;
  const all: [number[], number][] = [];
  const collect = (part: unknown, indices: number[]): void => {
    if (indices.length === rank) {
      requireFinite(name + subscript(indices), part);
      all.push([indices, part]);
    } else {
      requireList(name + subscript(indices), part, axes);
      for (const [axis, inner] of (part as unknown[]).entries()) collect(inner, [...indices, axis]);
    }
  };
  collect(value, []);
  const rounding = 1e-14 * Math.max(...all.map(([, target]) => Math.abs(target)));
  const entries = new Map<string, Entry>();
  for (const [given, target] of all) {
    const indices = given.toSorted((a, b) => a - b);
    const entry = entries.get(indices.join()) ?? { indices, target, multiplicity: 0 };
    if (Math.abs(entry.target - target) > rounding) {
      throw new InputError(
        `${name} must be symmetric, but has ${quote(entry.target)} at ${subscript(indices)} and ${target} at ${subscript(given)}.`,
      );
    }
    entry.multiplicity++;
    entries.set(indices.join(), entry);
  }
  if (entries.size > MAX_INDEPENDENT_ENTRIES) throw tooLarge;
  return [...entries.values()];
}
