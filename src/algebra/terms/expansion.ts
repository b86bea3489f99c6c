// A coupling on one bond, written out as products of named factors.
import { InputError, quote } from "../../errors.js";
import type { Point } from "../../lattice/lattice.js";
import type { HilbertSpace } from "../hilbert-space.js";
import { type Label, matchesPart, type PartFilter, SPIN_TAGS } from "../labels.js";
import { type Factor, type Product, requireProductCount } from "../operator.js";
import type { SiteType } from "../site-type.js";
import type { Coupling } from "./coupling.js";
import { factorsOf, type Monomial, type Segment } from "./monomial.js";
import { FIELDS, type FieldName, type FieldValue, isVariable, type SizedPattern } from "./pattern.js";

/** How a kind of term fills in what its patterns leave open. */
export interface Defaults {
  /** Whether an open `nambu` always annihilates. */
  readonly pairs?: boolean;
  /** Whether open points alternate between the two of a bond, at any rank. */
  readonly alternates?: boolean;
}

/** The same product with every `point` and `nambu` given. */
export function filledIn(monomial: Monomial, pointCount: number, { pairs, alternates }: Defaults): Monomial {
  const all = factorsOf(monomial);
  const open = all.filter(({ point }) => point === undefined).length;
  if (open > 0 && open < all.length)
    throw new InputError("A coupling gives point for only some of its factors. Give it for all, or for none.");
  const pointOf = (position: number): number => {
    if (pointCount === 1) return 0;
    if (pointCount === 2 && (alternates || all.length === 2)) return position % 2;
    if (pointCount === 2 && all.length === 4) return position >> 1;
    throw new InputError(
      `A coupling of rank ${all.length} on a bond of ${pointCount} points must give each factor's point.`,
    );
  };
  let position = -1;
  const fill = (pattern: SizedPattern): SizedPattern => {
    position++;
    const point = pattern.point ?? pointOf(position);
    if (point >= pointCount)
      throw new InputError(`A coupling names point ${point}, but the bond has only ${pointCount}, counted from 0.`);
    if (pattern.kind !== "fock") return { ...pattern, point };
    return { ...pattern, point, nambu: pattern.nambu ?? (pairs || position % 2 ? "annihilate" : "create") };
  };
  return {
    ...monomial,
    segments: monomial.segments.map((segment) => ({ ...segment, factors: segment.factors.map(fill) })),
  };
}

/** @throws {CapacityError} before it builds more products than an operator may have. */
export function expandCoupling(
  space: HilbertSpace,
  coupling: Coupling,
  points: readonly Point[],
  defaults: Defaults,
): Product[] {
  const products: Product[] = [];
  for (const monomial of coupling.monomials) {
    const lists = filledIn(monomial, points.length, defaults).segments.map((segment) =>
      expandSegment(space, segment, points),
    );
    const count = lists.reduce((total, list) => Math.min(total * list.length, Number.MAX_SAFE_INTEGER), 1);
    if (count === 0) continue;
    requireProductCount(products.length + count);
    const words = lists.reduce((heads, list) => heads.flatMap((head) => list.map((tail) => [...head, ...tail])));
    for (const factors of words) products.push({ value: monomial.value, factors, repeated: false });
  }
  return products;
}

type Values = ReadonlyMap<string, FieldValue>;

function expandSegment(space: HilbertSpace, { factors, where }: Segment, points: readonly Point[]): Factor[][] {
  const ranges = new Map<string, FieldValue[]>();
  const makers = factors.map((pattern) => {
    const { site, cell } = points[pattern.point as number];
    const nameAt = bind(space.cellSites[site], pattern, ranges);
    return (values: Values): Factor => ({ name: nameAt(values), site, cell });
  });
  requireProductCount(
    [...ranges.values()].reduce((count, { length }) => Math.min(count * length, Number.MAX_SAFE_INTEGER), 1),
  );
  const variables = [...ranges];
  const words: Factor[][] = [];
  const values = new Map<string, FieldValue>();
  const visit = (depth: number): void => {
    if (depth === variables.length) {
      if (!where || where(named(values))) words.push(makers.map((make) => make(values)));
      return;
    }
    const [variable, choices] = variables[depth];
    for (const choice of choices) {
      values.set(variable, choice);
      visit(depth + 1);
    }
  };
  visit(0);
  return words;
}

