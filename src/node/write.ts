// Files appear whole or not at all: each is written beside its place, flushed, and then moved there.
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { requireOneOf } from "../checks.js";
import { formatBytes, InputError, quote } from "../errors.js";
import { fingerprint } from "../formats/checksum.js";

/** It may come in pieces, so that a large file is never held whole. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

export interface WriteOptions {
  /** Whether an existing file is replaced. Default: false, which refuses it. */
  readonly overwrite?: boolean;
}

const BUFFERED_CHARACTERS = 2 ** 16;

const CAUSES: Record<string, string> = {
  EACCES: "You have no permission to write here.",
  EPERM: "You have no permission to write here.",
  EROFS: "The file system is read-only.",
  ENOENT: "No file can be made here.",
  ENOTDIR: "A part of this path is a file, not a folder.",
  ENOSPC: "The disk is full.",
  EDQUOT: "Your disk quota is used up.",
  EFBIG: "The file would pass the limit on the size of a file.",
  ENAMETOOLONG: "The name is too long.",
  EEXIST: "This file exists already. Pass overwrite: true to replace it.",
};

function naming<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code = "", syscall, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw new InputError(`${path}: ${CAUSES[code] ?? `The file cannot be written (${message}).`}`);
  }
}

const TEMPORARY = ".eigenlattice-";
/** Machines that share a folder may share a process number too, so a writer is known by a random name. */
let writer: string | undefined;
let temporaries = 0;
export type TemporaryNames = [folder: string, start: string];
let announce: ((...names: TemporaryNames) => void) | undefined;

/** `listener` learns of each temporary file before it is made: its folder, and how all this writer's names start. */
export function watchTemporaries(listener: typeof announce): void {
  announce = listener;
}

/** For the temporary files of another thread. */
export const announceTemporary = (...names: TemporaryNames): void => announce?.(...names);

const endingFor = (place: string): string => `-${fingerprint(basename(place))}.tmp`;

function temporaryFor(place: string, folder = dirname(place)): string {
  writer ??= `${TEMPORARY}${crypto.randomUUID()}-`;
  announce?.(folder, writer);
  return join(folder, `${writer}${temporaries++}${endingFor(place)}`);
}

/** A link is written through, not replaced. */
export const realPlace = (path: string): string => (fs.existsSync(path) ? fs.realpathSync(path) : resolve(path));

/** Removes, as far as it may, what writers of this file left beside it when they were killed. */
export function removeLeftovers(path: string): void {
  const place = realPlace(path);
  const [folder, ending] = [dirname(place), endingFor(place)];
  try {
    for (const name of fs.readdirSync(folder)) {
      if (name.startsWith(TEMPORARY) && name.endsWith(ending)) fs.rmSync(join(folder, name));
    }
  } catch {
    // They only take room.
  }
}

function nearestFolder(path: string): string {
  let folder = dirname(realPlace(path));
  while (!fs.existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

/** @throws {InputError} if the disk of `path` is known to have fewer free bytes. A quota does not show. */
export function requireRoom(path: string, bytes: number): void {
  let disk: fs.StatsFs;
  try {
    disk = fs.statfsSync(nearestFolder(path));
  } catch {
    return;
  }
  // Some network and virtual file systems state no size, and root may use the blocks that are held back from others.
  const free = disk.blocks > 0 ? disk.bsize * (process.getuid?.() === 0 ? disk.bfree : disk.bavail) : Infinity;
  if (bytes <= free) return;
  throw new InputError(
    `${path}: The disk has ${formatBytes(free)} free, and at least ${formatBytes(bytes)} are needed.`,
  );
}

/**
 * Tries whether a file can be written at `path`, and leaves nothing behind. Missing folders are no obstacle.
 * Returns the size of the file that is there now, if any.
 * @throws {InputError} with the cause.
 */
export function requireWritable(path: string): number | undefined {
  if (typeof path !== "string" || path === "" || path.includes("\0")) {
    throw new InputError(`A file needs a name, not ${quote(path)}.`);
  }
  return naming(path, () => {
    let found: fs.Stats | undefined;
    try {
      found = fs.statSync(path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
    if (found?.isDirectory() || /[/\\]$/.test(path)) throw new InputError(`${path}: This is a folder, not a file.`);
    if (found && !found.isFile()) throw new InputError(`${path}: This is not a regular file.`);
    if (found) fs.accessSync(path, fs.constants.W_OK);
    const probe = temporaryFor(path, nearestFolder(path));
    fs.closeSync(fs.openSync(probe, "wx"));
    fs.rmSync(probe);
    return found?.size;
  });
}

function fill(path: string, content: Content, mode: number | undefined): void {
  const file = fs.openSync(path, "wx", mode);
  try {
    if (typeof content === "string" || content instanceof Uint8Array) fs.writeFileSync(file, content);
    else {
      let pending = "";
      for (const piece of content) {
        if (typeof piece !== "string") fs.writeFileSync(file, piece);
        else pending += piece;
        if (pending.length < BUFFERED_CHARACTERS) continue;
        fs.writeFileSync(file, pending);
        pending = "";
      }
      fs.writeFileSync(file, pending);
    }
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
}

/** A hard link fails if the name is taken, so of two writers only one succeeds. Some file systems have none. */
function moveIfFree(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch (error) {
    if (fs.existsSync(to)) throw Object.assign(error as Error, { code: "EEXIST" });
    fs.renameSync(from, to);
  }
}

export interface FileToWrite extends WriteOptions {
  readonly path: string;
  readonly content: Content;
}

/**
 * Writes all the files beside their places, and only then moves them there, in order. Missing folders are made.
 * `beforeMoves` gets the whole files under their temporary names.
 * @throws {InputError} if one exists without `overwrite`, or cannot be written.
 */
export function writeFiles(files: readonly FileToWrite[], beforeMoves?: (temporaries: string[]) => void): void {
  for (const { path, overwrite = false } of files) {
    requireOneOf("overwrite", overwrite, [true, false]);
    if (requireWritable(path) !== undefined && !overwrite) throw new InputError(`${path}: ${CAUSES.EEXIST}`);
  }
  const staged = files.map((file) => {
    const place = realPlace(file.path);
    return { ...file, place, temporary: temporaryFor(place) };
  });
  try {
    for (const { path, content, place, temporary } of staged) {
      naming(path, () => {
        fs.mkdirSync(dirname(place), { recursive: true });
        fill(temporary, content, fs.statSync(place, { throwIfNoEntry: false })?.mode);
      });
    }
    beforeMoves?.(staged.map(({ temporary }) => temporary));
    for (const { path, place, temporary, overwrite } of staged) {
      naming(path, () => (overwrite ? fs.renameSync : moveIfFree)(temporary, place));
    }
  } finally {
    for (const { temporary } of staged) fs.rmSync(temporary, { force: true });
  }
}
