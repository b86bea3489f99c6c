// A sector cut in two, in the form that assembly/measure/bipartition.ts describes.

import { type Demand, requireDemand } from "../../bindings/demand.js";
import type { Records } from "../../bindings/generated/layout.js";
import { vectorBytes } from "../../bindings/vector-space.js";
import { type Block, type Workspace, withWorkspace } from "../../bindings/workspace.js";
import type { Field, WordLayout } from "../algebra/word-layout.js";
import { formatCount } from "../errors.js";
import { BASIS_BYTES_PER_STATE, residentBasis, roughDimension, type SectorBasis } from "../exact/basis/basis.js";
import type { Sector } from "../exact/sector.js";
import type { State } from "../exact/state.js";
import { range } from "../math/integers.js";

const SLOT_BYTES = 16;
const GOLDEN_RATIO = 0x9e3779b97f4a7c15n;
/** Configurations to a chunk. */
const STEP = 2 ** 14;
const MOST_SUMS = 2 ** 10;
const MOST_WIDENED_ROWS = 2 ** 13;

/** The rows are configurations of the chosen sites, and the columns those of the rest. */
export interface BlockShape {
  readonly rows: number;
  readonly columns: number;
  /** One of its rows, as a word. */
  readonly word: bigint;
}

export interface Bipartition {
  readonly blocks: readonly BlockShape[];
  readonly basis: SectorBasis;
  readonly record: Block;
  readonly rowSlots: Block;
}

export const maskOf = (fields: readonly Field[]): bigint => fields.reduce((all, { mask }) => all | mask, 0n);

/** A table for the configurations of these modes that occur among `words` words. */
function side(fields: readonly Field[], words: number, first: number): Records["Side"] {
  const most = Math.min(
    words,
    fields.reduce((count, { dimension }) => count * dimension, 1),
  );
  const [mask, capacity] = [maskOf(fields), Math.ceil(1.5 * most) + 1];
  const low = fields[0]?.shift ?? 0;
  const high = fields.reduce((_, { shift, bits }) => shift + bits, 0);
  // If the bits lie close together, they serve as the address: nothing collides, and the order of the basis is kept.
  return 2 ** (high - low) <= 2.5 * capacity
    ? { mask, first, capacity: 2 ** (high - low), multiplier: BigInt.asUintN(64, 1n << BigInt(64 - high)) }
    : { mask, first, capacity, multiplier: (GOLDEN_RATIO >> BigInt(low)) | 1n };
}

function planSides(sector: Sector, sites: readonly number[]): { rows: Records["Side"]; columns: Records["Side"] } {
  const words = roughDimension(sector) * sector.groupOrder;
  const [inside, outside] = [true, false].map((chosen) =>
    sector.space.layout.fields.filter(({ site }) => sites.includes(site) === chosen),
  );
  const rows = side(inside, words, 0);
  return { rows, columns: side(outside, words, rows.capacity) };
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
  const { rows, columns } = planSides(sector, sites);
  const dimension = roughDimension(sector);
  const tables = SLOT_BYTES * (rows.capacity + columns.capacity + Math.min(rows.capacity, columns.capacity));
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
    if (SLOT_BYTES * columns.capacity <= available / 8) return wider;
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
    const { rows, columns } = planSides(sector, sites);
    const basis = residentBasis(workspace, sector);
    const slots = workspace.zeros(SLOT_BYTES * (rows.capacity + columns.capacity));
    const sides = { rows: workspace.record("Side", rows), columns: workspace.record("Side", columns) };
    const cut = workspace.record("Bipartition", { basis: basis.record, slots, ...sides });
    const scratch = workspace.allocate(basis.tables.rowBytes);
    const batch = Math.ceil((4 * STEP) / sector.groupOrder);
    for (let firstState = 0; firstState < basis.dimension; firstState += batch) {
      workspace.run("joinSides", { cut, scratch, firstState }, Math.min(batch, basis.dimension - firstState));
    }
    const pieces = workspace.zeros(SLOT_BYTES * Math.min(rows.capacity, columns.capacity));
    const count = workspace.run("numberBlocks", { cut, pieces });
    const [words, sizes] = [pieces.view(BigUint64Array), pieces.view(Uint32Array)];
    const blocks = range(count).map((b) => ({ word: words[2 * b], rows: sizes[4 * b + 2], columns: sizes[4 * b + 3] }));
    workspace.release(scratch, pieces);
    return { blocks, basis, record: cut, rowSlots: slots.part(0, SLOT_BYTES * rows.capacity) };
  });
}

