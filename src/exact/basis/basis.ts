import type { Records } from "../../../bindings/generated/layout.js";
import { type Block, type Workspace, withWorkspace } from "../../../bindings/workspace.js";
import { formatCount } from "../../errors.js";
import { bitsFor, range } from "../../math/integers.js";
import type { ProgressListener } from "../../progress.js";
import type { Filter } from "../../symmetry/filter.js";
import type { Group } from "../../symmetry/group.js";
import { enumerateRepresentatives, type Representatives } from "./enumeration.js";
import { type GroupTables, groupTables } from "./group-tables.js";

/** A word, a class, a tail and about one bucket for each state. */
export const BASIS_BYTES_PER_STATE = 15;

/** What settles a basis. */
export interface BasisKey {
  readonly filter: Filter;
  readonly group: Group;
}

/** A sector's representatives in linear memory, with the means to find one. */
export interface Basis extends Representatives {
  readonly record: Block;
  readonly group: Group;
  readonly tables: GroupTables;
  /** The size of the stabiliser of each class, or 0 for a class that does not occur. */
  readonly stabiliserSizes: readonly number[];
}

/**
 * Close to the dimension wherever that is large: nearly all orbits are then as long as the group.
 * What a predicate keeps cannot be foreseen, so such a basis is listed.
 */
export const roughDimension = (key: BasisKey): number =>
  key.filter.isCountable
    ? Math.ceil(Number(key.filter.automaton.count) / key.group.order)
    : withWorkspace((workspace) => residentBasis(workspace, key).dimension);

/** @throws {CapacityError} before anything is listed, if the list cannot fit. */
export function residentBasis(workspace: Workspace, key: BasisKey, onProgress?: ProgressListener): Basis {
  const { filter, group } = key;
  return workspace.cached([filter, group], (workspace) => {
    const expected = filter.isCountable ? roughDimension(key) : 0;
    workspace.requireBytes(BASIS_BYTES_PER_STATE * expected, `A list of about ${formatCount(expected)} states`);
    const tables = groupTables(workspace, group);
    const sizes = range(group.order + 1).filter((size) => group.order % size === 0);
    const found = enumerateRepresentatives(workspace, { filter, group, tables, sizes, onProgress });
    const { dimension, words, classes } = found;
    const present = workspace.zeros(sizes.length);
    workspace.run("markClasses", { classes, present }, dimension, 2 ** 18);
    const stabiliserSizes = Array.from(present.view(Uint8Array), (flag, index) => flag * sizes[index]);
    workspace.release(present);
    const lookup = allocateLookup(workspace, found, stabiliserSizes);
    const record = workspace.record("Basis", { group: tables.record, dimension, words, classes, ...lookup });
    workspace.run("indexBasis", { basis: record }, dimension + 1, 2 ** 15);
    return { ...found, record, group, tables, stabiliserSizes };
  });
}

type Lookup = Omit<Records["Basis"], "group" | "dimension" | "words" | "classes">;

function allocateLookup(workspace: Workspace, { dimension, words }: Representatives, sizes: readonly number[]): Lookup {
  let classCount = 0;
  const normCodes = Uint8Array.from(sizes, (size) => (size ? classCount++ : 0));
  const normBits = bitsFor(classCount);
  const largest = words.view(BigUint64Array).at(-1) ?? 0n;
  const usual = Math.max(0, largest.toString(2).length - Math.max(8, bitsFor(dimension) - 1));
  // Twice the buckets are worth it if they bring a tail down to two bytes.
  const bucketShift = usual + normBits === 17 ? usual - 1 : usual;
  const bucketCount = Number(largest >> BigInt(bucketShift)) + 1;
  const tailBytes = [2, 4].find((bytes) => bucketShift + normBits <= 8 * bytes) ?? 8;
  const [buckets, tails] = [4 * (bucketCount + 2), tailBytes * dimension].map((bytes) => workspace.allocate(bytes));
  return { buckets, bucketCount, bucketShift, tails, tailBytes, normCodes, normBits };
}

export interface Located {
  readonly representatives: BigUint64Array;
  /** −1 where the representative is not in the basis. */
  readonly indices: Int32Array;
  /** χ(g) times the sign, for a g that takes the word to its representative, in steps of the group's period. */
  readonly phases: Int32Array;
}

export function locateWords(workspace: Workspace, basis: Basis, given: BigUint64Array): Located {
  const scratchBytes = basis.tables.keyBytes + 64;
  const blocks = {
    words: workspace.store(given),
    places: workspace.allocate(8 * given.length),
    scratch: workspace.allocate(scratchBytes * workspace.threads),
  };
  const step = Math.ceil(2 ** 20 / (scratchBytes + 1024));
  workspace.run("locate", { ...blocks, basis: basis.record, scratchBytes }, given.length, step);
  const places = blocks.places.view(Int32Array);
  const [indices, phases] = [new Int32Array(given.length), new Int32Array(given.length)];
  for (let i = 0; i < given.length; i++) {
    indices[i] = places[2 * i];
    phases[i] = places[2 * i + 1];
  }
  const representatives = blocks.words.view(BigUint64Array).slice();
  workspace.release(...Object.values(blocks));
  return { representatives, indices, phases };
}
