import { ConvergenceError } from "../../src/errors.js";
import type { ProgressListener } from "../../src/progress.js";
import { engine } from "../engine.js";
import { multiplyBytes } from "../multiply.js";
import { vectorBytes } from "../vectors/ket.js";
import type { Block, Workspace } from "../workspace.js";
import { bandBytes, reduceThroughBand } from "./band.js";
import { divideAndConquer, divideBytes } from "./divide.js";
import type { DenseMatrix } from "./matrix.js";
import { type Reduction, reduceToTridiagonal, reductionBytes } from "./reduction.js";
import { applyReflectors, reflectorBytes, saveReflectors } from "./reflectors.js";

/** Smaller matrices stay in the cache of one core, and are solved by a single kernel. */
const LEAST_BLOCKED_SIZE = 96;
/** From here on, values alone are found through a band, which reads the matrix once for 32 columns. */
const LEAST_BANDED_BYTES = 2 ** 26;
/** Alignment and the records of kernels. */
const SLACK_BYTES = 4096;

export interface Eigenproblem {
  readonly size: number;
  readonly complex: boolean;
  readonly withVectors: boolean;
}

/** What `diagonalizeHermitian` needs, and a cache line to keep threads apart. */
const smallScratchBytes = (size: number): number => 5 * 8 * size + 64;

/** The linear memory that `diagonalize` takes, the matrix included. */
export function diagonalizeBytes(size: number, complex: boolean, withVectors = true): number {
  const matrix = size * (vectorBytes(size, complex) + 8);
  if (size < LEAST_BLOCKED_SIZE) return matrix + smallScratchBytes(size);
  const { threads } = engine().pool;
  const steps =
    Math.max(reductionBytes(size, complex), bandBytes(size, complex)) + divideBytes(size, withVectors, threads);
  return matrix + steps + (withVectors ? reflectorBytes(size, complex) : 0) + multiplyBytes(threads) + SLACK_BYTES;
}

/**
 * The ascending eigenvalues of the Hermitian matrix whose lower triangle `matrix` holds.
 * The matrix is replaced by the eigenvectors, or lost if none are wanted.
 */
export function diagonalize(
  square: DenseMatrix,
  { withVectors, onProgress }: { readonly withVectors: boolean; readonly onProgress?: ProgressListener | undefined },
): Float64Array {
  const { workspace, block: matrix, rows: size, complex } = square;
  if (square.columns !== size || square.stride !== size) throw new Error("Only a whole square can be diagonalized.");
  if (size < LEAST_BLOCKED_SIZE) return diagonalizeEach(workspace, matrix, 1, { size, complex, withVectors });
  const phase = (from: number, to: number) => (done: number) =>
    onProgress?.({ stage: "solver", fraction: from + (to - from) * done });
  const [reduced, divided] = withVectors ? [0.35, 0.6] : [0.95, 1];
  const unit = workspace.run("scaleTriangle", { matrix, size, complex });
  const isBanded = !withVectors && size * vectorBytes(size, complex) >= LEAST_BANDED_BYTES;
  const reduce = isBanded ? reduceThroughBand : reduceToTridiagonal;
  const { diagonal, offDiagonal, taus }: Reduction = reduce(square, phase(0, reduced));
  const reflectors = withVectors ? saveReflectors(square) : undefined;
  divideAndConquer(workspace, { diagonal, offDiagonal, vectors: matrix, size, withVectors }, phase(reduced, divided));
  if (reflectors && taus) {
    if (complex) workspace.run("widenMatrix", { matrix, size, complex });
    applyReflectors(reflectors, taus, square, phase(divided, 1));
  }
  const values = diagonal.view(Float64Array).map((value) => value * unit);
  workspace.release(diagonal, offDiagonal, ...(taus ? [taus] : []));
  return values;
}

/** The same for `count` small matrices that lie one after another, as do their values. Threads share the matrices. */
export function diagonalizeEach(
  workspace: Workspace,
  matrices: Block,
  count: number,
  problem: Eigenproblem,
): Float64Array {
  const { size } = problem;
  const scratchPerThread = smallScratchBytes(size);
  const values = workspace.allocate(8 * size * count);
  const scratch = workspace.allocate(scratchPerThread * (count > 1 ? workspace.threads : 1));
  const record = { ...problem, matrices, values, scratch, scratchPerThread };
  const failed = workspace.run("diagonalizeEach", record, count, 2 ** 16 / (size + 4) ** 3);
  const result = values.view(Float64Array).slice();
  workspace.release(values, scratch);
  if (failed) throw new ConvergenceError(`The QL iteration did not converge on a matrix of size ${size}.`, result);
  return result;
}
