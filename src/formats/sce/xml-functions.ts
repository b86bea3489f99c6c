// The SALC elements of every layout, as functions of our basis.
import type { BasisElement, BasisFunction } from "../../sce/basis.js";
import { couplingChain, couplingTensor, productCount } from "../../sce/coupling.js";
import { coupledFunctions, type Product, tensorsOfProducts } from "./recoupling.js";
import type { XmlElement } from "./xml-tree.js";

const [MAX_BODY, MAX_L, MAX_MULTIPLICITY] = [16, 32, 2 ** 31];
/** Rewriting a tensor in our gauge costs the square of this. */
const MAX_TENSOR_SIZE = 2 ** 13;
const SAME_TENSOR = 1e-12;

type Coupling = Pick<BasisElement, "ls" | "intermediate">;
const keyOf = ({ ls, intermediate }: Coupling, Lf: number): string => `${ls}|${intermediate}|${Lf}`;

/** Reads the SALCs of one file. A SALC becomes several functions if it mixes values of Lf. */
export class SalcReader {
  /** The file's tensors that are not ours. */
  private readonly foreign = new Map<string, readonly number[]>();

  constructor(
    couplings: readonly XmlElement[],
    private readonly translations: readonly (readonly number[])[],
  ) {
    for (const node of couplings) {
      const Lf = node.integer(0, MAX_BODY * MAX_L, "Lf");
      const coupling = this.couplingOf(node, undefined, Lf);
      const slices = node.numbered("Mf", "index", 2 * Lf + 1);
      const theirs = slices.flatMap((slice) => slice.one("coeff_tensor").reals(productCount(coupling.ls)));
      const ours = couplingTensor(coupling.ls, coupling.intermediate, Lf);
      if (theirs.some((value, i) => Math.abs(value - ours[i]) > SAME_TENSOR))
        this.foreign.set(keyOf(coupling, Lf), theirs);
    }
  }

  functionsOf(salc: XmlElement): BasisFunction[] {
    const body = salc.integer(1, MAX_BODY, "body");
    const nodes = salc.all("basis");
    const stated = salc.has("num_basis") ? salc.reals(1, "num_basis")[0] : nodes.length;
    if (stated !== nodes.length) throw salc.error(`num_basis is ${stated}, but <SALC> holds ${nodes.length} <basis>.`);
    if (!salc.has("Lf")) {
      return coupledFunctions(
        tensorsOfProducts(
          nodes.map((node) => this.productOf(node, body)),
          this.translations,
        ),
      );
    }
    const Lf = salc.integer(0, MAX_BODY * MAX_L, "Lf");
    const elements = nodes.map((node) => ({
      atoms: this.atomsOf(node, node.integers(body, 1, this.translations[0].length, "atoms")),
      ...this.couplingOf(node, body, Lf),
      multiplicity: node.integer(1, MAX_MULTIPLICITY, "multiplicity"),
      coefficients: node.reals(2 * Lf + 1),
    }));
    if (!elements.some((element) => this.foreign.has(keyOf(element, Lf)))) return [{ body, Lf, elements }];
    const tensors = elements.map((element) => {
      const { ls, intermediate, coefficients } = element;
      const theirs = this.foreign.get(keyOf(element, Lf)) ?? couplingTensor(ls, intermediate, Lf);
      const size = productCount(ls);
      const entry = (m: number): number => coefficients.reduce((total, c, k) => total + c * theirs[k * size + m], 0);
      return { ...element, tensor: new Float64Array(size).map((_, m) => entry(m)) };
    });
    return coupledFunctions(tensors);
  }

  private atomsOf(node: XmlElement, numbers: readonly number[]): number[] {
    if (new Set(numbers).size < numbers.length) throw node.error(`The atoms ${numbers.join(" ")} are not distinct.`);
    return numbers.map((atom) => atom - 1);
  }

  private couplingOf(node: XmlElement, body: number | undefined, Lf: number): Coupling {
    const ls = requireModest(node, node.integers(body, 1, MAX_L, "ls"));
    const count = Math.max(0, ls.length - 2);
    const intermediate = count > 0 || node.has("Lseq") ? node.integers(count, 0, MAX_BODY * MAX_L, "Lseq") : [];
    node.within(() => couplingChain(ls, intermediate, Lf));
    return { ls, intermediate };
  }

  private productOf(node: XmlElement, body: number): Product {
    if (node.has("ls")) throw node.error("<basis> has ls, so its <SALC> needs the attribute Lf.");
    const factors = Array.from({ length: body }, (_, site) => {
      const [atom, l, m] = node.integers(4, -MAX_L, MAX_MULTIPLICITY, `index-${site + 1}`);
      if (atom >= 1 && atom <= this.translations[0].length && l >= 1 && l <= MAX_L && Math.abs(m) <= l)
        return { atom: atom - 1, l, m };
      throw node.error(`index-${site + 1} names no harmonic of this cell: atom ${atom}, l ${l}, m ${m}.`);
    });
    this.atomsOf(
      node,
      factors.map(({ atom }) => atom + 1),
    );
    requireModest(
      node,
      factors.map(({ l }) => l),
    );
    return { factors, multiplicity: node.integer(1, MAX_MULTIPLICITY, "multiplicity"), coefficient: node.reals(1)[0] };
  }
}

function requireModest(node: XmlElement, ls: number[]): number[] {
  if (ls.length > 0 && productCount(ls) <= MAX_TENSOR_SIZE) return ls;
  throw node.error(`ls "${ls.slice(0, 20).join(" ")}" must give a tensor of 3 to ${MAX_TENSOR_SIZE} entries.`);
}
