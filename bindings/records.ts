// Writes the argument records of kernels. Their layouts come from the compiler, so the two sides cannot drift.
import { Block } from "./arena.js";

export type Table = Uint8Array | Uint16Array | Uint32Array | Int32Array | Float64Array | BigUint64Array;

/** What a pointer field takes: a block, a list of blocks (as their addresses), a table to copy in, or null. */
export type Address = Block | readonly Block[] | Table | null;

interface Field {
  readonly name: string;
  readonly kind: "address" | "u32" | "bool" | "f64" | "u64";
  readonly offset: number;
}

export interface RecordLayout {
  readonly bytes: number;
  readonly fields: readonly Field[];
}

const padded = (bytes: number): number => Math.ceil(bytes / 16) * 16;

function inlineBytes(value: Address): number {
  if (value === null || value instanceof Block) return 0;
  return padded(ArrayBuffer.isView(value) ? value.byteLength : 4 * value.length);
}

/** The size of a record together with the lists and tables that are copied in behind it. */
export function recordBytes(layout: RecordLayout, values: Record<string, unknown>): number {
  let bytes = padded(layout.bytes);
  for (const { name, kind } of layout.fields) if (kind === "address") bytes += inlineBytes(values[name] as Address);
  return bytes;
}

export function writeRecord(
  view: DataView,
  address: number,
  layout: RecordLayout,
  values: Record<string, unknown>,
): void {
  let tail = address + padded(layout.bytes);
  for (const { name, kind, offset } of layout.fields) {
    const at = address + offset;
    if (kind === "u32") view.setUint32(at, values[name] as number, true);
    else if (kind === "f64") view.setFloat64(at, values[name] as number, true);
    else if (kind === "bool") view.setUint8(at, Number(values[name]));
    else if (kind === "u64") view.setBigUint64(at, values[name] as bigint, true);
    else {
      const value = values[name] as Address;
      view.setUint32(at, value === null ? 0 : value instanceof Block ? value.address : tail, true);
      if (ArrayBuffer.isView(value)) copyTable(view.buffer, tail, value);
      else if (Array.isArray(value)) {
        for (let i = 0; i < value.length; i++) view.setUint32(tail + 4 * i, value[i].address, true);
      }
      tail += inlineBytes(value);
    }
  }
}

export function copyTable(buffer: ArrayBufferLike, address: number, table: Table): void {
  // Asking a small table for its buffer would move it off the heap first.
  const Type = table.constructor as new (buffer: ArrayBufferLike, address: number, length: number) => Uint8Array;
  const Plain = table instanceof Uint8Array ? Uint8Array : Type;
  new Plain(buffer, address, table.length).set(table as Uint8Array);
}
