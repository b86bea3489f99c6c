// All that a solver can do with vectors. Each step is written once, here, as a pass of a kernel over the vectors.
// A kind of space only says where its vectors lie, and how a piece of them gets into linear memory.
import { requireRoom } from "../../src/errors.js";
import type { Block, Workspace } from "../workspace.js";
import { copyRuns, type Ket, runsOf, type StoredVector, storedRuns, vectorBytes } from "./ket.js";
import type { Fusion, Product } from "./product.js";

/** Doubles to a chunk: enough to outweigh handing it to a thread. Even, so that no complex number is cut. */
const CHUNK = 32_768;
/** A pass over many vectors has shorter chunks, in multiples of this. */
const LEAST_CHUNK = 512;
const ROTATION_STRIP = 2048;
/** A sum in JavaScript is taken in parts of this length, which keeps the rounding of a long vector small. */
const SUM_PART = 1024;

const chunkFor = (pairs: number): number => LEAST_CHUNK * Math.ceil((2 * CHUNK) / LEAST_CHUNK / Math.max(2, pairs));

/** The linear memory that `rotate` borrows for so many vectors of so many bytes each. */
export const rotationBytes = (bytes: number, count: number): number => count * Math.min(bytes, 8 * ROTATION_STRIP);

/** Whether a combination is added to its targets. If not, they may hold anything before. */
export type CombineMode = "add" | "replace";

/** A kernel's walk over some vectors, each of which is cut into `items` equal parts, `chunk` of them to a chunk. */
export interface Pass {
  readonly reads: readonly Ket[];
  readonly writes: readonly Ket[];
  readonly items: number;
  readonly chunk: number;
}

/** `count` items of a pass, from `first` on. It begins with a chunk, so sums do not depend on where pieces end. */
export interface Piece {
  readonly first: number;
  readonly count: number;
  /** Where those items of a vector lie in linear memory. */
  readonly of: (x: Ket) => Block;
}

/** Vectors of one length, and the steps that Krylov and polynomial methods take on them. */
export abstract class VectorSpace {
  /** Doubles in one vector. */
  readonly doubles: number;

  constructor(
    protected readonly workspace: Workspace,
    readonly dimension: number,
    readonly complex: boolean,
  ) {
    this.doubles = vectorBytes(dimension, complex) / 8;
  }

  /** The memory that further vectors could still have. A solver decides by this figure, and by no other. */
  abstract get availableBytes(): number;
  /** A space of the same kind that draws on the same memory. */
  abstract like(dimension: number, complex: boolean): VectorSpace;
  /** A vector with arbitrary contents. It lasts until it is released, or the call ends. */
  abstract allocate(): Ket;
  /** Like `allocate`, but gives nothing where that would throw. */
  abstract tryAllocate(): Ket | undefined;
  abstract release(...vectors: Ket[]): void;
  /** The `copies` vectors that make up x, a vector of `stacked(copies)`. They change with it, and go with it. */
  abstract members(x: Ket, copies: number): Ket[];
  /** A copy of x that outlives the call, in this space's layout. */
  abstract store(x: Ket): StoredVector;
  /** A product on vectors in linear memory, as one on vectors of this kind of space. */
  abstract lift(product: Product): Product<Ket>;
  /** Calls `work` for each piece of the vectors, in order. */
  protected abstract walk(pass: Pass, work: (piece: Piece) => void): void;

  /** A stored vector as one of this space that must not be written, if that takes no copy. */
  inPlace(_stored: StoredVector): Ket | undefined {
    return undefined;
  }

  get vectorBytes(): number {
    return 8 * this.doubles;
  }

  /** @throws {CapacityError} if `bytes` are not available. `purpose` is the subject of its sentence. */
  requireBytes(bytes: number, purpose: string): void {
    requireRoom(bytes, this.availableBytes, purpose);
  }

  /** The direct sum of so many copies of this space. One step there serves many short vectors. */
  stacked(copies: number): VectorSpace {
    return this.like(copies * this.dimension, this.complex);
  }

  /** A copy of the entries of x. */
  read(x: Ket, into: Float64Array = new Float64Array(this.doubles)): Float64Array {
    copyRuns([into], runsOf(x));
    return into;
  }

