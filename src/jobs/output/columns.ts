// Named lists, from which both a result's CSV table and its archive are made.
import type { CsvCell, DataTable } from "../../formats/csv.js";
import type { NpzArrays, NpzValue } from "../../formats/npz.js";
import type { Scalar } from "../../math/complex.js";
import { range } from "../../math/integers.js";

export interface Column {
  readonly name: string;
  /** Null stands for no value. */
  readonly values: readonly (Scalar | string | null)[];
  /** Set if each row holds a list or a matrix. `values` then has them one after another, the last index fastest. */
  readonly shape?: readonly number[];
}

/** The lists that a result has under these keys. */
export function pick<Key extends string>(result: { readonly [K in Key]?: Column["values"] }, ...keys: Key[]): Column[] {
  return keys.flatMap((name) => (result[name] ? { name, values: result[name] } : []));
}

/** A column with a list in each row. */
export const listColumn = (name: string, rows: readonly (readonly Scalar[])[]): Column => ({
  name,
  values: rows.flat(),
  shape: [rows.length, rows[0]?.length ?? 0],
});

/** A table of one row. */
export const oneRow = (values: Record<string, number | null>): Column[] =>
  Object.entries(values).map(([name, value]) => ({ name, values: [value] }));

export const isComplex = (values: Column["values"]): boolean => values.some((value) => Array.isArray(value));

/** The real parts for 0, the imaginary ones for 1. */
export const partOf = (values: Column["values"], part: 0 | 1): number[] =>
  values.map((value) => (Array.isArray(value) ? value[part] : part === 0 ? (value ?? Number.NaN) : 0) as number);

/** A list in each row becomes the columns `name.0`, `name.1` and so on. Matrices are left to the archive. */
function spread(column: Column): Column[] {
  const { name, values, shape } = column;
  if (!shape) return [column];
  if (shape.length > 2) return [];
  const [rows, width] = shape;
  return range(width).map((j) => ({ name: `${name}.${j}`, values: range(rows).map((i) => values[i * width + j]) }));
}

/** A complex column becomes two, `name.re` and `name.im`. */
export function dataTable(columns: readonly Column[]): DataTable {
  const real = columns.flatMap(spread).flatMap(({ name, values }) =>
    isComplex(values)
      ? [
          { name: `${name}.re`, cells: partOf(values, 0) },
          { name: `${name}.im`, cells: partOf(values, 1) },
        ]
      : { name, cells: values as readonly CsvCell[] },
  );
  return {
    columns: real.map(({ name }) => name),
    rows: (real[0]?.cells ?? []).map((_, i) => real.map(({ cells }) => cells[i])),
  };
}

function toArray({ values, shape = [values.length] }: Column): NpzValue {
  if (values.some((value) => typeof value === "string")) return values.map((value) => `${value ?? ""}`);
  const re = partOf(values, 0);
  if (!isComplex(values)) return { shape, data: Float64Array.from(re) };
  const im = partOf(values, 1);
  return { shape, complex: true, data: Float64Array.from(re.flatMap((part, i) => [part, im[i]])) };
}

/** A missing number becomes NaN. What a member's name cannot hold is written as %XX. */
export const columnArrays = (columns: readonly Column[]): NpzArrays =>
  Object.fromEntries(
    columns.map((column) => [column.name.replace(/[/\\%\p{Cc}]/gu, encodeURIComponent), toArray(column)]),
  );
