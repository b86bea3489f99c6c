// From a classical spin model to a quantum one. Nothing here needs the space-group module or a file reader.

import { type HilbertSpace, hilbertSpace } from "../algebra/hilbert-space.js";
import { Operator, type Product, requireProductCount } from "../algebra/operator.js";
import { OF_LARGEST } from "../algebra/rounding.js";
import { spin } from "../algebra/sites/builders.js";
import { requireFinite, requireKnownKeys, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { lattice as makeLattice } from "../lattice/builders.js";
import type { Cluster, ClusterSize } from "../lattice/cluster.js";
import type { Rows } from "../lattice/geometry.js";
import type { Lattice } from "../lattice/lattice.js";
import { range } from "../math/integers.js";
import type { BasisFunction } from "./basis.js";
import { clusterTerms, requireModel, TIE } from "./exchange-terms.js";
import type { SpinModel } from "./model.js";
import { type Motif, motifSize, motifsOf } from "./quantum/motifs.js";
import { describeOmissions, type Omission, type OmissionReason, omissions } from "./quantum/omissions.js";
import { type PrimitiveCell, primitiveCell } from "./quantum/primitive-cell.js";
import { FILE_ROUNDING, symmetrized } from "./quantum/rounding.js";
import { spinProducts } from "./quantum/tensor-operators.js";

export interface QuantumModelOptions {
  /** One S for every species that has terms, or one for each species. 0 leaves a species out. */
  readonly spin: number | Readonly<Record<string, number>>;
  /** Primitive cells per direction, or the torus vectors as rows. Default: the supercell of the fit. */
  readonly size?: ClusterSize;
  /** Keeps only the terms that a rotation of all spins leaves unchanged, so that sz and the total spin are conserved. */
  readonly isotropy?: boolean;
  /** Leaves out the terms with two atoms further apart than this, in Å. */
  readonly cutoff?: number;
  /** Leaves out the terms whose size is below this, in eV. */
  readonly threshold?: number;
  /** Leaves out the terms with l > 2S. Default: false, which refuses them. */
  readonly dropUncarried?: boolean;
}

export interface QuantumModel {
  readonly lattice: Lattice;
  readonly space: HilbertSpace;
  /** In eV, without `offset`, which would cost a solver its digits. */
  readonly hamiltonian: Operator;
  /** j0, scaled to the lattice's size. Added to an eigenvalue, it gives a total energy. */
  readonly offset: number;
  /** For each site of the cell. */
  readonly species: readonly string[];
  /** The supercell of the fit, in units of the lattice's vectors. */
  readonly supercell: Rows;
  /** For each site of the lattice, the atom of that supercell on which it falls. */
  readonly atoms: readonly number[];
  /** Each term that was left out is counted once, under the first reason that applies. */
  readonly omitted: readonly Omission[];
}

/**
 * The quantum Hamiltonian of a classical model, on its primitive cell. Each Z_lm(e) becomes the spin tensor operator
 * of rank l whose expectation in the coherent state along e is Z_lm(e); so e_i·e_j becomes S_i·S_j / S².
 * @throws {InputError} with the sizes of any terms with l > 2S, or if `size` folds a term onto one site.
 * @example const { hamiltonian, space } = quantumModel(model, { spin: { Fe: 1, Ge: 0 }, isotropy: true });
 */
export function quantumModel(model: SpinModel, options: QuantumModelOptions): QuantumModel {
  requireModel(model);
  requireKnownKeys("A quantum model", options, ["spin", "size", "isotropy", "cutoff", "threshold", "dropUncarried"]);
  const { isotropy = false, dropUncarried = false, threshold = 0, cutoff = Number.MAX_VALUE } = options;
  for (const [name, flag] of Object.entries({ isotropy, dropUncarried })) requireOneOf(name, flag, [true, false]);
  for (const [name, bound] of Object.entries({ cutoff, threshold })) requireFinite(name, bound, 0);

  const { basis } = model;
  const cell = primitiveCell(basis);
  const species = cell.atoms.map((atom) => basis.structure.species[atom]);
  const spins = readSpins(options.spin, model, species);
  const sites = range(spins.length).filter((site) => spins[site] > 0);
  if (sites.length === 0) throw new InputError("No species has both terms and a spin above 0, so there are no sites.");
  const positions = sites.map((site) => cell.positions[site]);
  const lattice = makeLattice({ vectors: cell.vectors, positions, size: options.size ?? cell.torus });
  const cluster = lattice.requireCluster("A quantum model");
  const siteSpins = sites.map((site) => spins[site]);
  const space = hilbertSpace(
    lattice,
    siteSpins.map((S) => spin(S)),
  );

  const part = (wanted: (fn: BasisFunction) => boolean): Motif[] =>
    motifsOf(basis, cell, clusterTerms(model, wanted, FILE_ROUNDING));
  const [chosen, anisotropic] = [part(({ Lf }) => !isotropy || Lf === 0), part(({ Lf }) => isotropy && Lf > 0)];
  const largest = [...chosen, ...anisotropic].reduce((most, motif) => Math.max(most, motifSize(motif)), 0);
  const isReal = (motif: Motif): boolean => motifSize(motif) > OF_LARGEST * largest;
  const omitted = omissions("isotropy", anisotropic.filter(isReal), species);
  let kept = chosen.filter(isReal);
  const omit = (reason: OmissionReason, applies: (motif: Motif) => boolean): Omission[] => {
    const found = omissions(reason, kept.filter(applies), species);
    kept = kept.filter((motif) => !applies(motif));
    omitted.push(...found);
    return found;
  };
  omit("cutoff", ({ diameter }) => diameter > cutoff + TIE);
  omit("threshold", (motif) => motifSize(motif) < threshold);
  const uncarried = omit("spin", ({ points, ls }) => points.some(({ site }, i) => ls[i] > 2 * spins[site]));
  if (uncarried.length > 0 && !dropUncarried) {
    throw new InputError(
      `A spin S carries only terms with l ≤ 2S, and these exceed that: ${describeOmissions(uncarried)}. ` +
        "Choose a larger spin, or leave them out with dropUncarried = true.",
    );
  }

  const renumbered = kept.map((motif) => ({
    ...motif,
    points: motif.points.map(({ site, cell }) => ({ site: sites.indexOf(site), cell })),
  }));
  requireUnfolded(renumbered, cluster);
  const products: Product[] = [];
  const kinds = siteSpins.map((S) => 2 * S);
  for (const product of spinProducts(symmetrized(renumbered, lattice, kinds), siteSpins)) {
    requireProductCount(products.push(product));
  }
  return {
    lattice,
    space,
    hamiltonian: new Operator(space, products),
    offset: (model.j0 * cluster.cellCount) / basis.translations.length,
    species: sites.map((site) => species[site]),
    supercell: cell.torus,
    atoms: atomsOfSites(cell, sites, cluster),
    omitted,
  };
}

/** The spin of each of `species`. */
function readSpins(given: QuantumModelOptions["spin"], { basis }: SpinModel, species: readonly string[]): number[] {
  const active = new Set<string>();
  for (const { elements } of basis.functions) {
    for (const { atoms } of elements) for (const atom of atoms) active.add(basis.structure.species[atom]);
  }
  if (typeof given !== "object") {
    spin(given ?? Number.NaN);
    return species.map((name) => (active.has(name) ? given : 0));
  }
  requireKnownKeys("spin", given, [...new Set(species)]);
  return species
    .map((name) => {
      if (Object.hasOwn(given, name)) return given[name];
      if (!active.has(name)) return 0;
      throw new InputError(`spin lacks ${quote(name)}, which has terms. Give it a spin, or 0 to leave it out.`);
    })
    .map((S) => {
      if (S !== 0) spin(S ?? Number.NaN);
      return S;
    });
}

/** Two factors on one site would not commute, and their expectation would not be the classical product. */
function requireUnfolded(motifs: readonly Motif[], cluster: Cluster): void {
  const folded = motifs.filter(({ points }) => new Set(points.map((p) => cluster.wrap(p)?.site)).size < points.length);
  if (folded.length === 0) return;
  const reach = folded.reduce((least, { diameter }) => Math.min(least, diameter), Infinity);
  throw new InputError(
    `The torus ${quote(cluster.torus)} is too small: a term that reaches ${reach.toFixed(4)} Å would couple a site to ` +
      "itself. Choose a larger size, or a cutoff below that distance.",
  );
}

function atomsOfSites(
  { vectors, positions, torus, points }: PrimitiveCell,
  sites: number[],
  cluster: Cluster,
): number[] {
  const supercell = makeLattice({ vectors, positions, size: torus }).requireCluster("The supercell");
  const atoms = new Map(points.map((point, atom) => [supercell.wrap(point)?.site, atom]));
  return range(cluster.siteCount).map((index) => {
    const { site, cell } = cluster.point(index);
    return atoms.get(supercell.wrap({ site: sites[site], cell })?.site) as number;
  });
}
