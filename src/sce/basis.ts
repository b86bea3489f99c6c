import { requireFinite, requireInteger, requireList } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { CouplingTensors, couplingChain, productCount } from "./coupling.js";
import { DEFAULT_TOLERANCE } from "./salc/settings.js";
import type { Structure } from "./structure.js";
import type { CrystalSymmetry } from "./symmetry/types.js";

export type { BasisSettings, BodySettings } from "./salc/settings.js";

/** Coupled harmonics on one cluster, summed over its distinct translates. */
export interface BasisElement {
  readonly atoms: readonly number[];
  /** The angular momentum on each atom. */
  readonly ls: readonly number[];
  /** The momenta L_2 … L_{K−1} of the coupling from the left. */
  readonly intermediate: readonly number[];
  /** The number of tied placements of the cluster among the periodic images. */
  readonly multiplicity: number;
  /** The weights of the components M = −Lf … Lf. */
  readonly coefficients: readonly number[];
}

/** A symmetry-adapted linear combination (SALC) of elements with `body` atoms and the total momentum Lf. */
export interface BasisFunction {
  readonly body: number;
  readonly Lf: number;
  readonly elements: readonly BasisElement[];
}

export interface BasisParts {
  readonly structure: Structure;
  readonly translations: readonly (readonly number[])[];
  readonly functions: readonly BasisFunction[];
  readonly tolerance?: number;
  readonly isotropy?: boolean;
  readonly spaceGroup?: CrystalSymmetry;
}

function requireAtoms(name: string, atoms: readonly number[], length: number, atomCount: number): void {
  requireList(name, atoms, length);
  for (const atom of atoms) requireInteger(`An atom of ${name}`, atom, 0, atomCount - 1);
  if (new Set(atoms).size < length) throw new InputError(`An atom occurs twice in ${name}: ${quote(atoms)}.`);
}

/** The functions Φ of a spin cluster expansion E = j0 + Σ J Φ. `buildBasis` makes one from a structure. */
export class SpinBasis {
  readonly structure: Structure;
  /** The pure translations as permutations of the atoms, the identity first. */
  readonly translations: readonly (readonly number[])[];
  readonly functions: readonly BasisFunction[];
  readonly tolerance: number;
  readonly isotropy: boolean;
  /** Absent from a basis that was read from a file. */
  readonly spaceGroup?: CrystalSymmetry;
  private readonly couplings = new CouplingTensors();

  /** Refuses atoms outside the structure and momenta that cannot couple. It does not check symmetry. */
  constructor(parts: BasisParts) {
    this.structure = parts.structure;
    this.translations = parts.translations;
    this.functions = parts.functions;
    this.tolerance = parts.tolerance ?? DEFAULT_TOLERANCE;
    this.isotropy = parts.isotropy ?? false;
    this.spaceGroup = parts.spaceGroup;
    const count = this.structure.positions.length;
    requireInteger("The number of translations", this.translations.length, 1, count);
    for (const translation of this.translations) requireAtoms("a translation", translation, count, count);
    for (const { body, Lf, elements } of this.functions) {
      for (const { atoms, ls, intermediate, multiplicity, coefficients } of elements) {
        requireAtoms("a cluster", atoms, body, count);
        requireList("ls", ls, body);
        couplingChain(ls, intermediate, Lf);
        requireFinite("multiplicity", multiplicity, 0);
        requireList("coefficients", coefficients, 2 * Lf + 1);
        for (const value of coefficients) requireFinite("A coefficient", value);
      }
    }
  }

  /** The images of a list of atoms under the translations, in its order, without those that repeat a set of atoms. */
  translates(atoms: readonly number[]): number[][] {
    requireAtoms("a cluster", atoms, atoms.length, this.structure.positions.length);
    const distinct = new Map<string, number[]>();
    for (const translation of this.translations) {
      const moved = atoms.map((atom) => translation[atom]);
      const key = moved.toSorted((a, b) => a - b).join();
      if (!distinct.has(key)) distinct.set(key, moved);
    }
    return [...distinct.values()];
  }

  /**
   * The weight of each product Z_l1,m1 ··· Z_lK,mK on one translate of an element, with m_1 running fastest:
   * (4π)^(K/2) μ Σ_M c_M T[m_1 … m_K, M].
   */
  tensor({ body, Lf }: BasisFunction, element: BasisElement): Float64Array {
    const coupling = this.couplings.get(element.ls, element.intermediate, Lf);
    const tensor = new Float64Array(productCount(element.ls));
    const scale = (4 * Math.PI) ** (body / 2) * element.multiplicity;
    for (const [M, coefficient] of element.coefficients.entries()) {
      if (coefficient === 0) continue;
      for (let i = 0; i < tensor.length; i++) tensor[i] += scale * coefficient * coupling[M * tensor.length + i];
    }
    return tensor;
  }
}
