// The tables that find a word in a basis: those of assembly/basis/trie.ts where they are small, else those of basis.ts.
import { bitsFor } from "../common.js";
import type { Records } from "../generated/layout.js";
import type { Block, Workspace } from "../workspace.js";
import type { Representatives } from "./enumeration.js";

/** The bytes for each state that a tree may take beyond what buckets and tails would. */
const TREE_EXCESS_BYTES = 1;
/** A shorter list is searched within the first cache, so that a tree would not repay its making. */
const LEAST_TREE_DIMENSION = 2 ** 10;
const BRANCH_BYTES = 12;
const LEVEL_BITS = 6;
const CURSORS = 16;
const SPAN = 2 ** 14;

export interface WordIndex {
  /** The kernels' `Basis`, for a field of another record. */
  readonly record: Block;
  readonly isTree: boolean;
}

type Listing = Pick<Records["Basis"], "group" | "normCodes" | "normBits"> & Representatives;

/** `sizes` has the size of each class's stabiliser, or 0 for a class that does not occur. */
export function indexWords(workspace: Workspace, group: Block, found: Representatives, sizes: number[]): WordIndex {
  const { dimension, words } = found;
  let classCount = 0;
  const normCodes = Uint8Array.from(sizes, (size) => (size ? classCount++ : 0));
  const normBits = bitsFor(classCount);
  const listing = { ...found, group, normCodes, normBits };
  const largest = words.view(BigUint64Array).at(-1) ?? 0n;
  const usual = Math.max(0, largest.toString(2).length - Math.max(8, bitsFor(dimension) - 1));
  // Twice the buckets are worth it if they bring a tail down to two bytes.
  const bucketShift = usual + normBits === 17 ? usual - 1 : usual;
  const bucketCount = prefixCount(largest, bucketShift);
  const tailBytes = [2, 4].find((bytes) => bucketShift + normBits <= 8 * bytes) ?? 8;
  const bytes = [4 * (bucketCount + 2), tailBytes * dimension];
  const allowance = bytes[0] + bytes[1] + TREE_EXCESS_BYTES * dimension;
  const tree = dimension >= LEAST_TREE_DIMENSION && growTree(workspace, listing, largest, allowance);
  if (tree) return { record: tree, isTree: true };
  const [buckets, tails] = bytes.map((size) => workspace.allocate(size));
  const fields = { ...listing, buckets, bucketCount, bucketShift, tails, tailBytes };
  workspace.run("indexBasis", fields, dimension + 1, 2 ** 15);
  return { record: workspace.record("Basis", fields), isTree: false };
}

const prefixCount = (largest: bigint, shift: number): number => Number(largest >> BigInt(shift)) + 1;

/** Nothing if the tree would take more than `allowance` bytes. */
function growTree(workspace: Workspace, listing: Listing, largest: bigint, allowance: number): Block | undefined {
  const { dimension, words } = listing;
  let shift = 2 * LEVEL_BITS;
  while (BRANCH_BYTES * prefixCount(largest, shift) > dimension) shift += LEVEL_BITS;
  const bucketCount = prefixCount(largest, shift);
  const pieceCount = Math.ceil(dimension / SPAN);
  const cursors = workspace.zeros(4 * CURSORS * pieceCount);
  const branching = { words, dimension, shift, span: SPAN, cursors };
  workspace.run("countBranches", branching, pieceCount, 1);
  const bytes = BRANCH_BYTES * placeCursors(cursors.view(Uint32Array), shift / LEVEL_BITS - 1, bucketCount + 1);
  let basis: Block | undefined;
  if (bytes <= allowance) {
    const tree = { buckets: workspace.zeros(bytes), bucketCount, bucketShift: shift, tails: null, tailBytes: 0 };
    basis = workspace.record("Basis", { ...listing, ...tree });
    const pieces = workspace.record("Branching", branching);
    workspace.run("growTrie", { basis, pieces }, pieceCount, 1);
    workspace.release(pieces);
  }
  workspace.release(cursors);
  return basis;
}

/** Turns counts into cursors for the `levels` that follow `nodes` others; returns the number of all nodes. */
function placeCursors(table: Uint32Array, levels: number, nodes: number): number {
  for (let level = 0; level < levels; level++) {
    for (let piece = 0; piece < table.length; piece += CURSORS) {
      table[piece + level] = BRANCH_BYTES * (nodes - 1);
      // A word begins a node at every level below that at which it parts from the word before.
      for (let higher = level + 1; higher < CURSORS; higher++) nodes += table[piece + higher];
    }
  }
  return nodes;
}
