// What the kernels must be told to list a basis. The word layouts, groups and automata of src/ have these shapes.

/** A word has one bit field for each mode, which holds a digit below `dimension`. */
export interface WordFormat {
  readonly fields: readonly { readonly shift: number; readonly bits: number; readonly dimension: number }[];
  readonly bits: number;
  /** The word with this digit in this mode, and zeros elsewhere. */
  place(mode: number, digit: number): bigint;
}

/** Moves each mode's digit to the mode `targets[mode]`, where it becomes `digit(mode, digit)`. */
export interface WordMap {
  readonly targets: readonly number[];
  digit(mode: number, digit: number): number;
  /** Whether any word gains a sign: the parity of (word & the XOR of the `signRows` of its set bits). */
  readonly isSigned: boolean;
  readonly signRows: readonly bigint[];
}

/** A group, the identity first, in which element g has the character e^{2πi · phases[g] / period}. */
export interface WordGroup {
  readonly layout: WordFormat;
  readonly order: number;
  readonly elements: readonly WordMap[];
  readonly phases: readonly number[];
  readonly period: number;
}

/** A set of words as the paths through a layered graph, read from the top mode down. Level l has l modes still to read. */
export interface WordGraph {
  /** By level and node, the number of ways to finish. The top level has one node, or none if the set is empty. */
  readonly counts: readonly (readonly bigint[])[];
  /** The node of level `mode` that a digit leads to from a node of the level above, or −1. */
  child(mode: number, node: number, digit: number): number;
}
