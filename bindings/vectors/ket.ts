// Where the doubles of a vector lie. A complex entry is its real part followed by its imaginary part.
import { Block } from "../arena.js";

export const vectorBytes = (dimension: number, complex: boolean): number => dimension * (complex ? 16 : 8);

/**
 * Doubles in ordinary memory, in pages of one length but for the last. A slice shares the pages of its vector:
 *
 *   pages    │ 0 ········· │ 1 ········· │ 2 ···· │
 *   a slice  ├─ first ─┼──── doubles ────┤
 */
export class PagedVector {
  constructor(
    private readonly pages: readonly Float64Array[],
    readonly doubles: number,
    private readonly first = 0,
  ) {}

  /** Zeros, in memory that threads can share wherever the platform has that. */
  static create(doubles: number, pageDoubles: number): PagedVector {
    const Memory = typeof SharedArrayBuffer === "function" ? SharedArrayBuffer : ArrayBuffer;
    const page = (index: number): Float64Array =>
      new Float64Array(new Memory(8 * Math.min(pageDoubles, doubles - index * pageDoubles)));
    const pages = Array.from({ length: Math.ceil(doubles / pageDoubles) }, (_, index) => page(index));
    return new PagedVector(pages, doubles);
  }

  get bytes(): number {
    return 8 * this.doubles;
  }

  slice(first: number, doubles: number): PagedVector {
    return new PagedVector(this.pages, doubles, this.first + first);
  }

  /** Its doubles in order, as one view for each page that holds some. */
  runs(): Float64Array[] {
    const [runs, end] = [[] as Float64Array[], this.first + this.doubles];
    for (let at = this.first; at < end; at += runs[runs.length - 1].length) {
      const offset = at % this.pages[0].length;
      runs.push(this.pages[(at - offset) / this.pages[0].length].subarray(offset, offset + end - at));
    }
    return runs;
  }
}

/** A vector of some `VectorSpace`. Outside `bindings/` it is only a handle, for that space and the maps on it. */
export type Ket = Block | PagedVector;

export const isKet = (value: unknown): value is Ket => value instanceof Block || value instanceof PagedVector;

/** The memory of a vector, in order. For immediate use: a view of linear memory dies with the next allocation. */
export const runsOf = (x: Ket): Float64Array[] => (x instanceof Block ? [x.view(Float64Array)] : x.runs());

/** Copies between two lists of runs of the same total length, wherever each is cut. */
export function copyRuns(targets: readonly Float64Array[], sources: readonly Float64Array[]): void {
  let [index, filled] = [0, 0];
  for (let source of sources) {
    while (source.length > targets[index]?.length - filled) {
      const room = targets[index].length - filled;
      targets[index++].set(source.subarray(0, room), filled);
      [source, filled] = [source.subarray(room), 0];
    }
    targets[index]?.set(source, filled);
    filled += source.length;
  }
}

/** A vector that outlives the call that made it, in garbage-collected memory. A public `Vector` is one. */
export interface StoredVector {
  readonly length: number;
  readonly complex: boolean;
  /** All entries as one array, which its owner may change. */
  readonly data: Float64Array;
  /** Where the entries lie until `data` is first asked for. */
  readonly pages?: PagedVector | undefined;
}

export const storedRuns = (stored: StoredVector): Float64Array[] => stored.pages?.runs() ?? [stored.data];

/** Stays in pages until someone wants one array, and from then on is that array. */
export class StoredPages implements StoredVector {
  private joined: Float64Array | undefined;

  constructor(
    readonly length: number,
    readonly complex: boolean,
    public pages: PagedVector | undefined,
  ) {}

  get data(): Float64Array {
    this.joined ??= new Float64Array(vectorBytes(this.length, this.complex) / 8);
    if (this.pages) copyRuns([this.joined], this.pages.runs());
    this.pages = undefined;
    return this.joined;
  }
}