  write(y: Ket, entries: Float64Array): void {
    copyRuns(runsOf(y), [entries]);
  }

  /** Copies a stored vector into y, or into a new vector. A real one may go into a complex space. */
  load(stored: StoredVector, y = this.allocate()): Ket {
    if (stored.length !== this.dimension || stored.complex > this.complex)
      throw new Error("A vector does not fit its space.");
    copyRuns(runsOf(y), stored.complex === this.complex ? storedRuns(stored) : storedRuns(stored).map(widened));
    return y;
  }

  /** A stored vector that will only be read: in place if possible, and else copied. */
  bring(stored: StoredVector): Ket {
    return this.inPlace(stored) ?? this.load(stored);
  }

  /** y ← basis vector number `index`. */
  setUnit(y: Ket, index: number): void {
    let at = this.complex ? 2 * index : index;
    for (const run of runsOf(y)) {
      run.fill(0);
      if (at >= 0 && at < run.length) run[at] = 1;
      at -= run.length;
    }
  }

  /** Fills y with noise that depends on `key` alone, and returns ‖y‖. */
  fillNoise(y: Ket, key: bigint): number {
    let square = 0;
    this.walk({ reads: [], writes: [y], items: this.doubles, chunk: CHUNK }, ({ first, count, of }) => {
      square = this.workspace.run("fillNoise", { y: of(y), key, first: BigInt(first) }, count, CHUNK, square);
    });
    return Math.sqrt(square);
  }

  /** y ← a·x + b·y, and returns ‖y‖. With b = 0, y may hold anything before; x may be y. */
  update(y: Ket, a: number, x: Ket, b: number): number {
    let square = 0;
    this.walk({ reads: b === 0 ? [x] : [x, y], writes: [y], items: this.doubles, chunk: CHUNK }, ({ count, of }) => {
      square = this.workspace.run("update", { x: of(x), y: of(y), a, b }, count, CHUNK, square);
    });
    return Math.sqrt(square);
  }

  copy(y: Ket, x: Ket): void {
    this.update(y, 1, x, 0);
  }

  /** y ← factor·y, and returns ‖y‖. */
  scale(y: Ket, factor: number): number {
    return this.update(y, factor, y, 0);
  }

  /** target_j ← target_j + a·x_j + b·y_j for a block of vectors: two terms of a series in one pass. */
  accumulate(targets: readonly Ket[], a: number, xs: readonly Ket[], b: number, ys: readonly Ket[]): void {
    const { doubles } = this;
    // Equal chunks, of about half the usual work over the whole block.
    const chunk = 8 * Math.ceil(doubles / Math.ceil((2 * doubles * targets.length) / CHUNK) / 8);
    this.walk({ reads: [...targets, ...xs, ...ys], writes: targets, items: doubles, chunk }, ({ count, of }) => {
      const values = { targets: targets.map(of), xs: xs.map(of), ys: ys.map(of), count: targets.length, a, b };
      this.workspace.run("accumulate", values, count, chunk);
    });
  }

  norm(x: Ket): number {
    return Math.sqrt(this.overlaps([x], [x])[0]);
  }

  /** The matrix ⟨left_i|right_j⟩ by columns, complex if the space is. */
  overlaps(left: readonly Ket[], right: readonly Ket[]): Float64Array {
    const { complex, doubles } = this;
    const pairs = left.length * right.length;
    const totals = new Float64Array(complex ? 2 * pairs : pairs);
    // Each chunk has its own copy of the matrix, so a large one is cut into few chunks.
    const chunk = Math.max(chunkFor(pairs), LEAST_CHUNK * Math.ceil((doubles * pairs) / 2 ** 29));
    this.walk({ reads: [...left, ...right], writes: [], items: doubles, chunk }, ({ count, of }) => {
      const [leftCount, rightCount] = [left.length, right.length];
      const values = { left: left.map(of), leftCount, right: right.map(of), rightCount, complex };
      this.workspace.runSums("overlaps", values, totals.length, count, chunk, totals);
    });
    return totals;
  }

