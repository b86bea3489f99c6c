// Some magnets become symmetric in another basis, so that their bands alone cannot give them away. Their stated sites
// can: time reversal leaves an electron where it is, while the symmetry of an antiferromagnet exchanges its sites.
import type { Matrix } from "../../../math/arrays.js";
import { warn } from "../../../warnings.js";
import type { Orbital } from "../../fermion-terms.js";
import { TOLERANCE } from "../scales.js";
import { broken } from "./evidence.js";

/** An orbital has left if less than this weight of its image stays. A basis that mixes orbitals leaves far more. */
const LEAST_STAYING = 1e-3;
/** An orbital stays if more than this weight does. */
const MOSTLY = 0.9;
/** In lattice vectors. The centres of two Wannier functions on one atom differ a little. */
const SAME_PLACE = 0.05;

type Orbitals = readonly Orbital[];

/** For each orbital, the sum of `value` over its column, weighted by the squared moduli. For W, a mean over its image. */
const imageMeans = ({ data }: Matrix, orbitals: Orbitals, value: (from: Orbital, to: Orbital) => number): number[] =>
  orbitals.map((from, j) =>
    orbitals.reduce((total, to, i) => {
      const at = 2 * (i + orbitals.length * j);
      return total + (data[at] ** 2 + data[at + 1] ** 2) * value(from, to);
    }, 0),
  );

const distance = (a: Orbital, b: Orbital, reduce = (x: number): number => x): number =>
  Math.max(...a.position.map((x, axis) => Math.abs(reduce(x - b.position[axis]))));

/** The farthest that W carries an orbital on average, in lattice vectors. */
export const reachOf = (w: Matrix, orbitals: Orbitals): number => Math.max(...imageMeans(w, orbitals, distance));

export const sharePlace = (a: Orbital, b: Orbital): boolean => distance(a, b, (x) => x - Math.round(x)) < SAME_PLACE;

/** The first orbital of which W leaves less than `least` among those that `stays` accepts. */
const leaving = (w: Matrix, orbitals: Orbitals, stays: typeof sharePlace, least: number): Orbital | undefined =>
  orbitals[imageMeans(w, orbitals, (from, to) => Number(stays(from, to))).findIndex((mean) => mean < least)];

export const isLocal = (w: Matrix, orbitals: Orbitals): boolean => !leaving(w, orbitals, sharePlace, MOSTLY);

/**
 * `mismatch` is that of the bands under the reversal of the stated spins.
 * @throws {SymmetryError} if it shows an orbital that is full for one spin and empty for the opposite one.
 */
export function requireUnsaturated(mismatch: Matrix, orbitals: Orbitals): void {
  const inShell = (a: Orbital, b: Orbital): number =>
    Number(a.site === b.site && a.orbital === b.orbital && a.hole === b.hole);
  const polarized = orbitals[imageMeans(mismatch, orbitals, inShell).findIndex((share) => share > 1 - TOLERANCE)];
  if (!polarized) return;
  throw broken(`site ${polarized.site} is fully polarized. If its spins are not as stated, give timeReversal.`);
}

/**
 * For a W that was fitted. It warns where nothing tells a magnet from an unusual basis.
 * @throws {SymmetryError} if it carries an orbital to another place.
 */
export function requireLocal(w: Matrix, orbitals: Orbitals): void {
  const moved = leaving(w, orbitals, sharePlace, LEAST_STAYING);
  if (moved) {
    throw broken(
      `its bands are symmetric only if site ${moved.site} also changes places with another, as in an antiferromagnet. ` +
        "Check the positions and the order of the spins, or give that symmetry's matrix as timeReversal.",
    );
  }
  const mixed = leaving(w, orbitals, sharePlace, MOSTLY);
  const swapped = leaving(w, orbitals, (from, to) => from.spin === undefined || from.site === to.site, LEAST_STAYING);
  if (mixed) {
    warn(
      `The bands keep time reversal only if it mixes site ${mixed.site} with sites at other positions. The Z2 index ` +
        "holds if the basis mixes them, and the centres ignore the positions; otherwise the model is a magnet. Give " +
        "timeReversal to settle it.",
    );
  } else if (swapped) {
    warn(
      `The bands keep time reversal only if it takes site ${swapped.site} to another site at the same position. The Z2 ` +
        "index holds if the orbitals are complex or their spins come in another order than stated (spin, for a " +
        "Wannier90 file); otherwise the model is a magnet. Give timeReversal to settle it.",
    );
  }
}
