// The file says where each translation carries the primitive atoms. The other atoms follow from the positions.
import { range } from "../../math/integers.js";
import { type Structure, wrapped } from "../../sce/structure.js";
import type { XmlElement } from "./xml-tree.js";

/** Positions are stored to 12 decimals, and each translation is the difference of two that are only within tolerance. */
const slackOf = (tolerance: number): number => 4 * tolerance + 1e-10;

/** The translations as permutations of all atoms, in the file's order. */
export function translationsOf(symmetry: XmlElement, { positions, species }: Structure, tolerance: number): number[][] {
  const atoms = positions.length;
  const count = symmetry.one("NumberOfTranslations").integer(1, atoms);
  const table = symmetry.one("Translations");
  const images = new Map<number, number[]>();
  const reached = new Set<number>();
  for (const map of table.all("map")) {
    const [k, from, to] = [
      map.integer(1, count, "trans") - 1,
      map.integer(1, atoms, "atom") - 1,
      map.integer(1, atoms) - 1,
    ];
    const orbit = images.get(from) ?? [];
    if (k in orbit || reached.has(to))
      throw map.error(`Atom ${to + 1}, or this translation of atom ${from + 1}, is listed twice.`);
    if (k === 0 && to !== from) throw map.error("The first translation must be the identity.");
    if (species[to] !== species[from]) throw map.error(`Atoms ${from + 1} and ${to + 1} are of different species.`);
    orbit[k] = to;
    images.set(from, orbit);
    reached.add(to);
  }
  if (reached.size !== atoms || images.size * count !== atoms) {
    throw table.error(
      `The ${count} translations must reach all ${atoms} atoms, from ${atoms / count} of them; they reach ${reached.size}, from ${images.size}.`,
    );
  }
  const orbits = [...images.values()];
  const shiftsOf = (orbit: readonly number[]): number[][] =>
    orbit.map((atom) => positions[atom].map((x, axis) => x - positions[orbit[0]][axis]));
  const shifts = shiftsOf(orbits[0]);
  const find = shiftFinder(shifts, slackOf(tolerance));
  for (const orbit of orbits) {
    const stray = shiftsOf(orbit).findIndex((shift, k) => find(shift) !== k);
    if (stray >= 0)
      throw table.error(`Translation ${stray + 1} does not carry atom ${orbit[0] + 1} onto atom ${orbit[stray] + 1}.`);
  }
  return shifts.map((shift, k) => {
    const moved = range(atoms);
    for (const [other, second] of shifts.entries()) {
      const sum = find(shift.map((x, axis) => x + second[axis]));
      if (sum < 0) throw table.error(`Translation ${k + 1} carries atom ${orbits[0][other] + 1} onto no atom.`);
      for (const orbit of orbits) moved[orbit[other]] = orbit[sum];
    }
    return moved;
  });
}

/** In a group of n translations every coordinate is a multiple of 1/n, which gives each an exact key. */
function shiftFinder(shifts: readonly (readonly number[])[], slack: number): (shift: readonly number[]) => number {
  // Along each axis the least such n is taken, which leaves the most room for error.
  const orders = range(3).map((axis) => {
    const steps = shifts.map((shift) => Math.abs(wrapped(shift[axis])));
    const divisors = range(shifts.length)
      .map((i) => i + 1)
      .filter((n) => shifts.length % n === 0);
    const fits = (n: number): boolean => steps.every((step) => Math.abs(wrapped(step * n)) <= Math.min(0.2, slack * n));
    return divisors.find(fits) ?? 1;
  });
  const keyOf = (shift: readonly number[]): number =>
    orders.reduce((key, n, axis) => key * n + (((Math.round(shift[axis] * n) % n) + n) % n), 0);
  const known = new Map(shifts.map((shift, k) => [keyOf(shift), k]));
  return (shift) => {
    const k = known.get(keyOf(shift)) ?? -1;
    return k >= 0 && shift.every((x, axis) => Math.abs(wrapped(x - shifts[k][axis])) <= slack) ? k : -1;
  };
}
