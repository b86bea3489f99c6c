// Lists representatives in ascending order by fixing digits from the top. The automaton allows only digits that can
// still meet the charges, and a branch is dropped once some image is smaller whatever the remaining digits are.
import { digitRow, fieldOf, Group, imageOf, keyBytes, leastOr, nextTie, phaseOf, xorInto } from "./group";

/** It is followed by the offset of the next node for each digit, or 0. */
@unmanaged
class Node {
  /** The configurations below it. */
  count: f64;
  /** The smallest of them. */
  least: u64;
}

@unmanaged
class Enumeration {
  group: Group;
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
  if (level == 0) {
    const size = hasImages ? stabiliserSize(group, keys, word) : 1;
    store<u64>(p.words + (walk.next << 3), word);
    store<u8>(p.classes + walk.next, load<u8>(p.classOfSize + size));
    walk.next += u32(size > 0);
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

/** Scratch: 64 bytes, and one row of keys for each level. */
export function enumerate(p: Enumeration, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const walk = changetype<Walk>(p.scratch + thread * p.scratchBytes);
  const keys = changetype<usize>(walk) + 64;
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
