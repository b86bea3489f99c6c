// Bytes as editors save them, to text; and errors that point at a line of that text.
import { InputError, quote } from "../errors.js";

const SNIFFED_BYTES = 512;

/** Without a byte-order mark, UTF-16 shows in the zero byte beside every ASCII character. */
function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) <= head.length / 16) return "utf-8";
  return zeros[1] >= zeros[0] ? "utf-16le" : "utf-16be";
}

/**
 * Text with "\n" line ends and no byte-order mark, from a string or from UTF-8 or UTF-16 bytes.
 * No legacy code page is guessed: its bytes become U+FFFD, which a parser may ignore in a comment.
 * @throws {InputError} if the content is not text.
 */
export function decodeText(content: string | Uint8Array): string {
  if (typeof content !== "string" && !ArrayBuffer.isView(content)) {
    throw new InputError(`A file's content must be a string or a Uint8Array, not ${quote(content)}.`);
  }
  const text = typeof content === "string" ? content : new TextDecoder(encodingOf(content)).decode(content);
  if (text.includes("\0")) throw new InputError("This is not text: it holds zero bytes. Save it as plain UTF-8.");
  return text
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)));
}

/** What word processors, web pages and locales put where a parser expects ASCII. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/[\u2010-\u2015\u2212]/, "a typographic minus or dash. Type - instead"],
  [/[\u2018-\u201F\u00AB\u00BB]/, 'a typographic quote. Type " instead'],
  [/[\u00A0\u2000-\u200D\u202F\u2060\u3000\uFEFF]/, "a non-breaking or invisible space. Type a plain space instead"],
  [/\uFFFD/, "a character that is not UTF-8. Save the file as UTF-8"],
  [/[=:]\s*[-+]?\d+,\d/, "a decimal comma. Write numbers with a point, such as 0.5"],
  [/[=:[,]\s*[-+]?\d+\s?\/\s?\d/, "a fraction. Write it as a decimal number, such as 0.5"],
  [/[=:[,]\s*[-+]?(\.\d|\d+\.(?!\d))/, "a point without a digit on each side. Write 0.5 or 1.0"],
  [/[=:[,]\s*[-+]?[\d.]+[dD][-+]?\d/, "a Fortran exponent. Write it with e, such as 1e-3"],
  [/^\s*```/, "a Markdown fence. Remove this line"],
  [/(^|[=:[,])\s*-?(NaN|Infinity)\b/, "a number that is not finite"],
];

const [BEFORE, AFTER] = [40, 30];

/** An error at a line and column, both from 1. A known slip of typing there is named in place of `cause`. */
export function syntaxError(text: string, line: number, column: number, cause: string): InputError {
  const source = text.split("\n", line)[line - 1] ?? "";
  const excerpt = source.slice(Math.max(0, column - 1 - BEFORE), column + AFTER);
  const slip = SLIPS.find(([pattern]) => pattern.test(excerpt.split("#")[0]));
  const shown = excerpt.replace(/\p{Cc}/gu, " ").trim();
  return new InputError(`line ${line}, column ${column}: ${slip?.[1] ?? cause}.${shown && `\n  ${shown}`}`);
}
