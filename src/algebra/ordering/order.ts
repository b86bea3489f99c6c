import { requireInteger, requireKnownKeys, requireOneOf } from "../../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../../errors.js";
import { compareCells } from "../../lattice/geometry.js";
import { remember } from "../../math/collections.js";
import { CancellingSum, type Complex, isZero, multiply, scale } from "../../math/complex.js";
import type { HilbertSpace } from "../hilbert-space.js";
import { type Factor, Operator, type Product, requireOperator, requireProductCount } from "../operator.js";
import type { Generator } from "../site-type.js";
import { generatorOf, inGenerators, isFermionic } from "./generators.js";
import { compareRanks, fieldOf, IndexTable, Metric } from "./metric.js";
import { remainderOf } from "./relations.js";
import { siteOf, wrapProducts } from "./wrapping.js";

const MAX_ORDERED_FACTORS = 512;
/** An exchange is one step, and a remainder takes one for each of its factors. */
const MAX_STEPS = 2 ** 24;

export interface ExchangeOptions {
  /** Use [b, b†] = 1 and [u, p] = i although they fail in a boson's highest state. Default: such an exchange is refused. */
  readonly ignoreCutOff?: boolean;
}

export interface OrderOptions extends ExchangeOptions {
  /** Default: false, so that the keys descend from left to right. */
  readonly ascending?: boolean;
}

/** A factor with all that an exchange asks of it. Equal factors share one. */
interface Letter {
  readonly id: number;
  readonly factor: Factor;
  readonly generator: Generator;
  readonly point: string;
  readonly isOdd: boolean;
  readonly ranks: readonly number[];
}

interface Word {
  value: Complex;
  readonly letters: Letter[];
}

/** Exchanges neighbours in the products of one operator, and counts the work. */
class Exchanger {
  private readonly letters = new Map<string, Letter>();
  private readonly ignoreCutOff: boolean;
  private steps = 0;

  constructor(
    private readonly space: HilbertSpace,
    { ignoreCutOff = false }: ExchangeOptions,
    private readonly by?: Metric | IndexTable,
  ) {
    requireOneOf("ignoreCutOff", ignoreCutOff, [true, false]);
    this.ignoreCutOff = ignoreCutOff;
  }

  read({ value, factors }: Product): Word {
    if (factors.length > MAX_ORDERED_FACTORS) {
      throw new CapacityError(`A product of ${factors.length} generators is past the limit of ${MAX_ORDERED_FACTORS}.`);
    }
    return { value, letters: factors.map((factor) => this.letter(factor)) };
  }

  /** Exchanges the letters at `position` and the next in place, and returns the remainder. */
  exchange(word: Word, position: number): Word | undefined {
    const { value, letters } = word;
    const [a, b] = [letters[position], letters[position + 1]];
    if (a === b) return undefined;
    [letters[position], letters[position + 1]] = [b, a];
    if (a.isOdd && b.isOdd) word.value = scale(value, -1);
    const type = this.space.cellSites[a.factor.site];
    const rest = a.point === b.point ? remainderOf(type, a.generator, b.generator, this.ignoreCutOff) : undefined;
    this.steps += rest ? letters.length : 1;
    if (this.steps > MAX_STEPS) {
      throw new CapacityError(`This ordering is too large: it takes more than ${formatCount(MAX_STEPS)} steps.`);
    }
    if (!rest) return undefined;
    const middle = rest.name === undefined ? [] : [this.letter({ ...a.factor, name: rest.name })];
    return { value: multiply(value, rest.value), letters: letters.toSpliced(position, 2, ...middle) };
  }

  private letter(factor: Factor): Letter {
    const { space, by } = this;
    const point = `${factor.site} ${factor.cell}`;
    return remember(this.letters, `${point} ${factor.name}`, () => {
      const generator = generatorOf(space, factor);
      const index = { site: siteOf(space, factor), label: generator.label };
      const ranks = by instanceof IndexTable ? [by.numberOf(index)] : (by?.ranks(index) ?? []);
      const isOdd = isFermionic(space.cellSites[factor.site], generator);
      return { id: this.letters.size, factor, generator, point, isOdd, ranks };
    });
  }
}

const vanishes = ({ letters }: Word): boolean =>
  letters.some((letter, i) => letter === letters[i + 1] && letter.isOdd && letter.generator.label !== undefined);

/** Rewrites each product of generators. In what `change` sees, two factors share a site only if they share a point. */
function rewrite(operator: Operator, change: (product: Product) => Word[]): Operator {
  const { space } = operator;
  const parts: Product[] = [];
  let { holdsTwist } = operator;
  for (const source of inGenerators(operator).products) {
    const points = new Set(source.factors.map(({ site, cell }) => `${site} ${cell}`));
    const meetsItself =
      space.lattice.cluster !== undefined && new Set(source.factors.map((f) => siteOf(space, f))).size < points.size;
    holdsTwist ||= meetsItself;
    for (const product of meetsItself ? wrapProducts(space, [source]) : [source]) {
      for (const word of change(product)) {
        if (vanishes(word)) continue;
        const factors = word.letters.map(({ factor }) => factor);
        parts.push({
          value: word.value,
          factors: source.repeated ? anchored(factors) : factors,
          repeated: source.repeated,
        });
      }
      requireProductCount(parts.length);
    }
  }
  return new Operator(space, parts, holdsTwist);
}

