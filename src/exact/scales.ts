// The energy scales of a Hamiltonian, read from its terms before anything is solved.
//
// ‖H‖ says little about the levels that one is after. With U = 10⁵ t, the low levels of a Hubbard ring lie t²/U apart,
// which is 10⁻¹⁰ ‖H‖. A solver cannot see that by itself: until its residual is below that spacing, all those levels look
// like one. So the tolerance is taken relative to the finest spacing that the terms could bring about.

import type { ModeProduct } from "../algebra/mode-products.js";
import type { Operator } from "../algebra/operator.js";
import { isConstant, isDiagonal, LEFTOVER, roundingOf, scalesAmong, sizeOf } from "../algebra/rounding.js";
import { remember } from "../math/collections.js";
import { modulus } from "../math/complex.js";
import { attachments } from "../math/memo.js";
import type { EnergyScales } from "../solvers/linear-map.js";
import { warn } from "../warnings.js";
import type { Sector } from "./sector.js";
import { termsIn } from "./sector-terms.js";

/** The default tolerance, 10⁻¹⁰ of a scale this many times the finest spacing, is a thousandth of that spacing. */
const SCALE_PER_SPACING = 1e7;
/** States within this share of the scale are one level. */
const DEGENERACY = 1e-10;
/** What rounding may leave between the computed energies of one level, as a share of ‖H‖. */
const LEVEL_ROUNDING = 64 * Number.EPSILON;
/** The shares of a weak term, and of its effect in second order, that rounding may reach without a warning. */
const [FIRST_ORDER_SHARE, SECOND_ORDER_SHARE] = [1e-5, 0.02];

const known = attachments<readonly ModeProduct[], EnergyScales & { doubt: string | undefined }>();

export interface Resolved {
  /** Energies that differ by no more than this count as one level: 10⁻¹⁰ of the scale of H, or what rounding leaves. */
  readonly resolution: number;
}

/** Warns if double precision cannot hold the scales apart. */
export function energyScales(hamiltonian: Operator, sector: Sector): EnergyScales {
  const products = termsIn(hamiltonian, sector);
  const scales = remember(known, products, () => readScales(products));
  if (scales.doubt) warn(scales.doubt, "scales");
  return scales;
}

function readScales(products: readonly ModeProduct[]): EnergyScales & { doubt: string | undefined } {
  const [diagonal, hopping]: number[][] = [[], []];
  let [constant, spread, weakest] = [0, 0, Infinity];
  for (const product of products) {
    const size = sizeOf(product);
    weakest = Math.min(weakest, modulus(product.value));
    if (isConstant(product)) constant += size;
    else {
      spread += 2 * size;
      (isDiagonal(product) ? diagonal : hopping).push(size);
    }
  }
  if (spread === 0) return { weakest: constant && weakest, ceiling: Infinity, doubt: undefined };
  // A coupling is meant, however far below a field it lies.
  const leftover = (highest: number): number => Math.min(LEFTOVER * highest, roundingOf(products));
  const [fields, hops] = [diagonal, hopping].map((sizes) => scalesAmong(sizes, leftover));
  const strongest = Math.max(fields.highest, hops.highest);
  const inOrder = (size: number, order: number): number => size * (size / strongest) ** (order - 1);
  // Weak hops act through virtual states, and often not before a ring of them closes.
  const spacing = Math.min(fields.least, hops.least, inOrder(fields.lowest, 2), inOrder(hops.lowest, 3));

  const rounding = Number.EPSILON * (constant + spread / 2);
  const lowest = Math.min(fields.lowest, hops.lowest);
  const isHeld = rounding <= Math.min(FIRST_ORDER_SHARE * lowest, SECOND_ORDER_SHARE * inOrder(hops.lowest, 2));
  const ceiling = Math.min(spread, SCALE_PER_SPACING * spacing);
  if (isHeld) return { weakest, ceiling, doubt: undefined };
  const [weak, strong, blur] = [lowest, Math.max(strongest, constant), rounding].map((size) => size.toPrecision(1));
  const doubt =
    `H has terms of the sizes ${weak} and ${strong}, so rounding moves its levels by up to about ${blur}. Levels that ` +
    "the weak terms split by no more than that cannot be told apart, and their states are mixed. Bring the scales closer, " +
    "or replace the strong terms by a constraint.";
  return { weakest, ceiling, doubt };
}

/** `norm` is ‖H‖ within the sector. */
export function resolutionOf({ weakest, ceiling }: EnergyScales, norm: number): number {
  const size = Math.max(norm, weakest);
  return Math.max(DEGENERACY * Math.min(size, ceiling), LEVEL_ROUNDING * size);
}
