// A model cluster by cluster, which is how exchange constants and quantum operators read it.
import { InputError, quote } from "../errors.js";
import { norm, type Rows } from "../lattice/geometry.js";
import { remember } from "../math/collections.js";
import type { BasisFunction } from "./basis.js";
import type { Images } from "./clusters/images.js";
import type { SpinModel } from "./model.js";

/** In Å. Images whose distances differ by less are tied. */
export const TIE = 1e-5;

/** Σ_m tensor[m] Π Z_lm on these atoms, and the same on each distinct translate of them. m₁ runs fastest. */
export interface ClusterTerm {
  readonly atoms: readonly number[];
  readonly ls: readonly number[];
  readonly tensor: Float64Array;
}

/** One way to lay a cluster out in the crystal. */
export interface Placement {
  /** For each atom, the supercell in which its image lies. The first is zero. */
  readonly shifts: Rows;
  /** The longest distance between two of the images. */
  readonly diameter: number;
}

export function requireModel(model: SpinModel): void {
  if (model?.basis?.functions && model.jphi) return;
  throw new InputError(`The model must be a SpinModel with coefficients, not ${quote(model)}.`);
}

/** The chosen functions, weighted and added up. An element's coefficients below `noise` count as zero. */
export function clusterTerms(model: SpinModel, wanted: (fn: BasisFunction) => boolean, noise = 0): ClusterTerm[] {
  requireModel(model);
  const terms = new Map<string, ClusterTerm>();
  for (const [index, fn] of model.basis.functions.entries()) {
    if (!wanted(fn)) continue;
    const floor = fn.elements.reduce((most, e) => Math.max(most, noise * norm(e.coefficients)), 0);
    for (const element of fn.elements) {
      const { atoms, ls } = element;
      const coefficients = element.coefficients.map((c) => (Math.abs(c) < floor ? 0 : c));
      const part = model.basis.tensor(fn, { ...element, coefficients });
      const { tensor } = remember(terms, `${atoms};${ls}`, () => ({ atoms, ls, tensor: part.map(() => 0) }));
      for (let i = 0; i < part.length; i++) tensor[i] += model.jphi[index] * part[i];
    }
  }
  return [...terms.values()];
}

/** The most compact layouts of these atoms. There are several if images are tied. */
export function placements(images: Images, atoms: readonly number[]): Placement[] {
  const origin = [0, 0, 0];
  let layouts = [{ shifts: [origin] as Rows, offsets: [origin] as Rows, diameter: 0, perimeter: 0 }];
  for (const atom of atoms.slice(1)) {
    const nearest = images.nearest(atoms[0], atom, TIE);
    layouts = layouts.flatMap(({ shifts, offsets, diameter, perimeter }) =>
      nearest.map(({ cell, offset }) => {
        const edges = offsets.map((from) => norm(from.map((x, axis) => x - offset[axis])));
        return {
          shifts: [...shifts, cell],
          offsets: [...offsets, offset],
          diameter: Math.max(diameter, ...edges),
          perimeter: edges.reduce((total, edge) => total + edge, perimeter),
        };
      }),
    );
  }
  const least = layouts.reduce((shortest, { perimeter }) => Math.min(shortest, perimeter), Infinity);
  return layouts.filter(({ perimeter }) => perimeter <= least + (TIE * atoms.length ** 2) / 2);
}
