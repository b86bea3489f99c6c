import { InputError, quote } from "../errors.js";
import { Matrix } from "../math/arrays.js";
import { SparseMatrix } from "../math/sparse-matrix.js";

/** The lines of `toMatrixMarket`, one at a time, since a large matrix does not fit in a string. */
export function* matrixMarketLines(matrix: Matrix | SparseMatrix, comment = ""): Generator<string> {
  const isSparse = matrix instanceof SparseMatrix;
  if (!isSparse && !(matrix instanceof Matrix)) {
    throw new InputError(`The matrix must be a Matrix or a SparseMatrix, not ${quote(matrix)}.`);
  }
  const { rows, columns, complex, data } = matrix;
  const entry = (k: number): string => (complex ? `${data[2 * k]} ${data[2 * k + 1]}` : `${data[k]}`);
  yield `%%MatrixMarket matrix ${isSparse ? "coordinate" : "array"} ${complex ? "complex" : "real"} general\n`;
  // The format allows 1024 characters a line.
  for (const [line] of `${comment}`.matchAll(/[^\p{Cc}\u2028\u2029]{1,250}/gu)) yield `% ${line}\n`;
  if (!isSparse) {
    yield `${rows} ${columns}\n`;
    for (let k = 0; k < rows * columns; k++) yield `${entry(k)}\n`;
    return;
  }
  yield `${rows} ${columns} ${matrix.entryCount}\n`;
  const { rowStarts, columnIndices } = matrix;
  for (let row = 0; row < rows; row++) {
    for (let k = rowStarts[row]; k < rowStarts[row + 1]; k++) yield `${row + 1} ${columnIndices[k] + 1} ${entry(k)}\n`;
  }
}

/**
 * A sparse or dense matrix in the Matrix Market format, at full precision and with every entry listed.
 * `saveMatrix` of eigenlattice/node writes the same without holding it in memory.
 */
export const toMatrixMarket = (matrix: Matrix | SparseMatrix, comment = ""): string =>
  [...matrixMarketLines(matrix, comment)].join("");
