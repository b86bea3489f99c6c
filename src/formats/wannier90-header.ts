// What stands before the first hopping. After a title, which may be missing:
//   _hr.dat                 functions, cells, a weight for each cell
//   _tb.dat                 three lattice vectors, and then the same
//   WannierTools' sparse    rows, functions, and in its older form also cells and their weights
import { CapacityError, formatCount, quote } from "../errors.js";
import type { Rows } from "../lattice/geometry.js";
import { MAX_SITES_PER_CELL } from "../lattice/lattice.js";
import { type Lines, RowShape } from "./wannier90-lines.js";

const MAX_ELEMENTS = 2 ** 22;
export const MAX_CELLS = 2 ** 18;

export const VECTOR = new RowShape(0, 3, "three Cartesian coordinates");
export const HOPPING_ROW = new RowShape(5, 2, 'a row "R1 R2 R3 m n Re Im" of five integers and two numbers');

export interface Header {
  readonly orbitals: number;
  /** How many matrix elements follow. */
  readonly elements: number;
  /** Whether those that are zero may be left out. */
  readonly isSparse: boolean;
  /** One for each cell, in the order in which they first occur. */
  readonly weights?: readonly number[];
  /** Of a _tb.dat file. */
  readonly vectors?: Rows;
}

const POSITIVE = String.raw`\+?0*[1-9]\d{0,14}`;
const WEIGHT = new RegExp(`^${POSITIVE}$`);
/** Fortran reads the number and ignores the rest of the line. A further number there would be no remark. */
const COUNT = new RegExp(String.raw`^\s*(${POSITIVE})(?:$|\s*[!#]|\s+[^-+.\d\s])`);
const UNMARKED_REMARK = /^\s*\+?\d+\s+[^!#\s]/;
/** Five integers and two further words, whatever slips of typing they hold. */
const LIKE_A_ROW = /^\s*(?:[^\d\s]?\d+\s+){5}\S+\s+\S+$/;

function readCount(lines: Lines, what: string): number {
  const line = lines.next();
  if (line === undefined) throw lines.cutOff(`before the number of ${what}`);
  const found = COUNT.exec(line);
  if (found) return Number(found[1]);
  throw lines.error(`an _hr.dat file has the number of ${what} here, not ${quote(line.trim())}`);
}

/** Nothing unless the line holds only positive integers. */
function weightsOn(line = ""): number[] | undefined {
  const words = line
    .split(/[!#]/, 1)[0]
    .trim()
    .split(/\s+/, MAX_CELLS + 1);
  return words.every((word) => WEIGHT.test(word)) ? words.map(Number) : undefined;
}

function readWeights(lines: Lines, count: number): number[] {
  const weights: number[] = [];
  while (weights.length < count) {
    const line = lines.next();
    if (line === undefined) throw lines.cutOff(`after ${weights.length} of ${count} degeneracy weights`);
    const found = weightsOn(line);
    if (!found || weights.length + found.length > count) {
      throw lines.error(
        `expected ${count - weights.length} more of the ${count} degeneracy weights, which are positive integers, ` +
          `not ${quote(line.trim())}`,
      );
    }
    for (const weight of found) weights.push(weight);
  }
  return weights;
}

/** Passes the title, and gives the vectors if there are any. */
function readOpening(lines: Lines): Rows | undefined {
  const [first = "", second = "", third] = lines.peek(3);
  // A slip in the first vector is still to be named as one.
  if (VECTOR.numbersOf(second) || (!COUNT.test(second) && /\d\.\d/.test(third ?? "") && VECTOR.numbersOf(third))) {
    if (!VECTOR.numbersOf(first)) lines.next();
    return [0, 1, 2].map(() => {
      if (!lines.readRow(VECTOR)) throw lines.cutOff("within the lattice vectors");
      return Array.from(lines.row.subarray(0, 3));
    });
  }
  // "2 bands of graphene" is a title, unless a line came before it and the next count has such a remark too.
  if (COUNT.test(first) && !UNMARKED_REMARK.test(first)) return undefined;
  lines.nextRaw();
  const isTitleRead = lines.number > 0;
  if (!isTitleRead && !(COUNT.test(first) && UNMARKED_REMARK.test(second))) lines.next();
  return undefined;
}

function requireWithinLimits(lines: Lines, orbitals: number, cells: number | undefined, elements: number): void {
  if (orbitals <= MAX_SITES_PER_CELL && (cells ?? 0) <= MAX_CELLS && elements <= MAX_ELEMENTS) return;
  const extent = cells === undefined ? `with ${elements} elements` : `in ${cells} cells`;
  throw new CapacityError(
    `line ${lines.number}: ${orbitals} Wannier functions ${extent} are past the limits of ${MAX_SITES_PER_CELL} ` +
      `functions, ${formatCount(MAX_CELLS)} cells and ${formatCount(MAX_ELEMENTS)} matrix elements.`,
  );
}

/** Whether a third count follows, rather than the weights of `second` cells. */
function hasThirdCount(lines: Lines, second: number): boolean {
  const [third = "", fourth, fifth] = lines.peek(3);
  const count = Number(COUNT.exec(third)?.[1]);
  const weights = weightsOn(fourth);
  if (!count || !weights) return false;
  if (weights.length > 1) return weights.length <= count;
  // Weights may also stand one on each line, so two lone numbers are a count and a weight only if two weights cannot be meant.
  return count === 1 && !!fifth && !weightsOn(fifth) && (second !== 2 || !weightsOn(third.replace(/[!#]/, "")));
}

export function readHeader(lines: Lines): Header {
  const vectors = readOpening(lines);
  const first = readCount(lines, "Wannier functions");
  const second = readCount(lines, "lattice vectors R");
  const [next = ""] = lines.peek(1);
  if (!vectors && (HOPPING_ROW.numbersOf(next) || LIKE_A_ROW.test(next)) && !weightsOn(next)) {
    requireWithinLimits(lines, second, undefined, first);
    return { orbitals: second, elements: first, isSparse: true };
  }
  const isSparse = !vectors && hasThirdCount(lines, second);
  const [orbitals, cells] = isSparse ? [second, readCount(lines, "lattice vectors R")] : [first, second];
  const elements = isSparse ? first : orbitals ** 2 * cells;
  requireWithinLimits(lines, orbitals, cells, elements);
  return { orbitals, elements, isSparse, weights: readWeights(lines, cells), ...(vectors && { vectors }) };
}
