// A sector cut in two: where to cut, what that needs, and the signs of its fermions.

import {
  type Bipartition,
  findBlocks,
  type PanelVisitor,
  planSide,
  type Scattering,
  type Sides,
  scatterBlocks,
  sidesBytes,
} from "../../bindings/bipartition.js";
import { type Demand, requireDemand } from "../../bindings/demand.js";
import { vectorBytes } from "../../bindings/vectors/index.js";
import { type Workspace, withWorkspace } from "../../bindings/workspace.js";
import type { Field, WordLayout } from "../algebra/word-layout.js";
import { formatCount } from "../errors.js";
import { BASIS_BYTES_PER_STATE, residentBasis, roughDimension } from "../exact/basis/basis.js";
import type { Sector } from "../exact/sector.js";
import type { State } from "../exact/state.js";
import { range } from "../math/integers.js";

const MOST_SUMS = 2 ** 10;
const MOST_WIDENED_ROWS = 2 ** 13;

export const maskOf = (fields: readonly Field[]): bigint => fields.reduce((all, { mask }) => all | mask, 0n);

/** The rows are configurations of the chosen sites, and the columns those of the rest. */
function planSides(sector: Sector, sites: readonly number[]): Sides {
  const words = roughDimension(sector) * sector.groupOrder;
  const [rows, columns] = [true, false].map((chosen) => {
    const fields = sector.space.layout.fields.filter(({ site }) => sites.includes(site) === chosen);
    const configurations = fields.reduce((count, { dimension }) => count * dimension, 1);
    const high = fields.reduce((_, { shift, bits }) => shift + bits, 0);
    return planSide(maskOf(fields), fields[0]?.shift ?? 0, high, Math.min(words, configurations));
  });
  return { rows, columns };
}

const availableBytes = (): number => withWorkspace((workspace) => workspace.availableBytes);

/** About what share of the configurations the largest block holds: that of the likeliest way to divide each charge. */
function largestShare({ filter, space }: Sector, sites: readonly number[]): number {
  return filter.charges.reduce((share, { values, target, modulus }) => {
    if (modulus) return share / modulus;
    const [inside, outside] = [true, false].map((chosen) => {
      let ways = new Map([[0, 1]]);
      for (const [mode, { site }] of space.layout.fields.entries()) {
        if (sites.includes(site) !== chosen) continue;
        const next = new Map<number, number>();
        for (const [sum, count] of ways)
          for (const x of values[mode]) next.set(sum + x, (next.get(sum + x) ?? 0) + count);
        ways = next.size > MOST_SUMS ? new Map() : next;
      }
      return ways;
    });
    const sizes = [...inside].map(([sum, count]) => count * (outside.get(target - sum) ?? 0));
    return (share * Math.max(0, ...sizes)) / (sizes.reduce((total, size) => total + size, 0) || 1);
  }, 1);
}

/** The basis, the state, the tables, and so many numbers for each configuration. */
function cutBytes(sector: Sector, sites: readonly number[], share: number): number {
  const dimension = roughDimension(sector);
  const tables = sidesBytes(planSides(sector, sites));
  const amplitudes = dimension + Math.ceil(dimension * sector.groupOrder * share);
  return tables + BASIS_BYTES_PER_STATE * dimension + vectorBytes(amplitudes, sector.group.isComplex);
}

/**
 * The sites at which to cut. Beside a few sites, the table of the rest is nearly as long as the whole vector. If that
 * leaves no room, further sites are appended, which the caller traces out.
 */
export function widenedSites(sector: Sector, sites: readonly number[]): readonly number[] {
  const available = availableBytes();
  if (cutBytes(sector, sites, 1) <= available) return sites;
  const others = range(sector.space.siteCount).filter((site) => !sites.includes(site));
  for (let added = 0; added < others.length; added++) {
    const wider = [...sites, ...others.slice(0, added)];
    const { rows, columns } = planSides(sector, wider);
    if (rows.capacity > MOST_WIDENED_ROWS) break;
    if (columns.bytes <= available / 8) return wider;
  }
  return sites;
}

