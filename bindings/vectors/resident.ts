import type { Block } from "../arena.js";
import type { Ket, StoredVector } from "./ket.js";
import type { Product } from "./product.js";
import { type Pass, type Piece, VectorSpace } from "./space.js";

const itself = (x: Ket): Block => x as Block;

/** Each vector is one block of linear memory, where kernels work on it in place. */
export class ResidentSpace extends VectorSpace {
  get availableBytes(): number {
    return this.workspace.availableBytes;
  }

  like(dimension: number, complex: boolean): ResidentSpace {
    return new ResidentSpace(this.workspace, dimension, complex);
  }

  allocate(): Block {
    return this.workspace.allocate(this.vectorBytes);
  }

  tryAllocate(): Block | undefined {
    return this.workspace.tryAllocate(this.vectorBytes);
  }

  release(...vectors: Block[]): void {
    this.workspace.release(...vectors);
  }

  members(x: Block, copies: number): Block[] {
    return Array.from({ length: copies }, (_, j) => x.part(j * this.vectorBytes, this.vectorBytes));
  }

  store(x: Block): StoredVector {
    return { length: this.dimension, complex: this.complex, data: this.read(x) };
  }

  lift(product: Product): Product<Ket> {
    return product as Product<Ket>;
  }

  protected walk({ items }: Pass, work: (piece: Piece) => void): void {
    work({ first: 0, count: items, of: itself });
  }
}
