// Moves factors from beyond the boundary into the cluster, with the twist's phase in the coefficient.
import { InputError } from "../../errors.js";
import { dot } from "../../lattice/geometry.js";
import { type Complex, multiply, ONE, phase } from "../../math/complex.js";
import type { HilbertSpace } from "../hilbert-space.js";
import { type Factor, Operator, type Product, requireOperator } from "../operator.js";
import { generatorOf, inGenerators, labelledGenerators, type Replacement, substitute } from "./generators.js";

/** The number of the site that a factor acts on: in the cluster, or with no size, in the cell. */
export const siteOf = (space: HilbertSpace, factor: Factor): number =>
  space.lattice.cluster?.wrap(factor)?.site ?? factor.site;

/** Sˣ and Sʸ have no phase of their own, but their parts S⁺ and S⁻ do. */
const LADDER_PARTS: Readonly<Record<string, Readonly<Record<string, Complex>>>> = {
  x: { "+": [0.5, 0], "-": [0.5, 0] },
  y: { "+": [0, -0.5], "-": [0, 0.5] },
};

function twistedFactor(space: HilbertSpace, factor: Factor, angle: number): Replacement[] {
  if (angle === 0) return [{ value: ONE, factors: [factor] }];
  const type = space.cellSites[factor.site];
  const { mode, matrix, label } = generatorOf(space, factor);
  if (label?.kind === "fock") return [{ value: phase(label.nambu === "create" ? -angle : angle), factors: [factor] }];
  const { quanta } = type.definition.modes[mode];
  const removed = new Set(quanta && matrix.elements.map(({ to, from }) => quanta[from] - quanta[to]));
  if (quanta && removed.size <= 1)
    return [...removed].map((count) => ({ value: phase(angle * count), factors: [factor] }));
  if (!quanta || label?.kind !== "spin") {
    throw new InputError(`${factor.name} on a ${type.description} site cannot be twisted: it has no definite phase.`);
  }
  return labelledGenerators(type).flatMap((part) => {
    const weight = part.mode === mode && part.label?.kind === "spin" && LADDER_PARTS[label.tag][part.label.tag];
    if (!weight) return [];
    const [{ value, factors }] = twistedFactor(space, { ...factor, name: part.name }, angle);
    return { value: multiply(weight, value), factors };
  });
}

/** The products must be in generators, and none a sum over cells. */
export function wrapProducts(space: HilbertSpace, products: readonly Product[]): Product[] {
  const cluster = space.lattice.requireCluster("Wrapping an operator");
  return substitute(products, (factor) => {
    const { site, winding } = cluster.wrap(factor) as { site: number; winding: number[] };
    return twistedFactor(space, { name: factor.name, ...cluster.point(site) }, dot(cluster.twist, winding));
  });
}

/**
 * The same operator in generators, with every factor inside the cluster and the phases of the twist in the
 * coefficients. The result cannot be given another twist.
 */
export function wrapped(operator: Operator): Operator {
  requireOperator("operator", operator);
  return new Operator(operator.space, wrapProducts(operator.space, inGenerators(operator).products), true);
}
