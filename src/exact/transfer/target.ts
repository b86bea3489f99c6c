import { requireSameSpace } from "../../algebra/hilbert-space.js";
import { expandApart, type ModeProduct } from "../../algebra/mode-products.js";
import { type Operator, requireOperator } from "../../algebra/operator.js";
import { quote } from "../../errors.js";
import { remember } from "../../math/collections.js";
import { gcd, lcm, modulo, range } from "../../math/integers.js";
import { chargeShift, covarianceSteps } from "../../symmetry/covariance.js";
import type { Filter } from "../../symmetry/filter.js";
import { clusterShifts, shiftedSites } from "../../symmetry/generators.js";
import { Group, type Symmetry } from "../../symmetry/group.js";
import { Transformation } from "../../symmetry/transformation.js";
import { requireSector, Sector } from "../sector.js";

const targets = new WeakMap<Operator, WeakMap<Sector, Sector>>();

export function requireOperatorOn(operator: Operator, sector: Sector): void {
  requireOperator("The operator", operator);
  requireSector("The sector", sector);
  requireSameSpace("The operator and the sector", operator.space, sector.space);
}

/**
 * The smallest sector into which the operator leads from `source`. Charges that it shifts by a fixed amount, and
 * symmetries that multiply it by a phase, take their new values; the others are given up. Exclusions stay: like H, the
 * operator is projected onto what they leave.
 * @example targetSector(term(space, "S+"), sector(space, { sz: 0, momentum: [0] })).symmetries; // sz = 1, momentum = [0]
 */
export function targetSector(operator: Operator, source: Sector): Sector {
  requireOperatorOn(operator, source);
  const known = remember(targets, operator, () => new WeakMap());
  return remember(known, source, () => {
    const products = expandApart(operator, source.gauge);
    const filter = shiftedFilter(source.filter, products);
    const symmetries = named(source, survivingSymmetries(source.group, filter, products));
    const target = new Sector(source.space, filter, symmetries, source.gauge);
    return target.equals(source) ? source : target;
  });
}

function shiftedFilter(filter: Filter, products: readonly ModeProduct[]): Filter {
  const shifts = filter.charges.map((charge) => chargeShift(filter.layout, charge, products));
  if (shifts.every((shift) => shift === 0)) return filter;
  return filter.withCharges(
    filter.charges.flatMap((charge, i) => {
      const shift = shifts[i];
      if (!shift) return shift === 0 ? charge : [];
      const target = charge.modulus ? modulo(charge.target + shift, charge.modulus) : charge.target + shift;
      return { ...charge, target, name: charge.name.replace(/= [^=]*$/, `= ${Number(target.toPrecision(12))}`) };
    }),
  );
}

function survivingSymmetries(group: Group, filter: Filter, products: readonly ModeProduct[]): Symmetry[] {
  const n = lcm(group.period, group.order);
  const survivor = ({ name, transformation, k, n: own }: Symmetry): Symmetry[] => {
    const steps = covarianceSteps(transformation, products, n);
    if (steps === undefined || filter.brokenBy(transformation) !== undefined) return [];
    const moved = modulo(Math.round((k * n) / own) - steps, n);
    return [{ name: steps === 0 ? name : renamed(name, moved, n), transformation, k: moved, n }];
  };
  const found = group.generators.flatMap(survivor);
  if (found.length === group.generators.length) return found;
  // A product of generators may survive where they do not, as the mirror through a site does.
  let reached = new Group(group.layout, found);
  for (const [g, transformation] of group.elements.entries()) {
    if (reached.indexOf(transformation) >= 0) continue;
    const more = survivor({ name: "a subgroup", transformation, k: group.phases[g], n: group.period });
    if (more.length > 0) reached = new Group(group.layout, found.concat(more));
    found.push(...more);
  }
  return found;
}

function renamed(name: string, k: number, n: number): string {
  if (!name.includes(" = ")) return name;
  const [key] = name.split(/ \(k = | = /);
  const common = gcd(k, n);
  return (2 * k) % n === 0 ? `${key} = ${k === 0 ? 1 : -1}` : `${key} = e^(−2πi·${k / common}/${n / common})`;
}

/** Gives the translations the name of their momentum, if all of them are left. */
function named({ space }: Sector, symmetries: Symmetry[]): Symmetry[] {
  const isTranslation = ({ name }: Symmetry): boolean => name.startsWith("momentum");
  if (!symmetries.some(isTranslation)) return symmetries;
  const cluster = space.lattice.requireCluster("momentum");
  const group = new Group(space.layout, symmetries);
  const phaseOf = (shift: readonly number[]): number =>
    group.phases[group.indexOf(Transformation.ofSites(space.layout, shiftedSites(cluster, shift)))];
  const axes = range(space.lattice.dimension);
  const unit = (axis: number): number[] => axes.map((other) => Number(other === axis));
  const isFree = (axis: number): boolean =>
    cluster.torusCoordinates(unit(axis)).every((x, j) => !x || cluster.periodic[j]);
  const phases = axes.map((axis) => (isFree(axis) ? phaseOf(unit(axis)) : 0));
  const stepsOf = (shift: readonly number[]): number => shift.reduce((total, x, axis) => total + x * phases[axis], 0);
  const momentum = cluster.torus.map((row) => stepsOf(row) / group.period);
  const isWhole = clusterShifts(cluster).every((shift) => phaseOf(shift) === modulo(stepsOf(shift), group.period));
  const name = isWhole ? `momentum = ${quote(momentum)}` : "a subgroup";
  return symmetries.map((symmetry) => (isTranslation(symmetry) ? { ...symmetry, name } : symmetry));
}