/** What a predicate sees. A misspelt name would make every comparison false and the term vanish, so it is refused. */
function named(values: Values): Record<string, FieldValue> {
  const entries = [...values].filter(([key]) => isVariable(key)).map(([key, value]) => [key.slice(1), value]);
  return new Proxy(Object.fromEntries(entries), {
    get(known, name) {
      if (typeof name === "symbol" || name in known) return known[name];
      throw new InputError(`where reads ${quote(name)}, but the coupling has no variable $${name}.`);
    },
  });
}

/** Narrows the ranges of the pattern's variables and wildcards, and tells how to name its factor from their values. */
function bind(type: SiteType, pattern: SizedPattern, ranges: Map<string, FieldValue[]>): (values: Values) => string {
  const { kind } = pattern;
  if (kind === undefined) {
    const { name } = type.operator(pattern.name as string);
    return () => name;
  }
  const filter = { ...pattern, kind };
  const carriers = spinCarriers(type, filter);
  const labels = labelsOfPart(type, filter, carriers.length > 0 ? carriers : type.labels);
  const fields = FIELDS[kind].map((field: FieldName) => {
    const choices = [...new Set(labels.map((label) => (label as unknown as Record<FieldName, FieldValue>)[field]))];
    const size = pattern.sizes?.[field] ?? choices.length;
    if (size !== choices.length) {
      throw new InputError(
        `The coupling is for ${size} values of ${field}, but a ${type.description} site has ${choices.length}.`,
      );
    }
    const given = pattern[field];
    if (given !== undefined && !isVariable(given)) {
      if (choices.includes(given)) return { field, fixed: given };
      throw new InputError(
        `The coupling has ${field} ${quote(given)}, but a ${type.description} site has only ${quote(choices)}.`,
      );
    }
    const variable = given ?? `${kind} ${field}`;
    ranges.set(variable, ranges.get(variable)?.filter((value) => choices.includes(value)) ?? choices);
    return { field, variable };
  });
  return (values) => {
    const chosen = fields.map(({ field, fixed, variable }) => [field, variable ? values.get(variable) : fixed]);
    const label = { ...labels[0], ...Object.fromEntries(chosen) };
    if (carriers.length === 0) return type.nameOf(label);
    return `S${label.tag}${label.part === undefined ? "" : `@${label.part}`}`;
  };
}

/** Where no true spin fits, a spin pattern means the total spin of particles. Its components are no generators. */
function spinCarriers(type: SiteType, filter: PartFilter): Label[] {
  if (filter.kind !== "spin" || type.labels.some((label) => matchesPart(label, filter))) return [];
  const parts = new Set(type.labels.flatMap((label) => (label.kind === "fock" && label.spin ? [label.part] : [])));
  return [...parts].flatMap((part) => SPIN_TAGS.map((tag) => ({ kind: "spin", S: Number.NaN, tag, part }) as const));
}

function labelsOfPart(type: SiteType, filter: PartFilter, candidates: readonly Label[]): Label[] {
  const labels = candidates.filter((label) => matchesPart(label, filter));
  const parts = new Set(labels.map(({ part }) => part)).size;
  if (parts === 1) return labels;
  const { kind, statistics, S, part } = filter;
  const wanted = `${kind === "fock" ? `${statistics ?? "fermion or boson"}s` : kind}${S === undefined ? "" : ` ${S}`}`;
  if (parts > 1)
    throw new InputError(`The coupling fits ${parts} parts of a ${type.description} site. Choose one with part.`);
  throw new InputError(
    `The coupling acts on ${wanted}${part === undefined ? "" : ` in part ${part}`}, which a ${type.description} site lacks.`,
  );
}
