import { requireInteger } from "../checks.js";
import { InputError } from "../errors.js";
import type { Complex } from "./complex.js";

function requireData(data: Float64Array, entries: number, complex: boolean): void {
  const wanted = entries * (complex ? 2 : 1);
  if (data instanceof Float64Array && data.length === wanted) return;
  const kind = complex ? "complex" : "real";
  throw new InputError(
    `${entries} ${kind} entries need a Float64Array of length ${wanted}, not of length ${data?.length}.`,
  );
}

const entryAt = (data: Float64Array, complex: boolean, index: number): Complex =>
  complex ? [data[2 * index], data[2 * index + 1]] : [data[index], 0];

/** A dense vector. In `data`, a complex entry is its real part followed by its imaginary part. */
export class Vector {
  constructor(
    readonly length: number,
    readonly complex: boolean,
    readonly data: Float64Array = new Float64Array(length * (complex ? 2 : 1)),
  ) {
    requireData(data, length, complex);
  }

  at(index: number): Complex {
    requireInteger("index", index, 0, this.length - 1);
    return entryAt(this.data, this.complex, index);
  }

  /** The vector itself if it is complex already. */
  toComplex(): Vector {
    if (this.complex) return this;
    const widened = new Vector(this.length, true);
    for (let i = 0; i < this.length; i++) widened.data[2 * i] = this.data[i];
    return widened;
  }
}

/** A dense matrix, stored column after column with the entries as in a `Vector`. */
export class Matrix {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly complex: boolean,
    readonly data: Float64Array = new Float64Array(rows * columns * (complex ? 2 : 1)),
  ) {
    requireData(data, rows * columns, complex);
  }

  at(row: number, column: number): Complex {
    requireInteger("row", row, 0, this.rows - 1);
    requireInteger("column", column, 0, this.columns - 1);
    return entryAt(this.data, this.complex, row + this.rows * column);
  }

  /** One column, which shares the matrix's data. */
  column(column: number): Vector {
    requireInteger("column", column, 0, this.columns - 1);
    const doubles = this.rows * (this.complex ? 2 : 1);
    return new Vector(this.rows, this.complex, this.data.subarray(column * doubles, (column + 1) * doubles));
  }
}

export function largestMagnitude(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

export function euclideanNorm(x: Float64Array): number {
  let square = 0;
  for (let i = 0; i < x.length; i++) square += x[i] * x[i];
  return Math.sqrt(square);
}

/** The columns of a complex matrix from `first` on, each times its factor. */
export function scaledColumns({ rows, data }: Matrix, first: number, factors: Float64Array): Matrix {
  const scaled = data.subarray(2 * rows * first).map((part, i) => part * factors[Math.floor(i / (2 * rows))]);
  return new Matrix(rows, factors.length, true, scaled);
}
