// Matrices lie by columns, and a complex entry is its real part followed by its imaginary part. A submatrix shares
// the memory of its matrix, so there are gaps between its columns:
//
//   │ column 0 ······· │ gap │ column 1 ······· │ gap │ …
//   ├────── rows ──────┤
//   ├──────── stride ────────┤
import type { ResidentVector } from "../vectors/product.js";
import type { Block, Workspace } from "../workspace.js";

type MatrixShape = Pick<DenseMatrix, "rows" | "columns" | "complex">;

export const entryBytes = (complex: boolean): number => (complex ? 16 : 8);

/** A matrix in linear memory. It lasts until it is released, or its workspace is given back. */
export class DenseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly complex: boolean;

  /** For `bindings/`, as are the fields `block` and `strideBytes`: lays a matrix over a block. */
  constructor(
    readonly workspace: Workspace,
    readonly block: Block,
    shape: MatrixShape,
    readonly stride = shape.rows,
  ) {
    this.rows = shape.rows;
    this.columns = shape.columns;
    this.complex = shape.complex;
  }

  /** A matrix with arbitrary contents. Pages that are never written cost no physical memory. */
  static allocate(workspace: Workspace, rows: number, columns: number, complex: boolean): DenseMatrix {
    const block = workspace.allocate(rows * columns * entryBytes(complex));
    return new DenseMatrix(workspace, block, { rows, columns, complex });
  }

  static zeros(workspace: Workspace, rows: number, columns: number, complex: boolean): DenseMatrix {
    const block = workspace.zeros(rows * columns * entryBytes(complex));
    return new DenseMatrix(workspace, block, { rows, columns, complex });
  }

  /** A copy of a matrix in ordinary memory. */
  static from(workspace: Workspace, matrix: MatrixShape & { readonly data: Float64Array }): DenseMatrix {
    return new DenseMatrix(workspace, workspace.store(matrix.data), matrix);
  }

  get strideBytes(): number {
    return this.stride * entryBytes(this.complex);
  }

  /** The rows from `row` and the columns from `column`, in the same memory. Only the whole can be released. */
  submatrix(row: number, column: number, rows: number, columns: number): DenseMatrix {
    const [first, length] = [row + column * this.stride, columns && rows + (columns - 1) * this.stride];
    const block = this.block.part(8 * this.doubles(first), 8 * this.doubles(length));
    return new DenseMatrix(this.workspace, block, { rows, columns, complex: this.complex }, this.stride);
  }

  /** `count` whole columns from `first` on, in the same memory. */
  columnRange(first: number, count: number): DenseMatrix {
    return this.submatrix(0, first, this.rows, count);
  }

  /** Column j as a vector, in the same memory. */
  column(j: number): ResidentVector {
    return this.columnRange(j, 1).block;
  }

  /** A copy of `count` columns from `first` on, with no gaps. By default, of all. */
  read(first = 0, count = this.columns - first): Float64Array {
    const [height, stride] = [this.doubles(this.rows), this.doubles(this.stride)];
    const entries = this.block.view(Float64Array);
    if (height === stride) return entries.slice(first * stride, (first + count) * stride);
    const values = new Float64Array(count * height);
    for (let j = 0, at = first * stride; j < count; j++, at += stride)
      values.set(entries.subarray(at, at + height), j * height);
    return values;
  }

  /** Fills the columns from `first` on, as far as the values reach. */
  write(values: Float64Array, first = 0): void {
    const [entries, stride] = [this.block.view(Float64Array), this.doubles(this.stride)];
    const run = this.rows === this.stride ? values.length : this.doubles(this.rows);
    for (let from = 0, at = first * stride; from < values.length; from += run, at += stride)
      entries.set(values.subarray(from, from + run), at);
  }

  /**
   * Lends the entries to `work`, to read or change with no copy. Column j begins at `entries[j * stride]`.
   * `work` must neither keep them nor allocate from a workspace, which may move the memory.
   */
  withEntries<T>(work: (entries: Float64Array, stride: number) => T): T {
    return work(this.block.view(Float64Array), this.doubles(this.stride));
  }

  release(): void {
    this.workspace.release(this.block);
  }

  private doubles(entries: number): number {
    return this.complex ? 2 * entries : entries;
  }
}
