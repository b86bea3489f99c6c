// Which of an operator's entries apply to a word. The entries with one mask share a lookup, in which the word's bits under
// that mask pick a slot. For Sᵢ·Sⱼ, the slots 00 and 11 hold the diagonal ¼; 01 and 10 hold −¼ and one entry, the exchange.
//
//   Lookup ── slots + key ──▶ Slot ── first, count ──▶ Entry, Entry, ...
//
// Lookups on high bits come first. The next row mostly has the same high bits, and so takes up this row's list at the
// `Checkpoint` before the first lookup that reads a changed bit.
import { Generator } from "./generator";

/** Up to two runs of the mask's bits make the key. The rest of the mask is the guard, which must show its pattern. */
@unmanaged
class Lookup {
  guardMask: u64;
  guardPattern: u64;
  /** The offset of its slots. Offset 0 is an empty slot. */
  slots: u32;
  lowMask: u16;
  highMask: u16;
  lowShift: u32;
  highShift: u32;
}

@unmanaged
class Slot {
  /** The offset of its first entry. */
  first: u32;
  count: u32;
  diagonal: f64;
}

/** The state of a row's list before a lookup. It is as large as a `Lookup`, so one offset finds both. */
@unmanaged
class Checkpoint {
  diagonal: f64;
  list: usize;
  /** In the first: the addresses of the first four entries. As a constant they would be built anew for each lookup. */
  entries: v128;
}

@unmanaged
export class Entry {
  /** The row that turns the images of a word into those of its neighbour. */
  move: usize;
  /** The codes of its value, and of minus that. */
  plus: u32;
  minus: u32;
  unused: u32;
  flip: u64;
  signMask: u64;
}

/** Prepares the checkpoints for a first row, which restarts at 0. */
export function startListing(p: Generator, checkpoints: usize, list: usize): void {
  changetype<Checkpoint>(checkpoints).diagonal = 0;
  changetype<Checkpoint>(checkpoints).list = list;
  changetype<Checkpoint>(checkpoints).entries = i32x4.add(i32x4.splat(i32(p.entries)), i32x4(0, 32, 64, 96));
}

/** Lists the addresses of the entries that apply to the word, from the lookup at `restart` on; returns the list's end. */
export function listEntries(p: Generator, word: u64, restart: usize, checkpoints: usize, diagonal: usize): usize {
  const slots = p.slots;
  const entries = changetype<Checkpoint>(checkpoints).entries;
  let saved = checkpoints + restart;
  let total = changetype<Checkpoint>(saved).diagonal;
  let list = changetype<Checkpoint>(saved).list;
  const stop = p.lookups + p.lookupCount * offsetof<Lookup>();
  for (let at = p.lookups + restart; at < stop; at += offsetof<Lookup>()) {
    const lookup = changetype<Lookup>(at);
    const key = (u32(word >> lookup.lowShift) & lookup.lowMask) | (u32(word >> lookup.highShift) & lookup.highMask);
    const applies = -u32((word & lookup.guardMask) == lookup.guardPattern);
    const slot = changetype<Slot>(slots + ((lookup.slots + key * offsetof<Slot>()) & applies));
    const count = slot.count;
    total += slot.diagonal;
    // Four addresses are written whatever the count, which saves a branch. The next lookup overwrites those too many.
    v128.store(list, i32x4.add(entries, v128.load32_splat(changetype<usize>(slot))));
    if (count > 4)
      for (let i: u32 = 4; i < count; i++)
        store<usize>(list + (i << 2), p.entries + slot.first + i * offsetof<Entry>());
    list += count << 2;
    saved += offsetof<Lookup>();
    changetype<Checkpoint>(saved).diagonal = total;
    changetype<Checkpoint>(saved).list = list;
  }
  v128.store(list, v128.shuffle<u32>(entries, entries, 0, 0, 0, 0));
  store<f64>(diagonal, total);
  return list;
}

export function valueCode(entry: Entry, word: u64): u32 {
  return load<u32>(changetype<usize>(entry) + ((u32(popcnt(word & entry.signMask)) & 1) << 2), offsetof<Entry>("plus"));
}
