// The representatives of a word's neighbours. A move, such as exchanging two spins, changes a word's images by a fixed
// XOR. So each move has a row like those of group.ts, and a neighbour's least image is the least of (word's row ^ move's).
//
//   row   │ key: u32 × lanes │ image: imageBytes × lanes │ at formsAt, if there are signs: form: u64 × lanes │
//   key   │ image >> droppedBits │ with an inversion: whether it applies │ lane: laneBits │
//
// If an element only inverts some bits, as spin inversion does, the images come in pairs such as 0110 and 1001. The smaller
// has the highest inverted bit clear. That choice also commutes with XOR, so one lane serves both elements of a pair.
import { formOf, Group, imageOf } from "./group";

@unmanaged
export class Neighbours {
  group: Group;
  /** A multiple of 4. */
  lanes: u32;
  laneBits: u32;
  /** The element of each lane. It leaves the highest inverted bit of the all-zero word clear. */
  elements: usize;
  inverted: u64;
  tagBits: u32;
  droppedBits: u32;
  imageBytes: u32;
  imageMask: u64;
  /** Where the forms begin in a row, or 0. */
  formsAt: u32;
  /** The rows of `Group`, one for each value of the lowest `lowBits` bits, and one for each move. */
  rows: usize;
  rowBytes: u32;
  lowRows: u32;
  lowBits: u32;
  /** A `Tag` for each lane, and from 2^laneBits on one for its partner or for its negative. */
  tags: usize;
}

@unmanaged
export class Tag {
  /** The phase's share of an entry's code. */
  code: u32;
  /** Where its image lies in a row. */
  imageAt: u32;
}

@unmanaged
class Moves {
  neighbours: Neighbours;
  /** Pairs of words. */
  words: usize;
}

/** For each pair of words, the row that turns the images of one into those of the other. Row 0 is the all-zero word's. */
export function tabulateMoves(p: Moves, begin: u32, end: u32): f64 {
  const table = p.neighbours;
  const group = table.group;
  for (let move = begin; move < end; move++) {
    const from = load<u64>(p.words + (move << 4));
    const to = load<u64>(p.words + (move << 4), 8);
    const row = table.rows + move * table.rowBytes;
    for (let lane: u32 = 0; lane < table.lanes; lane++) {
      const g = load<u32>(table.elements + (lane << 2));
      const image = imageOf(group, g, to) ^ (move ? imageOf(group, g, from) : 0);
      const least = min(image, image ^ table.inverted);
      const tag = (u32(least != image) << table.laneBits) | (move ? 0 : lane);
      store<u32>(row + (lane << 2), (u32(least >> table.droppedBits) << table.tagBits) | tag);
      // The next lane overwrites the bytes that are too many.
      store<u64>(row + (table.lanes << 2) + lane * table.imageBytes, least);
      if (table.formsAt) store<u64>(row + table.formsAt + (lane << 3), formOf(group, g, from ^ to));
    }
  }
  return 0;
}

/** The least lane of the first two and of the last two, for a and b in turn. */
function lesserHalves(a: v128, b: v128): v128 {
  return i32x4.min_u(v128.shuffle<u32>(a, b, 0, 4, 1, 5), v128.shuffle<u32>(a, b, 2, 6, 3, 7));
}

/**
 * Writes the least key of each neighbour to `out`. The list points to entries, which begin with their move's row. It is
 * padded to a multiple of four: that many share each load of the word's keys.
 */
export function leastKeys(keys: usize, bytes: usize, list: usize, listEnd: usize, out: usize): void {
  for (const stop = keys + bytes; list < listEnd; list += 16, out += 16) {
    let a = load<usize>(load<usize>(list));
    let b = load<usize>(load<usize>(list, 4));
    let c = load<usize>(load<usize>(list, 8));
    let d = load<usize>(load<usize>(list, 12));
    let leastA = i32x4.splat(-1);
    let leastB = leastA;
    let leastC = leastA;
    let leastD = leastA;
    let at = keys;
    for (; at + 64 <= stop; at += 64, a += 64, b += 64, c += 64, d += 64) {
      const k0 = v128.load(at);
      const k1 = v128.load(at, 16);
      const k2 = v128.load(at, 32);
      const k3 = v128.load(at, 48);
      leastA = i32x4.min_u(leastA, leastOfLine(k0, k1, k2, k3, a));
      leastB = i32x4.min_u(leastB, leastOfLine(k0, k1, k2, k3, b));
      leastC = i32x4.min_u(leastC, leastOfLine(k0, k1, k2, k3, c));
      leastD = i32x4.min_u(leastD, leastOfLine(k0, k1, k2, k3, d));
    }
    for (; at < stop; at += 16, a += 16, b += 16, c += 16, d += 16) {
      const own = v128.load(at);
      leastA = i32x4.min_u(leastA, v128.xor(own, v128.load(a)));
      leastB = i32x4.min_u(leastB, v128.xor(own, v128.load(b)));
      leastC = i32x4.min_u(leastC, v128.xor(own, v128.load(c)));
      leastD = i32x4.min_u(leastD, v128.xor(own, v128.load(d)));
    }
    const ab = lesserHalves(leastA, leastB);
    const cd = lesserHalves(leastC, leastD);
    v128.store(out, i32x4.min_u(v128.shuffle<u64>(ab, cd, 0, 2), v128.shuffle<u64>(ab, cd, 1, 3)));
  }
}

function leastOfLine(k0: v128, k1: v128, k2: v128, k3: v128, move: usize): v128 {
  return i32x4.min_u(
    i32x4.min_u(v128.xor(k0, v128.load(move)), v128.xor(k1, v128.load(move, 16))),
    i32x4.min_u(v128.xor(k2, v128.load(move, 32)), v128.xor(k3, v128.load(move, 48))),
  );
}
