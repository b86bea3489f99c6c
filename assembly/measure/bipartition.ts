// A state as a matrix whose rows are the configurations of some sites and whose columns are those of the rest.
// A row and a column are joined if together they make a configuration of the sector. The connected pieces of that graph
// are the matrix's blocks: they follow every charge, exclusion and predicate without knowing any of them.
import { Basis } from "../basis/basis";
import { keyBytes, moveRow, phaseOf, rowBytes } from "../basis/group";
import { scaled } from "../simd";

/** A row or a column. */
@unmanaged
class Slot {
  /** The word with the other side's bits cleared. */
  key: u64;
  /** 0 while it is empty. Then 1 + an earlier slot of its piece, or itself; and at last 1 + the number of its block. */
  link: u32;
  /** Its place within its block. */
  index: u32;
}

/** A hash table with linear probing, which takes `capacity` slots from `first` on. */
@unmanaged
class Side {
  mask: u64;
  multiplier: u64;
  first: u32;
  capacity: u32;
}

@unmanaged
class Piece {
  /** The key of one of its rows. */
  key: u64;
  rows: u32;
  columns: u32;
}

@unmanaged
class Bipartition {
  basis: Basis;
  slots: usize;
  /** Their slots come first. */
  rows: Side;
  columns: Side;
}

function slotAt(slots: usize, place: u32): Slot {
  return changetype<Slot>(slots + (place << 4));
}

/** Where the word's part on this side is, or else the empty slot where it belongs. */
function placeOf(slots: usize, side: Side, word: u64): u32 {
  const key = word & side.mask;
  let place = side.first + u32((((key * side.multiplier) >> 32) * u64(side.capacity)) >> 32);
  while (slotAt(slots, place).key != key && slotAt(slots, place).link) {
    if (++place == side.first + side.capacity) place = side.first;
  }
  return place;
}

/** The first slot of the piece that holds the word's part, which is added if it is new. */
function rootOf(slots: usize, side: Side, word: u64): u32 {
  let place = placeOf(slots, side, word);
  let slot = slotAt(slots, place);
  if (!slot.link) {
    slot.key = word & side.mask;
    slot.link = place + 1;
  }
  while (slot.link != place + 1) {
    slot.link = slotAt(slots, slot.link - 1).link;
    place = slot.link - 1;
    slot = slotAt(slots, place);
  }
  return place;
}

@unmanaged
class Joining {
  cut: Bipartition;
  /** One row of the group's tables. */
  scratch: usize;
  firstState: u32;
}

/** Enters the orbits of some basis states. Calls must not overlap: the order of entry fixes the order of the rows. */
export function joinSides(p: Joining, begin: u32, end: u32): f64 {
  const cut = p.cut;
  const group = cut.basis.group;
  const images = p.scratch + keyBytes(group);
  memory.copy(p.scratch, group.rows, rowBytes(group));
  let previous: u64 = 0;
  for (let i = p.firstState + begin; i < p.firstState + end; i++) {
    const word = load<u64>(cut.basis.words + (i << 3));
    if (group.order > 1) moveRow(group, p.scratch, rowBytes(group), previous, word);
    previous = word;
    for (let g: u32 = 0; g < group.order; g++) {
      const image = g ? load<u64>(images + (g << 3)) : word;
      const row = rootOf(cut.slots, cut.rows, image);
      const column = rootOf(cut.slots, cut.columns, image);
      if (row != column) slotAt(cut.slots, max(row, column)).link = min(row, column) + 1;
    }
  }
  return 0;
}

@unmanaged
class Numbering {
  cut: Bipartition;
  /** Zeros, with room for every `Piece`. */
  pieces: usize;
}

/** Numbers the blocks, and the rows and columns within each. Returns how many blocks there are. */
export function numberBlocks(p: Numbering): f64 {
  const cut = p.cut;
  let count: u32 = 0;
  for (let place: u32 = 0; place < cut.columns.first + cut.columns.capacity; place++) {
    const slot = slotAt(cut.slots, place);
    if (!slot.link) continue;
    const isFirst = slot.link == place + 1;
    slot.link = isFirst ? ++count : slotAt(cut.slots, slot.link - 1).link;
    const piece = changetype<Piece>(p.pieces + ((slot.link - 1) << 4));
    if (isFirst) piece.key = slot.key;
    slot.index = place < cut.columns.first ? piece.rows++ : piece.columns++;
  }
  return f64(count);
}

/** Where a block's entries go. */
@unmanaged
class Placement {
  first: u32;
  rowStep: u32;
  columnStep: u32;
  isWanted: u32;
}

@unmanaged
class Scattering {
  cut: Bipartition;
  amplitudes: usize;
  complex: bool;
  /** For each class of the basis, 1/√(the size of the orbit). */
  shares: usize;
  /** The complex number for each step of the group's period. */
  roots: usize;
  /** For each of `signedBits`, the fermions that it passes on its way to the front. */
  signRows: usize;
  signedBits: u64;
  /** A `Placement` for each block. */
  shapes: usize;
  /** Zeros. */
  entries: usize;
  /** One row of the group's tables for each thread. */
  scratch: usize;
}

/** Writes the amplitude of every configuration into its block, if that is wanted. No two orbits meet, so threads need no lock. */
export function scatterBlocks(p: Scattering, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const cut = p.cut;
  const basis = cut.basis;
  const group = basis.group;
  const tableRow = p.scratch + thread * rowBytes(group);
  const images = tableRow + keyBytes(group);
  memory.copy(tableRow, group.rows, rowBytes(group));
  let previous: u64 = 0;
  for (let i = begin; i < end; i++) {
    const word = load<u64>(basis.words + (i << 3));
    if (group.order > 1) moveRow(group, tableRow, rowBytes(group), previous, word);
    previous = word;
    const amplitude = f64x2.mul(
      p.complex ? v128.load(p.amplitudes + (i << 4)) : v128.load64_zero(p.amplitudes + (i << 3)),
      v128.load64_splat(p.shares + (usize(load<u8>(basis.classes + i)) << 3)),
    );
    for (let g: u32 = 0; g < group.order; g++) {
      const image = g ? load<u64>(images + (g << 3)) : word;
      const row = slotAt(cut.slots, placeOf(cut.slots, cut.rows, image));
      const shape = changetype<Placement>(p.shapes + (row.link - 1) * offsetof<Placement>());
      if (!shape.isWanted) continue;
      let value = g ? scaled<v128>(p.roots + (phaseOf(group, g, word) << 4), amplitude) : amplitude;
      let passed: u64 = 0;
      for (let bits = image & p.signedBits; bits; bits &= bits - 1) {
        passed ^= load<u64>(p.signRows + (usize(ctz(bits)) << 3));
      }
      value = v128.xor(value, i64x2.splat(popcnt(passed & image) << 63));
      const column = slotAt(cut.slots, placeOf(cut.slots, cut.columns, image));
      const entry = shape.first + row.index * shape.rowStep + column.index * shape.columnStep;
      if (p.complex) v128.store(p.entries + (entry << 4), value);
      else store<f64>(p.entries + (entry << 3), f64x2.extract_lane(value, 0));
    }
  }
  return 0;
}
