import { type Demand, requireDemand } from "../../bindings/demand.js";
import { vectorBytes } from "../../bindings/vectors/index.js";
import { configurations, type LocalValue } from "../algebra/configurations.js";
import type { SiteType } from "../algebra/site-type.js";
import { requireList } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { Vector } from "../math/arrays.js";
import { range } from "../math/integers.js";
import { roughDimension } from "./basis/basis.js";
import { sectorOfSize } from "./restriction.js";
import { type BasisLocation, requireSector, type Sector } from "./sector.js";
import { State } from "./state.js";

/**
 * The unit vector with a definite value on each site: m on a spin, n on a fermion or boson, or a name such as "up".
 * On an electron, 0, −0.5, 0.5 and 2 also stand for "empty", "down", "up" and "double".
 * @throws {InputError} unless it lies wholly in the sector, which with a group means that every element keeps it.
 * @throws {CapacityError} if a vector of the sector cannot fit.
 * @example productState(sector(space, { sz: 0 }), [0.5, -0.5, 0.5, -0.5]);
 */
export function productState(sector: Sector, values: readonly LocalValue[]): State {
  const configuration = productConfiguration(sector, values);
  requireDemand(stateDemand(sector));
  const { index, phase } = sector.locate(configuration) as BasisLocation;
  const amplitudes = new Vector(sector.dimension, phase[1] !== 0);
  if (amplitudes.complex) amplitudes.data.set(phase, 2 * index);
  else amplitudes.data[index] = phase[0];
  return new State(sector, amplitudes);
}

const stateDemand = (sector: Sector): Demand => ({
  bytes: vectorBytes(roughDimension(sector), false),
  purpose: `A state in ${sectorOfSize(sector)}`,
  advice: "Take fewer sites.",
});

/** Checks the values as `productState` does, with no state listed. */
export function productConfiguration(sector: Sector, values: readonly LocalValue[]): bigint {
  requireSector("The sector", sector);
  const { space } = sector;
  requireList("The list of the sites' values", values, space.layout.sites.length);
  const configuration = configurations(space).fromValues(space.layout.sites.map((type, i) => named(type, values[i])));
  const outside = (cause: string): InputError =>
    new InputError(`The product state ${quote(values)} lies outside the sector${cause}`);
  const { norm, configurations: images } = sector.orbit(configuration);
  if (norm === 0) throw outside(` with ${sector.symmetries.join(", ")}.`);
  if (images.length === 1) return configuration;
  throw outside(
    `, in which it has only 1/${images.length} of its weight: the symmetries turn it into other states. ` +
      "Leave those symmetries out of the sector.",
  );
}

/** On a site whose states have names, the name of the only state with this n, or else with this half-integer m. */
function named(type: SiteType, value: LocalValue): LocalValue {
  const { label, modes } = type.definition;
  if (typeof value !== "number" || !label) return value;
  const spinOf = (digits: readonly number[]): number =>
    digits.reduce((total, digit, mode) => total + (modes[mode].charges.sz?.[digit] ?? 0), 0);
  const matches = range(type.dimension)
    .map((digit) => type.digits(digit))
    .filter((digits) => (Number.isInteger(value) ? type.definition.value(digits) : spinOf(digits)) === value);
  return matches.length === 1 ? (label(matches[0]) ?? value) : value;
}
