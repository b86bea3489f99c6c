// What an automaton can demand of a string of digits.

/** Σ_mode values[mode][digit] must lie within `tolerance` of `target`, modulo `modulus` if there is one. */
export interface SumRule {
  readonly values: readonly (readonly number[])[];
  readonly target: number;
  readonly tolerance: number;
  readonly modulus?: number;
  /** The sums that share a `tensor` must also lie near their targets together, in the Frobenius norm. */
  readonly entry?: {
    readonly tensor: { readonly atol: number; readonly rtol: number; readonly entries: number };
    /** How often the sum occurs in the tensor. */
    readonly multiplicity: number;
    /** The target as first stated. `rtol` refers to it, so that moving `target` moves the kept sums rigidly. */
    readonly stated: number;
  };
}

/** Digits that must not all occur together, by mode. */
export type Pattern = ReadonlyMap<number, number>;
