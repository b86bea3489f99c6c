// Divide and conquer on a large tridiagonal matrix. The kernels are in assembly/dense/divide.ts.
import { ConvergenceError } from "../../src/errors.js";
import { multiplyInto } from "../multiply.js";
import type { Block, Workspace } from "../workspace.js";
import { DenseMatrix } from "./matrix.js";

const LEAF_SIZE = 24;
/** Merged vectors are formed this many at a time. */
const MIXING_COLUMNS = 512;
/** Divisions that are worth a chunk. */
const CHUNK_WORK = 2 ** 15;
/** The lists of a merge, with the bytes of their entries. */
const LISTS = {
  poles: 8,
  weights: 8,
  firsts: 8,
  lasts: 8,
  origins: 8,
  offsets: 8,
  sources: 4,
  order: 4,
  rotations: 24,
};

export interface TridiagonalProblem {
  /** Becomes the ascending values. */
  readonly diagonal: Block;
  readonly offDiagonal: Block;
  /** Room for a real square matrix, which gets the vectors or serves as scratch space. */
  readonly vectors: Block;
  readonly size: number;
  readonly withVectors: boolean;
}

interface Tree extends TridiagonalProblem {
  readonly workspace: Workspace;
  readonly firstRow: Block;
  readonly lastRow: Block;
  /** Holds the vectors of the odd levels, whose parts are at most half as long. */
  readonly spare: Block;
}

export const divideBytes = (size: number, withVectors: boolean, threads: number): number =>
  8 * (size + 1) * (16 + threads + (withVectors ? Math.ceil(size / 2) + Math.min(size, MIXING_COLUMNS) : 0));

/** Level l of the tree has 2^l parts. */
const partStart = (size: number, level: number, part: number): number => Math.floor((part * size) / 2 ** level);
const longestPart = (size: number, level: number): number => Math.ceil(size / 2 ** level);

function vectorsOf({ workspace, size, withVectors, vectors, spare }: Tree, level: number, part: number): DenseMatrix {
  const start = partStart(size, level, part);
  const rows = partStart(size, level, part + 1) - start;
  const block = (withVectors && level % 2 ? spare : vectors).part(8 * start * longestPart(size, level));
  return new DenseMatrix(workspace, block, { rows, columns: rows, complex: false });
}

/** Solves a real tridiagonal matrix of unit size. `report` gets the share of the work that is done. */
export function divideAndConquer(
  workspace: Workspace,
  problem: TridiagonalProblem,
  report: (done: number) => void,
): void {
  const { size, withVectors, diagonal, offDiagonal } = problem;
  const spare = workspace.allocate(withVectors ? 8 * size * longestPart(size, 1) : 0);
  const [firstRow, lastRow] = [workspace.allocate(8 * size), workspace.allocate(8 * size)];
  const tree = { ...problem, workspace, firstRow, lastRow, spare };
  const depth = Math.max(0, Math.ceil(Math.log2(size / LEAF_SIZE)));
  const [count, stride] = [2 ** depth, longestPart(size, depth)];
  const bounds = Uint32Array.from({ length: count + 1 }, (_, leaf) => partStart(size, depth, leaf));
  const scratch = workspace.allocate(8 * stride * workspace.threads);
  const vectors = vectorsOf(tree, depth, 0).block;
  const leaves = { diagonal, offDiagonal, bounds, firstRow, lastRow, vectors, stride, scratch, count };
  if (workspace.run("solveLeaves", leaves, count, 8))
    throw new ConvergenceError(`The QL iteration did not converge on a matrix of size ${size}.`, undefined);
  for (let level = depth - 1; level >= 0; level--) {
    // Each level takes four times the work of the one before.
    for (let part = 0; part < 2 ** level; part++)
      merge(tree, level, part, (done) => report((1 + (3 * (part + done)) / 2 ** level) / 4 ** (level + 1)));
  }
  workspace.release(spare, firstRow, lastRow, scratch);
}

function merge(tree: Tree, level: number, part: number, report: (done: number) => void): void {
  const { workspace } = tree;
  const whole = vectorsOf(tree, level, part);
  const [upper, lower] = [0, 1].map((half) => vectorsOf(tree, level + 1, 2 * part + half));
  const [start, size] = [partStart(tree.size, level, part), whole.rows];
  const entries = Object.entries(LISTS).map(([name, bytes]) => [name, workspace.allocate(bytes * size)]);
  const lists: Record<keyof typeof LISTS, Block> = Object.fromEntries(entries);
  const record = workspace.record("Merge", {
    ...lists,
    values: tree.diagonal.part(8 * start),
    firstRow: tree.firstRow.part(8 * start),
    lastRow: tree.lastRow.part(8 * start),
    size,
    upperSize: upper.rows,
    coupling: tree.offDiagonal.view(Float64Array)[start + upper.rows - 1],
    count: 0,
    rotationCount: 0,
  });
  const coupled = workspace.run("deflate", { merge: record });
  workspace.run("findRoots", { merge: record }, coupled, CHUNK_WORK / size);
  workspace.run("correctWeights", { merge: record }, coupled, CHUNK_WORK / size);
  workspace.run("orderValues", { merge: record });
  const scratch = workspace.allocate(8 * (size + 1) * workspace.threads);
  const mixing = tree.withVectors ? workspace.allocate(8 * size * Math.min(size, MIXING_COLUMNS)) : null;
  for (let firstColumn = 0; firstColumn < size; firstColumn += MIXING_COLUMNS) {
    const columns = Math.min(MIXING_COLUMNS, size - firstColumn);
    workspace.run("mergeColumns", { merge: record, firstColumn, mixing, scratch }, columns, CHUNK_WORK / size);
    for (const half of mixing ? [upper, lower] : []) {
      const row = half === upper ? 0 : upper.rows;
      const factors = new DenseMatrix(workspace, mixing as Block, whole).submatrix(row, 0, half.rows, columns);
      multiplyInto(whole.submatrix(row, firstColumn, half.rows, columns), half, factors);
    }
    report((firstColumn + columns) / size);
  }
  workspace.release(...Object.values(lists), record, scratch, ...(mixing ? [mixing] : []));
}
