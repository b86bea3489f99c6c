// Finds a word among the representatives: a table on its top bits gives a short run, which is searched by halves.
import { Group, imageOf, keyBytes, leastElement, moveRow, phaseOf } from "./group";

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
}

export function bucketOf(basis: Basis, word: u64): usize {
  return basis.buckets + (usize(min(word >> basis.bucketShift, u64(basis.bucketCount))) << 2);
}

/** The index of `word` among the `size` words from `first`. */
export function search(words: usize, word: u64, first: u32, size: u32): u32 {
  for (; size > 1; size -= size >> 1)
    first += (size >> 1) & -u32(load<u64>(words + ((first + (size >> 1)) << 3)) <= word);
  return select(first, ABSENT, (load<u64>(words + (first << 3)) == word) & (size > 0));
}

export function indexOf(basis: Basis, word: u64): u32 {
  const bucket = bucketOf(basis, word);
  return search(basis.words, word, load<u32>(bucket), load<u32>(bucket, 4) - load<u32>(bucket));
}

@unmanaged
class Indexing {
  basis: Basis;
  /** A flag for each class that occurs. Threads may set one at once, to the same value. */
  present: usize;
}

/** Fills the buckets. The range includes one item past the last word. */
export function indexBasis(p: Indexing, begin: u32, end: u32): f64 {
  const basis = p.basis;
  let bucket = begin ? bucketOf(basis, load<u64>(basis.words + ((begin - 1) << 3))) + 4 : basis.buckets;
  for (let i = begin; i < end; i++) {
    const isWord = i < basis.dimension;
    const last = isWord
      ? bucketOf(basis, load<u64>(basis.words + (i << 3)))
      : basis.buckets + ((basis.bucketCount + 1) << 2);
    for (; bucket <= last; bucket += 4) store<u32>(bucket, i);
    if (!isWord) break;
    const flag = p.present + load<u8>(basis.classes + i);
    if (!load<u8>(flag)) store<u8>(flag, 1);
  }
  return 0;
}

@unmanaged
class Locating {
  basis: Basis;
  /** Each is replaced by its representative. */
  words: usize;
  /** For each word, its representative's index and the phase that leads there. */
  places: usize;
  scratch: usize;
  scratchBytes: u32;
}

/** Scratch: one row of keys. */
export function locate(p: Locating, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const group = p.basis.group;
  const keys = p.scratch + thread * p.scratchBytes;
  memory.copy(keys, group.rows, keyBytes(group));
  let previous: u64 = 0;
  for (let i = begin; i < end; i++) {
    const word = load<u64>(p.words + (i << 3));
    moveRow(group, keys, keyBytes(group), previous, word);
    previous = word;
    const element = leastElement(group, keys, word);
    const representative = imageOf(group, element, word);
    store<u64>(p.words + (i << 3), representative);
    store<u32>(p.places + (i << 3), indexOf(p.basis, representative));
    store<u32>(p.places + (i << 3), phaseOf(group, element, word), 4);
  }
  return 0;
}
