import { isRecord } from "../checks.js";

let table: Int32Array | undefined;

/** The CRC-32 that zip archives use. */
export function crc32(bytes: Uint8Array): number {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let rest = byte;
    for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? 0xedb88320 : 0);
    return rest;
  });
  const steps = table;
  let sum = -1;
  for (let i = 0; i < bytes.length; i++) sum = steps[(sum ^ bytes[i]) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}

const sortedKeys = (value: unknown): unknown =>
  isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;

/** Plain data as text that does not depend on the order of its keys. `asJson` may replace what JSON cannot hold. */
export const canonicalJson = (data: unknown, asJson = (value: unknown): unknown => value): string =>
  JSON.stringify(data, (_, value) => sortedKeys(asJson(value)));

/** Sixteen hexadecimal digits that tell plain data apart, whatever the order of its keys. They guard against slips only. */
export function fingerprint(data: unknown): string {
  const bytes = new TextEncoder().encode(canonicalJson(data));
  const fnv = bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5);
  return [crc32(bytes), fnv >>> 0].map((half) => half.toString(16).padStart(8, "0")).join("");
}
