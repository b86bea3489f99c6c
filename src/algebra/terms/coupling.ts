// Sums of products of patterns: what a term is made of, before it meets a bond.
import { requireAtMost, requireCallback, requireInteger, requireKnownKeys, requireList } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import { divide, isZero, multiply, ONE, type Scalar, toComplex } from "../../math/complex.js";
import { range } from "../../math/integers.js";
import { MAX_FACTORS } from "../term.js";
import { couplingLatex, couplingText } from "./coupling-text.js";
import { factorsOf, type Monomial, type Predicate } from "./monomial.js";
import { type CouplingPattern, readPattern } from "./pattern.js";

const MAX_MONOMIALS = 2 ** 16;

/** A sum of products of patterns. It never changes. */
export class Coupling {
  /** @internal */
  constructor(/** @internal */ readonly monomials: readonly Monomial[]) {}

  /** The number of factors of its longest product. */
  get rank(): number {
    return this.monomials.reduce((most, monomial) => Math.max(most, factorsOf(monomial).length), 0);
  }

  /** Its products, each as a coupling of its own. */
  get summands(): Coupling[] {
    return this.monomials.map((monomial) => new Coupling([monomial]));
  }

  plus(other: Coupling): Coupling {
    requireCoupling("A summand", other);
    requireMonomialCount(this.monomials.length + other.monomials.length);
    return new Coupling([...this.monomials, ...other.monomials]);
  }

  minus(other: Coupling): Coupling {
    requireCoupling("A summand", other);
    return this.plus(other.times(-1));
  }

  /** The multiple, or the operator product. Each side keeps its own sums, so (Σ c†c) · (Σ c†c) is n · n. */
  times(other: Coupling | Scalar): Coupling {
    const right =
      other instanceof Coupling
        ? other
        : new Coupling([{ value: toComplex("A coupling's factor", other), segments: [] }]);
    requireMonomialCount(this.monomials.length * right.monomials.length);
    requireInteger("The rank of a coupling", this.rank + right.rank, 0, MAX_FACTORS);
    return new Coupling(
      this.monomials.flatMap((a) =>
        right.monomials.map((b) => ({ value: multiply(a.value, b.value), segments: [...a.segments, ...b.segments] })),
      ),
    );
  }

  dividedBy(divisor: Scalar): Coupling {
    const number = toComplex("A coupling's divisor", divisor);
    if (isZero(number)) throw new InputError("A coupling cannot be divided by 0.");
    return this.times(divide(ONE, number));
  }

  power(exponent: number): Coupling {
    requireInteger("A coupling's exponent", exponent, 1, MAX_FACTORS);
    return range(exponent - 1).reduce((product: Coupling) => product.times(this), this);
  }

  /** One line for each product. A `*` is a wildcard, and the number in round brackets is the point of the bond. */
  toString(): string {
    return this.monomials.map(couplingText).join("\n") || "0";
  }

  toLatex(): string {
    return this.monomials.map(couplingLatex).join(" + ").replaceAll("+ -", "- ") || "0";
  }
}

export function requireCoupling(name: string, value: unknown): asserts value is Coupling {
  if (value instanceof Coupling) return;
  throw new InputError(`${name} must come from coupling(…) or matrixCoupling(…), not ${quote(value)}.`);
}

export function requireMonomialCount(count: number): void {
  requireAtMost("The coupling is too large: it", count, MAX_MONOMIALS, "products");
}

export interface CouplingOptions {
  /** Default: 1. */
  readonly value?: Scalar;
  /** Restricts the sum over the variables. */
  readonly where?: Predicate;
  /** How `where` is shown, such as "a < b". */
  readonly text?: string;
}

/** Patterns field by field: each key has a list with one entry for each factor, or one value for all. */
export type PatternColumns = {
  readonly [Key in keyof CouplingPattern]?: CouplingPattern[Key] | readonly CouplingPattern[Key][];
} & {
  /** The number of factors. Default: the length of the lists, or else 2. */
  readonly rank?: number;
};

/**
 * A product of patterns, given factor by factor, field by field, or as names.
 * @example coupling({ kind: "spin", tag: ["+", "-"] }, { value: 0.5 });
 * @example coupling({ kind: "fock", orbital: ["$a", "$b"] }, { where: ({ a, b }) => a < b, text: "a < b" });
 * @example coupling("n ux");
 */
export function coupling(
  patterns: string | readonly CouplingPattern[] | PatternColumns,
  options: CouplingOptions = {},
): Coupling {
  requireKnownKeys("A coupling", options, ["value", "where", "text"]);
  const { value = 1, where, text } = options;
  requireCallback("where", where);
  const listed = listPatterns(patterns);
  requireInteger("The rank of a coupling", listed.length, 1, MAX_FACTORS);
  const factors = Array.from(listed, (pattern, i) => readPattern(`factors[${i}]`, pattern));
  return new Coupling([{ value: toComplex("value", value), segments: [{ factors, where, text }] }]);
}

function listPatterns(patterns: Parameters<typeof coupling>[0]): readonly CouplingPattern[] {
  if (typeof patterns === "string")
    return patterns
      .split(/\s+/, MAX_FACTORS + 2)
      .filter(Boolean)
      .map((name) => ({ name }));
  if (Array.isArray(patterns)) return patterns;
  if (typeof patterns !== "object" || patterns === null) {
    throw new InputError(`A coupling needs names, a list of patterns or an object of fields, not ${quote(patterns)}.`);
  }
  const { rank: stated, ...columns } = patterns as PatternColumns;
  const entries = Object.entries<unknown>(columns);
  const rank = stated === undefined ? (Object.values<unknown>(columns).find(Array.isArray)?.length ?? 2) : stated;
  requireInteger("The rank of a coupling", rank, 1, MAX_FACTORS);
  for (const [key, column] of entries) if (Array.isArray(column)) requireList(key, column, rank);
  return range(rank).map((i) =>
    Object.fromEntries(entries.map(([key, column]) => [key, Array.isArray(column) ? column[i] : column])),
  );
}
