// A group and an operator's moves in the form that assembly/basis/neighbours.ts draws.
import { bitsFor, range, remember } from "../common.js";
import { wholeLines } from "../table-writer.js";
import type { Block, Workspace } from "../workspace.js";
import type { Basis } from "./basis.js";
import type { WordFormat, WordGroup, WordMap } from "./description.js";

/** Consecutive states mostly differ within this many of their lowest bits. */
const LOW_BITS = 6;

export interface NeighbourTables {
  readonly record: Block | null;
  readonly rowBytes: number;
  /** For each move, the address of its row. */
  readonly moveRows: readonly number[];
}

/** A move flips some bits of a word that has some pattern. Moves share a row unless they differ in a flipped, relabelled field. */
export function neighbourTables(
  workspace: Workspace,
  { group, tables, dimension, stabiliserSizes }: Basis,
  moves: readonly { readonly pattern: bigint; readonly flip: bigint }[],
  relabelledFields: readonly bigint[],
): NeighbourTables {
  const { layout, order, period } = group;
  if (order === 1) return { record: null, rowBytes: 0, moveRows: moves.map(() => 0) };
  const inversion = tables.isSigned ? -1 : findInversion(group, tables.zeroImages);
  const inverted = inversion < 0 ? 0n : tables.zeroImages[inversion];
  const chosen = range(order).filter((g) => inversion < 0 || tables.zeroImages[g] < (tables.zeroImages[g] ^ inverted));
  const lanes = 4 * Math.ceil(chosen.length / 4);
  const elements = Uint32Array.from(range(lanes), (lane) => chosen[lane] ?? 0);
  const laneBits = bitsFor(lanes);
  const tagBits = laneBits + Number(inversion >= 0);
  const imageBits = layout.bits - Number(inverted >> BigInt(layout.bits - 1));
  const droppedBits = Math.max(0, imageBits + tagBits - 32);
  const imageBytes = Math.ceil(imageBits / 8);
  const imagesEnd = lanes * (4 + imageBytes) + 8 - imageBytes;
  const formsAt = tables.isSigned ? 8 * Math.ceil(imagesEnd / 8) : 0;
  const rowBytes = wholeLines(formsAt ? formsAt + 8 * lanes : imagesEnd);
  const turn = inversion < 0 ? period >> 1 : group.phases[inversion];
  const classCount = stabiliserSizes.filter(Boolean).length;
  const tags = new Uint32Array(4 << laneBits);
  for (const [lane, g] of elements.entries()) {
    for (const flag of [0, 1]) {
      const code = ((group.phases[g] + flag * turn) % period) * classCount;
      tags.set([code, 4 * lanes + lane * imageBytes], 2 * (lane + (flag << laneBits)));
    }
  }
  const digits = layout.fields.flatMap((field, mode) =>
    range(field.dimension - 1).map((digit) => layout.place(mode, digit + 1)),
  );
  const low = lowWords(layout, Math.min(LOW_BITS, bitsFor(dimension) - LOW_BITS));
  // For each row, a word before and after its change.
  const pairs: bigint[] = [];
  for (const word of [0n, ...digits, ...low]) pairs.push(0n, word);
  const known = new Map<string, number>();
  const moveNumbers = moves.map(({ pattern, flip }) => {
    const relabelled = relabelledFields.reduce((bits, mask) => (mask & flip ? bits | (pattern & mask) : bits), 0n);
    return remember(known, `${relabelled} ${flip}`, () => pairs.push(pattern, pattern ^ flip) / 2 - 1);
  });
  const words = new BigUint64Array(pairs);
  const rows = workspace.allocate((words.length / 2) * rowBytes);
  const record = workspace.record("Neighbours", {
    ...{ lanes, laneBits, elements, inverted, tagBits, droppedBits, imageBytes, formsAt, rows, rowBytes, tags },
    imageMask: 2n ** BigInt(imageBits) - 1n,
    group: tables.record,
    lowRows: 1 + digits.length,
    lowBits: bitsFor(low.length),
  });
  workspace.run("tabulateMoves", { neighbours: record, words }, words.length / 2, Math.ceil(2 ** 14 / lanes));
  return { record, rowBytes, moveRows: moveNumbers.map((row) => rows.address + row * rowBytes) };
}

/** An element that inverts the same bits of every word and does nothing else, or −1. */
function findInversion({ elements, layout }: WordGroup, zeroImages: BigUint64Array): number {
  const onlyInverts = (element: WordMap, mode: number, dimension: number): boolean =>
    element.targets[mode] === mode &&
    range(dimension).every((digit) => element.digit(mode, digit) === (digit ^ element.digit(mode, 0)));
  return elements.findIndex(
    (element, g) => zeroImages[g] > 0n && layout.fields.every(({ dimension }, i) => onlyInverts(element, i, dimension)),
  );
}

/** Every value of the whole fields within the lowest `bits` bits, with 0 in place of those that are no word. */
function lowWords({ fields }: WordFormat, bits: number): bigint[] {
  const within = fields.filter((field) => field.shift + field.bits <= bits);
  const isWord = (value: number): boolean =>
    within.every((field) => (value >> field.shift) % 2 ** field.bits < field.dimension);
  const count = within.reduce((product, field) => product << field.bits, 1);
  return range(count).map((value) => BigInt(isWord(value) ? value : 0));
}
