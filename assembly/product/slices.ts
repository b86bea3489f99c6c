// The row generator. For a slice of consecutive rows it lists the entries that apply to each word (entries.ts), finds each
// neighbour's representative (neighbours.ts) and that one's column (candidates.ts). It leaves in the thread's scratch:
//
//   diagonal   │ f64 × sliceRows │
//   pairs      │ column: u32, code: u32 │ ...                     row after row, with no gap
//   rowEnds    │ where row 0's pairs begin │ where they end │ where row 1's end │ ...      it points to the second
//   lastTie    │ a word: u64 │ at TIE_KEYS_AT: that word's keys │                          for `settleTie`

import { ABSENT } from "../basis/basis";
import { Candidate, findColumns } from "../basis/candidates";
import { imageOf, keyBytes, leastElement, moveBy, moveRow, phaseOf, xorInto } from "../basis/group";
import { leastKeys, Tag } from "../basis/neighbours";
import { Entry, listEntries, startListing, valueCode } from "./entries";
import { Generator } from "./generator";

export const PAIR_BYTES: u32 = 8;
export const CODE_AT: u32 = 4;
const TIE_KEYS_AT: u32 = 64;

export function rowsOfSlice(p: Generator, index: u32): u32 {
  return min(p.sliceRows, p.rows.dimension - index * p.sliceRows);
}

/** Makes a candidate of each listed entry, but for signs. The word's row is the XOR of the rows `high` and `low`. */
function readImages(p: Generator, high: usize, low: usize, list: usize, listEnd: usize, out: usize): void {
  const tags = p.neighbours.tags;
  const tagMask = (1 << p.neighbours.tagBits) - 1;
  const imageMask = p.neighbours.imageMask;
  for (let least = list + p.leastAt - p.listAt; list < listEnd; list += 4, least += 4, out += offsetof<Candidate>()) {
    const entry = changetype<Entry>(load<usize>(list));
    const tag = changetype<Tag>(tags + (load<u32>(least) & tagMask) * offsetof<Tag>());
    const at = tag.imageAt;
    const candidate = changetype<Candidate>(out);
    candidate.word = (load<u64>(high + at) ^ load<u64>(low + at) ^ load<u64>(entry.move + at)) & imageMask;
    candidate.entry = changetype<usize>(entry);
    candidate.code = entry.plus + tag.code;
  }
}

/** Gives a row's candidates their codes again, with the signs of their entries and of their elements. */
function applySigns(p: Generator, word: u64, high: usize, low: usize, least: usize, first: usize, end: usize): void {
  const tags = p.neighbours.tags;
  const tagMask = (1 << p.neighbours.tagBits) - 1;
  const formsAt = p.neighbours.formsAt;
  for (; first < end; first += offsetof<Candidate>(), least += 4) {
    const entry = changetype<Entry>(changetype<Candidate>(first).entry);
    let tag = load<u32>(least) & tagMask;
    if (formsAt) {
      const at = formsAt + (tag << 3);
      const form = load<u64>(high + at) ^ load<u64>(low + at) ^ load<u64>(entry.move + at);
      tag += (tagMask + 1) & -(u32(popcnt(form & (word ^ entry.flip))) & 1);
    }
    changetype<Candidate>(first).code = valueCode(entry, word) + changetype<Tag>(tags + tag * offsetof<Tag>()).code;
  }
}

/** Lists the pairs of the rows, and where those of each row end. */
function listPairs(p: Generator, words: usize, rows: u32, scratch: usize): void {
  const table = p.neighbours;
  const hasImages = p.columns.group.order > 1;
  const bytes = hasImages ? table.rowBytes : 0;
  // The images of the row's high bits alone, which seldom change, and then the keys of the whole row.
  const highImages = scratch + p.imagesAt;
  const keys = highImages + bytes;
  const list = scratch + p.listAt;
  const checkpoints = scratch + p.checkpointsAt;
  startListing(p, checkpoints, list);
  if (hasImages) memory.copy(highImages, table.rows, bytes);
  const candidates = scratch + p.candidatesAt;
  let next = candidates;
  let firstRow: u32 = 0;
  let previous = ~load<u64>(words);
  let high: u64 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const word = load<u64>(words + (row << 3));
    const restart = load<u32>(p.restarts + (usize(clz(word ^ previous)) << 2));
    const listEnd = listEntries(p, word, restart, checkpoints, scratch + (row << 3));
    previous = word;
    if (hasImages) {
      const low = u32(word) & ((1 << table.lowBits) - 1);
      if (high != word - low) moveBy(table.group, table.rows, bytes, highImages, bytes, high, word - low);
      high = word - low;
      const lowImages = table.rows + (table.lowRows + low) * bytes;
      xorInto(keys, highImages, lowImages, table.lanes << 2);
      leastKeys(keys, table.lanes << 2, list, listEnd, scratch + p.leastAt);
      readImages(p, highImages, lowImages, list, listEnd, next);
      const first = next;
      next += ((listEnd - list) >> 2) * offsetof<Candidate>();
      if (p.isSigned) applySigns(p, word, highImages, lowImages, scratch + p.leastAt, first, next);
    } else {
      for (let at = list; at < listEnd; at += 4, next += offsetof<Candidate>()) {
        const entry = changetype<Entry>(load<usize>(at));
        changetype<Candidate>(next).word = word ^ entry.flip;
        changetype<Candidate>(next).code = valueCode(entry, word);
      }
    }
    store<usize>(scratch + p.rowEndsAt + (row << 2), next);
    if (next - candidates < p.batchBytes && row + 1 < rows) continue;
    findColumns(p.columns, candidates, next);
    encode(p, words, firstRow, row + 1, scratch);
    firstRow = row + 1;
    next = candidates;
  }
}

