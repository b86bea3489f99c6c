// A vector as a matrix of blocks, whose rows are some bits of its basis's words and whose columns are the others.
// assembly/measure/bipartition.ts has the method. Its `Slot` and its `Piece` both lie like this:
//
//            │ u64           │ u32           │ u32                │
//   slot     │ key           │ 1 + its block │ its place in there │
//   piece    │ key of a row  │ rows          │ columns            │
import type { Basis } from "./basis/basis.js";
import { DenseMatrix, entryBytes } from "./dense/matrix.js";
import type { Block, Workspace } from "./workspace.js";

const SLOT_BYTES = 16;
const GOLDEN_RATIO = 0x9e3779b97f4a7c15n;
/** Words to a chunk. */
const STEP = 2 ** 14;

/** The hash table of the rows or of the columns. Outside `bindings/`, only its size is read. */
export type Side = Readonly<{ capacity: number; bytes: number; mask: bigint; multiplier: bigint }>;
export type Sides = Readonly<Record<"rows" | "columns", Side>>;

/** For up to `most` values of the bits of `mask`, which lie from bit `low` up to bit `high`. */
export function planSide(mask: bigint, low: number, high: number, most: number): Side {
  const hashed = Math.ceil(1.5 * most) + 1;
  // If the bits lie close together, they serve as the address: nothing collides, and the order of the basis is kept.
  const [capacity, multiplier] =
    2 ** (high - low) <= 2.5 * hashed
      ? [2 ** (high - low), BigInt.asUintN(64, 1n << BigInt(64 - high))]
      : [hashed, (GOLDEN_RATIO >> BigInt(low)) | 1n];
  return { capacity, bytes: SLOT_BYTES * capacity, mask, multiplier };
}

/** Both tables, and a list of the blocks, which are at most as many as the rows or the columns. */
export const sidesBytes = ({ rows, columns }: Sides): number =>
  rows.bytes + columns.bytes + Math.min(rows.bytes, columns.bytes);

/** Outside `bindings/`, only `blocks` is read. The `word` of a block is one of its rows. */
export interface Bipartition {
  readonly blocks: readonly { readonly word: bigint; readonly rows: number; readonly columns: number }[];
  readonly basis: Basis;
  readonly record: Block;
  readonly rowSlots: Block;
}

function readSlots(block: Block, count: number, visit: (key: bigint, first: number, second: number) => void): void {
  const [keys, numbers] = [block.view(BigUint64Array), block.view(Uint32Array)];
  for (let at = 0; at < count; at++)
    if (numbers[4 * at + 2]) visit(keys[2 * at], numbers[4 * at + 2], numbers[4 * at + 3]);
}

export function findBlocks(workspace: Workspace, basis: Basis, sides: Sides): Bipartition {
  const slots = workspace.zeros(sides.rows.bytes + sides.columns.bytes);
  const rows = workspace.record("Side", { ...sides.rows, first: 0 });
  const columns = workspace.record("Side", { ...sides.columns, first: sides.rows.capacity });
  const cut = workspace.record("Bipartition", { basis: basis.record, slots, rows, columns });
  const scratch = workspace.allocate(basis.tables.rowBytes);
  const batch = Math.ceil((4 * STEP) / basis.group.order);
  for (let firstState = 0; firstState < basis.dimension; firstState += batch)
    workspace.run("joinSides", { cut, scratch, firstState }, Math.min(batch, basis.dimension - firstState));
  const pieces = workspace.zeros(Math.min(sides.rows.bytes, sides.columns.bytes));
  const blocks: Bipartition["blocks"][number][] = [];
  readSlots(pieces, workspace.run("numberBlocks", { cut, pieces }), (word, rows, columns) =>
    blocks.push({ word, rows, columns }),
  );
  workspace.release(scratch, pieces);
  return { blocks, basis, record: cut, rowSlots: slots.part(0, sides.rows.bytes) };
}

/** The rows of each block, as words. */
export function rowWords({ blocks, rowSlots }: Bipartition): bigint[][] {
  const lists = blocks.map(({ rows }) => new Array<bigint>(rows));
  readSlots(rowSlots, rowSlots.bytes / SLOT_BYTES, (word, link, place) => {
    lists[link - 1][place] = word;
  });
  return lists;
}

export interface Scattering {
  /** So many vectors, whose amplitudes are asked for in each turn. */
  readonly count: number;
  amplitudesOf(vector: number): Float64Array;
  readonly complex: boolean;
  /** For each block, whether the columns of its panel are its rows, or its columns. */
  readonly byRows: readonly boolean[];
  /** The entries that may be held at a time: at least those of the largest block. */
  readonly room: number;
  /** The complex number for each step of the group's period. */
  readonly roots: Float64Array;
  /** A word's sign is the parity of (word & the XOR of the `signRows` of its set `signedBits`). */
  readonly signs: { readonly signRows: BigUint64Array; readonly signedBits: bigint };
}

export type PanelVisitor = (panel: DenseMatrix, block: number, vector: number) => void;

/** Lends `visit` each block of each vector. Blocks take turns in the room, and each turn is a pass over the words. */
export function scatterBlocks(workspace: Workspace, cut: Bipartition, request: Scattering, visit: PanelVisitor): void {
  const { blocks, basis } = cut;
  const { count, complex, byRows, room, roots, signs } = request;
  const { group, dimension } = basis;
  const amplitudes = workspace.allocate(dimension * entryBytes(complex));
  const shares = Float64Array.from(basis.stabiliserSizes, (size) => Math.sqrt(size / group.order));
  const scratch = workspace.allocate(basis.tables.rowBytes * workspace.threads);
  const values = { cut: cut.record, amplitudes, complex, shares, roots, scratch, ...signs };
  for (let b = 0; b < blocks.length; ) {
    const [entries, shapes] = [workspace.zeros(room * entryBytes(complex)), new Uint32Array(4 * blocks.length)];
    const panels = new Map<number, DenseMatrix>();
    for (let start = 0; b < blocks.length; b++) {
      const { rows, columns } = blocks[b];
      if (start + rows * columns > room) break;
      const [rowStep, columnStep, isWanted] = byRows[b] ? [columns, 1, 1] : [1, rows, 1];
      shapes.set([start, rowStep, columnStep, isWanted], 4 * b);
      const part = entries.part(start * entryBytes(complex), rows * columns * entryBytes(complex));
      const shape = byRows[b] ? { rows: columns, columns: rows, complex } : { rows, columns, complex };
      panels.set(b, new DenseMatrix(workspace, part, shape));
      start += rows * columns;
    }
    // Every vector writes the same entries, so the zeros between them last.
    for (let n = 0; n < count; n++) {
      const data = request.amplitudesOf(n);
      amplitudes.view(Float64Array).set(data);
      workspace.run("scatterBlocks", { ...values, entries, shapes }, dimension, Math.ceil(STEP / group.order));
      for (const [block, panel] of panels) visit(panel, block, n);
    }
    workspace.release(entries);
  }
}
