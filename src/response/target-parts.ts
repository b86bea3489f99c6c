// `targetSector` gives up what O does not shift by a fixed amount, but H still keeps it. So that sector falls into parts
// which can be solved one by one: S^x leads from sz = 0 to sz = ±1, not to the whole space.
import { expand, type ModeProduct } from "../algebra/mode-products.js";
import type { Operator } from "../algebra/operator.js";
import { roughDimension } from "../exact/basis/basis.js";
import { Sector, unlessContradictory } from "../exact/sector.js";
import { targetSector } from "../exact/transfer/target.js";
import { modulo, range } from "../math/integers.js";
import type { Charge } from "../symmetry/filter.js";
import type { Symmetry } from "../symmetry/group.js";
import { commute } from "../symmetry/orbit.js";

const MAX_CHARGE_PARTS = 32;

/**
 * Orthogonal sectors, none empty, that together hold all that O makes of `source`. An H that keeps `source` keeps each.
 * Those with more than `largest` states are also split by the source's operations, such as translations.
 */
export function targetParts(operator: Operator, source: Sector, largest: number): Sector[] {
  let parts = chargeParts(operator, source);
  for (const symmetry of source.group.generators) {
    parts = parts.flatMap((part) => (roughDimension(part) > largest ? eigenvalueParts(part, symmetry) : part));
  }
  return parts.filter((part) => part.dimension > 0);
}

function chargeParts(operator: Operator, source: Sector): Sector[] {
  const reached = targetSector(operator, source);
  const lost = source.filter.charges.filter(
    ({ values }) =>
      !reached.filter.charges.some((kept) => kept.values === values) &&
      // The sums of whole and half numbers are exact, so equal shifts are found to be equal.
      values.every((list) => list.every((value) => Number.isInteger(2 * value))),
  );
  const shifts = lost.length > 0 ? jointShifts(expand(operator, source.gauge), lost) : undefined;
  if (!shifts || lost.some(({ tolerance }) => tolerance >= 0.25)) return [reached];
  return shifts.map((shift) => {
    const moved = lost.map((charge, i) => ({ ...charge, target: reduced(charge, charge.target + shift[i]) }));
    const filter = reached.filter.withCharges([...reached.filter.charges, ...moved]);
    const kept = reached.group.generators.filter(({ transformation }) => filter.brokenBy(transformation) === undefined);
    return new Sector(source.space, filter, kept, source.gauge);
  });
}

const reduced = ({ modulus }: Charge, value: number): number => (modulus ? modulo(value, modulus) : value);

/** Each way in which some product changes the charges, unless there are too many. */
function jointShifts(products: readonly ModeProduct[], charges: readonly Charge[]): number[][] | undefined {
  const distinct = (list: number[][]): number[][] => [...new Map(list.map((shift) => [`${shift}`, shift])).values()];
  let all: number[][] = [];
  for (const { factors } of products) {
    let shifts = [charges.map(() => 0)];
    for (const { mode, matrix } of factors) {
      const moved = (shift: number[]): number[][] =>
        matrix.elements.map(({ to, from }) =>
          charges.map((charge, i) => reduced(charge, shift[i] + charge.values[mode][to] - charge.values[mode][from])),
        );
      shifts = distinct(shifts.flatMap(moved));
      if (shifts.length > MAX_CHARGE_PARTS) return undefined;
    }
    all = distinct([...all, ...shifts]);
    if (all.length > MAX_CHARGE_PARTS) return undefined;
  }
  return all;
}

/** One part for each eigenvalue of an operation, if that can stand beside the sector's own. */
function eigenvalueParts(whole: Sector, symmetry: Symmetry): Sector[] {
  const { space, filter, group, gauge } = whole;
  const { transformation, n } = symmetry;
  const isCompatible =
    group.indexOf(transformation) < 0 &&
    filter.brokenBy(transformation) === undefined &&
    group.generators.every((own) => commute(own.transformation, transformation));
  if (!isCompatible) return [whole];
  // A power of the operation may already have an eigenvalue, which rules some k out.
  const parts = range(n).flatMap((k) => {
    const symmetries = [...group.generators, { name: "a subgroup", transformation, k, n }];
    return unlessContradictory(() => new Sector(space, filter, symmetries, gauge)) ?? [];
  });
  return parts.reduce((sum, part) => sum + part.exactDimension, 0n) === whole.exactDimension ? parts : [whole];
}