/**
 * Looks a candidate up again, with all images compared in full: two may differ only in the bits that their keys leave
 * out. Its keys are made from those of the last tie, which mostly differs in few digits.
 */
function settleTie(p: Generator, at: usize, word: u64, lastTie: usize): void {
  const group = p.columns.group;
  const candidate = changetype<Candidate>(at);
  const entry = changetype<Entry>(candidate.entry);
  const neighbour = word ^ entry.flip;
  moveRow(group, lastTie + TIE_KEYS_AT, keyBytes(group), load<u64>(lastTie), neighbour);
  store<u64>(lastTie, neighbour);
  const element = leastElement(group, lastTie + TIE_KEYS_AT, neighbour);
  candidate.word = imageOf(group, element, neighbour);
  candidate.code = valueCode(entry, word) + phaseOf(group, element, neighbour) * p.classCount;
  findColumns(p.columns, at, at + offsetof<Candidate>());
}

function pairOf(candidate: usize): u64 {
  return load<u64>(candidate, offsetof<Candidate>("column"));
}

/** Appends the (column, code) pairs of some rows' candidates, without those that lead out of the basis. */
function encode(p: Generator, words: usize, firstRow: u32, endRow: u32, scratch: usize): void {
  const mayTie = p.columns.group.order > 1 && p.neighbours.droppedBits > 0;
  let at = scratch + p.candidatesAt;
  let out = load<usize>(scratch + p.rowEndsAt + (firstRow << 2) - 4);
  for (let row = firstRow; row < endRow; row++) {
    const rowEnd = scratch + p.rowEndsAt + (row << 2);
    for (const stop = load<usize>(rowEnd); at < stop; at += offsetof<Candidate>()) {
      // A call within the usual loop would keep its variables out of the registers.
      for (; at < stop && changetype<Candidate>(at).column != ABSENT; at += offsetof<Candidate>(), out += PAIR_BYTES) {
        store<u64>(out, pairOf(at));
      }
      if (at == stop) break;
      if (mayTie) settleTie(p, at, load<u64>(words + (row << 3)), scratch + p.lastTieAt);
      store<u64>(out, pairOf(at));
      if (changetype<Candidate>(at).column != ABSENT) out += PAIR_BYTES;
    }
    store<usize>(rowEnd, out);
  }
}

/** Where `generateRows` leaves the slice's diagonal elements, as f64. */
export function diagonalOf(p: Generator, thread: u32): usize {
  return p.scratch + thread * p.scratchBytes;
}

/** Generates a slice, and returns `rowEnds`. */
export function generateRows(p: Generator, index: u32, thread: u32): usize {
  const scratch = p.scratch + thread * p.scratchBytes;
  const words = p.rows.words + ((index * p.sliceRows) << 3);
  const rows = rowsOfSlice(p, index);
  const rowEnds = scratch + p.rowEndsAt;
  store<usize>(rowEnds - 4, scratch + p.pairsAt);
  store<u64>(scratch + p.lastTieAt, 0);
  memory.copy(scratch + p.lastTieAt + TIE_KEYS_AT, p.columns.group.rows, keyBytes(p.columns.group));
  listPairs(p, words, rows, scratch);
  // The last slice is filled up with empty rows.
  for (let row = rows; row < p.sliceRows; row++)
    store<usize>(rowEnds + (row << 2), load<usize>(rowEnds + (row << 2) - 4));
  return rowEnds;
}
