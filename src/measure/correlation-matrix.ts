import { sameOperator } from "../algebra/equality.js";
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import type { Operator } from "../algebra/operator.js";
import { term } from "../algebra/term.js";
import { quantaLost } from "../algebra/twist-reach.js";
import { requireKnownKeys, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import type { State } from "../exact/state.js";
import { Matrix } from "../math/arrays.js";
import { add, type Complex, multiply, scale, subtract, ZERO } from "../math/complex.js";
import { readSites, type SiteSet } from "../symmetry/site-sets.js";
import { isHermitian } from "./expectation.js";
import { type MixedState, type Mixture, mixturesOf } from "./mixed-state.js";
import { OperatorFamily } from "./operator-family.js";

/** A and B: two factors as in a term, "S.S", or two products on one site each, such as ["cup+ cdn+", "cdn cup"]. */
export type OperatorPair = string | readonly [string, string];

export interface CorrelationMatrixOptions {
  /** Whether ⟨A_i⟩⟨B_j⟩ is subtracted. Default: false. */
  readonly connected?: boolean;
  /** The sites of the rows and columns. Default: all. */
  readonly sites?: SiteSet;
}

/** The pairs (A, B) whose products add up to `op`. */
function readPairs(op: OperatorPair): string[][] {
  if (op === "S.S") return ["Sx", "Sy", "Sz"].map((name) => [name, name]);
  const names = typeof op === "string" ? op.trim().split(/\s+/, 3) : op;
  if (Array.isArray(names) && names.length === 2 && names.every((name) => typeof name === "string")) return [names];
  throw new InputError(
    `op must name two operators, as "Sz Sz", "S.S" and ["cup+ cdn+", "cdn cup"] do, but is ${quote(op)}.`,
  );
}

const onSite = (space: HilbertSpace, op: string, site: number): Operator =>
  term(space, op, {
    on: [
      op
        .trim()
        .split(/\s+/)
        .map(() => site),
    ],
  });

/** The operators of a correlation matrix, built and checked once for any number of states. */
export class Correlator {
  readonly sites: readonly number[];
  private readonly names: readonly string[][];
  private readonly pairs: OperatorFamily;
  /** A and B by themselves, if their means are subtracted. */
  private readonly singles: readonly OperatorFamily[][];

  constructor(
    readonly space: HilbertSpace,
    op: OperatorPair,
    options: CorrelationMatrixOptions,
  ) {
    requireKnownKeys("The options", options, ["connected", "sites"]);
    const { connected = false } = options;
    requireOneOf("connected", connected, [true, false]);
    const names = readPairs(op);
    const sites = readSites("sites", space, options.sites);
    [this.sites, this.names] = [sites, names];
    this.pairs = new OperatorFamily(
      sites.flatMap((j) => sites.map((i) => [i, j])),
      ([i, j]) =>
        op === "S.S"
          ? term(space, op, { on: [[i, j]] })
          : onSite(space, names[0][0], i).times(onSite(space, names[0][1], j)),
    );
    const places = sites.map((site) => [site]);
    this.singles = (connected ? names : []).map((pair) =>
      pair.map((name) => new OperatorFamily(places, ([site]) => onSite(space, name, site))),
    );
  }

  /** How many quanta the parts of A take away. */
  get quantaLost(): number[] {
    const { space, sites, names } = this;
    const products = names.flatMap(([first]) => onSite(space, first, sites[0]).summands);
    return products.flatMap(({ factors }) => quantaLost(space, factors));
  }

  /** Whether every entry is real in every state. */
  get isReal(): boolean {
    return [this.pairs, ...this.singles.flat()].every(({ operators }) => operators.every(isHermitian));
  }

  /** Whether the matrix is Hermitian in every state. */
  get isHermitian(): boolean {
    const { operators } = this.pairs;
    const { length } = this.sites;
    const mirror = (entry: number): Operator => operators[(entry % length) * length + Math.floor(entry / length)];
    return operators.every((operator, entry) => sameOperator(operator.adjoint(), mirror(entry)));
  }

  /** The matrix of each of some states of one sector. */
  matrices(states: readonly State[]): Matrix[] {
    return this.assemble((family) => family.measure(states));
  }

  mixedMatrix(mixtures: readonly Mixture[]): Matrix {
    return this.assemble((family) => [
      mixtures
        .flatMap(({ states, weights }) => family.measure(states).map((row, n) => row.map((x) => scale(x, weights[n]))))
        .reduce((total, row) => total.map((value, member) => add(value, row[member]))),
    ])[0];
  }

  private assemble(measure: (family: OperatorFamily) => Complex[][]): Matrix[] {
    const { length } = this.sites;
    const means = this.singles.map((pair) => pair.map(measure));
    return measure(this.pairs).map((values, n) => {
      const apart = (i: number, j: number): Complex =>
        means.map(([a, b]) => multiply(a[n][i], b[n][j])).reduce(add, ZERO);
      const entries = values.flatMap((value, entry) =>
        subtract(value, apart(entry % length, Math.floor(entry / length))),
      );
      return new Matrix(length, length, true, Float64Array.from(entries));
    });
  }
}

/**
 * The complex matrix ⟨A_i B_j⟩. It costs one expectation for each pair of sites that the sector's group and the adjoint
 * do not relate to an earlier one.
 * @throws {InputError} if one of the sites lacks A or B.
 * @example correlationMatrix(ground, "Sz Sz", { connected: true }).at(0, 3);
 */
export function correlationMatrix(
  state: State | MixedState,
  op: OperatorPair,
  options: CorrelationMatrixOptions = {},
): Matrix {
  const mixtures = mixturesOf(state);
  return new Correlator(mixtures[0].sector.space, op, options).mixedMatrix(mixtures);
}
