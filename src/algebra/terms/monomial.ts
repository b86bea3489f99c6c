// One product of a coupling.
import type { Complex } from "../../math/complex.js";
import type { FieldValue, SizedPattern } from "./pattern.js";

/** Gets the value of each variable under its name, without the `$`. */
export type Predicate = (values: Readonly<Record<string, FieldValue>>) => boolean;

/** Consecutive factors that share their sums. */
export interface Segment {
  readonly factors: readonly SizedPattern[];
  readonly where?: Predicate;
  /** How the predicate is shown. */
  readonly text?: string;
}

export interface Monomial {
  readonly value: Complex;
  readonly segments: readonly Segment[];
}

export const factorsOf = ({ segments }: Monomial): SizedPattern[] => segments.flatMap(({ factors }) => factors);