/** Room for all blocks if there is so much, and else for the largest with its Gram matrix. */
export function cutDemand(sector: Sector, sites: readonly number[]): Demand {
  const wider = widenedSites(sector, sites);
  const whole = cutBytes(sector, wider, 1);
  const words = roughDimension(sector) * sector.groupOrder;
  const { rows, columns } = planSides(sector, wider);
  const gram = Math.min(rows.capacity / columns.capacity, columns.capacity / rows.capacity);
  return {
    bytes: whole <= availableBytes() ? whole : cutBytes(sector, wider, largestShare(sector, wider) * (1 + gram)),
    purpose: `Cutting ${sites.length} sites out of a state of about ${formatCount(words)} configurations`,
  };
}

/** The blocks for these sites, whatever their order. They stay in the cache for the next state. */
export function residentBipartition(workspace: Workspace, sector: Sector, sites: readonly number[]): Bipartition {
  const name = `cut ${[...sites].sort()}`;
  return workspace.cached([sector.filter, sector.group, name], (workspace) => {
    requireDemand(cutDemand(sector, sites));
    return findBlocks(workspace, residentBasis(workspace, sector), planSides(sector, sites));
  });
}

/** The sign of moving the fermions of `sites` to the front, in that order, as a quadratic form over the bits. */
function reorderingSigns(layout: WordLayout, sites: readonly number[]): Scattering["signs"] {
  const signRows = new BigUint64Array(64);
  let [waiting, signedBits] = [layout.fermionMask, 0n];
  for (const site of sites) {
    for (const { mask, shift, bits } of layout.fields.filter((field) => field.site === site)) {
      waiting &= ~mask;
      const passed = waiting & ((1n << BigInt(shift)) - 1n);
      signRows.fill(passed, shift, shift + bits);
      if (passed) signedBits |= mask & layout.fermionMask;
    }
  }
  return { signRows, signedBits };
}

export interface ScatterRequest {
  readonly states: readonly State[];
  readonly sites: readonly number[];
  readonly complex: boolean;
  /** What the columns of a block's panel are: its rows, or whichever of its rows and columns are fewer. */
  readonly vectors: "rows" | "fewer";
  /** The memory that the caller needs to work on a panel of so many columns. */
  reserve(count: number): number;
}

/**
 * Hands `visit` the amplitudes of each block of each state as a panel, in its sector's gauge. If the panels do not fit
 * side by side, they take turns in the room of the largest.
 * @throws {CapacityError} before any panel is allocated, if the largest cannot fit.
 */
export function forEachPanel(
  workspace: Workspace,
  cut: Bipartition,
  request: ScatterRequest,
  visit: PanelVisitor,
): void {
  const { states, sites, complex, vectors, reserve } = request;
  const [{ blocks }, { group, dimension }] = [cut, states[0].sector];
  const byRows = blocks.map(({ rows, columns }) => vectors === "rows" || rows <= columns);
  const counts = blocks.map(({ rows, columns }, b) => (byRows[b] ? rows : columns));
  const sizes = blocks.map(({ rows, columns }) => rows * columns);
  const [mostRows, largest] = [counts, sizes].map((list) => list.reduce((most, count) => Math.max(most, count), 0));
  const bytesWith = (entries: number): number => vectorBytes(entries + dimension, complex) + reserve(mostRows);
  workspace.requireBytes(bytesWith(largest), `A reduced state with blocks of up to ${formatCount(mostRows)} rows`);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  // The margin is for gaps between allocations.
  const room = bytesWith(total) <= 0.9 * workspace.availableBytes ? total : largest;
  const amplitudesOf = (n: number): Float64Array =>
    (complex ? states[n].amplitudes.toComplex() : states[n].amplitudes).data;
  const roots = Float64Array.from(range(group.period).flatMap((steps) => group.root(steps)));
  const signs = reorderingSigns(group.layout, sites);
  scatterBlocks(workspace, cut, { count: states.length, amplitudesOf, complex, byRows, room, roots, signs }, visit);
}
