// Tables as CSV, and file names that carry a run's parameters.
import { requireInteger, requireKnownKeys, requireList, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";

/** Null leaves a cell empty. */
export type CsvCell = number | bigint | boolean | string | null;
export type CsvRows = Iterable<ArrayLike<CsvCell> | CsvCell>;

/** A number of decimals, or a function that writes the number. */
export type NumberFormat = number | ((value: number) => string);

export interface CsvOptions {
  /** The names of the columns. Default: no header. */
  readonly header?: readonly string[];
  /** Default: ", " without a header, and "," with one. */
  readonly separator?: ", " | "," | ";" | "\t";
  /** Default: the shortest text that reads back as the same double. */
  readonly format?: NumberFormat;
}
export const CSV_KEYS = ["header", "separator", "format"];

/** Rows of numbers and text under the names of their columns. */
export interface DataTable {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly CsvCell[])[];
}

function formatNumber(name: string, value: number, format: NumberFormat): string {
  if (typeof format === "function") return `${format(value)}`;
  requireInteger(name, format, 0, 100);
  return value.toFixed(format).replace(/^-(?=[0.]*$)/, "");
}

/** A spreadsheet runs a cell that starts with one of these, unless an apostrophe marks it as text. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r]/;

const quoted = (text: string): string => (/[",;\t\r\n#]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

function cellText(cell: unknown, format: NumberFormat | undefined, row: number): string {
  if (typeof cell === "number") return format === undefined ? `${cell}` : quoted(formatNumber("format", cell, format));
  if (typeof cell === "string") return quoted(FORMULA.test(cell) ? `'${cell}` : cell);
  if (typeof cell === "bigint" || typeof cell === "boolean") return `${cell}`;
  if (cell === null) return "";
  throw new InputError(`Row ${row} holds ${quote(cell)}, but a cell must be a number, text, true, false or null.`);
}

/** The lines of `toCsv`, one at a time. */
export function* csvLines(rows: CsvRows, options: CsvOptions = {}): Generator<string> {
  requireKnownKeys("The options", options, CSV_KEYS);
  const { header, separator = header ? "," : ", ", format } = options;
  requireOneOf("separator", separator, [", ", ",", ";", "\t"]);
  if (typeof rows !== "object" || !rows?.[Symbol.iterator]) requireList("The rows", rows);
  if (header !== undefined) requireList("header", header);
  const line = (cells: ArrayLike<unknown>, row: number): string => {
    const texts = Array.from(cells, (cell) => cellText(cell, format, row));
    // Readers honour a quote only if it directly follows the comma. A blank line would be skipped.
    const joined = texts.map((text, j) => (j === 0 ? "" : text[0] === '"' ? separator[0] : separator) + text).join("");
    return `${joined || '""'}\n`;
  };
  if (header) yield line(header, 0);
  let [index, width] = [0, header?.length];
  for (const row of rows) {
    const cells = Array.isArray(row) || ArrayBuffer.isView(row) ? (row as ArrayLike<unknown>) : [row];
    width ??= cells.length;
    if (cells.length !== width) {
      throw new InputError(`Row ${index} has ${cells.length} cells, but the table has ${width} columns.`);
    }
    yield line(cells, index++);
  }
}

/**
 * One line for each row; a plain list of numbers is one column. Text is quoted where needed, and gets a leading
 * apostrophe if a spreadsheet would take it for a formula.
 * @throws {InputError} if the rows differ in length, or a cell is of another type.
 * @example toCsv([[0, 0.5], [1, 0.25]]); // "0, 0.5\n1, 0.25\n"
 */
export const toCsv = (rows: CsvRows, options: CsvOptions = {}): string => [...csvLines(rows, options)].join("");

export type FileParameter = number | bigint | boolean | string | readonly number[];
export type FileParameters = Readonly<Record<string, FileParameter>>;

export interface FileNameOptions {
  /** By parameter. Default: integers as they are, and other numbers with 4 decimals. */
  readonly formats?: Readonly<Record<string, NumberFormat>>;
  /** Default: "csv". */
  readonly extension?: string;
}

const MAX_NAME_BYTES = 255;
const UNSAFE = /[^\p{L}\p{N}_.,+=@-]/gu;
/** A hidden file, a flag, or a device of Windows. */
const SPECIAL_START = /^[.-]|^(con|prn|aux|nul|com\d|lpt\d)\./i;

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);
const percent = (text: string): string =>
  Array.from(utf8(text), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join("");

function parameterText(key: string, value: unknown, format: NumberFormat | undefined): string {
  if (Array.isArray(value)) return value.map((entry) => parameterText(key, entry, format)).join("x");
  if (["string", "bigint", "boolean"].includes(typeof value)) return `${value}`;
  if (typeof value === "number") return formatNumber(`formats.${key}`, value, format ?? (value % 1 === 0 ? 0 : 4));
  throw new InputError(`The parameter ${quote(key)} must be a number, text or a list, not ${quote(value)}.`);
}

/**
 * `name`, then `_key_value` for each parameter in order, then the extension. Characters that mean something to a file
 * system or a shell are written as %XX, so the result is always one plain name.
 * @throws {InputError} beyond 255 bytes.
 * @example fileName("gap", { L: 12, J: 1, h: 0.5 }, { formats: { J: 4 } }); // "gap_L_12_J_1.0000_h_0.5000.csv"
 */
export function fileName(name: string, parameters: FileParameters = {}, options: FileNameOptions = {}): string {
  requireKnownKeys("The options", options, ["formats", "extension"]);
  const { formats = {}, extension = "csv" } = options;
  if (typeof name !== "string" || name === "") throw new InputError(`The name must be text, not ${quote(name)}.`);
  if (typeof parameters !== "object" || parameters === null || Array.isArray(parameters)) {
    throw new InputError(`The parameters must be an object such as { L: 12 }, not ${quote(parameters)}.`);
  }
  requireKnownKeys("formats", formats, Object.keys(parameters));
  const chosen = new Map(Object.entries(formats));
  const parts = Object.entries(parameters).map(
    ([key, value]) => `_${key}_${parameterText(key, value, chosen.get(key))}`,
  );
  const plain = `${name}${parts.join("")}.${extension}`.replace(UNSAFE, percent);
  const whole = SPECIAL_START.test(plain) ? percent(plain[0]) + plain.slice(1) : plain;
  const { length } = utf8(whole);
  if (length <= MAX_NAME_BYTES) return whole;
  throw new InputError(`The file name ${quote(whole)} has ${length} bytes, and the limit is ${MAX_NAME_BYTES}.`);
}
