// A basis as the kernels read it: for each function, one tensor for each cluster and choice of l.

import { type Column, type PackedColumns, packColumns, type TermShape } from "../../bindings/sce/design.js";
import { remember } from "../math/collections.js";
import type { SpinBasis } from "./basis.js";

/** Elements that differ only in their couplings share a shape, and are contracted as one tensor. */
function addTensor(column: Column, shape: TermShape, tensor: Float64Array, scale: number): void {
  const sum = column.get(shape) ?? new Float64Array(tensor.length);
  for (let i = 0; i < sum.length; i++) sum[i] += scale * tensor[i];
  column.set(shape, sum);
}

export class BasisColumns {
  private static readonly known = new WeakMap<SpinBasis, BasisColumns>();
  /** The atoms that some function contains. Kernels number them by their place in this list. */
  readonly activeAtoms: readonly number[];
  readonly atomCount: number;
  private readonly columns: Column[];
  private readonly clusters: Uint32Array;
  private packed: PackedColumns | undefined;

  static of(basis: SpinBasis): BasisColumns {
    return remember(BasisColumns.known, basis, () => new BasisColumns(basis));
  }

  private constructor(basis: SpinBasis) {
    const shapes = new Map<string, TermShape>();
    const clusters: number[] = [];
    this.columns = basis.functions.map((basisFunction) => {
      const column: Column = new Map();
      for (const element of basisFunction.elements) {
        const key = `${element.atoms};${element.ls}`;
        let shape = shapes.get(key);
        if (!shape) {
          const translates = basis.translates(element.atoms);
          shape = { ls: element.ls, translates: translates.length, place: clusters.length };
          shapes.set(key, shape);
          for (const atoms of translates) clusters.push(...atoms);
        }
        addTensor(column, shape, basis.tensor(basisFunction, element), 1);
      }
      return column;
    });
    this.atomCount = basis.structure.positions.length;
    this.activeAtoms = [...new Set(clusters)].sort((a, b) => a - b);
    const places = new Uint32Array(this.atomCount);
    for (const [place, atom] of this.activeAtoms.entries()) places[atom] = place;
    this.clusters = Uint32Array.from(clusters, (atom) => places[atom]);
  }

  /** One column for each function. */
  separate(): PackedColumns {
    this.packed ??= packColumns(this.columns, this.clusters, this.activeAtoms.length);
    return this.packed;
  }

  /** The single column Σ J Φ, in which each cluster is contracted once however many functions it has. */
  combined(coefficients: Float64Array): PackedColumns {
    const sum: Column = new Map();
    for (const [index, column] of this.columns.entries()) {
      if (coefficients[index] === 0) continue;
      for (const [shape, tensor] of column) addTensor(sum, shape, tensor, coefficients[index]);
    }
    return packColumns([sum], this.clusters, this.activeAtoms.length);
  }
}
