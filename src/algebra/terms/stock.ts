import * as fockTerms from "./fock-terms.js";
import { termKind } from "./kinds.js";
import * as phononTerms from "./phonon-terms.js";
import * as spinTerms from "./spin-terms.js";
import type { BondCoupling, TermAttributes } from "./term.js";

/**
 * Every kind of term. One that needs pairs of sites stands on nearest neighbours unless it is given other places; any
 * other stands on every site.
 * @example terms.hopping({ name: "t", value: -1, neighbors: 1 }).expand(space);
 */
export const terms = Object.freeze({
  ...fockTerms,
  ...spinTerms,
  ...phononTerms,
  /** value × amplitude × `coupling`, on any places. */
  custom: termKind<TermAttributes & { readonly coupling: BondCoupling }>(
    "custom",
    ["coupling", "hermitian"],
    () => ({}),
  ),
});
