import { unpackRows } from "../../bindings/product/unpack.js";
import { type Workspace, withWorkspace } from "../../bindings/workspace.js";
import { expandApart } from "../algebra/mode-products.js";
import type { Operator } from "../algebra/operator.js";
import { requireKnownKeys, requireOneOf } from "../checks.js";
import { CapacityError, formatCount, SymmetryError } from "../errors.js";
import type { Matrix } from "../math/arrays.js";
import { remember } from "../math/collections.js";
import { CancellingSum, type Complex, isZero, multiply } from "../math/complex.js";
import { RowBuilder, requireDenseSize, type SparseMatrix } from "../math/sparse-matrix.js";
import type { Charge } from "../symmetry/filter.js";
import { requireConserved, requireInvariant } from "../symmetry/invariance.js";
import { residentBasis } from "./basis/basis.js";
import { rowGenerator } from "./product/packed-matrix.js";
import type { Sector } from "./sector.js";
import { targetSector } from "./transfer/target.js";
import { forEachFold, planTransfer, type Transfer } from "./transfer/transfer.js";

const MAX_ENTRIES = 2 ** 27;

export interface MatrixOptions {
  /** The sector of the rows. Default: that of the columns. */
  readonly target?: Sector;
  /** Whether what leads out of the target is dropped. Default: false, which refuses such an operator. */
  readonly project?: boolean;
}

function plan(operator: Operator, source: Sector, options: MatrixOptions): Transfer {
  requireKnownKeys("The options", options, ["target", "project"]);
  const { target = source, project = false } = options;
  requireOneOf("project", project, [true, false]);
  const transfer = planTransfer(operator, source, target);
  if (!project) requireLeadsInto(operator, source, target);
  return transfer;
}

function requireLeadsInto(operator: Operator, source: Sector, target: Sector): void {
  const { space, filter, group } = target;
  if (target.equals(source)) {
    const products = expandApart(operator, source.gauge);
    for (const charge of filter.charges) requireConserved("The operator", space, products, charge);
    for (const symmetry of group.generators) requireInvariant("The operator", space, products, symmetry);
    return;
  }
  const reached = targetSector(operator, source);
  const { charges, automaton } = reached.filter;
  const isImplied = (charge: Charge): boolean =>
    reached.filter.withCharges([...charges, charge]).automaton.count === automaton.count;
  const missing =
    filter.charges.find((charge) => !isImplied(charge)) ??
    group.generators.find(({ transformation, k, n }) => {
      const phase = reached.group.phases[reached.group.indexOf(transformation)];
      const { period } = reached.group;
      return reached.gauge !== target.gauge || (phase * n - k * period) % (n * period) !== 0;
    });
  if (!missing) return;
  throw new SymmetryError(
    `The operator leads to ${reached}, not into a sector with ${missing.name}. Take targetSector(operator, sector) as ` +
      "the target, or drop the rest with project: true.",
  );
}

/**
 * ⟨target's state i|O|source's state j⟩, in the order of `states()`. O need not be Hermitian.
 * @throws {SymmetryError} if O leads out of the target, unless `project` is set.
 * @throws {CapacityError} beyond 2^27 entries.
 */
export function sparseMatrix(operator: Operator, source: Sector, options: MatrixOptions = {}): SparseMatrix {
  const transfer = plan(operator, source, options);
  return withWorkspace((workspace) => {
    const matrix = middleMatrix(workspace, transfer);
    return transfer.needsFolding ? foldedRows(workspace, transfer, matrix) : matrix;
  });
}

/** The same as a dense matrix, of at most 2 GiB. */
export function denseMatrix(operator: Operator, source: Sector, options: MatrixOptions = {}): Matrix {
  const { target, complex } = plan(operator, source, options);
  requireDenseSize(target.dimension, source.dimension, complex);
  return sparseMatrix(operator, source, options).toDense();
}

function middleMatrix(workspace: Workspace, { source, middle, operator, complex }: Transfer): SparseMatrix {
  requireEntries(middle.dimension);
  const [rows, columns] = [middle, source].map((sector) => residentBasis(workspace, sector));
  const builder = new RowBuilder(rows.dimension, columns.dimension, complex);
  // Going by the rows so far refuses what is far too large before it has filled the memory.
  unpackRows(workspace, rowGenerator(workspace, { operator, rows, columns }), builder, (done) =>
    requireEntries(Math.max(builder.length, (builder.length * rows.dimension) / done / 2)),
  );
  return builder.finish();
}

function foldedRows(workspace: Workspace, transfer: Transfer, matrix: SparseMatrix): SparseMatrix {
  const folds: ([number, Complex] | undefined)[] = [];
  forEachFold(workspace, transfer, (from, to, overlap) => {
    folds[from] = [to, overlap];
  });
  const rows = Array.from({ length: transfer.target.dimension }, () => new Map<number, CancellingSum>());
  matrix.forEach((value, row, column) => {
    const fold = folds[row];
    if (fold) remember(rows[fold[0]], column, () => new CancellingSum()).add(multiply(fold[1], value));
  });
  const builder = new RowBuilder(rows.length, matrix.columns, matrix.complex);
  for (const row of rows) {
    for (const [column, { value }] of [...row].sort(([a], [b]) => a - b))
      if (!isZero(value)) builder.add(column, ...value);
    builder.endRow();
  }
  return builder.finish();
}

function requireEntries(count: number): void {
  if (count <= MAX_ENTRIES) return;
  throw new CapacityError(
    `The sparse matrix is too large: it has some ${formatCount(count)} rows or entries, and the limit is ${formatCount(MAX_ENTRIES)}.`,
  );
}
