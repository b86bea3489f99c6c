// The stock terms that a job names with `kind`.
import type { HilbertSpace } from "../algebra/hilbert-space.js";
import type { Operator } from "../algebra/operator.js";
import type { Coupling } from "../algebra/terms/coupling.js";
import { FIXED_MATRICES } from "../algebra/terms/matrices.js";
import { type MatrixCouplingOptions, matrixCoupling } from "../algebra/terms/matrix-coupling.js";
import { terms } from "../algebra/terms/stock.js";
import type { Term } from "../algebra/terms/term.js";
import { expandTerms } from "../algebra/terms/term-list.js";
import { requireOneOf } from "../checks.js";
import { InputError } from "../errors.js";
import type { StockTermKeys } from "./keys.js";
import { underKey } from "./validate.js";

export function stockTerm(space: HilbertSpace, keys: StockTermKeys): Operator {
  const { kind, coupling, ...options } = keys;
  requireOneOf("kind", kind, Object.keys(terms) as (keyof typeof terms)[]);
  // Each kind refuses the keys that are not its own.
  const make = terms[kind] as (options: object) => Term | Term[];
  const made = make(coupling ? { ...options, coupling: underKey("coupling", () => readCoupling(coupling)) } : options);
  if (kind === "pairing" && !coupling) {
    throw new InputError("coupling is missing. Give the pair's matrices, or write a directed pair with op.");
  }
  return expandTerms(space, [made]);
}

function readCoupling(keys: NonNullable<StockTermKeys["coupling"]>): Coupling {
  const options: Record<string, unknown> = { ...keys };
  for (const field of ["orbital", "spin", "nambu", "matrix"] as const) {
    const name = keys[field];
    if (typeof name !== "string") continue;
    requireOneOf(field, name, Object.keys(FIXED_MATRICES) as (keyof typeof FIXED_MATRICES)[]);
    options[field] = FIXED_MATRICES[name];
  }
  return matrixCoupling(options as unknown as MatrixCouplingOptions);
}
