// Tensors in another gauge, or products that are not coupled at all, as functions of our basis.
import { groupBy } from "../../math/collections.js";
import type { BasisElement, BasisFunction } from "../../sce/basis.js";
import { couplingTensor, productCount } from "../../sce/coupling.js";

/** Σ_m tensor[m] Z_m1 ··· Z_mK on one cluster and its distinct translates, with m_1 fastest. */
export interface ClusterTensor extends Pick<BasisElement, "atoms" | "ls" | "multiplicity"> {
  readonly tensor: Float64Array;
}

/** A product of one harmonic on each atom, to be summed over all translations. */
export interface Product {
  readonly factors: readonly { readonly atom: number; readonly l: number; readonly m: number }[];
  readonly multiplicity: number;
  readonly coefficient: number;
}

/** Relative to a tensor's norm, less than this is rounding. */
const NOISE = 1e-13;

/** Every way to couple `ls` from the left. */
function couplingPaths(ls: readonly number[]): { intermediate: number[]; Lf: number }[] {
  let chains = [[ls[0]]];
  for (const l of ls.slice(1)) {
    chains = chains.flatMap((chain) => {
      const last = chain[chain.length - 1];
      return Array.from({ length: 2 * Math.min(last, l) + 1 }, (_, k) => [...chain, Math.abs(last - l) + k]);
    });
  }
  return chains.map((chain) => ({ intermediate: chain.slice(1, -1), Lf: chain[chain.length - 1] }));
}

/** The coupling tensors of all paths are an orthonormal basis, so the coefficients are overlaps. One function for each Lf. */
export function coupledFunctions(tensors: readonly ClusterTensor[]): BasisFunction[] {
  const parts = tensors.flatMap(({ atoms, ls, multiplicity, tensor }) => {
    const floor = NOISE * Math.sqrt(tensor.reduce((total, value) => total + value * value, 0));
    return couplingPaths(ls).flatMap(({ intermediate, Lf }) => {
      const ours = couplingTensor(ls, intermediate, Lf);
      const coefficients = Array.from({ length: 2 * Lf + 1 }, (_, k) =>
        tensor.reduce((total, value, m) => total + value * ours[k * tensor.length + m], 0),
      );
      if (coefficients.every((value) => Math.abs(value) <= floor)) return [];
      return [{ Lf, element: { atoms, ls, intermediate, multiplicity, coefficients } }];
    });
  });
  return Array.from(
    groupBy(parts, ({ Lf }) => Lf),
    ([Lf, members]) => ({
      body: members[0].element.atoms.length,
      Lf,
      elements: members.map(({ element }) => element),
    }),
  );
}

/**
 * Each product is moved to the lowest translate of its cluster, once by every translation that leads there.
 * The sum over all translations is then a sum over the distinct translates.
 */
export function tensorsOfProducts(
  products: readonly Product[],
  translations: readonly (readonly number[])[],
): ClusterTensor[] {
  const tensors = new Map<string, ClusterTensor>();
  const order = (a: Product["factors"], b: Product["factors"]): number =>
    a.map(({ atom }, i) => atom - b[i].atom).find((difference) => difference !== 0) ?? 0;
  for (const { factors, multiplicity, coefficient } of products) {
    const images = translations
      .map((moved) =>
        factors.map((factor) => ({ ...factor, atom: moved[factor.atom] })).sort((a, b) => a.atom - b.atom),
      )
      .sort(order);
    for (const image of images.filter((image) => order(image, images[0]) === 0)) {
      const [atoms, ls] = [image.map(({ atom }) => atom), image.map(({ l }) => l)];
      const key = `${atoms}|${ls}|${multiplicity}`;
      const entry = tensors.get(key) ?? { atoms, ls, multiplicity, tensor: new Float64Array(productCount(ls)) };
      tensors.set(key, entry);
      const at = image.reduceRight((index, { l, m }) => index * (2 * l + 1) + l + m, 0);
      entry.tensor[at] += coefficient / (4 * Math.PI) ** (atoms.length / 2);
    }
  }
  return [...tensors.values()];
}
