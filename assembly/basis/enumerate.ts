// Lists the representatives in ascending order, by fixing digits from the top. The graph offers only digits that can still
// meet the charges. A branch is dropped once some image is smaller whatever follows: on a ring, 10...... loses to its shift.
// The lowest modes are not walked. All their endings are tried at once, on the few elements that can still matter.
//
//   scratch   │ Walk │ at KEYS_AT: a row of keys for each level, and one more │ a key for each ending, and 16 more │
import { digitRow, fieldOf, Group, imageOf, keyBytes, leastOr, moveRow, nextTie, phaseOf, xorInto } from "./group";

const KEYS_AT: usize = 64;

/** It is followed by the offset of the next node for each digit, or 0; at the lowest level, by its first ending's place. */
@unmanaged
class Node {
  /** The configurations below it. */
  count: f64;
  /** The smallest of them. */
  least: u64;
}

/** The words of the modes below `level`: those of each node of that level in a run, ascending. */
@unmanaged
class Endings {
  group: Group;
  level: u32;
  count: u32;
  words: usize;
  /** For each element, what each ending changes in its key. */
  keys: usize;
}

export function tabulateEndings(p: Endings, begin: u32, end: u32): f64 {
  const group = p.group;
  for (let g = begin; g < end; g++) {
    const zero = imageOf(group, g, 0);
    for (let i: u32 = 0; i < p.count; i++) {
      const change = imageOf(group, g, load<u64>(p.words + (i << 3))) ^ zero;
      store<u32>(p.keys + ((g * p.count + i) << 2), u32(change >> group.droppedBits) << group.tagBits);
    }
  }
  return 0;
}

@unmanaged
class Enumeration {
  group: Group;
  endings: Endings;
  modes: u32;
  nodes: usize;
  root: u32;
  /** For each level, the keys with all bits set that the modes below it can reach. */
  openKeys: usize;
  /** A number for each size that a stabiliser can have. */
  classOfSize: usize;
  /** Piece i is the `span` configurations from the one of rank `firstRank + i · span`. */
  firstRank: f64;
  span: u32;
  /** Each piece has room for `span` results. */
  words: usize;
  classes: usize;
  /** For each piece, how many it found, and a rank before which no later piece will find any. */
  reports: usize;
  scratch: usize;
  scratchBytes: u32;
}

@unmanaged
class Walk {
  begin: f64;
  end: f64;
  barrenUntil: f64;
  next: u32;
}

/** The size of the word's stabiliser; 0 if it is not its orbit's smallest, or the orbit's phases cancel. */
function stabiliserSize(group: Group, keys: usize, word: u64): u32 {
  const top = u32(word >> group.droppedBits);
  let size: u32 = 1;
  for (let g = nextTie(group, keys, top, 1); g < group.order; g = nextTie(group, keys, top, g + 1)) {
    const image = imageOf(group, g, word);
    if (image > word) continue;
    if (image < word || phaseOf(group, g, word)) return 0;
    size++;
  }
  return size;
}

/** Lowers the least key of each ending to that under one more element. It works on 16 endings at a time. */
function lowerKeys(least: usize, stop: usize, key: v128, changes: usize): void {
  for (; least < stop; least += 64, changes += 64) {
    v128.store(least, i32x4.min_u(v128.load(least), v128.xor(key, v128.load(changes))));
    v128.store(least, i32x4.min_u(v128.load(least, 16), v128.xor(key, v128.load(changes, 16))), 16);
    v128.store(least, i32x4.min_u(v128.load(least, 32), v128.xor(key, v128.load(changes, 32))), 32);
    v128.store(least, i32x4.min_u(v128.load(least, 48), v128.xor(key, v128.load(changes, 48))), 48);
  }
}

/** For a run of endings, the least key under the elements but the identity, wherever that is at most `ceiling`. */
function findRivals(p: Enumeration, keys: usize, ceiling: u32, first: u32, count: u32, least: usize): void {
  const endings = p.endings;
  const order = p.group.order;
  const open = p.openKeys + endings.level * keyBytes(p.group);
  const limit = i32x4.splat(ceiling);
  const stop = least + (count << 2);
  for (let at = least; at < stop; at += 16) v128.store(at, i32x4.splat(-1));
  for (let base: u32 = 0; base < order; base += 64) {
    let rivals: u64 = 0;
    for (let g = base, last = min(order, base + 64); g < last; g += 8) {
      const low = i32x4.le_u(v128.andnot(v128.load(keys + (g << 2)), v128.load(open + (g << 2))), limit);
      const high = i32x4.le_u(v128.andnot(v128.load(keys + (g << 2), 16), v128.load(open + (g << 2), 16)), limit);
      rivals |= u64(i32x4.bitmask(low) | (i32x4.bitmask(high) << 4)) << g;
    }
    for (rivals &= ~u64(base == 0); rivals; rivals &= rivals - 1) {
      const g = base + u32(ctz(rivals));
      if (g >= order) break;
      lowerKeys(least, stop, v128.load32_splat(keys + (g << 2)), endings.keys + ((g * endings.count + first) << 2));
    }
  }
}

