// ⟨target|O|source⟩ for any operator and any two sectors of a space.
//
// The row generator is exact if O leads from the columns' sector into the rows'. So the rows are those of a middle
// sector, with the target's filter and only the group that both share, and O is averaged over that group. If the target
// has more symmetry than that, the middle's states are then folded onto the target's.
import { copyWords, locateWords, orbitSizes } from "../../../bindings/basis/basis.js";
import type { Workspace } from "../../../bindings/workspace.js";
import type { ModeProduct } from "../../algebra/mode-products.js";
import { type Operator, requireProductCount } from "../../algebra/operator.js";
import { remember } from "../../math/collections.js";
import { type Complex, multiply, phase, scale } from "../../math/complex.js";
import { lcm, modulo } from "../../math/integers.js";
import { covarianceSteps, scaledProducts } from "../../symmetry/covariance.js";
import type { Group } from "../../symmetry/group.js";
import { residentBasis } from "../basis/basis.js";
import { type CompiledOperator, compile } from "../product/entries.js";
import { Sector } from "../sector.js";
import { termsIn } from "../sector-terms.js";
import { requireOperatorOn } from "./target.js";

export interface Transfer {
  readonly source: Sector;
  /** The source itself if they are equal, and else the target itself if no folding is needed. */
  readonly middle: Sector;
  readonly target: Sector;
  readonly operator: CompiledOperator;
  readonly needsFolding: boolean;
  readonly complex: boolean;
}

const plans = new WeakMap<Operator, WeakMap<Sector, WeakMap<Sector, Transfer>>>();

export function planTransfer(operator: Operator, source: Sector, target: Sector): Transfer {
  requireOperatorOn(operator, source);
  requireOperatorOn(operator, target);
  const bySource = remember(plans, operator, () => new WeakMap());
  const byTarget = remember(bySource, source, () => new WeakMap());
  return remember(byTarget, target, () => {
    const middle = middleSector(source, target);
    const products = averaged(termsIn(operator, source), source.group, middle.group);
    const compiled = compile(source.space.layout, products);
    const needsFolding = middle.groupOrder < target.groupOrder || source.gauge !== target.gauge;
    const complex =
      compiled.complex || source.group.isComplex || target.group.isComplex || source.gauge !== target.gauge;
    return { source, middle, target, operator: compiled, needsFolding, complex };
  });
}

function middleSector(source: Sector, target: Sector): Sector {
  if (target.equals(source)) return source;
  const { elements, phases, period } = target.group;
  const shared = elements.flatMap((transformation, g) =>
    source.gauge === target.gauge && source.group.indexOf(transformation) >= 0
      ? { name: "a subgroup", transformation, k: phases[g], n: period }
      : [],
  );
  return shared.length === elements.length ? target : new Sector(source.space, target.filter, shared, source.gauge);
}

/** The part of the operator that turns the character of `source` into that of its subgroup `shared`. */
function averaged(products: readonly ModeProduct[], source: Group, shared: Group): readonly ModeProduct[] {
  const steps = lcm(source.period, shared.period);
  const changes = shared.elements.map((element, g) =>
    modulo(
      source.phases[source.indexOf(element)] * (steps / source.period) - shared.phases[g] * (steps / shared.period),
      steps,
    ),
  );
  const isPure = shared.generators.every(
    ({ transformation }) =>
      covarianceSteps(transformation, products, steps) === changes[shared.indexOf(transformation)],
  );
  if (isPure) return products;
  requireProductCount(products.length * shared.order);
  return shared.elements.flatMap((element, g) =>
    scaledProducts(
      products.map((product) => element.conjugate(product)),
      scale(phase((-2 * Math.PI * changes[g]) / steps), 1 / shared.order),
    ),
  );
}

/** Visits each state of the middle sector that overlaps one of the target, with ⟨target's|middle's⟩. */
export function forEachFold(
  workspace: Workspace,
  { middle, target }: Transfer,
  visit: (from: number, to: number, overlap: Complex) => void,
): void {
  const [fine, coarse] = [middle, target].map((sector) => residentBasis(workspace, sector));
  const words = copyWords(fine);
  const { indices, phases } = locateWords(workspace, coarse, words);
  const [fineOrbits, coarseOrbits] = [orbitSizes(fine), orbitSizes(coarse)];
  for (const [from, to] of indices.entries()) {
    if (to < 0) continue;
    const overlap = scale(target.group.root(phases[from]), Math.sqrt(fineOrbits[from] / coarseOrbits[to]));
    if (middle.gauge === target.gauge) visit(from, to, overlap);
    else visit(from, to, multiply(overlap, phase(middle.gaugeAngle(words[from]) - target.gaugeAngle(words[from]))));
  }
}
