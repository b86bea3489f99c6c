// Hoppings by the hundred thousand, as a first-principles calculation gives them, with no object for each.
import { CapacityError, formatCount } from "../errors.js";
import type { Cell } from "../lattice/lattice.js";
import type { Complex } from "../math/complex.js";

/** value · c†_i(0) c_j(cell), or as a pairing value · c†_i(0) c†_j(cell), summed over all cells. */
export interface Hopping {
  readonly i: number;
  readonly j: number;
  readonly cell: Cell;
  readonly value: Complex;
}

const MAX_PACKED_HOPPINGS = 2 ** 24;
/** Offsets below this fit three to an integer key. */
const NEAR = 512;

function grown<List extends Uint16Array | Int32Array | Float64Array>(list: List, length: number): List {
  const longer = new (list.constructor as new (length: number) => List)(length);
  longer.set(list);
  return longer;
}

/**
 * Hopping h < `count` is (re[h] + i·im[h]) · c†_{i[h]}(0) c_{j[h]}(cells[cellOf[h]]). Each place occurs once, and a value
 * of zero stands for no hopping. A table is no longer changed once an operator or a model holds it.
 */
export class PackedHoppings {
  count = 0;
  readonly cells: Cell[] = [];
  cellOf = new Int32Array(0);
  i = new Uint16Array(0);
  j = new Uint16Array(0);
  re = new Float64Array(0);
  im = new Float64Array(0);
  private readonly cellNumbers = new Map<number | string, number>();
  // A hash table with chains: the last hopping of each bucket, and the one before each hopping, both counted from 1.
  private last = new Int32Array(0);
  private previous = new Int32Array(0);
  /** So many hoppings are in it. The others join them at the next search. */
  private linked = 0;

  /** `size` is the number of orbitals, at most 2¹⁶, and `capacity` a guess at that of the hoppings. */
  constructor(
    readonly dimension: number,
    private readonly size: number,
    capacity: number,
  ) {
    this.reserve(Math.min(Math.max(capacity, 4), MAX_PACKED_HOPPINGS));
  }

  /** The place of a cell in `cells`, to which it is added if it is new. Offsets beyond the dimension are ignored. */
  cellNumber(x: number, y = 0, z = 0): number {
    const key = this.keyOf(x, y, z);
    const known = this.cellNumbers.get(key);
    if (known !== undefined) return known;
    this.cellNumbers.set(key, this.cells.length);
    // Adding 0 turns −0 into 0.
    return this.cells.push([x + 0, y + 0, z + 0].slice(0, this.dimension)) - 1;
  }

  /** The same for a cell that is there, and −1 for any other. */
  knownCell(x: number, y = 0, z = 0): number {
    return this.cellNumbers.get(this.keyOf(x, y, z)) ?? -1;
  }

  /** The number of the hopping at this place, or −1. */
  find(cell: number, i: number, j: number): number {
    while (this.linked < this.count) this.link(this.linked++);
    let h = this.last[this.bucket(cell, i, j)] - 1;
    while (h >= 0 && (this.cellOf[h] !== cell || this.i[h] !== i || this.j[h] !== j)) h = this.previous[h] - 1;
    return h;
  }

  /** Adds a value to the hopping at this place, and returns the number of that hopping. */
  add(cell: number, i: number, j: number, re: number, im: number): number {
    const h = this.find(cell, i, j);
    if (h < 0) return this.append(cell, i, j, re, im);
    this.re[h] += re;
    this.im[h] += im;
    return h;
  }

  /** The same for a place that is known to be free. */
  append(cell: number, i: number, j: number, re: number, im: number): number {
    if (this.count === this.re.length) this.reserve(Math.min(2 * this.count, MAX_PACKED_HOPPINGS));
    const h = this.count++;
    this.cellOf[h] = cell;
    this.i[h] = i;
    this.j[h] = j;
    this.re[h] = re + 0;
    this.im[h] = im + 0;
    return h;
  }

  isZero(h: number): boolean {
    return this.re[h] === 0 && this.im[h] === 0;
  }

  at(h: number): Hopping {
    return { i: this.i[h], j: this.j[h], cell: this.cells[this.cellOf[h]], value: [this.re[h], this.im[h]] };
  }

  /** The numbers of the hoppings that are not zero. */
  present(): Int32Array {
    const numbers = new Int32Array(this.count);
    let found = 0;
    for (let h = 0; h < this.count; h++) if (!this.isZero(h)) numbers[found++] = h;
    return numbers.subarray(0, found);
  }

  private keyOf(x: number, givenY: number, givenZ: number): number | string {
    const y = this.dimension < 2 ? 0 : givenY;
    const z = this.dimension < 3 ? 0 : givenZ;
    const isNear = Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) < NEAR;
    return isNear ? ((x * 2 * NEAR + y) * 2 * NEAR + z) | 0 : `${x} ${y} ${z}`;
  }

  private bucket(cell: number, i: number, j: number): number {
    // In a table without gaps each place has a bucket of its own, in the order in which files list them.
    const place = (cell * this.size + j) * this.size + i;
    if (place >= 0 && place < this.last.length) return place;
    const row = Math.imul(Math.imul(cell, 0x2c1b3c6d) ^ i, 0x9e3779b1);
    return ((row ^ (row >>> 15)) + j) & (this.last.length - 1);
  }

  private link(h: number): void {
    const bucket = this.bucket(this.cellOf[h], this.i[h], this.j[h]);
    this.previous[h] = this.last[bucket];
    this.last[bucket] = h + 1;
  }

  private reserve(capacity: number): void {
    if (capacity === this.count) {
      throw new CapacityError(`There are more than ${formatCount(MAX_PACKED_HOPPINGS)} hoppings. Raise the cutoff.`);
    }
    this.cellOf = grown(this.cellOf, capacity);
    [this.i, this.j] = [this.i, this.j].map((list) => grown(list, capacity));
    [this.re, this.im] = [this.re, this.im].map((list) => grown(list, capacity));
    this.previous = new Int32Array(capacity);
    this.last = new Int32Array(2 ** Math.ceil(Math.log2(capacity)));
    this.linked = 0;
  }
}