  /**
   * target_j ← Σ_i source_i · weights[i, j], with the weights by columns. No target may be a source. In a complex space
   * the weights may be real or complex, as their number shows; with complex ones, the sources may be real vectors.
   */
  combine(targets: readonly Ket[], sources: readonly Ket[], weights: Float64Array, mode: CombineMode): void {
    const [sourceCount, targetCount, replace] = [sources.length, targets.length, mode === "replace"];
    const pairs = sourceCount * targetCount;
    const fromReal = sources[0]?.bytes < this.vectorBytes;
    const [items, chunk] = fromReal ? [this.dimension, chunkFor(pairs) / 2] : [this.doubles, chunkFor(pairs)];
    const reads = replace ? sources : [...sources, ...targets];
    this.walk({ reads, writes: targets, items, chunk }, ({ count, of }) => {
      const complex = weights.length > pairs;
      const values = {
        sources: sources.map(of),
        sourceCount,
        targets: targets.map(of),
        targetCount,
        weights,
        complex,
        replace,
      };
      this.workspace.run(fromReal ? "combineReal" : "combine", values, count, chunk);
    });
  }

  /** Removes from each target its components along the orthonormal `basis`, in one Gram-Schmidt pass. */
  projectOut(targets: readonly Ket[], basis: readonly Ket[]): void {
    if (basis.length === 0) return;
    const weights = this.overlaps(basis, targets).map((overlap) => -overlap);
    this.combine(targets, basis, weights, "add");
  }

  /** vectors ← vectors · rotation, a strip at a time, so that no second set is needed. */
  rotate(vectors: readonly Ket[], rotation: Float64Array): void {
    const { workspace } = this;
    const size = vectors.length;
    const shape = { sourceCount: size, targetCount: size, complex: this.complex, replace: true };
    this.walk({ reads: vectors, writes: vectors, items: this.doubles, chunk: ROTATION_STRIP }, ({ count, of }) => {
      for (let first = 0; first < count; first += ROTATION_STRIP) {
        const length = Math.min(ROTATION_STRIP, count - first);
        const sources = vectors.map((vector) => of(vector).part(8 * first, 8 * length));
        const targets = sources.map(({ bytes }) => workspace.allocate(bytes));
        workspace.run("combine", { sources, targets, weights: rotation, ...shape }, length, chunkFor(size * size));
        for (const [j, y] of sources.entries()) workspace.run("update", { x: targets[j], y, a: 1, b: 0 }, length);
        workspace.release(...targets);
      }
    });
  }

  /** Writes the two real vectors that make up the complex x, and tells whether the imaginary one is other than zero. */
  separateParts(x: Ket, re: Ket, im: Ket): boolean {
    let imaginary = 0;
    this.walk({ reads: [x], writes: [re, im], items: this.dimension, chunk: CHUNK / 2 }, ({ count, of }) => {
      imaginary += this.workspace.run("separateParts", { x: of(x), re: of(re), im: of(im) }, count, CHUNK / 2);
    });
    return imaginary > 0;
  }

  /** The rest of a product whose `image` Hx was found outside the kernels: y ← a·image + b·x + c·y. Returns Re⟨x|y⟩. */
  fuse(image: Float64Array, x: Ket, y: Ket, { a, b, c }: Fusion): number {
    let overlap = 0;
    this.walk({ reads: [x, y], writes: [y], items: this.doubles, chunk: SUM_PART }, ({ first, count, of }) => {
      const [from, to] = [of(x).view(Float64Array), of(y).view(Float64Array)];
      for (let begin = 0; begin < count; begin += SUM_PART) {
        let part = 0;
        for (let i = begin, end = Math.min(count, begin + SUM_PART); i < end; i++) {
          to[i] = a * image[first + i] + b * from[i] + (c === 0 ? 0 : c * to[i]);
          part += from[i] * to[i];
        }
        overlap += part;
      }
    });
    return overlap;
  }
}

function widened(real: Float64Array): Float64Array {
  const complex = new Float64Array(2 * real.length);
  for (let i = 0; i < real.length; i++) complex[2 * i] = real[i];
  return complex;
}
