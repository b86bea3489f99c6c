// How a solve lets itself be saved. It is a chain of nested parts, each with a state of its own, and the innermost
// offers the chain for saving wherever all those states agree. A resumed solve runs the same code from the top, and
// each part then starts from what it had. The states are stored, so they change only with the checkpoint's version.
import type { Ket, VectorSpace } from "../../bindings/vectors/index.js";
import { InputError, quote } from "../errors.js";

/** A vector that was saved from a space, and goes straight back into one. */
export interface SavedVector {
  readInto(target: Ket): void;
}

/** A state as it comes back. A state is plain data, with any numbers, `Float64Array`s and vectors of a space. */
export type Saved<State> = State extends Ket
  ? SavedVector
  : State extends Float64Array
    ? State
    : State extends object
      ? { [Key in keyof State]: Saved<State[Key]> }
      : State;

/** Where a long solve keeps its state. `checkpointFile` of eigenlattice/node makes one. */
export interface Checkpoint {
  readonly path: string;
  /**
   * @internal Begins a part within this one. `capture` is called only to save, and must copy no vector.
   * @throws {InputError} if the part that was saved here has another name or `identity`.
   */
  part<State>(name: string, capture: () => State, identity?: unknown): Part<State>;
  /** @internal Tells that a matrix is about to be diagonalized, which cannot be saved half way. */
  noteDense(dimension: number): void;
}

export interface Part<State> extends Checkpoint {
  /** Present if the solve is resumed within this part. */
  readonly saved: Saved<State> | undefined;
  /** Saves this part and those around it, if that is due. */
  offer(): void;
  /** Tells that the part has its result. If it is the outermost, the checkpoint is no longer needed. */
  finish(): void;
}

export interface CheckpointOption {
  /** Saves the solve from time to time, and resumes it from there with the same bits. */
  readonly checkpoint?: Checkpoint | undefined;
}

/** What one stage of a solve reports to. */
export interface Watch {
  /** Gets the share of the stage that is done. */
  readonly onStep: (share: number) => void;
  readonly checkpoint: Checkpoint | undefined;
}

export function requireCheckpoint(value: Checkpoint | undefined): void {
  if (value === undefined || typeof value?.part === "function") return;
  throw new InputError(`checkpoint must come from checkpointFile of eigenlattice/node, and is ${quote(value)}.`);
}

export function restoreVector(space: VectorSpace, saved: SavedVector): Ket {
  const vector = space.allocate();
  saved.readInto(vector);
  return vector;
}

export const restoreLevels = <Level extends { vector: SavedVector }>(
  space: VectorSpace,
  levels: readonly Level[],
): (Omit<Level, "vector"> & { vector: Ket })[] =>
  levels.map((level) => ({ ...level, vector: restoreVector(space, level.vector) }));
