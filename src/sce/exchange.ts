// The bilinear and single-ion parts of a model, in the form in which they are usually quoted.
import { requireInteger } from "../checks.js";
import { InputError } from "../errors.js";
import type { Rows } from "../lattice/geometry.js";
import { range } from "../math/integers.js";
import { Images } from "./clusters/images.js";
import { type ClusterTerm, clusterTerms, placements, requireModel, TIE } from "./exchange-terms.js";
import type { SpinModel } from "./model.js";

/** One bond's energy e_iᵀ · matrix · e_j = J e_i·e_j + D·(e_i × e_j) + e_iᵀ Γ e_j, in eV. Each bond counts once. */
export interface ExchangeBond {
  readonly atoms: readonly [number, number];
  readonly species: readonly [string, string];
  readonly distance: number;
  /** The images of atom j at this distance. The data fix only their mean, which is what the values are. */
  readonly multiplicity: number;
  /** Negative is ferromagnetic. */
  readonly J: number;
  readonly D: readonly number[];
  /** Symmetric and traceless. */
  readonly gamma: Rows;
  readonly matrix: Rows;
}

export interface SingleIonAnisotropy {
  readonly atom: number;
  readonly species: string;
  /** The l = 2 part as the energy eᵀ · matrix · e. Symmetric and traceless. */
  readonly matrix: Rows;
  /** Every order, as the energy Σ_m coefficients[l + m] · Z_lm(e). */
  readonly orders: readonly { readonly l: number; readonly coefficients: readonly number[] }[];
}

/** Where x, y and z stand among the Z_1m. */
const SLOTS = [2, 0, 1];
const square = (entry: (a: number, b: number) => number): number[][] =>
  range(3).map((a) => range(3).map((b) => entry(a, b)));

const bilinearTerms = (model: SpinModel): ClusterTerm[] =>
  clusterTerms(model, ({ body }) => body === 2).filter(({ ls }) => ls[0] === 1 && ls[1] === 1);

/** A function that gives the bond of any pair. */
function bondTable(model: SpinModel, terms: readonly ClusterTerm[]): (i: number, j: number) => ExchangeBond {
  const { structure } = model.basis;
  const neighbours = new Images(structure);
  const totals = new Map<string, Rows>();
  const add = (i: number, j: number, entry: (a: number, b: number) => number): void => {
    const known = totals.get(`${i},${j}`);
    const total = square((a, b) => (known?.[a][b] ?? 0) + (3 / (4 * Math.PI)) * entry(SLOTS[a], SLOTS[b]));
    totals.set(`${i},${j}`, total);
  };
  for (const { atoms, tensor } of terms) {
    for (const [i, j] of model.basis.translates(atoms)) {
      add(i, j, (a, b) => tensor[a + 3 * b]);
      add(j, i, (a, b) => tensor[b + 3 * a]);
    }
  }
  return (i, j) => {
    const images = placements(neighbours, [i, j]);
    const total = totals.get(`${i},${j}`);
    const matrix = square((a, b) => (total?.[a][b] ?? 0) / images.length);
    const J = (matrix[0][0] + matrix[1][1] + matrix[2][2]) / 3;
    return {
      atoms: [i, j],
      species: [structure.species[i], structure.species[j]],
      distance: images[0].diameter,
      multiplicity: images.length,
      J,
      D: range(3).map((a) => (matrix[(a + 1) % 3][(a + 2) % 3] - matrix[(a + 2) % 3][(a + 1) % 3]) / 2),
      gamma: square((a, b) => (matrix[a][b] + matrix[b][a]) / 2 - (a === b ? J : 0)),
      matrix,
    };
  };
}

/**
 * The bonds with a bilinear term, by ascending distance. Of the pairs that a translation relates, the one with the
 * lowest atoms is listed.
 */
export function exchangeBonds(model: SpinModel): ExchangeBond[] {
  const terms = bilinearTerms(model);
  const bond = bondTable(model, terms);
  const byAtoms = (a: readonly number[], b: readonly number[]): number => a[0] - b[0] || a[1] - b[1];
  const lowest = terms.map(
    ({ atoms }) =>
      model.basis
        .translates(atoms)
        .map((pair) => pair.toSorted((i, j) => i - j))
        .sort(byAtoms)[0],
  );
  return [...new Map(lowest.map((pair) => [`${pair}`, pair])).values()]
    .map(([i, j]) => bond(i, j))
    .sort((a, b) => (Math.abs(a.distance - b.distance) > TIE ? a.distance - b.distance : byAtoms(a.atoms, b.atoms)));
}

/**
 * The bond from atom i to atom j; all zero if the model has no such term. For many pairs `exchangeBonds` is quicker.
 * @throws {InputError} unless these are two different atoms of the supercell.
 */
export function exchangeBetween(model: SpinModel, i: number, j: number): ExchangeBond {
  requireModel(model);
  for (const atom of [i, j]) requireInteger("An atom", atom, 0, model.basis.structure.species.length - 1);
  if (i === j) throw new InputError(`A bond needs two different atoms, but both are ${i}.`);
  return bondTable(model, bilinearTerms(model))(i, j);
}

/** The one-body terms of each atom of the supercell, in the order of the atoms. */
export function singleIonAnisotropy(model: SpinModel): SingleIonAnisotropy[] {
  const terms = clusterTerms(model, ({ body }) => body === 1);
  const { species } = model.basis.structure;
  const byAtom = species.map(() => new Map<number, number[]>());
  for (const { atoms, ls, tensor } of terms) {
    for (const [atom] of model.basis.translates(atoms)) {
      const known = byAtom[atom].get(ls[0]);
      const total = Array.from(tensor, (value, m) => value + (known?.[m] ?? 0));
      byAtom[atom].set(ls[0], total);
    }
  }
  return byAtom.map((known, atom) => {
    const scaled = (known.get(2) ?? [0, 0, 0, 0, 0]).map((value) => value * Math.sqrt(15 / (16 * Math.PI)));
    const [xy, yz, axial, xz, rhombic] = scaled;
    const zz = axial / Math.sqrt(3);
    const matrix = [
      [rhombic - zz, xy, xz],
      [xy, 0 - rhombic - zz, yz],
      [xz, yz, 2 * zz],
    ];
    const orders = Array.from(known, ([l, coefficients]) => ({ l, coefficients })).sort((a, b) => a.l - b.l);
    return { atom, species: species[atom], matrix, orders };
  });
}