/** Lists each word | ending that is smaller than all its images. Only if the keys tie are whole images compared. */
function tryEndings(p: Enumeration, walk: Walk, word: u64, first: u32, count: u32, keys: usize): void {
  const group = p.group;
  const bytes = keyBytes(group);
  const tagBits = group.tagBits;
  const droppedBits = group.droppedBits;
  const endings = p.endings.words + (first << 3);
  const least = keys + 2 * bytes;
  const largest = word | load<u64>(endings + (count << 3) - 8);
  findRivals(p, keys, ((u32(largest >> droppedBits) + 1) << tagBits) - 1, first, count, least);
  const words = p.words;
  const classes = p.classes;
  let next = walk.next;
  for (let i: u32 = 0; i < count; i++) {
    const whole = word | load<u64>(endings + (i << 3));
    const own = u32(whole >> droppedBits);
    const rival = load<u32>(least + (i << 2)) >> tagBits;
    store<u64>(words + (next << 3), whole);
    store<u8>(classes + next, 0);
    next += u32(rival > own);
    if (rival != own) continue;
    memory.copy(keys + bytes, keys, bytes);
    moveRow(group, keys + bytes, bytes, word, whole);
    const size = stabiliserSize(group, keys + bytes, whole);
    if (size) store<u8>(classes + next++, load<u8>(p.classOfSize + size));
  }
  walk.next = next;
}

function descend(p: Enumeration, walk: Walk, level: u32, node: Node, word: u64, rank: f64, keys: usize): void {
  const group = p.group;
  const bytes = keyBytes(group);
  const hasImages = group.order > 1;
  if (hasImages) {
    const bound = leastOr(keys, p.openKeys + level * bytes, bytes) >> group.tagBits;
    if (bound < u32((word | node.least) >> group.droppedBits)) {
      walk.barrenUntil = rank + node.count;
      return;
    }
  }
  if (level == p.endings.level) {
    const skipped = u32(max(0, walk.begin - rank));
    const first = load<u32>(changetype<usize>(node), offsetof<Node>()) + skipped;
    tryEndings(p, walk, word, first, u32(min(node.count, walk.end - rank)) - skipped, keys);
    return;
  }
  const field = fieldOf(group, level - 1);
  for (let digit: u32 = 0; digit < field.dimension && rank < walk.end; digit++) {
    const offset = load<u32>(changetype<usize>(node) + (digit << 2), offsetof<Node>());
    if (!offset) continue;
    const child = changetype<Node>(p.nodes + offset);
    if (rank + child.count > walk.begin) {
      const moved = hasImages && digit > 0;
      if (moved) xorInto(keys + bytes, keys, digitRow(group, field, digit), bytes);
      descend(p, walk, level - 1, child, word | (u64(digit) << field.shift), rank, moved ? keys + bytes : keys);
    }
    rank += child.count;
  }
}

export function enumerate(p: Enumeration, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const walk = changetype<Walk>(p.scratch + thread * p.scratchBytes);
  const keys = changetype<usize>(walk) + KEYS_AT;
  memory.copy(keys, p.group.rows, keyBytes(p.group));
  for (let piece = begin; piece < end; piece++) {
    walk.begin = p.firstRank + f64(piece) * f64(p.span);
    walk.end = walk.begin + f64(p.span);
    walk.barrenUntil = 0;
    walk.next = piece * p.span;
    descend(p, walk, p.modes, changetype<Node>(p.nodes + p.root), 0, 0, keys);
    store<f64>(p.reports + (piece << 4), f64(walk.next - piece * p.span));
    store<f64>(p.reports + (piece << 4), max(walk.barrenUntil, walk.end), 8);
  }
  return 0;
}

@unmanaged
class Copying {
  targets: usize;
  sources: usize;
  lengths: usize;
}

export function copyRuns(p: Copying, begin: u32, end: u32): f64 {
  for (let at = begin << 2; at < end << 2; at += 4) {
    memory.copy(load<usize>(p.targets + at), load<usize>(p.sources + at), load<u32>(p.lengths + at));
  }
  return 0;
}
