import { requireAtMost, requireInteger, requireList } from "../checks.js";
import { CapacityError, InputError, quote } from "../errors.js";
import { groupBy } from "../math/collections.js";
import {
  CancellingSum,
  type Complex,
  conjugate,
  formatComplex,
  isZero,
  modulus,
  multiply,
  type Scalar,
  toComplex,
} from "../math/complex.js";
import { type Factor, type HilbertSpace, requireSameSpace, requireSpace } from "./hilbert-space.js";
import { type PackedTerms, packedProducts } from "./packed-terms.js";

export const MAX_PRODUCTS = 2 ** 20;
const MAX_WRITTEN_FACTORS = 2 ** 23;
/** The highest power, and the most factors in a product of it. */
const MAX_POWER = 1024;
/** A value loses three digits when it is added to one this many times as large. */
const FAR_APART = 1000;

export type { Factor };

export interface Product {
  readonly value: Complex;
  /** The rightmost acts first. */
  readonly factors: readonly Factor[];
  /** Whether it stands once in every cell, shifted, or just once. */
  readonly repeated: boolean;
  /** @internal The keys of a job under which it was written, such as "terms[2]". */
  readonly origins?: readonly string[];
}

type Combined = Record<"merged" | "apart", readonly Product[]>;

/** A sum of products of one-site operators. It never changes, and keeps its factors in the order they were written. */
export class Operator {
  /** Without those of `packed`. */
  private parts: readonly Product[];
  private known: Combined | undefined;

  /** @internal Every factor must name an operator of its site. */
  constructor(
    readonly space: HilbertSpace,
    parts: readonly Product[],
    /** @internal Whether phases of the boundary went into the coefficients, so that its twist can no longer change. */
    readonly holdsTwist = false,
    /** @internal Further products, which bands take as they are, and everything else writes out. */
    readonly packed?: PackedTerms,
  ) {
    requireProductCount(parts.length);
    this.parts = parts;
  }

  /** The products, with equal ones merged and zeros dropped. */
  get products(): readonly Product[] {
    return this.combined().merged;
  }

  /** @internal The same, but equal products stay apart if the weaker would lose its digits in their sum. */
  get productsApart(): readonly Product[] {
    return this.combined().apart;
  }

  private combined(): Combined {
    this.known ??= merge(this.summands);
    if (!this.packed) this.parts = this.known.apart;
    return this.known;
  }

  /** A number stands for that multiple of the identity. */
  plus(other: Operator | Scalar): Operator {
    return sum(this.space, [this, this.lift(other)]);
  }

  minus(other: Operator | Scalar): Operator {
    return this.plus(this.lift(other).times(-1));
  }

  /**
   * The multiple, or the product in which `other` acts first.
   * @throws {InputError} for a product of lattice sums on a lattice with no size.
   */
  times(other: Operator | Scalar): Operator {
    if (!(other instanceof Operator)) {
      const factor = toComplex("An operator's factor", other);
      // An imaginary multiple would not be Hermitian, as packed terms must be.
      const packed = this.packed && factor[1] === 0 && { ...this.packed, scale: this.packed.scale * factor[0] };
      const parts = (packed ? this.parts : this.summands).map((part) => ({
        ...part,
        value: multiply(part.value, factor),
      }));
      return new Operator(this.space, parts, this.holdsTwist, packed || undefined);
    }
    requireSameSpace("The operators", this.space, other.space);
    requireProductCount(leastCopies(this) * leastCopies(other));
    const [left, right] = [this.unrolled().products, other.unrolled().products];
    requireProductCount(left.length * right.length);
    return new Operator(
      this.space,
      left.flatMap((a) =>
        right.map((b) => ({
          value: multiply(a.value, b.value),
          factors: [...a.factors, ...b.factors],
          repeated: false,
        })),
      ),
      this.holdsTwist || other.holdsTwist,
    );
  }

  /**
   * The operator applied `exponent` times; 0 gives the identity.
   * @throws {CapacityError} past 2²⁰ products, or 1024 factors in one.
   */
  power(exponent: number): Operator {
    requireInteger("exponent", exponent, 0, MAX_POWER);
    if (exponent <= 1) return exponent === 0 ? this.lift(1) : this;
    requireProductCount(leastCopies(this) ** 2);
    const base = this.unrolled();
    const longest = exponent * base.products.reduce((most, { factors }) => Math.max(most, factors.length), 0);
    if (longest > MAX_POWER) {
      throw new CapacityError(`This power has products of ${longest} factors, and the limit is ${MAX_POWER}.`);
    }
    let result = base;
    for (let done = 1; done < exponent; done++) result = result.times(base);
    return result;
  }

  adjoint(): Operator {
    const adjointOf = (factor: Factor): Factor => ({
      ...factor,
      name: this.space.cellSites[factor.site].operator(factor.name).adjoint,
    });
    return this.with(
      this.summands.map(({ value, factors, repeated }) => ({
        value: conjugate(value),
        factors: factors.map(adjointOf).reverse(),
        repeated,
      })),
    );
  }

  /** The same operator with each repeated product written out, cell by cell. Copies past an open edge are left out. */
  unrolled(): Operator {
    const copies = this.writtenOut(this.products);
    return copies === this.products ? this : this.with(copies);
  }

