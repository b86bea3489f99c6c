// Finds a word in a dense basis, through a tree that takes six bits at each level. A node is a bitmap of its children,
// which lie side by side: child 5 of the bitmap 100101 is the third, so a step down is a count of bits.
//
//   word   │ prefix │ 6 bits │ ... │ 6 bits, in a leaf │
//   tree   │ a node for every prefix │ an empty node, for absent words │ leaves │ the levels between, from below │
import { Basis } from "./basis";

export const LEVEL_BITS: u32 = 6;
const CURSORS_BYTES: u32 = 16 * 4;
/** Set in a leaf's `before` if any of its words has a stabiliser. */
export const HAS_STABILISER: u32 = 1 << 31;

@unmanaged
export class Branch {
  children: u64;
  /** The address before its first child; in a leaf, the index of its first word. */
  before: u32;
}

@unmanaged
class Branching {
  words: usize;
  dimension: u32;
  /** The bits below the top level's prefixes: a multiple of 6, at least 12. */
  shift: u32;
  /** The words of one piece. */
  span: u32;
  /** 16 numbers for each piece, one for each level from the leaves up. */
  cursors: usize;
}

function changeAt(words: usize, i: u32): u64 {
  return i ? load<u64>(words + (i << 3)) ^ load<u64>(words + (i << 3) - 8) : u64.MAX_VALUE;
}

/** Counts each piece's words by the level at which they part from the word before. */
export function countBranches(p: Branching, begin: u32, end: u32): f64 {
  const words = p.words;
  for (let piece = begin; piece < end; piece++) {
    const counts = p.cursors + piece * CURSORS_BYTES;
    for (let i = piece * p.span, stop = min(i + p.span, p.dimension); i < stop; i++) {
      const count = counts + (((63 - u32(clz(changeAt(words, i)))) / LEVEL_BITS) << 2);
      store<u32>(count, load<u32>(count) + 1);
    }
  }
  return 0;
}

/** Atomic, because the last node of one piece may be the first of the next. */
function setBits(at: usize, bits: u32): void {
  if (ASC_FEATURE_THREADS) atomic.or<u32>(at, bits);
  else store<u32>(at, load<u32>(at) | bits);
}

@unmanaged
class Growing {
  basis: Basis;
  pieces: Branching;
}

/** Fills a tree of zeros. A piece's cursors give the offset of the last node that begins before it. */
export function growTrie(p: Growing, begin: u32, end: u32): f64 {
  const pieces = p.pieces;
  const words = pieces.words;
  const top = pieces.shift;
  const trie = p.basis.buckets;
  for (let piece = begin; piece < end; piece++) {
    for (let i = piece * pieces.span, stop = min(i + pieces.span, pieces.dimension); i < stop; i++) {
      const word = load<u64>(words + (i << 3));
      let change = changeAt(words, i);
      let cursor = pieces.cursors + piece * CURSORS_BYTES;
      let before = i;
      for (let shift: u32 = 0; change && shift < top; shift += LEVEL_BITS, cursor += 4) {
        change >>= LEVEL_BITS;
        const offset =
          shift + LEVEL_BITS == top
            ? u32(word >> top) * offsetof<Branch>()
            : load<u32>(cursor) + u32(change != 0) * offsetof<Branch>();
        store<u32>(cursor, offset);
        const node = trie + offset;
        const digit = u32(word >> shift);
        setBits(node + ((digit & 32) >> 3), 1 << digit);
        if (change) setBits(node + offsetof<Branch>("before"), before);
        if (shift == 0 && load<u8>(p.basis.classes + i)) setBits(node + offsetof<Branch>("before"), HAS_STABILISER);
        before = u32(node) - offsetof<Branch>();
      }
    }
  }
  return 0;
}
