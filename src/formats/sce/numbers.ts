// Numbers as Fortran, C and Julia programs print them, and refusals that point at a line.
import { InputError, quote } from "../../errors.js";
import { strayCharacter } from "../text.js";

export type FileContent = string | Uint8Array;

const REAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?$/;
/** Products and sums of squares of such numbers stay finite. */
const LARGEST_REAL = 1e30;

const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/^[-+]?\d*,\d+([eEdD][-+]?\d+)?$/, "It has a decimal comma; write numbers with a point, such as 0.5."],
  [/[,;]/, "Columns are separated by spaces or tabs, and numbers are written with a point."],
  [REAL, `It is beyond the limit of ${LARGEST_REAL}.`],
  [/^\*+$/, "The program that wrote it ran out of digits."],
  [/^[-+]?(nan|inf|infinity)$/i, "The calculation behind it may have failed."],
  [/\d[-+]\d*\.\d/, "Two columns have run together; put a space between them."],
];

export const errorAt = (line: number, cause: string): InputError => new InputError(`line ${line}: ${cause}`);

/** NaN unless the word is a decimal number within the limit. The exponent may be Fortran's, as in 1.0D-3. */
export function realOf(word: string): number {
  if (!REAL.test(word)) return NaN;
  const value = Number(word);
  const read = Number.isNaN(value) ? Number(word.replace(/d/i, "e")) : value;
  return Math.abs(read) <= LARGEST_REAL ? read : NaN;
}

/** Why `realOf` gave NaN. */
export function notANumber(what: string, word: string): string {
  const start = word.slice(0, 80);
  const stray = strayCharacter(start);
  const slip = stray ? `It has ${stray}.` : SLIPS.find(([pattern]) => pattern.test(start))?.[1];
  return `${what} must be a finite number, not ${quote(word)}.${slip ? ` ${slip}` : ""}`;
}

export function wordsOf(text: string, most?: number): string[] {
  const trimmed = text.trim();
  return trimmed ? trimmed.split(/\s+/, most) : [];
}

/** As C's `%.*e`: the exponent has at least two digits. */
export const scientific = (value: number, decimals: number): string =>
  value.toExponential(decimals).replace(/e([-+])(\d)$/, "e$10$2");
