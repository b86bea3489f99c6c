import type { Block, Workspace } from "./workspace.js";

/** Doubles to a chunk: enough to outweigh handing it to a thread. Even, so that no complex number is cut. */
const STEP = 32_768;

export const vectorBytes = (dimension: number, complex: boolean): number => dimension * (complex ? 16 : 8);

/** Vectors of one length in linear memory, and the steps that Krylov methods take on them. */
export class VectorSpace {
  /** Doubles in one vector: a complex entry is its real part followed by its imaginary part. */
  readonly doubles: number;

  constructor(
    readonly workspace: Workspace,
    readonly dimension: number,
    readonly complex: boolean,
  ) {
    this.doubles = vectorBytes(dimension, complex) / 8;
  }

  /** A vector with arbitrary contents. */
  allocate(): Block {
    return this.workspace.allocate(8 * this.doubles);
  }

  /** A copy of the vector in ordinary memory. */
  read(x: Block): Float64Array {
    return x.view(Float64Array).slice();
  }

  write(y: Block, values: Float64Array): void {
    y.view(Float64Array).set(values);
  }

  /** y ← a·x + b·y, and returns ‖y‖. With b = 0, y may hold anything before; x may be y. */
  update(y: Block, a: number, x: Block, b: number): number {
    return Math.sqrt(this.workspace.run("update", { x, y, a, b }, this.doubles, STEP));
  }

  norm(x: Block): number {
    return Math.sqrt(this.overlaps([x], [x])[0]);
  }

  /** Fills y with noise that depends on `key` alone, and returns ‖y‖. */
  fillNoise(y: Block, key: bigint): number {
    return Math.sqrt(this.workspace.run("fillNoise", { y, key }, this.doubles, STEP));
  }

  /** The matrix ⟨left_i|right_j⟩ by columns, complex if the space is. */
  overlaps(left: readonly Block[], right: readonly Block[]): Float64Array {
    const { complex } = this;
    const pairs = left.length * right.length;
    const values = { left, leftCount: left.length, right, rightCount: right.length, complex };
    // Each chunk has its own copy of the matrix, so a large one is cut into few chunks.
    const step = Math.max(stepFor(pairs), 512 * Math.ceil((this.doubles * pairs) / 2 ** 29));
    return this.workspace.runSums("overlaps", values, pairs * (complex ? 2 : 1), this.doubles, step);
  }

  /**
   * target_j ← Σ_i source_i · weights[i, j], with the weights by columns; `add` keeps what the targets held.
   * In a complex space the weights may be real or complex, as their number shows. No target may be a source.
   */
  combine(targets: readonly Block[], sources: readonly Block[], weights: Float64Array, mode: "add" | "replace"): void {
    const pairs = targets.length * sources.length;
    const counts = { sourceCount: sources.length, targetCount: targets.length };
    const values = {
      sources,
      targets,
      ...counts,
      weights,
      complex: weights.length > pairs,
      replace: mode === "replace",
    };
    this.workspace.run("combine", values, this.doubles, stepFor(pairs));
  }

  /** Removes from each target its components along the orthonormal `basis`, in one Gram-Schmidt pass. */
  projectOut(targets: readonly Block[], basis: readonly Block[]): void {
    if (basis.length === 0) return;
    const weights = this.overlaps(basis, targets).map((overlap) => -overlap);
    this.combine(targets, basis, weights, "add");
  }
}

const stepFor = (pairs: number): number => 512 * Math.ceil((2 * STEP) / 512 / Math.max(2, pairs));
