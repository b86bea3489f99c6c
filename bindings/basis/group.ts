// A group in the form that assembly/basis/group.ts draws.
import { bitsFor, range } from "../common.js";
import type { Block, Workspace } from "../workspace.js";
import type { WordGroup } from "./description.js";

export interface GroupTables {
  readonly record: Block;
  /** The bytes of one row's keys, and of a whole row. */
  readonly keyBytes: number;
  readonly rowBytes: number;
  readonly isSigned: boolean;
  /** The sizes that a stabiliser can have. */
  readonly classSizes: readonly number[];
  /** What each element makes of the all-zero word. */
  readonly zeroImages: BigUint64Array;
  /** For each mode, a key with all bits of its field set. */
  readonly fieldKeys: readonly number[];
}

export function groupTables(workspace: Workspace, group: WordGroup): GroupTables {
  const { layout, order, period } = group;
  const width = 16 * Math.ceil(order / 16);
  const [keyBytes, rowBytes] = [4 * width, 12 * width];
  const tagBits = bitsFor(order);
  const droppedBits = Math.max(0, layout.bits + tagBits - 32);
  const keyOf = (word: bigint): number => Number(word >> BigInt(droppedBits)) * 2 ** tagBits;
  const fields = new Uint32Array(4 * layout.fields.length);
  const modeOfBit = new Uint8Array(64);
  let rowCount = 1;
  const rowBefore = layout.fields.map(({ shift, bits, dimension }, mode) => {
    fields.set([shift, 2 ** bits - 1, rowCount - 1, dimension], 4 * mode);
    modeOfBit.fill(mode, shift, shift + bits);
    rowCount += dimension - 1;
    return rowCount - dimension;
  });
  const placed = layout.fields.map(({ bits }, mode) => range(2 ** bits).map((digit) => layout.place(mode, digit)));
  const placedKeys = placed.map((words) => words.map(keyOf));
  const rows = workspace.zeros(rowBytes * rowCount);
  const [keys, images] = [rows.view(Uint32Array), rows.part(keyBytes).view(BigUint64Array)];
  const toggle = (row: number, g: number, mode: number, digit: number): void => {
    keys[(rowBytes / 4) * row + g] ^= placedKeys[mode][digit];
    images[(rowBytes / 8) * row + g] ^= placed[mode][digit];
  };
  for (let g = 0; g < width; g++) {
    const element = group.elements[g < order ? g : 0];
    keys[g] = g < order ? g : 0;
    for (const [mode, target] of element.targets.entries()) {
      const zero = element.digit(mode, 0);
      if (zero) toggle(0, g, target, zero);
      for (let digit = 1; digit < layout.fields[mode].dimension; digit++) {
        toggle(rowBefore[mode] + digit, g, target, element.digit(mode, digit) ^ zero);
      }
    }
  }
  const zeroImages = images.slice(0, order);
  const [signs, phases] = [signTables(group), Uint32Array.from(group.phases)];
  const shape = { order, width, tagBits, droppedBits, period, fields, modeOfBit, rows, phases };
  const record = workspace.record("Group", Object.assign(shape, signs));
  const fieldKeys = placedKeys.map((digits) => digits[digits.length - 1]);
  const classSizes = range(order + 1).filter((size) => order % size === 0);
  return { record, keyBytes, rowBytes, isSigned: signs.signedBits !== 0n, zeroImages, fieldKeys, classSizes };
}

function signTables({ elements }: WordGroup): { signRows: BigUint64Array | null; signedBits: bigint } {
  if (!elements.some((element) => element.isSigned)) return { signRows: null, signedBits: 0n };
  const signRows = new BigUint64Array(64 * elements.length);
  let signedBits = 0n;
  for (const [g, element] of elements.entries()) {
    signRows.set(element.signRows, 64 * g);
    for (const [bit, row] of element.signRows.entries()) if (row) signedBits |= 1n << BigInt(bit);
  }
  return { signRows, signedBits };
}

/** For each level and element, a key with every bit set that the modes below that level can reach. */
export function openKeys({ elements }: WordGroup, { keyBytes, fieldKeys }: GroupTables): Uint32Array {
  const width = keyBytes / 4;
  const keys = new Uint32Array(width * (fieldKeys.length + 1));
  for (let g = 0; g < width; g++) {
    for (const [mode, target] of (elements[g] ?? elements[0]).targets.entries()) {
      keys[width * (mode + 1) + g] = keys[width * mode + g] | fieldKeys[target];
    }
  }
  return keys;
}
