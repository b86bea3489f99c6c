// File names that carry a run's parameters.
import { requireKnownKeys, requireRecord } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { formatNumber, type NumberFormat } from "./csv.js";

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
  requireRecord("The parameters", parameters, "an object such as { L: 12 }");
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
