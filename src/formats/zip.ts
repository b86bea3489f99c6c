// fflate packs and inflates. Its reader checks neither sizes nor checksums, so the directory is read here.
import { inflateSync, zipSync } from "fflate/browser";
import { CapacityError, formatBytes, formatCount, InputError, quote } from "../errors.js";
import { crc32 } from "./checksum.js";

export const MAX_ARCHIVE_BYTES = 2 ** 31 - 1;
const MAX_MEMBERS = 0xfffe;
/** Deflate cannot shrink anything further. */
const MAX_RATIO = 1032;
const SIGNATURE = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50, locator: 0x07064b50, wideEnd: 0x06064b50 };
const HEADER_BYTES = { local: 30, central: 46, end: 22, locator: 20, wideEnd: 56 };
/** A field of 32 bits with this value stands for one of 64 bits, in the extra field with this tag. */
const [WIDENED, ZIP64_TAG] = [0xffffffff, 1];
const [STORED, DEFLATED] = [0, 8];
const MAX_NAME_BYTES = 0xffff;

/** @throws {CapacityError} if an archive of this content would pass the limit. */
export function requireArchiveSize(bytes: number, limit = MAX_ARCHIVE_BYTES): void {
  if (bytes <= limit) return;
  throw new CapacityError(`The archive's arrays take ${formatBytes(bytes)}, and the limit is ${formatBytes(limit)}.`);
}

/** Doubles hardly shrink, so nothing is compressed. The date is fixed, so that equal content gives equal bytes. */
export function zip(members: Record<string, Uint8Array>): Uint8Array {
  const count = Object.keys(members).length;
  if (count > MAX_MEMBERS) {
    throw new CapacityError(`An archive holds at most ${formatCount(MAX_MEMBERS)} arrays, not ${formatCount(count)}.`);
  }
  const long = Object.keys(members).find((name) => new TextEncoder().encode(name).length > MAX_NAME_BYTES);
  if (long) throw new InputError(`The name ${quote(long)} is too long for an archive.`);
  return zipSync(members, { level: 0, mtime: new Date(1980, 0, 2) });
}

interface Member {
  readonly name: string;
  readonly packed: Uint8Array;
  readonly method: number;
  readonly size: number;
  readonly checksum: number;
}

export const damaged = (cause: string): InputError => new InputError(`The archive is damaged: ${cause}.`);

function findEnd(view: DataView): number {
  const last = view.byteLength - HEADER_BYTES.end;
  for (let at = last; at >= Math.max(0, last - 0xffff); at--) {
    if (view.getUint32(at, true) === SIGNATURE.end) return at;
  }
  throw new InputError("The archive is cut off: its directory, which comes last, is missing. Copy or write it again.");
}

const u64 = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

/** The zip64 record, if there is one, overrides the plain one, which cannot count past 65,535. */
function locateDirectory(view: DataView, end: number): { count: number; start: number } {
  const locator = end - HEADER_BYTES.locator;
  if (locator < 0 || view.getUint32(locator, true) !== SIGNATURE.locator) {
    return { count: view.getUint16(end + 10, true), start: view.getUint32(end + 16, true) };
  }
  const wide = u64(view, locator + 8);
  if (wide + HEADER_BYTES.wideEnd > locator || view.getUint32(wide, true) !== SIGNATURE.wideEnd) {
    throw damaged("its zip64 record is missing");
  }
  const count = u64(view, wide + 32);
  if (count * HEADER_BYTES.central > end) throw damaged("it cannot hold as many members as it states");
  return { count, start: u64(view, wide + 48) };
}

/** Replaces those of a member's numbers that stand in its zip64 field. Its extra fields lie from `at` to `end`. */
function widened(view: DataView, numbers: readonly number[], at: number, end: number): number[] {
  let field = at;
  while (field + 4 <= end && view.getUint16(field, true) !== ZIP64_TAG) field += 4 + view.getUint16(field + 2, true);
  let next = field + 4;
  return numbers.map((number) => {
    if (number !== WIDENED || next + 8 > end) return number;
    next += 8;
    return u64(view, next - 8);
  });
}

function readDirectory(bytes: Uint8Array): Member[] {
  if (bytes.length === 0) throw new InputError("The file is empty.");
  if (bytes[0] !== 0x50 || bytes[1] !== 0x4b) {
    throw new InputError("This is not an .npz archive: it does not start as a zip file does.");
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const end = findEnd(view);
  const requireHeader = (at: number, kind: "local" | "central"): void => {
    if (at + HEADER_BYTES[kind] > end || u32(at) !== SIGNATURE[kind]) throw damaged("its directory points at nothing");
  };
  const directory = locateDirectory(view, end);
  let at = directory.start;
  const members = Array.from({ length: directory.count }, () => {
    requireHeader(at, "central");
    const [method, checksum, nameStart] = [u16(at + 10), u32(at + 16), at + HEADER_BYTES.central];
    const extra = nameStart + u16(at + 28);
    const extraEnd = Math.min(end, extra + u16(at + 30));
    const [size, packedSize, local] = widened(view, [u32(at + 24), u32(at + 20), u32(at + 42)], extra, extraEnd);
    const name = new TextDecoder().decode(bytes.subarray(nameStart, extra));
    if (u16(at + 8) & 1 || (method !== STORED && method !== DEFLATED)) {
      throw new InputError(`${quote(name)} is encrypted, or compressed in a way that NumPy does not use.`);
    }
    requireArchiveSize(size);
    requireHeader(local, "local");
    const start = local + HEADER_BYTES.local + u16(local + 26) + u16(local + 28);
    if (start + packedSize > end || (method === STORED ? size !== packedSize : size > MAX_RATIO * packedSize)) {
      throw damaged(`${quote(name)} cannot have the size that it states`);
    }
    at = extraEnd + u16(at + 32);
    return { name, packed: bytes.subarray(start, start + packedSize), method, size, checksum };
  });
  if (at + 4 <= end && u32(at) === SIGNATURE.central) throw damaged("it has more members than it states");
  return members;
}

function unpack({ name, packed, method, size, checksum }: Member): Uint8Array {
  let content: Uint8Array;
  try {
    content = method === STORED ? packed : inflateSync(packed, { out: new Uint8Array(size) });
  } catch {
    throw damaged(`${quote(name)} cannot be unpacked`);
  }
  if (content.length !== size || crc32(content) !== checksum) throw damaged(`the checksum of ${quote(name)} is wrong`);
  return content;
}

/** The members by name, each unpacked and checked when it is called. All sizes are checked first. */
export function unzip(bytes: Uint8Array, maxBytes: number): Map<string, () => Uint8Array> {
  if (!(bytes instanceof Uint8Array)) throw new InputError(`An archive must be a Uint8Array, not ${quote(bytes)}.`);
  const members = readDirectory(bytes);
  const total = members.reduce((sum, { size }) => sum + size, 0);
  requireArchiveSize(total, maxBytes);
  // Members that share their bytes would be inflated over and over.
  if (members.reduce((sum, { packed }) => sum + packed.length, 0) > bytes.length) throw damaged("its members overlap");
  const byName = new Map(members.map((member) => [member.name, () => unpack(member)]));
  if (byName.size < members.length) throw damaged("two of its members have the same name");
  return byName;
}
