import { requireInteger } from "../checks.js";
import { CapacityError, formatBytes, formatCount } from "../errors.js";
import { Matrix } from "./arrays.js";
import { type Complex, ZERO } from "./complex.js";

const MAX_DENSE_BYTES = 2 ** 31;

/** @throws {CapacityError} beyond 2 GiB. */
export function requireDenseSize(rows: number, columns: number, complex: boolean): void {
  const bytes = rows * columns * (complex ? 16 : 8);
  if (bytes <= MAX_DENSE_BYTES) return;
  throw new CapacityError(
    `A dense matrix of ${formatCount(rows)} × ${formatCount(columns)} needs ${formatBytes(bytes)} of memory, and the ` +
      `limit is ${formatBytes(MAX_DENSE_BYTES)}. Use a sparse one.`,
  );
}

/** Compressed rows, as in SciPy's `csr_matrix`: each row's columns ascend, and none is repeated or zero. */
export class SparseMatrix {
  /** @internal */
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly complex: boolean,
    /** Row r has the entries from rowStarts[r] up to rowStarts[r + 1]. */
    readonly rowStarts: Uint32Array,
    readonly columnIndices: Uint32Array,
    /** As in a `Vector`, a complex entry is its real part followed by its imaginary part. */
    readonly data: Float64Array,
  ) {}

  get entryCount(): number {
    return this.columnIndices.length;
  }

  at(row: number, column: number): Complex {
    requireInteger("row", row, 0, this.rows - 1);
    requireInteger("column", column, 0, this.columns - 1);
    const first = this.rowStarts[row];
    const place = this.columnIndices.subarray(first, this.rowStarts[row + 1]).indexOf(column);
    return place < 0 ? ZERO : this.value(first + place);
  }

  /** Visits the entries row by row. */
  forEach(visit: (value: Complex, row: number, column: number) => void): void {
    for (let row = 0; row < this.rows; row++) {
      for (let k = this.rowStarts[row]; k < this.rowStarts[row + 1]; k++)
        visit(this.value(k), row, this.columnIndices[k]);
    }
  }

  /** @throws {CapacityError} beyond 2 GiB. */
  toDense(): Matrix {
    const { rows, columns, complex } = this;
    requireDenseSize(rows, columns, complex);
    const dense = new Matrix(rows, columns, complex);
    this.forEach(([re, im], row, column) => {
      const at = row + rows * column;
      dense.data[complex ? 2 * at : at] = re;
      if (complex) dense.data[2 * at + 1] = im;
    });
    return dense;
  }

  private value(k: number): Complex {
    return this.complex ? [this.data[2 * k], this.data[2 * k + 1]] : [this.data[k], 0];
  }
}

/** Takes the entries of a sparse matrix in order. */
export class RowBuilder {
  length = 0;
  private row = 0;
  private readonly rowStarts: Uint32Array;
  private indices = new Uint32Array(16);
  private data = new Float64Array(32);

  constructor(
    private readonly rows: number,
    private readonly columns: number,
    private readonly complex: boolean,
  ) {
    this.rowStarts = new Uint32Array(rows + 1);
  }

  add(column: number, re: number, im: number): void {
    if (this.length === this.indices.length) this.grow();
    this.indices[this.length] = column;
    this.data[this.complex ? 2 * this.length : this.length] = re;
    if (this.complex) this.data[2 * this.length + 1] = im;
    this.length++;
  }

  endRow(): void {
    this.rowStarts[++this.row] = this.length;
  }

  finish(): SparseMatrix {
    const { rows, columns, complex, length } = this;
    const data = this.data.slice(0, complex ? 2 * length : length);
    return new SparseMatrix(rows, columns, complex, this.rowStarts, this.indices.slice(0, length), data);
  }

  private grow(): void {
    const [indices, data] = [new Uint32Array(2 * this.length), new Float64Array((this.complex ? 4 : 2) * this.length)];
    indices.set(this.indices);
    data.set(this.data);
    [this.indices, this.data] = [indices, data];
  }
}
