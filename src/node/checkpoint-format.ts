// A checkpoint's bytes: a line of JSON, then the vectors that it lists as raw doubles, then the SHA-256 of all that.
import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { isKet, type Ket, runsOf } from "../../bindings/vectors/index.js";
import { InputError } from "../errors.js";
import { requireReadableVersion, stampOf } from "../formats/versions.js";
import type { SavedVector } from "../solvers/checkpoint.js";

export const CHECKPOINT_FORMAT = { name: "eigenlattice-checkpoint", version: 1 };

const START = `{"format":"${CHECKPOINT_FORMAT.name}","formatVersion":`;
const CHUNK_BYTES = 2 ** 20;
const DIGEST_BYTES = 32;
const NEWLINE = 10;

export interface StoredPart {
  readonly name: string;
  readonly identity: string;
  readonly state: unknown;
}

export interface CheckpointContent {
  readonly jobId?: string;
  /** From the outermost to the innermost. */
  readonly parts: readonly StoredPart[];
}

/** What JSON cannot hold stands as a table with the key `$`. A "block" is a vector of a space. Offsets count from the end of the line. */
type Tagged =
  | { $: "block" | "array"; offset: number; bytes: number }
  | { $: "number"; text: string }
  | { $: "undefined" }
  | { $: "table"; entries: [string, unknown][] };

const bytesOf = (vector: Ket | Float64Array): Uint8Array[] =>
  (isKet(vector) ? runsOf(vector) : [vector]).map((run) => new Uint8Array(run.buffer, run.byteOffset, run.byteLength));

function flatten(content: CheckpointContent): { line: string; vectors: (Ket | Float64Array)[] } {
  const vectors: (Ket | Float64Array)[] = [];
  let offset = 0;
  const plain = (value: unknown): unknown => {
    if (isKet(value) || value instanceof Float64Array) {
      const bytes = isKet(value) ? value.bytes : value.byteLength;
      vectors.push(value);
      offset += bytes;
      return { $: isKet(value) ? "block" : "array", offset: offset - bytes, bytes };
    }
    if (value === undefined) return { $: "undefined" };
    if (Object.is(value, -0)) return { $: "number", text: "-0" };
    if (typeof value === "number") return Number.isFinite(value) ? value : { $: "number", text: `${value}` };
    if (value === null || typeof value === "string" || typeof value === "boolean") return value;
    if (Array.isArray(value)) return Array.from(value, plain);
    if (typeof value !== "object" || Object.getPrototypeOf(value) !== Object.prototype) {
      const kind = typeof value === "object" ? value.constructor?.name : typeof value;
      throw new InputError(`A checkpoint holds numbers, text, lists, plain objects and Float64Arrays, but no ${kind}.`);
    }
    const entries = Object.entries(value).map(([key, entry]) => [key, plain(entry)]);
    return "$" in value ? { $: "table", entries } : Object.fromEntries(entries);
  };
  const parts = plain(content.parts);
  return { line: `${JSON.stringify({ ...stampOf(CHECKPOINT_FORMAT), ...content, parts })}\n`, vectors };
}

/** The file in pieces, which are views of the vectors themselves. */
export function encodeCheckpoint(content: CheckpointContent): Iterable<Uint8Array> {
  const { line, vectors } = flatten(content);
  function* pieces(): Generator<Uint8Array> {
    const hash = createHash("sha256");
    for (const bytes of [Buffer.from(line), ...vectors.flatMap(bytesOf)]) {
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
        const piece = bytes.subarray(at, at + CHUNK_BYTES);
        hash.update(piece);
        yield piece;
      }
    }
    yield hash.digest();
  }
  return pieces();
}

const damaged = (cause: string): InputError =>
  new InputError(`The checkpoint is damaged: ${cause}. Remove it to start the solve anew.`);

function fill(file: number, target: Uint8Array, position: number): Uint8Array {
  for (let at = 0; at < target.length; ) {
    const count = readSync(file, target.subarray(at, at + 2 ** 30), { position: position + at });
    if (count === 0) throw damaged("it is cut off");
    at += count;
  }
  return target;
}

/** Checks the whole file, and gives its first line. */
function verifiedLine(file: number, size: number): Buffer {
  const start = Buffer.from(fill(file, new Uint8Array(Math.min(size, START.length + 16)), 0)).toString();
  if (!start.startsWith(START))
    throw new InputError("This file is no checkpoint of Eigenlattice. Choose another place.");
  // A later version may have another layout, so it is told apart before the checksum.
  requireReadableVersion("The checkpoint", CHECKPOINT_FORMAT, Number.parseInt(start.slice(START.length), 10));
  const [hash, chunk, end] = [createHash("sha256"), new Uint8Array(CHUNK_BYTES), size - DIGEST_BYTES];
  let lineBytes = 0;
  for (let at = 0; at < end; at += CHUNK_BYTES) {
    const piece = fill(file, chunk.subarray(0, Math.min(CHUNK_BYTES, end - at)), at);
    hash.update(piece);
    if (lineBytes === 0 && piece.includes(NEWLINE)) lineBytes = at + piece.indexOf(NEWLINE) + 1;
  }
  if (lineBytes === 0 || !hash.digest().equals(fill(file, new Uint8Array(DIGEST_BYTES), end))) {
    throw damaged("its checksum is wrong");
  }
  return fill(file, Buffer.alloc(lineBytes), 0) as Buffer;
}

function withFile<T>(path: string, work: (file: number, stats: Stats) => T): T {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    return work(file, fstatSync(file));
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall && !(error instanceof InputError)) throw error;
    throw new InputError(`${path}: ${syscall ? `The checkpoint cannot be read (${message}).` : message}`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/**
 * The vectors of a space stay in the file until the solve has a place for them.
 * @throws {InputError} if the file is foreign, damaged, or of a later version.
 */
export function readCheckpoint(path: string): CheckpointContent {
  return withFile(path, (file, verified) => {
    const line = verifiedLine(file, verified.size);
    const savedVector = (offset: number, bytes: number): SavedVector => ({
      readInto: (target) =>
        withFile(path, (again, { ino, size, mtimeMs }) => {
          if (ino !== verified.ino || size !== verified.size || mtimeMs !== verified.mtimeMs) {
            throw new InputError("The checkpoint changed while it was read. Is another run using it?");
          }
          if (target.bytes !== bytes) throw damaged("a vector has the wrong length");
          let position = line.length + offset;
          for (const run of bytesOf(target)) position += fill(again, run, position).length;
        }),
    });
    const revive = (value: unknown): unknown => {
      if (typeof value !== "object" || value === null) return value;
      if (Array.isArray(value)) return value.map(revive);
      const tagged = ("$" in value ? value : { $: "table", entries: Object.entries(value) }) as Tagged;
      if (tagged.$ === "table") return Object.fromEntries(tagged.entries.map(([key, entry]) => [key, revive(entry)]));
      if (tagged.$ === "undefined") return undefined;
      if (tagged.$ === "number") return Number(tagged.text);
      if (tagged.$ === "block") return savedVector(tagged.offset, tagged.bytes);
      const array = new Float64Array(tagged.bytes / 8);
      fill(file, new Uint8Array(array.buffer), line.length + tagged.offset);
      return array;
    };
    const { jobId, parts } = JSON.parse(line.toString());
    return { jobId, parts: revive(parts) as StoredPart[] };
  });
}
