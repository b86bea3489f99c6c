// A basis in linear memory: the smallest word of each orbit, in ascending order, with an index that finds one.
import type { Workspace } from "../workspace.js";
import type { WordGroup } from "./description.js";
import { type BasisRequest, enumerate, type Representatives } from "./enumeration.js";
import { type GroupTables, groupTables } from "./group.js";
import { indexWords, type WordIndex } from "./word-index.js";

/** A word, a class, and about six bytes of index for each state. */
export const BASIS_BYTES_PER_STATE = 15;

/** Outside `bindings/`, its blocks and `tables` are only a handle. */
export interface Basis extends Representatives, WordIndex {
  readonly group: WordGroup;
  readonly tables: GroupTables;
  /** The size of the stabiliser of each class, or 0 for a class that does not occur. */
  readonly stabiliserSizes: readonly number[];
}

export function listBasis(workspace: Workspace, request: BasisRequest): Basis {
  const { group } = request;
  const tables = groupTables(workspace, group);
  const found = enumerate(workspace, request, tables);
  const present = workspace.zeros(tables.classSizes.length);
  workspace.run("markClasses", { classes: found.classes, present }, found.dimension, 2 ** 18);
  const stabiliserSizes = Array.from(present.view(Uint8Array), (flag, index) => flag * tables.classSizes[index]);
  workspace.release(present);
  const index = indexWords(workspace, tables.record, found, stabiliserSizes);
  return Object.assign(found, index, { group, tables, stabiliserSizes });
}

export const copyWords = ({ words }: Basis): BigUint64Array => words.view(BigUint64Array).slice();

/** The sizes of the orbits of the states from `begin` up to `end`. */
export const orbitSizes = ({ classes, group, stabiliserSizes }: Basis, begin = 0, end?: number): Uint16Array =>
  new Uint16Array(classes.view(Uint8Array).subarray(begin, end)).map((kind) => group.order / stabiliserSizes[kind]);

export interface Located {
  readonly representatives: BigUint64Array;
  /** −1 where the representative is not in the basis. */
  readonly indices: Int32Array;
  /** χ(g) times the sign, for a g that takes the word to its representative, in steps of the group's period. */
  readonly phases: Int32Array;
}

export function locateWords(workspace: Workspace, basis: Basis, given: BigUint64Array): Located {
  const scratchBytes = basis.tables.keyBytes + 64;
  const words = workspace.store(given);
  const [indices, phases] = [workspace.allocate(4 * given.length), workspace.allocate(4 * given.length)];
  const scratch = workspace.allocate(scratchBytes * workspace.threads);
  const step = Math.ceil(2 ** 20 / (scratchBytes + 1024));
  workspace.run("locate", { basis: basis.record, words, indices, phases, scratch, scratchBytes }, given.length, step);
  const located = {
    representatives: words.view(BigUint64Array).slice(),
    indices: indices.view(Int32Array).slice(),
    phases: phases.view(Int32Array).slice(),
  };
  workspace.release(words, indices, phases, scratch);
  return located;
}
