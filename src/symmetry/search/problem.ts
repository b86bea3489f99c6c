import type { HilbertSpace } from "../../algebra/hilbert-space.js";
import type { ModeProduct } from "../../algebra/mode-products.js";
import { modulo } from "../../math/integers.js";
import type { Filter } from "../filter.js";
import { type Permutation, PermutationGroup } from "../finite/permutation-group.js";
import type { Group } from "../group.js";
import { symmetryFault } from "../invariance.js";
import { Transformation } from "../transformation.js";
import { type Colours, fingerprint } from "./fingerprint.js";

/** What a symmetry that nobody stated has to keep: H, the stated filter, and the stated group with its eigenvalues. */
export class Problem {
  readonly colours: Colours;

  constructor(
    readonly space: HilbertSpace,
    /** Absent if no H is given. */
    readonly products: readonly ModeProduct[] | undefined,
    readonly filter: Filter,
    readonly stated: Group,
  ) {
    this.colours = fingerprint(space, products ?? []);
  }

  transformation(sites: Permutation): Transformation {
    return Transformation.ofSites(this.space.layout, sites);
  }

  /** Whether it keeps H and the filter. */
  isSymmetry(transformation: Transformation): boolean {
    return this.filter.brokenBy(transformation) === undefined && !symmetryFault(transformation, this.products ?? []);
  }

  /** Whether it takes the states with the stated eigenvalues to such states. */
  keepsStated(transformation: Transformation): boolean {
    const { elements, phases, period, generators } = this.stated;
    return generators.every(({ transformation: stated, k, n }) => {
      // Find the element g with g · t = ± t · s, which must have the eigenvalue of s.
      const product = transformation.after(stated);
      const g = elements.findIndex(
        (element) =>
          transformation.targets.every((middle, mode) => element.targets[middle] === product.targets[mode]) &&
          element.after(transformation).key === product.key,
      );
      if (g < 0) return false;
      const sign = transformation.sign(stated.image(0n)) ^ elements[g].sign(transformation.image(0n));
      return modulo(2 * phases[g] * n + sign * period * n - 2 * k * period, 2 * period * n) === 0;
    });
  }

  /** Those that keep H and the filter. Only generators are checked in full. */
  symmetriesAmong<T extends { readonly sites: Permutation }>(candidates: readonly T[]): T[] {
    const { colours } = this;
    let known = PermutationGroup.trivial(colours.length);
    return candidates.filter(({ sites }) => {
      if (known.indexOf(sites) >= 0) return true;
      const looksAlike = colours.every((row, i) => row.every((colour, j) => colours[sites[i]][sites[j]] === colour));
      if (!looksAlike || !this.isSymmetry(this.transformation(sites))) return false;
      known = known.with(sites) as PermutationGroup;
      return true;
    });
  }
}
