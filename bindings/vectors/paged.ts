// Vectors outside linear memory. A pass copies some chunks of each into a window, runs its kernel there, and copies
// back what was written. The chunks are those of the resident space, so both give the same bits, with any pages.
//
//   pages of x  │ ······ │ ··■■■■ │ ■■■··· │ ··· │
//   pages of y  │ ······ │ ··□□□□ │ □□□··· │ ··· │        window  │ ■■■■■■■ │ □□□□□□□ │
import { requireRoom } from "../../src/errors.js";
import type { Block, Workspace } from "../workspace.js";
import { copyRuns, type Ket, PagedVector, runsOf, StoredPages, type StoredVector } from "./ket.js";
import type { Product } from "./product.js";
import { type Pass, type Piece, VectorSpace } from "./space.js";

export interface Paging {
  readonly pageDoubles: number;
  /** The linear memory that a pass may borrow. It takes at least one chunk of each vector. */
  readonly windowBytes: number;
  /** What the vectors of one call may take together. */
  readonly limitBytes: number;
}

/** The pages of one call. Released vectors are used again, since the collector would free them too late. */
export class PagePool {
  private readonly held = new Set<PagedVector>();
  private spare: PagedVector[] = [];
  freeBytes: number;

  constructor(readonly paging: Paging) {
    this.freeBytes = paging.limitBytes;
  }

  take(doubles: number): PagedVector {
    requireRoom(8 * doubles, this.freeBytes, "One more vector");
    if (this.spare.at(-1)?.doubles !== doubles) this.spare = this.spare.filter((vector) => vector.doubles === doubles);
    const vector = this.spare.pop() ?? PagedVector.create(doubles, this.paging.pageDoubles);
    this.held.add(vector);
    this.freeBytes -= vector.bytes;
    return vector;
  }

  giveBack(vector: PagedVector): void {
    if (!this.held.delete(vector)) throw new Error("A vector was released that this space does not hold.");
    this.freeBytes += vector.bytes;
    this.spare.push(vector);
  }
}

export class PagedSpace extends VectorSpace {
  constructor(
    workspace: Workspace,
    dimension: number,
    complex: boolean,
    private readonly pool: PagePool,
  ) {
    super(workspace, dimension, complex);
  }

  get availableBytes(): number {
    return this.pool.freeBytes;
  }

  like(dimension: number, complex: boolean): PagedSpace {
    return new PagedSpace(this.workspace, dimension, complex, this.pool);
  }

  allocate(): PagedVector {
    return this.pool.take(this.doubles);
  }

  tryAllocate(): PagedVector | undefined {
    return this.vectorBytes <= this.availableBytes ? this.allocate() : undefined;
  }

  release(...vectors: PagedVector[]): void {
    for (const vector of vectors) this.pool.giveBack(vector);
  }

  members(x: PagedVector, copies: number): PagedVector[] {
    return Array.from({ length: copies }, (_, j) => x.slice(j * this.doubles, this.doubles));
  }

  store(x: PagedVector): StoredVector {
    const pages = PagedVector.create(this.doubles, this.pool.paging.pageDoubles);
    copyRuns(pages.runs(), x.runs());
    return new StoredPages(this.dimension, this.complex, pages);
  }

  override inPlace(stored: StoredVector): PagedVector | undefined {
    if (stored.complex !== this.complex) return undefined;
    return stored.pages ?? new PagedVector([stored.data], this.doubles);
  }

  /** Gathers whole vectors into linear memory and scatters the results, so it reaches no further than they fit there. */
  lift(product: Product): Product<Ket> {
    return (xs, ys, fusion) => {
      let overlaps: Float64Array = new Float64Array();
      // One item stands for a whole vector.
      this.walk({ reads: fusion.c === 0 ? xs : [...xs, ...ys], writes: ys, items: 1, chunk: 1 }, ({ of }) => {
        overlaps = product(xs.map(of), ys.map(of), fusion);
      });
      return overlaps;
    };
  }

  protected walk({ reads, writes, items, chunk }: Pass, work: (piece: Piece) => void): void {
    const { workspace } = this;
    const vectors = [...new Set([...reads, ...writes])] as PagedVector[];
    const itemBytes = vectors.reduce((total, { bytes }) => total + bytes / items, 0);
    const length = chunk * Math.max(1, Math.floor(this.pool.paging.windowBytes / itemBytes / chunk));
    for (let first = 0; first < items; first += length) {
      const count = Math.min(length, items - first);
      const window = new Map<Ket, { pages: Float64Array[]; block: Block }>();
      for (const x of vectors) {
        const piece = x.slice(first * (x.doubles / items), count * (x.doubles / items));
        window.set(x, { pages: piece.runs(), block: workspace.allocate(piece.bytes) });
      }
      const placeOf = (x: Ket) => window.get(x) as { pages: Float64Array[]; block: Block };
      for (const { pages, block } of [...new Set(reads)].map(placeOf)) copyRuns(runsOf(block), pages);
      work({ first, count, of: (x) => placeOf(x).block });
      for (const { pages, block } of writes.map(placeOf)) copyRuns(pages, runsOf(block));
      for (const { block } of window.values()) workspace.release(block);
    }
  }
}
