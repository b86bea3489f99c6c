import { DenseMatrix } from "../../bindings/dense/matrix.js";
import { multiplyBytes, multiplyInto, type ProductOptions } from "../../bindings/multiply.js";
import { withWorkspace } from "../../bindings/workspace.js";
import { InputError } from "../errors.js";
import { Matrix } from "./arrays.js";

/**
 * A·B, with either factor replaced by its adjoint. The result is complex if either is.
 * @throws {InputError} if the shapes do not match.
 * @throws {CapacityError} if copies of all three matrices do not fit in memory.
 */
export function multiply(a: Matrix, b: Matrix, options: ProductOptions = {}): Matrix {
  const [rows, depth] = options.adjointA ? [a.columns, a.rows] : [a.rows, a.columns];
  const [terms, columns] = options.adjointB ? [b.columns, b.rows] : [b.rows, b.columns];
  const shapes = `a ${rows} × ${depth} matrix by a ${terms} × ${columns} matrix`;
  if (depth !== terms) throw new InputError(`There is no way to multiply ${shapes}.`);
  const complex = a.complex || b.complex;
  const bytes = rows * columns * (complex ? 16 : 8);
  return withWorkspace((workspace) => {
    const copies = a.data.byteLength + (a === b ? 0 : b.data.byteLength);
    workspace.requireBytes(copies + bytes + multiplyBytes(workspace.threads, rows), `Multiplying ${shapes}`);
    const left = DenseMatrix.from(workspace, a);
    const right = a === b ? left : DenseMatrix.from(workspace, b);
    const product = DenseMatrix.allocate(workspace, rows, columns, complex);
    multiplyInto(product, left, right, options);
    return new Matrix(rows, columns, complex, product.read());
  });
}
