// An operator between two bases as a sparse matrix, of which as much is stored as memory allows.
import { type RowGenerator, storeGenerator } from "../../../bindings/product/generator.js";
import { type PackingOptions, packedProduct } from "../../../bindings/product/packed.js";
import type { Workspace } from "../../../bindings/workspace.js";
import { scale } from "../../math/complex.js";
import type { Group } from "../../symmetry/group.js";
import type { SectorBasis } from "../basis/basis.js";
import type { CompiledOperator } from "./entries.js";
import type { SectorProduct } from "./product.js";

export interface SectorMatrix {
  readonly operator: CompiledOperator;
  readonly rows: SectorBasis;
  readonly columns: SectorBasis;
}

export function packedMap(workspace: Workspace, request: SectorMatrix & PackingOptions): SectorProduct {
  const { multiply, storedShare } = packedProduct(workspace, rowGenerator(workspace, request), request);
  const strategy = storedShare === 1 ? "packed" : storedShare > 0 ? "partial" : "onTheFly";
  return { dimension: request.rows.dimension, complex: request.complex, strategy, multiply };
}

/** A matrix element is an entry's value · conj(character) · √(the size of the row's orbit / that of the column's). */
export const rowGenerator = (workspace: Workspace, { operator, rows, columns }: SectorMatrix): RowGenerator =>
  workspace.cached([operator, rows, columns], (own) =>
    storeGenerator(own, rows, columns, {
      entries: operator.entries,
      relabelledFields: relabelledFields(columns.group),
      rowFactor: (stabiliser) => Math.sqrt(rows.group.order / (stabiliser * columns.group.order)),
      columnFactor: (stabiliser, phase) => scale(columns.group.root(-phase), Math.sqrt(stabiliser)),
    }),
  );

function relabelledFields({ layout: { fields }, generators }: Group): bigint[] {
  const relabelled = fields.filter((_, mode) => generators.some(({ transformation }) => transformation.relabels(mode)));
  // A mode that is relabelled anywhere may reach all others of its size.
  const sizes = new Set(relabelled.map(({ dimension }) => dimension));
  return fields.filter(({ dimension }) => dimension > 2 && sizes.has(dimension)).map(({ mask }) => mask);
}
