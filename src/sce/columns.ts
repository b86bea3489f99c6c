// A basis as the kernels read it: for each function, one tensor for each cluster and choice of l.
import type { PackedColumns } from "../../bindings/sce.js";
import type { SpinBasis } from "./basis.js";

interface Shape {
  readonly ls: readonly number[];
  readonly translates: number;
  /** Where the translates begin in the list of clusters. */
  readonly place: number;
}

/** Elements that differ only in their couplings share a shape, and are contracted as one tensor. */
type Column = Map<Shape, Float64Array>;

function addTensor(column: Column, shape: Shape, tensor: Float64Array, scale: number): void {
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
    const columns = BasisColumns.known.get(basis) ?? new BasisColumns(basis);
    BasisColumns.known.set(basis, columns);
    return columns;
  }

  private constructor(basis: SpinBasis) {
    const shapes = new Map<string, Shape>();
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
    this.packed ??= this.pack(this.columns);
    return this.packed;
  }

  /** The single column Σ J Φ, in which each cluster is contracted once however many functions it has. */
  combined(coefficients: Float64Array): PackedColumns {
    const sum: Column = new Map();
    for (const [index, column] of this.columns.entries()) {
      if (coefficients[index] === 0) continue;
      for (const [shape, tensor] of column) addTensor(sum, shape, tensor, coefficients[index]);
    }
    return this.pack([sum]);
  }

  private pack(columns: readonly Column[]): PackedColumns {
    const starts = new Uint32Array(columns.length + 1);
    const terms: number[] = [];
    const parts: Float64Array[] = [];
    let [entries, lmax, partialEntries, work] = [0, 0, 1, 0];
    for (const [index, column] of columns.entries()) {
      for (const [{ ls, translates, place }, tensor] of column) {
        terms.push(ls.length, entries, place, translates, ...ls);
        parts.push(tensor);
        entries += tensor.length;
        work += tensor.length * translates;
        lmax = Math.max(lmax, ...ls);
        partialEntries = Math.max(
          partialEntries,
          ls.slice(0, -1).reduceRight((sum, l) => 1 + (2 * l + 1) * sum, 1),
        );
      }
      starts[index + 1] = terms.length;
    }
    const tensors = new Float64Array(entries);
    let at = 0;
    for (const part of parts) {
      tensors.set(part, at);
      at += part.length;
    }
    const { clusters, activeAtoms } = this;
    return {
      starts,
      terms: Uint32Array.from(terms),
      tensors,
      clusters,
      atoms: activeAtoms.length,
      lmax,
      partialEntries,
      work,
    };
  }
}
