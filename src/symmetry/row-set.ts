/** Numbers rows of integers in the order in which they are first met. It makes no object for a row. */
export class RowSet {
  size = 0;
  /** Fill this, then call `add`. */
  readonly row: Float64Array;
  private rows: Float64Array;
  /** Open addressing: a row's number plus one, or 0. */
  private slots: Int32Array;

  constructor(
    private readonly width: number,
    capacity: number,
  ) {
    this.row = new Float64Array(width);
    this.rows = new Float64Array(width * Math.min(capacity, 16));
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * capacity + 2)));
  }

  /** The number of `row`. No more than `capacity` different rows may be added. */
  add(): number {
    const { row, width, slots } = this;
    let hash = 0;
    for (let i = 0; i < width; i++) {
      hash = Math.imul(hash ^ (row[i] | 0), 0x9e3779b1) + ((row[i] / 2 ** 32) | 0);
      hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
      hash ^= hash >>> 13;
    }
    for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const known = slots[slot] - 1;
      if (known < 0) {
        this.rows = withRow(this.rows, this.size, row);
        slots[slot] = ++this.size;
        return this.size - 1;
      }
      let i = 0;
      while (i < width && this.rows[known * width + i] === row[i]) i++;
      if (i === width) return known;
    }
  }

  /** All rows, one after another. */
  get entries(): Float64Array {
    return this.rows.subarray(0, this.size * this.width);
  }
}

/** Writes a row into a table, or into a larger copy if it is full. */
export function withRow(table: Float64Array, index: number, row: Float64Array): Float64Array {
  let target = table;
  if ((index + 1) * row.length > table.length) {
    target = new Float64Array(2 * (index + 1) * row.length);
    target.set(table);
  }
  for (let i = 0; i < row.length; i++) target[index * row.length + i] = row[i];
  return target;
}
