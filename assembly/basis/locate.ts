// Finds the representatives of given words, and their places in a basis.
import { Basis } from "./basis";
import { Candidate, findColumns } from "./candidates";
import { imageOf, keyBytes, leastElement, moveRow, phaseOf } from "./group";

@unmanaged
class Locating {
  basis: Basis;
  /** Each is replaced by its representative. */
  words: usize;
  /** For each word, its representative's index and the phase that leads there. */
  indices: usize;
  phases: usize;
  scratch: usize;
  scratchBytes: u32;
}

/** Scratch: one row of keys, and a candidate. */
export function locate(p: Locating, begin: u32, end: u32, _chunk: u32, thread: u32): f64 {
  const group = p.basis.group;
  const keys = p.scratch + thread * p.scratchBytes;
  const at = keys + keyBytes(group);
  const candidate = changetype<Candidate>(at);
  memory.copy(keys, group.rows, keyBytes(group));
  let previous: u64 = 0;
  for (let i = begin; i < end; i++) {
    const word = load<u64>(p.words + (i << 3));
    moveRow(group, keys, keyBytes(group), previous, word);
    previous = word;
    const element = leastElement(group, keys, word);
    candidate.word = imageOf(group, element, word);
    store<u64>(p.words + (i << 3), candidate.word);
    findColumns(p.basis, at, at + offsetof<Candidate>());
    store<u32>(p.indices + (i << 2), candidate.column);
    store<u32>(p.phases + (i << 2), phaseOf(group, element, word));
  }
  return 0;
}
