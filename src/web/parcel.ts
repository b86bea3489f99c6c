// How a value or an error travels from the worker to the page.
import { CapacityError, ConvergenceError, EigenlatticeError, InputError, SymmetryError } from "../errors.js";

/** Below this many numbers, a buffer of their own costs more than it saves. */
const LARGE = 1024;

// By name, as minifiers rename classes. Each class stands before its base.
const ERROR_CLASSES = {
  ConvergenceError,
  InputError,
  SymmetryError,
  CapacityError,
  EigenlatticeError,
  RangeError,
  TypeError,
  Error,
};

interface PackedError {
  readonly kind: keyof typeof ERROR_CLASSES;
  readonly message: string;
  readonly stack?: string;
  /** Its own properties, such as `best`. */
  readonly details: object;
}

/** A list of numbers or, with `width`, a list of rows. */
interface PackedNumbers {
  readonly packedNumbers: Float64Array;
  readonly width?: number;
}

export type Parcel<Value> = { readonly value: Value } | { readonly error: PackedError };

const isNumbers = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((item) => typeof item === "number");

function packNumbers(list: unknown[]): PackedNumbers | undefined {
  const width = Array.isArray(list[0]) ? list[0].length : undefined;
  if (list.length * (width ?? 1) < LARGE) return undefined;
  if (width === undefined) return isNumbers(list) ? { packedNumbers: Float64Array.from(list) } : undefined;
  if (!list.every((row) => isNumbers(row) && row.length === width)) return undefined;
  const packedNumbers = new Float64Array(list.length * width);
  for (let row = 0; row < list.length; row++) packedNumbers.set(list[row] as number[], row * width);
  return { packedNumbers, width };
}

function mapMembers(value: unknown, change: (member: unknown) => unknown): unknown {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(change);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, change(member)]));
}

/** Plain data with its long lists of numbers moved into buffers, which are to be transferred. */
export function packValue<Value>(value: Value): { parcel: Parcel<Value>; buffers: ArrayBuffer[] } {
  const buffers = new Set<ArrayBuffer>();
  const pack = (member: unknown): unknown => {
    const packed = Array.isArray(member) ? packNumbers(member) : undefined;
    const view = packed?.packedNumbers ?? member;
    if (ArrayBuffer.isView(view) && view.byteLength >= 8 * LARGE && view.buffer instanceof ArrayBuffer) {
      if (view.byteLength === view.buffer.byteLength) buffers.add(view.buffer);
    }
    return packed ?? mapMembers(member, pack);
  };
  return { parcel: { value: pack(value) as Value }, buffers: [...buffers] };
}

function unpackValue(value: unknown): unknown {
  const { packedNumbers: numbers, width } = (value ?? {}) as Partial<PackedNumbers>;
  if (!(numbers instanceof Float64Array)) return mapMembers(value, unpackValue);
  const slice = (begin: number, length: number): number[] => {
    const list = new Array<number>(length);
    for (let i = 0; i < length; i++) list[i] = numbers[begin + i];
    return list;
  };
  if (width === undefined) return slice(0, numbers.length);
  return Array.from({ length: numbers.length / width }, (_, row) => slice(row * width, width));
}

function canTravel(value: unknown): boolean {
  try {
    structuredClone(value);
    return true;
  } catch {
    return false;
  }
}

export function packError(thrown: unknown): Parcel<never> {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const kinds = Object.keys(ERROR_CLASSES) as PackedError["kind"][];
  const kind = kinds.find((name) => error instanceof ERROR_CLASSES[name]) ?? "Error";
  const details = Object.fromEntries(Object.entries(error).filter(([, detail]) => canTravel(detail)));
  return { error: { kind, message: error.message, stack: error.stack, details } };
}

/** Returns the value, or throws the error as an instance of this side's class. */
export function unpack<Value>(parcel: Parcel<Value>): Value {
  if ("value" in parcel) return unpackValue(parcel.value) as Value;
  const { kind, message, stack, details } = parcel.error;
  const error = new (ERROR_CLASSES[kind] as new (message: string) => Error)(message);
  if (stack) error.stack = stack;
  throw Object.assign(error, details);
}