  /** @internal */
  writtenOut(products: readonly Product[]): readonly Product[] {
    const repeats = products.filter((product) => product.repeated);
    if (repeats.length === 0) return products;
    const cluster = this.space.lattice.requireCluster("Writing out a sum over all cells");
    requireProductCount(repeats.length * cluster.cellCount, factorCount(repeats) * cluster.cellCount);
    const isClosed = cluster.periodic.every(Boolean);
    const copies: Product[] = [];
    for (const product of products) {
      if (!product.repeated) {
        copies.push(product);
        continue;
      }
      for (const origin of cluster.cells) {
        const factors = product.factors.map(({ name, site, cell }) => ({
          name,
          site,
          cell: cell.map((x, axis) => x + origin[axis]),
        }));
        if (isClosed || factors.every((factor) => cluster.wrap(factor))) {
          copies.push({ ...product, factors, repeated: false });
        }
      }
    }
    return copies;
  }

  /** One line for each product. */
  toString(): string {
    const lines = this.products.map((product) => `${formatComplex(product.value)} ${describe(this.space, product)}`);
    return lines.join("\n") || "0";
  }

  /** @internal Other products on the same space. */
  with(parts: readonly Product[]): Operator {
    return new Operator(this.space, parts, this.holdsTwist);
  }

  private lift(other: Operator | Scalar): Operator {
    if (other instanceof Operator) return other;
    return this.with([{ value: toComplex("A constant term", other), factors: [], repeated: false }]);
  }

  /** @internal The products as they were written, without the cost of merging them. */
  get summands(): readonly Product[] {
    const { parts, packed, space } = this;
    if (!packed) return parts;
    const [before, after] = [parts.slice(0, packed.position), parts.slice(packed.position)];
    return this.known?.apart ?? before.concat(packedProducts(packed, space.lattice.dimension), after);
  }

  /** @internal The operator without `packed`. */
  unpackedPart(): Operator {
    return this.with(this.parts);
  }
}

/** The sum of any number of operators on one space. It is quicker than a long chain of `plus`. */
export function sum(space: HilbertSpace, operators: readonly Operator[]): Operator {
  requireSpace(space);
  requireList("operators", operators);
  for (const operator of operators) {
    requireOperator("Each summand", operator);
    requireSameSpace("The operators", space, operator.space);
  }
  // The first packed terms stay packed.
  const holder = operators.findIndex(({ packed }) => packed);
  const lists = operators.map((operator, n) => (n === holder ? operator.unpackedPart() : operator).summands);
  const countOf = (some: typeof lists): number => some.reduce((count, { length }) => count + length, 0);
  requireProductCount(countOf(lists));
  const packed = operators[holder]?.packed;
  return new Operator(
    space,
    lists.flat(),
    operators.some((operator) => operator.holdsTwist),
    packed && { ...packed, position: countOf(lists.slice(0, holder)) + packed.position },
  );
}

export function requireOperator(name: string, value: unknown): asserts value is Operator {
  if (!(value instanceof Operator)) throw new InputError(`${name} must be an Operator, not ${quote(value)}.`);
}

export const factorCount = (products: readonly Product[]): number =>
  products.reduce((count, { factors }) => count + factors.length, 0);

/** `factors` are those of all the products together. */
export function requireProductCount(count: number, factors = 0): void {
  requireAtMost("The operator is too large: it", count, MAX_PRODUCTS, "products");
  requireAtMost("The operator is too large: it", factors, MAX_WRITTEN_FACTORS, "factors in all");
}

/** A product's factors as text, such as `Sz(3) Sz(4)`; `site` says which number to show for a site of the cluster. */
export function describe(space: HilbertSpace, { factors, repeated }: Product, site = (n: number): number => n): string {
  const { cluster, sitesPerCell } = space.lattice;
  const place = (factor: Factor): string => {
    const wrapped = repeated ? undefined : cluster?.wrap(factor);
    if (wrapped) return `${site(wrapped.site)}`;
    const cell = `${repeated ? "r+" : ""}[${factor.cell.join(", ")}]`;
    return sitesPerCell > 1 ? `${factor.site}, ${cell}` : cell;
  };
  const text = factors.map((factor) => `${factor.name}(${place(factor)})`).join(" ") || "I";
  return repeated ? `Σr ${text}` : text;
}

/** Equal products summed, and the same list with those left apart whose sizes are far apart. It is one list if none are. */
function merge(parts: readonly Product[]): Combined {
  const groups = groupBy(parts, ({ repeated, factors }) => {
    let key = repeated ? "Σ" : "";
    for (const { name, site, cell } of factors) key += `${name} ${site} ${cell} `;
    return key;
  });
  const [merged, apart]: Product[][] = [[], []];
  let isAnyApart = false;
  for (const equal of groups.values()) {
    const total = new CancellingSum();
    let [least, most] = [Infinity, 0];
    for (const { value } of equal) {
      total.add(value);
      least = Math.min(least, modulus(value) || Infinity);
      most = Math.max(most, modulus(value));
    }
    const origins = equal.length > 1 ? [...new Set(equal.flatMap((part) => part.origins ?? []))] : [];
    const product = { ...equal[0], value: total.value, ...(origins.length > 0 && { origins }) };
    const isApart = most >= FAR_APART * least;
    isAnyApart ||= isApart;
    if (!isZero(product.value)) merged.push(product);
    for (const kept of isApart ? equal : [product]) if (!isZero(kept.value)) apart.push(kept);
  }
  return { merged, apart: isAnyApart ? apart : merged };
}

/** At least so many products come out of `unrolled`. It tells that a huge cluster is hopeless without listing its cells. */
function leastCopies({ space, products }: Operator): number {
  const { cluster } = space.lattice;
  return products.reduce((count, { repeated, factors }) => {
    return count + (repeated ? (cluster?.innerCells(factors.map(({ cell }) => cell)) ?? 0) : 1);
  }, 0);
}
