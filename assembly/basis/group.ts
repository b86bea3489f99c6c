// The images of a word under all elements of a group at once. An element acts on each mode by itself, so an image is the
// XOR of one table row for each nonzero digit: the word 101 has row(zero) ^ row(1 in mode 0) ^ row(1 in mode 2).
//
//   row   │ key: u32 × width │ image: u64 × width │
//   key   │ image >> droppedBits │ the element's number: tagBits │        (high bits on the left)
//
// Keys exist because SIMD has a minimum of 32-bit lanes but none of 64-bit ones. The least key names its element too.

@unmanaged
export class Group {
  order: u32;
  /** The order, padded with copies of the identity to a multiple of 16. */
  width: u32;
  /** A `Field` for each mode. */
  fields: usize;
  modeOfBit: usize;
  /** Row 0 belongs to the all-zero word, and alone holds the elements' numbers. The others are differences from it. */
  rows: usize;
  tagBits: u32;
  /** The low bits of an image that its key leaves out. */
  droppedBits: u32;
  /** χ(g) in steps of one `period`-th of a turn. */
  phases: usize;
  period: u32;
  /** For each element, 64 rows of a quadratic form over the bits that gives its sign. */
  signRows: usize;
  signedBits: u64;
}

@unmanaged
export class Field {
  shift: u32;
  digitMask: u32;
  /** Digit d has the row `rowBefore + d`; digit 0 has none. */
  rowBefore: u32;
  dimension: u32;
}

export function fieldOf(group: Group, mode: u32): Field {
  return changetype<Field>(group.fields + mode * offsetof<Field>());
}

function lowestField(group: Group, bits: u64): Field {
  return fieldOf(group, load<u8>(group.modeOfBit + usize(ctz(bits))));
}

export function keyBytes(group: Group): usize {
  return group.width << 2;
}

export function rowBytes(group: Group): usize {
  return group.width * (sizeof<u32>() + sizeof<u64>());
}

export function digitRow(group: Group, field: Field, digit: u32): usize {
  return group.rows + (field.rowBefore + digit) * rowBytes(group);
}

export function xorInto(target: usize, a: usize, b: usize, bytes: usize): void {
  for (const stop = a + bytes; a < stop; a += 64, b += 64, target += 64) {
    v128.store(target, v128.xor(v128.load(a), v128.load(b)));
    v128.store(target, v128.xor(v128.load(a, 16), v128.load(b, 16)), 16);
    v128.store(target, v128.xor(v128.load(a, 32), v128.load(b, 32)), 32);
    v128.store(target, v128.xor(v128.load(a, 48), v128.load(b, 48)), 48);
  }
}

/** Turns the first `bytes` of the row of one word into those of another, from a table with rows `stride` apart. */
export function moveBy(group: Group, table: usize, stride: usize, row: usize, bytes: usize, from: u64, to: u64): void {
  for (let changed = from ^ to; changed; ) {
    const field = lowestField(group, changed);
    const before = u32(from >> field.shift) & field.digitMask;
    const after = u32(to >> field.shift) & field.digitMask;
    changed &= ~(u64(field.digitMask) << field.shift);
    // Digit 0 has no row. Taking the larger digit first spares a one-bit field a branch that cannot be predicted.
    xorInto(row, row, table + (field.rowBefore + max(before, after)) * stride, bytes);
    if (min(before, after)) xorInto(row, row, table + (field.rowBefore + min(before, after)) * stride, bytes);
  }
}

export function moveRow(group: Group, row: usize, bytes: usize, from: u64, to: u64): void {
  moveBy(group, group.rows, rowBytes(group), row, bytes, from, to);
}

function leastLane(keys: v128): u32 {
  const pairs = i32x4.min_u(keys, v128.shuffle<u32>(keys, keys, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.min_u(pairs, v128.shuffle<u32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

/** The least of a[g] | b[g], over two rows of keys. */
export function leastOr(a: usize, b: usize, bytes: usize): u32 {
  let even = i32x4.splat(-1);
  let odd = even;
  for (const stop = a + bytes; a < stop; a += 32, b += 32) {
    even = i32x4.min_u(even, v128.or(v128.load(a), v128.load(b)));
    odd = i32x4.min_u(odd, v128.or(v128.load(a, 16), v128.load(b, 16)));
  }
  return leastLane(i32x4.min_u(even, odd));
}

/** The first element from `first` on whose key has these top bits; the order or more if there is none. */
export function nextTie(group: Group, keys: usize, top: u32, first: u32): u32 {
  const wanted = i32x4.splat(top);
  const order = group.order;
  const tagBits = group.tagBits;
  for (let g = first; g < order; g += 4) {
    const ties = i32x4.bitmask(i32x4.eq(i32x4.shr_u(v128.load(keys + (g << 2)), tagBits), wanted));
    if (ties) return g + ctz(ties);
  }
  return order;
}

export function imageOf(group: Group, element: u32, word: u64): u64 {
  const offset = keyBytes(group) + (element << 3);
  let image = load<u64>(group.rows + offset);
  while (word) {
    const field = lowestField(group, word);
    image ^= load<u64>(digitRow(group, field, u32(word >> field.shift) & field.digitMask) + offset);
    word &= ~(u64(field.digitMask) << field.shift);
  }
  return image;
}

/** An element that takes the word, whose keys are given, to its smallest image. */
export function leastElement(group: Group, keys: usize, word: u64): u32 {
  const key = leastOr(keys, keys, keyBytes(group));
  const top = key >> group.tagBits;
  let best = key - (top << group.tagBits);
  let g = nextTie(group, keys, top, best + 1);
  if (g >= group.order) return best;
  for (let least = imageOf(group, best, word); g < group.order; g = nextTie(group, keys, top, g + 1)) {
    const image = imageOf(group, g, word);
    if (image < least) {
      least = image;
      best = g;
    }
  }
  return best;
}

/** The sign that g gives a word is the parity of (word & this form). The form of a ^ b is form(a) ^ form(b). */
export function formOf(group: Group, element: u32, word: u64): u64 {
  const rows = group.signRows + element * 64 * sizeof<u64>();
  let form: u64 = 0;
  for (let bits = word & group.signedBits; bits; bits &= bits - 1) form ^= load<u64>(rows + (usize(ctz(bits)) << 3));
  return form;
}

/** χ(g) times the sign that g gives the word, in steps of the period. */
export function phaseOf(group: Group, element: u32, word: u64): u32 {
  const sign = u32(popcnt(formOf(group, element, word) & word)) & 1;
  const turned = load<u32>(group.phases + (element << 2)) + sign * (group.period >> 1);
  return min(turned, turned - group.period);
}
