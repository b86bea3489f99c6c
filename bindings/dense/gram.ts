import { range } from "../common.js";
import { multiplyInto } from "../multiply.js";
import { ResidentSpace } from "../vectors/resident.js";
import { DenseMatrix } from "./matrix.js";

/** So few columns make one tile of a matrix product. Their overlaps share the length among the threads instead. */
const MOST_OVERLAPPED = 8;

/** A new matrix A†A. `lowerOnly` promises only that triangle. */
export function gramMatrix(a: DenseMatrix, lowerOnly = false): DenseMatrix {
  const { workspace, rows, columns, complex } = a;
  const gram = DenseMatrix.allocate(workspace, columns, columns, complex);
  if (columns <= MOST_OVERLAPPED) {
    const vectors = range(columns).map((j) => a.column(j));
    gram.write(new ResidentSpace(workspace, rows, complex).overlaps(vectors, vectors));
  } else multiplyInto(gram, a, a, { adjointA: true, lowerOnly });
  return gram;
}
