import { CapacityError, formatCount, InputError } from "../errors.js";
import type { Matrix } from "../math/arrays.js";
import { type Complex, ZERO } from "../math/complex.js";
import { range } from "../math/integers.js";
import { matrixOfElements } from "./dense-elements.js";
import type { Element } from "./local-matrix.js";
import { describe, type Factor, type Operator, requireOperator } from "./operator.js";
import { generatorOf, labelledGenerators } from "./ordering/generators.js";
import { normalOrdered } from "./ordering/order.js";
import { siteOf, wrapped } from "./ordering/wrapping.js";
import type { Generator, SiteType } from "./site-type.js";

const MAX_ORBITALS = 8192;

/** The operator Σ matrix[i, j] c†_i c_j + constant. */
export interface OneParticleMatrix {
  readonly matrix: Matrix;
  readonly constant: Complex;
  /** For each row, its site and the name of its annihilator, in the order of the fermion modes: by site, ↓ before ↑. */
  readonly orbitals: readonly { readonly site: number; readonly name: string }[];
}

const isFermion = ({ label }: Generator, nambu: string): boolean =>
  label?.kind === "fock" && label.statistics === "fermion" && label.nambu === nambu;

/** The name of the annihilator of each mode. */
function annihilators(type: SiteType): string[] {
  const generators = labelledGenerators(type).filter((generator) => isFermion(generator, "annihilate"));
  return type.definition.modes.map(({ dimension }, mode) => {
    const generator = generators.find((candidate) => candidate.mode === mode);
    if (generator && dimension === 2) return generator.name;
    throw new InputError(`A one-particle matrix needs free fermions, not a ${type.description} site.`);
  });
}

/**
 * The dense matrix of a quadratic fermion operator on a cluster, twists included. No many-body state is formed, so the
 * cluster may have up to 8192 orbitals.
 * @throws {InputError} if a product other than c†c or a constant is left after normal ordering.
 */
export function oneParticleMatrix(operator: Operator): OneParticleMatrix {
  requireOperator("operator", operator);
  const { space } = operator;
  const { siteCount, cellCount } = space.lattice.requireCluster("A one-particle matrix");
  const names = space.cellSites.map(annihilators);
  const count = cellCount * names.flat().length;
  if (count > MAX_ORBITALS) {
    throw new CapacityError(
      `A one-particle matrix of ${formatCount(count)} orbitals is past the limit of ${formatCount(MAX_ORBITALS)}.`,
    );
  }
  const orbitals: { site: number; name: string }[] = [];
  const firstRows = range(siteCount).map((site) => {
    const own = names[site % names.length];
    return orbitals.push(...own.map((name) => ({ site, name }))) - own.length;
  });
  const rowOf = (factor: Factor): number => firstRows[siteOf(space, factor)] + generatorOf(space, factor).mode;
  let constant = ZERO;
  const elements: Element[] = [];
  for (const product of normalOrdered(wrapped(operator)).products) {
    const { value, factors } = product;
    if (!value.every(Number.isFinite)) {
      throw new InputError(`The coefficient of ${describe(space, product)} overflows. Use larger units.`);
    }
    const [left, right] = factors.map((factor) => generatorOf(space, factor));
    if (factors.length === 0) constant = value;
    else if (factors.length === 2 && isFermion(left, "create") && isFermion(right, "annihilate")) {
      elements.push({ to: rowOf(factors[0]), from: rowOf(factors[1]), value });
    } else {
      throw new InputError(
        `A one-particle matrix holds only products c†c, but in normal order the operator has ${describe(space, product)}.`,
      );
    }
  }
  return { matrix: matrixOfElements(count, elements), constant, orbitals };
}
