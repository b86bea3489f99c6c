// The account of what a quantum model leaves out.

import { groupBy } from "../../math/collections.js";
import { type Motif, motifSize } from "./motifs.js";

/** "spin": some l exceeds 2S. The others are the options of those names. */
export type OmissionReason = "isotropy" | "cutoff" | "threshold" | "spin";

/** Terms of one kind that were left out. A size is the RMS of an energy over all directions of the spins, in eV. */
export interface Omission {
  readonly reason: OmissionReason;
  readonly species: readonly string[];
  /** The rank on each of those atoms. */
  readonly ls: readonly number[];
  /** In one primitive cell. */
  readonly terms: number;
  /** The size of the largest term. */
  readonly largest: number;
  /** The size of the sum of one primitive cell's terms. */
  readonly size: number;
}

/** By descending size. `species` has that of each site of the cell. */
export function omissions(reason: OmissionReason, motifs: readonly Motif[], species: readonly string[]): Omission[] {
  const kindOf = ({ points, ls }: Motif): [string, number][] =>
    points
      .map(({ site }, i): [string, number] => [species[site], ls[i]])
      .sort((a, b) => (a[0] === b[0] ? a[1] - b[1] : a[0] < b[0] ? -1 : 1));
  return Array.from(groupBy(motifs, (motif) => JSON.stringify(kindOf(motif))).values(), (members) => {
    const [kind, sizes] = [kindOf(members[0]), members.map(motifSize)];
    return {
      reason,
      species: kind.map(([name]) => name),
      ls: kind.map(([, l]) => l),
      terms: members.length,
      largest: sizes.reduce((most, size) => Math.max(most, size)),
      size: Math.sqrt(sizes.reduce((total, size) => total + size ** 2, 0)),
    };
  }).sort((a, b) => b.size - a.size);
}

/** The terms and their sizes, as part of a sentence. */
export function describeOmissions(list: readonly Omission[]): string {
  const each = list.map(
    ({ species, ls, terms, size }) =>
      `l = (${ls.join(", ")}) on ${species.join("-")}, ${terms} a cell, together ${size.toExponential(2)} eV`,
  );
  return [...each.slice(0, 4), ...(each.length > 4 ? [`and ${each.length - 4} smaller kinds`] : [])].join("; ");
}
