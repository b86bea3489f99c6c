import { closeSync, existsSync, fstatSync, openSync, readFileSync, readSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { EigenlatticeError, InputError, quote } from "../errors.js";
import { tooLarge } from "../formats/text.js";
import type { FolderReader } from "../jobs/file-reader.js";
import { underKey } from "../jobs/validate.js";

const CAUSES: Record<string, string> = {
  ENOENT: "There is no such file.",
  ENOTDIR: "There is no such file.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "You have no permission to read this file.",
};

function unreadable(error: unknown): Error {
  if (error instanceof EigenlatticeError) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new InputError(CAUSES[code] ?? `The file cannot be read (${message}).`);
}

const CHUNK_BYTES = 65_536;

/** A stream would take longer to set up than a small job takes to parse. A regular file is one chunk. */
function* chunksOf(descriptor: number, maxBytes: number): Generator<Buffer> {
  const found = fstatSync(descriptor);
  const size = found.isFile() ? found.size : 0;
  if (size > maxBytes) throw tooLarge(maxBytes);
  if (size > 0) yield readFileSync(descriptor);
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (let read = readSync(descriptor, chunk); read > 0; read = readSync(descriptor, chunk)) {
    yield Buffer.from(chunk.subarray(0, read));
  }
}

function* fileChunks(path: string, maxBytes: number): Generator<Buffer> {
  const descriptor = openSync(path, "r");
  try {
    yield* chunksOf(descriptor, maxBytes);
  } finally {
    closeSync(descriptor);
  }
}

async function* standardInput(maxBytes: number): AsyncGenerator<Buffer> {
  try {
    yield* chunksOf(0, maxBytes);
  } catch (error) {
    if (error instanceof EigenlatticeError || (error as NodeJS.ErrnoException).code === "EISDIR") throw error;
    // The stream copes with what a plain read cannot, such as a pipe that does not block.
    yield* process.stdin;
  }
}

/**
 * Parses a file, or standard input if `path` is "-". Every refusal starts with the file's name.
 * A regular file's size is checked first. Reading stops at the limit, so an endless pipe does no harm.
 * @throws {InputError} if the file cannot be read.
 * @throws {CapacityError} beyond `maxBytes`.
 */
export async function readInput<T>(path: string, maxBytes: number, parse: (bytes: Uint8Array) => T): Promise<T> {
  const chunks: Buffer[] = [];
  let size = 0;
  let refusal: Error | undefined;
  try {
    for await (const chunk of path === "-" ? standardInput(maxBytes) : fileChunks(path, maxBytes)) {
      size += chunk.length;
      if (size > maxBytes) throw tooLarge(maxBytes);
      chunks.push(chunk);
    }
  } catch (error) {
    refusal = unreadable(error);
  }
  return underKey(path === "-" ? "standard input" : path, () => {
    if (refusal) throw refusal;
    return parse(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
  });
}

function storedBytes(path: string, maxBytes: number): Uint8Array {
  try {
    const found = statSync(path);
    if (found.isFile() && found.size > maxBytes) throw tooLarge(maxBytes);
    if (found.isFile() || found.isDirectory()) return readFileSync(path);
  } catch (error) {
    throw unreadable(error);
  }
  throw new InputError("This is a pipe or a device, not a regular file.");
}

/** The same for a regular file, synchronously. A path from inside a file is read so, since a pipe might never end. */
export function readStored<T>(path: string, maxBytes: number, parse: (bytes: Uint8Array) => T): T {
  if (typeof path !== "string") throw new InputError(`A file needs a name, not ${quote(path)}.`);
  return underKey(path, () => parse(storedBytes(path, maxBytes)));
}

/** Where a path that the file at `from` names leads. */
export const pathBeside = (from: string, path: string): string => (isAbsolute(path) ? path : join(dirname(from), path));

/** Reads the files that a job names, relative to the job's own file; for "-", to the working folder. */
export function filesBeside(jobPath: string): FolderReader {
  const read = (path: string, maxBytes: number): Uint8Array =>
    readStored(pathBeside(jobPath, path), maxBytes, (bytes) => bytes);
  return Object.assign(read, { holds: (path: string) => existsSync(pathBeside(jobPath, path)) });
}