/** Shifted so that the first of their cells is the origin, which lets equal sums over all cells merge. */
function anchored(factors: readonly Factor[]): Factor[] {
  const [origin] = factors.map(({ cell }) => cell).sort(compareCells);
  return factors.map((factor) => ({ ...factor, cell: factor.cell.map((x, axis) => x - origin[axis]) }));
}

/**
 * The same operator with the generators at `position` and `position + 1` of every product exchanged: a·b becomes ±b·a
 * plus a remainder. A product too short for that stays as it is.
 * @throws {InputError} where the site has no exact relation: t-J sites, cut-off bosons, the user's own matrices.
 */
export function exchanged(operator: Operator, position = 0, options: ExchangeOptions = {}): Operator {
  requireOperator("operator", operator);
  requireInteger("position", position, 0);
  requireKnownKeys("An exchange", options, ["ignoreCutOff"]);
  const exchanger = new Exchanger(operator.space, options);
  return rewrite(operator, (product) => {
    const word = exchanger.read(product);
    const rest = position + 1 < word.letters.length ? exchanger.exchange(word, position) : undefined;
    return rest ? [word, rest] : [word];
  });
}

/**
 * The same operator in generators, with the keys of every product descending. Factors with equal keys keep their order,
 * except that on a lattice with no size their cells decide.
 * @throws {InputError} as `exchanged` does, or if a table lacks a factor.
 * @throws {CapacityError} past 512 generators in a product, 2²⁴ steps or 2²⁰ products.
 */
export function ordered(operator: Operator, by: Metric | IndexTable, options: OrderOptions = {}): Operator {
  requireOperator("operator", operator);
  if (!(by instanceof Metric || by instanceof IndexTable)) {
    throw new InputError(`The order must come from metric or indexTable, not ${quote(by)}.`);
  }
  requireKnownKeys("An ordering", options, ["ascending", "ignoreCutOff"]);
  const { ascending = false } = options;
  requireOneOf("ascending", ascending, [true, false]);
  const exchanger = new Exchanger(operator.space, options, by);
  const isInfinite = !operator.space.lattice.cluster;
  const isMisplaced = (a: Letter, b: Letter): boolean => {
    const order = compareRanks(a.ranks, b.ranks) || (isInfinite ? compareCells(a.factor.cell, b.factor.cell) : 0);
    return ascending ? order > 0 : order < 0;
  };
  return rewrite(operator, (product) => {
    // Remainders are shorter than their word. Taking the longest first merges equal ones before they are sorted.
    const pending: Map<string, { letters: Letter[]; total: CancellingSum }>[] = [];
    const postpone = ({ value, letters }: Word): void => {
      pending[letters.length] ??= new Map();
      const key = letters.map(({ id }) => id).join();
      remember(pending[letters.length], key, () => ({ letters, total: new CancellingSum() })).total.add(value);
    };
    postpone(exchanger.read(product));
    const sorted: Word[] = [];
    while (pending.length > 0) {
      for (const { letters, total } of pending.pop()?.values() ?? []) {
        const word = { value: total.value, letters };
        if (isZero(word.value) || vanishes(word)) continue;
        for (let next = 1; next < letters.length; next++) {
          for (let at = next - 1; at >= 0 && isMisplaced(letters[at], letters[at + 1]); at--) {
            const rest = exchanger.exchange(word, at);
            if (rest && !vanishes(rest)) postpone(rest);
          }
        }
        sorted.push(word);
      }
    }
    return sorted;
  });
}

/** The same operator with no creator to the right of an annihilator, remainders included. It fails as `ordered` does. */
export function normalOrdered(operator: Operator, options: ExchangeOptions = {}): Operator {
  requireKnownKeys("Normal ordering", options, ["ignoreCutOff"]);
  return ordered(operator, new Metric(["nambu", "site", "part", "orbital", "spin"]), options);
}

/** Whether no product, written in generators, has a creator to the right of an annihilator. */
export function isNormalOrdered(operator: Operator): boolean {
  requireOperator("operator", operator);
  return inGenerators(operator).products.every(({ factors }) => {
    const nambu = factors.map((factor) =>
      fieldOf({ ...factor, label: generatorOf(operator.space, factor).label }, "nambu"),
    );
    return !nambu.includes("annihilate") || nambu.lastIndexOf("create") < nambu.indexOf("annihilate");
  });
}
