import { formatCount } from "../../errors.js";
import type { Sector } from "../../exact/sector.js";
import type { Report } from "../../formats/report.js";

/** The part of a result that every many-body task shares. */
export interface SectorSummary {
  readonly dimension: number;
  /** The dimension in decimal digits, exact also beyond 2^53, where `dimension` is the nearest double. */
  readonly exactDimension: string;
  readonly symmetries: readonly string[];
  readonly groupOrder: number;
  /** The dimension of the stated irrep, of whose partners the sector holds one; else 1. */
  readonly multiplicity: number;
}

export function summarizeSector(sector: Sector): SectorSummary {
  const { dimension, exactDimension, symmetries, groupOrder, multiplicity } = sector;
  return { dimension, exactDimension: `${exactDimension}`, symmetries: [...symmetries], groupOrder, multiplicity };
}

export function sectorFacts({ exactDimension, symmetries, groupOrder, multiplicity }: SectorSummary): Report["facts"] {
  return [
    ["sector", symmetries.join(", ") || "the whole space"],
    ...(groupOrder > 1 ? [["group order", formatCount(groupOrder)] as const] : []),
    ["dimension", formatCount(BigInt(exactDimension))],
    ...(multiplicity > 1 ? [["multiplicity", `${multiplicity}`] as const] : []),
  ];
}
