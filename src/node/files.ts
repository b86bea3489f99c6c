import { createReadStream } from "node:fs";
import { CapacityError, formatBytes, InputError } from "../errors.js";
import { underKey } from "../jobs/validate.js";

const CAUSES: Record<string, string> = {
  ENOENT: "There is no such file.",
  ENOTDIR: "There is no such file.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "You have no permission to read this file.",
};

/**
 * Parses a file, or standard input if `path` is "-". Every refusal starts with the file's name.
 * Reading stops at the limit, so an endless pipe does no harm.
 * @throws {InputError} if the file cannot be read.
 * @throws {CapacityError} beyond `maxBytes`.
 */
export async function readInput<T>(path: string, maxBytes: number, parse: (bytes: Uint8Array) => T): Promise<T> {
  const name = path === "-" ? "standard input" : path;
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > maxBytes) break;
      chunks.push(chunk);
    }
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`${name}: ${CAUSES[code] ?? `The file cannot be read (${message}).`}`);
  }
  if (size > maxBytes) {
    throw new CapacityError(`${name}: The file is larger than the limit of ${formatBytes(maxBytes)}.`);
  }
  return underKey(name, () => parse(Buffer.concat(chunks)));
}
