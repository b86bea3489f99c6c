import { expect, test } from "vitest";
import { Block } from "../../bindings/arena.js";
import { RECORDS } from "../../bindings/generated/layout.js";
import { recordBytes, writeRecord } from "../../bindings/records.js";

test("every kind of field is written, and lists and tables follow the record", () => {
  const memory = new WebAssembly.Memory({ initial: 1 });
  const high = new Block(memory, 2 ** 32 - 64, 8);
  const fields = [
    ["count", "u32", 0],
    ["signed", "u32", 4],
    ["factor", "f64", 8],
    ["key", "u64", 16],
    ["flag", "bool", 24],
    ["block", "address", 28],
    ["none", "address", 32],
    ["list", "address", 36],
    ["table", "address", 40],
  ];
  const layout = { bytes: 44, fields: fields.map(([name, kind, offset]) => ({ name, kind, offset })) };
  const values = {
    ...{ count: 2 ** 32 - 1, signed: -5, factor: 0.1, key: 2n ** 64n - 3n, flag: true },
    ...{ block: high, none: null, list: [new Block(memory, 128, 8), high] },
    table: Float64Array.of(1, 2, 3, 4).subarray(1),
  };
  const bytes = new Uint8Array(memory.buffer).fill(0xaa);
  const view = new DataView(memory.buffer);
  const word = (address) => view.getUint32(address, true);
  writeRecord(view, 64, layout, values);

  expect([word(64), view.getInt32(68, true), view.getFloat64(72, true)]).toEqual([2 ** 32 - 1, -5, 0.1]);
  expect([view.getBigUint64(80, true), bytes[88], word(92), word(96)]).toEqual([values.key, 1, high.address, 0]);
  expect([...new Uint32Array(memory.buffer, word(100), 2)]).toEqual([128, high.address]);
  expect([...new Float64Array(memory.buffer, word(104), 3)]).toEqual([2, 3, 4]);
  expect([word(100) % 16, word(104) % 16]).toEqual([0, 0]);
  expect(bytes.findIndex((byte) => byte !== 0xaa)).toBe(64);
  expect(bytes.findLastIndex((byte) => byte !== 0xaa)).toBeLessThan(64 + recordBytes(layout, values));
});

test("the generated fields of a record lie in order, aligned, and end where the record does", () => {
  const BYTES = { address: 4, u32: 4, bool: 1, f64: 8, u64: 8 };
  for (const [record, { bytes, fields }] of Object.entries(RECORDS)) {
    let end = 0;
    for (const { name, kind, offset } of fields) {
      expect(offset, `${record}.${name}`).toBe(Math.ceil(end / BYTES[kind]) * BYTES[kind]);
      end = offset + BYTES[kind];
    }
    expect(bytes, record).toBe(end);
  }
});
