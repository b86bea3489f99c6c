import { CapacityError, formatBytes } from "../errors.js";
import { parseJson } from "./json.js";
import { decodeText, syntaxError } from "./text.js";
import { parseToml } from "./toml.js";

export const MAX_DOCUMENT_BYTES = 16 * 2 ** 20;
export const MAX_DOCUMENT_DEPTH = 32;

/** No TOML document starts with a brace, a slash or a list of tables. */
const JSON_START = /^\s*([{/]|\[\s*\{)/;

/**
 * The data of a TOML or JSON file. The content tells which it is, so the file's name does not matter.
 * @throws {InputError} with the line and the cause.
 * @throws {CapacityError} beyond 16 MiB.
 */
export function parseDocument(content: string | Uint8Array): unknown {
  if (content?.length > MAX_DOCUMENT_BYTES) {
    throw new CapacityError(`The file is larger than the limit of ${formatBytes(MAX_DOCUMENT_BYTES)}.`);
  }
  const text = decodeText(content);
  const isJson = JSON_START.test(text);
  refuseUndecoded(text, isJson);
  return isJson ? parseJson(text, MAX_DOCUMENT_DEPTH) : parseToml(text, MAX_DOCUMENT_DEPTH);
}

/** Bytes of a legacy code page are harmless in a comment. Anywhere else they would garble a name. */
function refuseUndecoded(text: string, isJson: boolean): void {
  if (!text.includes("\uFFFD")) return;
  for (const [index, line] of text.split("\n").entries()) {
    const column = (isJson ? line : line.split("#", 1)[0]).indexOf("\uFFFD");
    if (column >= 0) throw syntaxError(text, index + 1, column + 1, "a character that is not UTF-8");
  }
}
