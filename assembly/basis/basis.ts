// Finds a word in a sparse basis. Its top bits pick a bucket, which is a short run of tails that is searched by halves.
//
//   word   │ bucket │ rest: bucketShift bits │
//   tail            │ rest │ the code of its norm: normBits │      in 2, 4 or 8 bytes, since cache misses set the speed
import { Group } from "./group";

export const ABSENT: u32 = 0xffffffff;

@unmanaged
export class Basis {
  group: Group;
  dimension: u32;
  /** The representatives, ascending. */
  words: usize;
  /** A byte for each, which stands for the size of its stabiliser. */
  classes: usize;
  /** Where each bucket begins. An empty one follows the last, and takes all larger words. */
  buckets: usize;
  bucketCount: u32;
  bucketShift: u32;
  tails: usize;
  /** 2, 4 or 8; or 0 if the buckets are the top level of a tree, which trie.ts describes. */
  tailBytes: u32;
  /** The code of a norm is its class's place among those that occur. */
  normCodes: usize;
  normBits: u32;
}

export function bucketOf(basis: Basis, word: u64): usize {
  return basis.buckets + (usize(min(word >> basis.bucketShift, u64(basis.bucketCount))) << 2);
}

/** The largest tail that the word can have. */
export function tailBound(basis: Basis, word: u64): u64 {
  return (((word & ((u64(1) << basis.bucketShift) - 1)) + 1) << basis.normBits) - 1;
}

export function tailAt<T>(tails: usize, index: u32): u64 {
  return u64(load<T>(tails + index * sizeof<T>()));
}

/** The last of the `size` tails from `first` that is at most `bound`, or else the first. */
export function search<T>(tails: usize, bound: u64, first: u32, size: u32): u32 {
  for (; size > 1; size -= size >> 1) first += (size >> 1) & -u32(tailAt<T>(tails, first + (size >> 1)) <= bound);
  return first;
}

export function normCodeOf(basis: Basis, index: u32): u32 {
  return load<u8>(basis.normCodes + load<u8>(basis.classes + index));
}

@unmanaged
class Census {
  classes: usize;
  /** A flag for each class that occurs. Threads may set one at once, to the same value. */
  present: usize;
}

export function markClasses(p: Census, begin: u32, end: u32): f64 {
  for (let i = begin; i < end; i++) {
    const flag = p.present + load<u8>(p.classes + i);
    if (!load<u8>(flag)) store<u8>(flag, 1);
  }
  return 0;
}

/** Fills the buckets and the tails. The range includes one item past the last word. */
export function indexBasis(basis: Basis, begin: u32, end: u32): f64 {
  let bucket = begin ? bucketOf(basis, load<u64>(basis.words + ((begin - 1) << 3))) + 4 : basis.buckets;
  for (let i = begin; i < end; i++) {
    const isWord = i < basis.dimension;
    const word = load<u64>(basis.words + (i << 3));
    const last = isWord ? bucketOf(basis, word) : basis.buckets + ((basis.bucketCount + 1) << 2);
    for (; bucket <= last; bucket += 4) store<u32>(bucket, i);
    if (!isWord) break;
    const tail = ((tailBound(basis, word) >> basis.normBits) << basis.normBits) | normCodeOf(basis, i);
    if (basis.tailBytes == 2) store<u16>(basis.tails + (i << 1), tail);
    else if (basis.tailBytes == 4) store<u32>(basis.tails + (i << 2), tail);
    else store<u64>(basis.tails + (i << 3), tail);
  }
  return 0;
}
