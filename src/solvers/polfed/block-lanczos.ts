import type { Ket, VectorSpace } from "../../../bindings/vectors/index.js";
import { largestMagnitude, Vector } from "../../math/arrays.js";
import type { Random } from "../../math/random.js";
import { withEigenbasis } from "../../math/small-eigenproblems.js";
import { restoreVector, type Saved } from "../checkpoint.js";
import { requireFiniteProduct } from "../eigenpairs.js";
import { confine, type HermitianMap } from "../linear-map.js";

/** The map has a norm near 1, so a column shorter than this is rounding. */
const VANISHED = 1e-14;

export interface RitzValue {
  readonly value: number;
  readonly residual: number;
  /** Its vector in the Krylov basis, complex if the space is. */
  readonly coefficients: Float64Array;
}

export interface BlockLanczosState {
  readonly basis: readonly Ket[];
  readonly front: readonly Ket[];
  readonly blocks: readonly { a: Float64Array; b: Float64Array }[];
}

/** Block Lanczos from `start` and noise, with every new block made orthogonal to all earlier ones and to `locked`. */
export class BlockLanczos {
  /** The vectors that the block-tridiagonal matrix refers to. */
  readonly basis: Ket[] = [];
  /** The block that the next step starts from. */
  front: Ket[];
  /** The length of the longest new direction of the last step. If it is tiny, the space is all but invariant. */
  outflow = 1;
  /** For each step, A_j and the B_j+1 that leads on from it, by columns. */
  private readonly blocks: { a: Float64Array; b: Float64Array }[] = [];
  private readonly space: VectorSpace;
  /** Doubles to a number. */
  private readonly width: number;

  constructor(
    private readonly map: HermitianMap,
    private readonly apply: (inputs: readonly Ket[], outputs: readonly Ket[]) => void,
    readonly blockSize: number,
    private readonly locked: readonly Ket[],
    private readonly random: Random,
    start: readonly Vector[] | Saved<BlockLanczosState>,
  ) {
    const { space } = map;
    this.space = space;
    this.width = space.complex ? 2 : 1;
    if ("basis" in start) {
      this.basis = start.basis.map((vector) => restoreVector(space, vector));
      this.front = start.front.map((vector) => restoreVector(space, vector));
      this.blocks = [...start.blocks];
      return;
    }
    this.front = [];
    for (const { length: entries, complex, data } of start) {
      const largest = largestMagnitude(data);
      const vector = space.load(
        new Vector(
          entries,
          complex,
          data.map((entry) => entry / largest),
        ),
      );
      const length = space.norm(vector);
      // One that depends on the others leaves its place to noise.
      if (this.normalize(vector, [...locked, ...this.front]) > 1e-8 * length) this.front.push(vector);
      else space.release(vector);
    }
    while (this.front.length < blockSize) this.front.push(this.fresh(space.allocate(), [...locked, ...this.front]));
  }

  get state(): BlockLanczosState {
    return { basis: this.basis, front: this.front, blocks: this.blocks };
  }

  get steps(): number {
    return this.blocks.length;
  }

  advance(): void {
    const { space, front, basis, blockSize } = this;
    const next = front.map(() => space.allocate());
    this.apply(front, next);
    const a = space.overlaps(front, next);
    requireFiniteProduct(a.reduce((total, entry) => total + entry));
    basis.push(...front);
    space.projectOut(next, basis.slice(-2 * blockSize));
    const lengths = next.map((column) => space.norm(column));
    const earlier = [...this.locked, ...basis];
    confine(this.map, next, earlier);
    this.blocks.push({ a, b: this.orthonormalize(next, lengths, earlier) });
    this.front = next;
  }

  /** Descending. A residual is ‖B_j+1 · (the vector's last block)‖. */
  ritzValues(): RitzValue[] {
    const { blocks, blockSize, width, space } = this;
    const size = this.basis.length;
    const short = width * blockSize;
    const entries = new Float64Array(width * size);
    const column = (index: number): Float64Array => {
      const [step, j] = [Math.floor(index / blockSize), index % blockSize];
      const first = short * step;
      entries.fill(0).set(blocks[step].a.subarray(short * j, short * (j + 1)), first);
      if (space.complex) entries[first + 2 * j + 1] = 0;
      if (step + 1 < blocks.length) entries.set(blocks[step].b.subarray(short * j, short * (j + 1)), first + short);
      return entries;
    };
    return withEigenbasis({ size, complex: space.complex, column }, { withVectors: true }, (values, vectors) =>
      Array.from(values, (value, index) => {
        const coefficients = vectors(index, 1);
        return { value, coefficients, residual: this.residual(coefficients.subarray(-short)) };
      }).reverse(),
    );
  }

  release(): void {
    this.space.release(...this.basis, ...this.front);
  }

  private residual(tail: Float64Array): number {
    const { blockSize, width } = this;
    const { b } = this.blocks[this.steps - 1];
    let total = 0;
    for (let row = 0; row < blockSize; row++) {
      let [re, im] = [0, 0];
      for (let column = row; column < blockSize; column++) {
        const [at, from] = [width * (row + blockSize * column), width * column];
        re += b[at] * tail[from];
        if (width === 1) continue;
        re -= b[at + 1] * tail[from + 1];
        im += b[at] * tail[from + 1] + b[at + 1] * tail[from];
      }
      total += re * re + im * im;
    }
    return Math.sqrt(total);
  }

  /** The QR factorization in place; returns R. `lengths` are those before the pass against `earlier`. */
  private orthonormalize(columns: Ket[], lengths: readonly number[], earlier: readonly Ket[]): Float64Array {
    const { space, blockSize, width } = this;
    const r = new Float64Array(width * blockSize * blockSize);
    this.outflow = 0;
    for (const [j, column] of columns.entries()) {
      const before = columns.slice(0, j);
      const removeBefore = (): number => {
        if (j > 0) {
          const overlaps = space.overlaps(before, [column]);
          for (const [i, overlap] of overlaps.entries()) r[width * blockSize * j + i] += overlap;
          space.combine(
            [column],
            before,
            overlaps.map((overlap) => -overlap),
            "add",
          );
        }
        return space.norm(column);
      };
      let length = removeBefore();
      // After a sharp drop, the rounding of a pass is no longer small beside what is left.
      for (let previous = lengths[j]; length > VANISHED && length < previous / 2; ) {
        confine(this.map, [column], earlier);
        [previous, length] = [length, removeBefore()];
      }
      this.outflow = Math.max(this.outflow, length);
      if (length > VANISHED) {
        r[width * (blockSize * j + j)] = length;
        space.scale(column, 1 / length);
      } else this.fresh(column, [...earlier, ...before]);
    }
    return r;
  }

  private fresh(vector: Ket, others: readonly Ket[]): Ket {
    this.space.fillNoise(vector, this.random.key());
    this.normalize(vector, others);
    return vector;
  }

  /** Returns the length of the part that is orthogonal to `others`. */
  private normalize(vector: Ket, others: readonly Ket[]): number {
    const { space } = this;
    confine(this.map, [vector], others);
    confine(this.map, [vector], others);
    const length = space.norm(vector);
    space.scale(vector, 1 / length);
    return length;
  }
}