/** The rows of each block, as words. */
export function rowWords({ blocks, rowSlots }: Bipartition): bigint[][] {
  const lists = blocks.map(({ rows }) => new Array<bigint>(rows));
  const [keys, numbers] = [rowSlots.view(BigUint64Array), rowSlots.view(Uint32Array)];
  for (let slot = 0; 4 * slot < numbers.length; slot++) {
    if (numbers[4 * slot + 2]) lists[numbers[4 * slot + 2] - 1][numbers[4 * slot + 3]] = keys[2 * slot];
  }
  return lists;
}

/** The sign of moving the fermions of `sites` to the front, in that order, as a quadratic form over the bits. */
function reorderingSigns(
  layout: WordLayout,
  sites: readonly number[],
): { signRows: BigUint64Array; signedBits: bigint } {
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

/** A block's amplitudes as `count` vectors of `length`, one after the other. */
export interface Panel {
  readonly vectors: Block;
  readonly count: number;
  readonly length: number;
}

export interface ScatterRequest {
  readonly states: readonly State[];
  readonly sites: readonly number[];
  readonly complex: boolean;
  /** Whether each row of a block is a vector, or each row or column, whichever are fewer. */
  readonly vectors: "rows" | "fewer";
  /** The memory that the caller needs to work on a panel of so many vectors. */
  reserve(count: number): number;
}

/**
 * Hands `visit` the panel of each block of each state, in its sector's gauge. If the panels do not fit side by side,
 * they take turns in the room of the largest, and each turn costs a pass over the configurations.
 * @throws {CapacityError} before any panel is allocated, if the largest cannot fit.
 */
export function forEachPanel(
  workspace: Workspace,
  { blocks, basis, record }: Bipartition,
  { states, sites, complex, vectors, reserve }: ScatterRequest,
  visit: (panel: Panel, block: number, state: number) => void,
): void {
  const { group, dimension, stabiliserSizes } = basis;
  const byRows = blocks.map(({ rows, columns }) => vectors === "rows" || rows <= columns);
  const counts = blocks.map(({ rows, columns }, b) => (byRows[b] ? rows : columns));
  const sizes = blocks.map(({ rows, columns }) => rows * columns);
  const [mostRows, largest] = [counts, sizes].map((list) => list.reduce((most, count) => Math.max(most, count), 0));
  const bytesWith = (entries: number): number => vectorBytes(entries + dimension, complex) + reserve(mostRows);
  workspace.requireBytes(bytesWith(largest), `A reduced state with blocks of up to ${formatCount(mostRows)} rows`);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  // The margin is for gaps between allocations.
  const room = bytesWith(total) <= 0.9 * workspace.availableBytes ? total : largest;
  const amplitudes = workspace.allocate(vectorBytes(dimension, complex));
  const values = {
    ...{ cut: record, amplitudes, complex, ...reorderingSigns(group.layout, sites) },
    shares: Float64Array.from(stabiliserSizes, (size) => Math.sqrt(size / group.order)),
    roots: Float64Array.from(range(group.period).flatMap((steps) => group.root(steps))),
    scratch: workspace.allocate(basis.tables.rowBytes * workspace.threads),
  };
  for (let b = 0; b < blocks.length; ) {
    const [entries, shapes] = [workspace.zeros(vectorBytes(room, complex)), new Uint32Array(4 * blocks.length)];
    const panels = new Map<number, Panel>();
    for (let start = 0; b < blocks.length && start + sizes[b] <= room; start += sizes[b++]) {
      shapes.set(byRows[b] ? [start, blocks[b].columns, 1, 1] : [start, 1, blocks[b].rows, 1], 4 * b);
      const part = entries.part(vectorBytes(start, complex), vectorBytes(sizes[b], complex));
      panels.set(b, { vectors: part, count: counts[b], length: sizes[b] / counts[b] });
    }
    // Every state writes the same entries, so the zeros between them last.
    for (const [n, state] of states.entries()) {
      amplitudes.view(Float64Array).set((complex ? state.amplitudes.toComplex() : state.amplitudes).data);
      workspace.run("scatterBlocks", { ...values, entries, shapes }, dimension, Math.ceil(STEP / group.order));
      for (const [block, panel] of panels) visit(panel, block, n);
    }
    workspace.release(entries);
  }
}
