// Numbers as Fortran, C and Julia programs print them, and refusals that point at a line.
import { CapacityError, formatBytes, InputError, quote } from "../../errors.js";
import { decodeText } from "../../formats/text.js";

export type FileContent = string | Uint8Array;

const REAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?$/;

const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/[\u2010-\u2015\u2212]/, "It has a typographic minus or dash; type - instead."],
  [/^[-+]?\d*,\d+([eEdD][-+]?\d+)?$/, "It has a decimal comma; write numbers with a point, such as 0.5."],
  [/[,;]/, "Columns are separated by spaces or tabs, and numbers are written with a point."],
  [/^\*+$/, "The program that wrote it ran out of digits."],
  [/^[-+]?(nan|inf|infinity)$/i, "The calculation behind it may have failed."],
  [/\d[-+]\d*\.\d/, "Two columns have run together; put a space between them."],
];

export const errorAt = (line: number, cause: string): InputError => new InputError(`line ${line}: ${cause}`);

/** NaN unless the word is a finite decimal number. The exponent may be Fortran's, as in 1.0D-3. */
export function realOf(word: string): number {
  if (!REAL.test(word)) return NaN;
  const value = Number(word);
  const read = Number.isNaN(value) ? Number(word.replace(/d/i, "e")) : value;
  return Number.isFinite(read) ? read : NaN;
}

/** Why `realOf` gave NaN. */
export function notANumber(what: string, word: string): string {
  const slip = SLIPS.find(([pattern]) => pattern.test(word.slice(0, 80)));
  return `${what} must be a finite number, not ${quote(word)}.${slip ? ` ${slip[1]}` : ""}`;
}

export const wordsOf = (text: string): string[] => text.match(/\S+/g) ?? [];

/** As C's `%.*e`: the exponent has at least two digits. */
export const scientific = (value: number, decimals: number): string =>
  value.toExponential(decimals).replace(/e([-+])(\d)$/, "e$10$2");

/** @throws {CapacityError} beyond `maxBytes`, before anything is decoded. */
export function boundedText(content: FileContent, maxBytes: number): string {
  if (content?.length > maxBytes) {
    throw new CapacityError(`The file is larger than the limit of ${formatBytes(maxBytes)}.`);
  }
  return decodeText(content);
}
