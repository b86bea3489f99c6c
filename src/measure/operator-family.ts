// One product of operators on many places. Where the sector's group or the adjoint takes one to a multiple of another,
// only one of them is measured.
import { findDifference } from "../algebra/comparison.js";
import { adjointProduct, expand, type ModeProduct } from "../algebra/mode-products.js";
import type { Operator } from "../algebra/operator.js";
import { roundingOf } from "../algebra/rounding.js";
import { diagonalElements } from "../exact/images.js";
import type { Sector } from "../exact/sector.js";
import type { State } from "../exact/state.js";
import { remember } from "../math/collections.js";
import { type Complex, conjugate, divide, multiply, ONE } from "../math/complex.js";
import { scaledProducts } from "../symmetry/covariance.js";

/** A member's expectation is `factor` times that of `source`, or times its conjugate. */
interface Relation {
  readonly source: number;
  readonly factor: Complex;
  readonly conjugated: boolean;
}

/** The c with wanted = c · known, if the first products show one. */
function ratioOf(wanted: readonly ModeProduct[], known: readonly ModeProduct[]): Complex | undefined {
  if (wanted.length === 0 || known.length === 0) return undefined;
  const ratio = divide(wanted[0].value, known[0].value);
  return findDifference(wanted, scaledProducts(known, ratio), roundingOf(wanted)) ? undefined : ratio;
}

export class OperatorFamily {
  readonly operators: readonly Operator[];
  private readonly members: ReadonlyMap<string, number>;
  private readonly plans = new WeakMap<Sector, readonly Relation[]>();

  constructor(
    private readonly places: readonly (readonly number[])[],
    build: (sites: readonly number[]) => Operator,
  ) {
    this.operators = places.map(build);
    this.members = new Map(places.map((sites, member) => [`${sites}`, member]));
  }

  /** For each of some states of one sector, the expectation of every member. */
  measure(states: readonly State[]): Complex[][] {
    if (states.length === 0) return [];
    const relations = this.relations(states[0].sector);
    const sources = [...new Set(relations.map(({ source }) => source))];
    const operators = sources.map((source) => this.operators[source]);
    const measured: Complex[][] = [];
    for (const [i, values] of diagonalElements(operators, states).entries()) measured[sources[i]] = values;
    return states.map((_, n) =>
      relations.map(({ source, factor, conjugated }) =>
        multiply(factor, conjugated ? conjugate(measured[source][n]) : measured[source][n]),
      ),
    );
  }

  relations(sector: Sector): readonly Relation[] {
    return remember(this.plans, sector, () => {
      const products = this.operators.map((operator) => expand(operator, sector.gauge));
      const relations = new Array<Relation>(products.length);
      for (const [source, sites] of this.places.entries()) {
        if (relations[source]) continue;
        relations[source] = { source, factor: ONE, conjugated: false };
        for (const element of sector.group.elements) {
          const moved = sites.map((site) => element.site(site));
          for (const member of [moved, [...moved].reverse()].map((place) => this.members.get(`${place}`))) {
            if (member === undefined || relations[member]) continue;
            const image = products[source].map((product) => element.conjugate(product));
            const adjoint = image.map((product) => adjointProduct(sector.space.layout, product));
            const direct = ratioOf(products[member], image);
            const factor = direct ?? ratioOf(products[member], adjoint);
            if (factor) relations[member] = { source, factor, conjugated: !direct };
          }
        }
      }
      return relations;
    });
  }
}
