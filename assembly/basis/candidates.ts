// Finds the places of many representatives in a basis. Each step is taken for all of them, so their cache misses overlap.
import { ABSENT, Basis, bucketOf, normCodeOf, search, tailAt, tailBound } from "./basis";
import { Branch, HAS_STABILISER, LEVEL_BITS } from "./trie";

/** A neighbour on its way to becoming an entry. */
@unmanaged
export class Candidate {
  /** Its representative, which the lookup overwrites. */
  word: u64;
  column: u32;
  /** The code of its value and its phase, to which the lookup adds that of the column's norm. */
  code: u32;
  entry: usize;
  /** Of the run that is left to search. */
  size: u32;
}

function findAmong<T>(basis: Basis, first: usize, end: usize): void {
  const tails = basis.tails;
  const normBits = basis.normBits;
  for (let at = first; at < end; at += offsetof<Candidate>()) {
    const candidate = changetype<Candidate>(at);
    const bucket = bucketOf(basis, candidate.word);
    candidate.word = tailBound(basis, candidate.word);
    candidate.column = load<u32>(bucket);
    candidate.size = load<u32>(bucket, 4) - load<u32>(bucket);
  }
  // Halving a run of one changes nothing, so all take the same few steps with no branch to mispredict.
  for (let step = 0; step < 2; step++) {
    for (let at = first; at < end; at += offsetof<Candidate>()) {
      const candidate = changetype<Candidate>(at);
      const half = candidate.size >> 1;
      candidate.column += half & -u32(tailAt<T>(tails, candidate.column + half) <= candidate.word);
      candidate.size -= half;
    }
  }
  for (let at = first; at < end; at += offsetof<Candidate>()) {
    const candidate = changetype<Candidate>(at);
    const size = candidate.size;
    const column =
      sizeof<T>() == 2 && size <= 32
        ? countUpTo(tails, u32(candidate.word), candidate.column, size)
        : search<T>(tails, candidate.word, candidate.column, size);
    const tail = tailAt<T>(tails, column);
    candidate.column = select(column, ABSENT, (size > 0) & ((tail ^ candidate.word) >> normBits == 0));
    candidate.code += u32(tail) & ((1 << normBits) - 1);
  }
}

/** `search` for up to 32 tails of two bytes, all compared at once. */
function countUpTo(tails: usize, bound: u32, first: u32, size: u32): u32 {
  const at = tails + (first << 1);
  const limit = i16x8.splat(i16(bound));
  const low = i8x16.narrow_i16x8_s(i16x8.le_u(v128.load(at), limit), i16x8.le_u(v128.load(at, 16), limit));
  const high = i8x16.narrow_i16x8_s(i16x8.le_u(v128.load(at, 32), limit), i16x8.le_u(v128.load(at, 48), limit));
  const within = u32(i8x16.bitmask(low) | (i8x16.bitmask(high) << 16)) & u32((u64(1) << size) - 1);
  return first + popcnt(within >> 1);
}

/** The child that the word's lowest six bits name. */
function childOf(node: usize, word: u64, empty: usize): usize {
  const upTo = changetype<Branch>(node).children << ~word;
  return select<usize>(changetype<Branch>(node).before + u32(popcnt(upTo)) * offsetof<Branch>(), empty, i64(upTo) < 0);
}

/** A level at a time. Until the last pass, `column` holds a candidate's node; then `size` holds its leaf's `before`. */
function findInTrie(basis: Basis, first: usize, end: usize): void {
  const trie = basis.buckets;
  const prefixes = u64(basis.bucketCount);
  const empty = trie + basis.bucketCount * offsetof<Branch>();
  let shift = u64(basis.bucketShift - LEVEL_BITS);
  for (let at = first; at < end; at += offsetof<Candidate>()) {
    const prefix = changetype<Candidate>(at).word >> shift;
    const top = trie + u32(min(prefix >> LEVEL_BITS, prefixes)) * offsetof<Branch>();
    changetype<Candidate>(at).column = u32(childOf(top, prefix, empty));
  }
  for (shift -= LEVEL_BITS; shift; shift -= LEVEL_BITS) {
    for (let at = first; at < end; at += offsetof<Candidate>()) {
      const candidate = changetype<Candidate>(at);
      candidate.column = u32(childOf(candidate.column, candidate.word >> shift, empty));
    }
  }
  for (let at = first; at < end; at += offsetof<Candidate>()) {
    const candidate = changetype<Candidate>(at);
    const leaf = changetype<Branch>(candidate.column);
    candidate.word = leaf.children << ~candidate.word;
    candidate.size = leaf.before;
  }
  for (let at = first; at < end; at += offsetof<Candidate>()) {
    const candidate = changetype<Candidate>(at);
    const upTo = candidate.word;
    let column = candidate.size + u32(popcnt(upTo)) - 1;
    if (i32(candidate.size & u32(upTo >> 32)) < 0) {
      column -= HAS_STABILISER;
      candidate.code += normCodeOf(basis, column);
    }
    candidate.column = select(column, ABSENT, i64(upTo) < 0);
  }
}

/** Gives each candidate its column or `ABSENT`, and completes its code. */
export function findColumns(basis: Basis, first: usize, end: usize): void {
  if (basis.tailBytes == 0) findInTrie(basis, first, end);
  else if (basis.tailBytes == 2) findAmong<u16>(basis, first, end);
  else if (basis.tailBytes == 4) findAmong<u32>(basis, first, end);
  else findAmong<u64>(basis, first, end);
}
