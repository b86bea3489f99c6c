import { Basis } from "../basis/basis";
import { Neighbours } from "../basis/neighbours";

/** All that slices.ts needs to generate the rows of one operator between two bases. */
@unmanaged
export class Generator {
  rows: Basis;
  columns: Basis;
  lookups: usize;
  lookupCount: u32;
  /** For each number of top bits that two words share, the offset of the first lookup that reads a lower bit. */
  restarts: usize;
  slots: usize;
  entries: usize;
  /** Absent if the columns have no group. */
  neighbours: Neighbours;
  /** Whether any entry or any element of the group has a sign that depends on the word. */
  isSigned: bool;
  /** code = the value's code + phase · classCount + the code of the column's norm. */
  classCount: u32;
  sliceRows: u32;
  longestRow: u32;
  /** Candidates are looked up as soon as they take this many bytes, while they are in the first cache. */
  batchBytes: u32;
  /** Each thread's scratch begins with the diagonal; these are the offsets of the other parts. */
  scratch: usize;
  scratchBytes: u32;
  imagesAt: u32;
  checkpointsAt: u32;
  leastAt: u32;
  lastTieAt: u32;
  pairsAt: u32;
  listAt: u32;
  rowEndsAt: u32;
  candidatesAt: u32;
}
