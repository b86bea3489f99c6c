// Named arrays in NumPy's .npz format: a zip archive of .npy files.
import { isRecord, requireInteger, requireKnownKeys } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { Matrix, Vector } from "../math/arrays.js";
import { decodeNpy, encodeNpy, type NpyArray, type NumericData } from "./npy.js";
import { MAX_ARCHIVE_BYTES, requireArchiveSize, unzip, zip } from "./zip.js";

type Nested<T> = T | readonly Nested<T>[];

/** Plain numbers become float64, and nested lists must be rectangular. */
export type NpzValue = Nested<number> | Nested<string> | NumericData | Vector | Matrix | NpyArray;
export type NpzArrays = Readonly<Record<string, NpzValue>>;

export interface ParseNpzOptions {
  /** The most that the unpacked arrays may take together. Default and limit: 2 GiB. */
  readonly maxBytes?: number;
}

function fromNested(name: string, value: unknown): NpyArray {
  const shape: number[] = [];
  let entries = [value];
  while (Array.isArray(entries[0]) && shape.length < 32) {
    const { length } = entries[0];
    if (entries.some((list) => !Array.isArray(list) || list.length !== length)) {
      throw new InputError(`The rows of ${quote(name)} differ in length.`);
    }
    shape.push(length);
    entries = entries.flat();
  }
  if (entries.every((entry) => typeof entry === "number")) return { shape, data: Float64Array.from(entries) };
  if (entries.every((entry) => typeof entry === "string")) return { shape, data: entries };
  throw new InputError(`${quote(name)} must be numbers, texts, a Vector or a Matrix, not ${quote(value)}.`);
}

function toArray(name: string, value: NpzValue): NpyArray {
  if (value instanceof Vector) return { ...value, shape: [value.length] };
  if (value instanceof Matrix) return { ...value, shape: [value.rows, value.columns], columnMajor: true };
  if (ArrayBuffer.isView(value)) return { shape: [value.length], data: value };
  return Array.isArray((value as NpyArray)?.shape) ? (value as NpyArray) : fromNested(name, value);
}

/**
 * The bytes of an archive that `numpy.load` opens, with no pickle. Equal arrays give equal bytes.
 * @throws {CapacityError} beyond 2 GiB.
 * @example toNpz({ energies, configurations: sector.states(), hamiltonian: denseMatrix(H, sector) });
 */
export function toNpz(arrays: NpzArrays): Uint8Array {
  if (!isRecord(arrays) || ArrayBuffer.isView(arrays)) {
    throw new InputError("The arrays must stand by name in an object, such as { energies }.");
  }
  const named = Object.entries(arrays).map(([name, value]) => {
    if (/^[^/\\\p{Cc}]{1,1000}$/u.test(name)) return [name, toArray(name, value)] as const;
    throw new InputError(`An array's name needs 1 to 1000 printable characters and no slash, unlike ${quote(name)}.`);
  });
  requireArchiveSize(named.reduce((sum, [, { data }]) => sum + (ArrayBuffer.isView(data) ? data.byteLength : 0), 0));
  return zip(Object.fromEntries(named.map(([name, array]) => [`${name}.npy`, encodeNpy(name, array)])));
}

export function archiveLimit(options: ParseNpzOptions): number {
  requireKnownKeys("The options", options, ["maxBytes"]);
  const { maxBytes = MAX_ARCHIVE_BYTES } = options;
  requireInteger("maxBytes", maxBytes, 0, MAX_ARCHIVE_BYTES);
  return maxBytes;
}

/** An archive's arrays by name, each read when it is called. */
export type OpenArchive = ReadonlyMap<string, () => Required<NpyArray>>;

export function openNpz(bytes: Uint8Array, options: ParseNpzOptions = {}): OpenArchive {
  return new Map(
    Array.from(unzip(bytes, archiveLimit(options)), ([file, read]) => {
      if (!file.endsWith(".npy")) throw new InputError(`This is not an .npz archive: it holds ${quote(file)}.`);
      const name = file.slice(0, -".npy".length);
      return [name, () => decodeNpy(name, read())];
    }),
  );
}

/**
 * The arrays of an archive from `toNpz`, `numpy.savez` or `numpy.savez_compressed`. Checksums are verified.
 * @throws {InputError} if it is cut off, damaged or of another format, or holds pickled objects.
 * @throws {CapacityError} beyond `maxBytes`, before anything is unpacked.
 */
export function parseNpz(bytes: Uint8Array, options: ParseNpzOptions = {}): Record<string, Required<NpyArray>> {
  return Object.fromEntries(Array.from(openNpz(bytes, options), ([name, read]) => [name, read()]));
}
