// The newest layout of Magesty.jl's XML.

import { InputError, quote } from "../../errors.js";
import { type BasisFunction, SpinBasis } from "../../sce/basis.js";
import { couplingTensor } from "../../sce/coupling.js";
import { SpinModel } from "../../sce/model.js";
import { VERSION } from "../versions.js";
import { scientific } from "./numbers.js";
import { escapeXml } from "./xml-tree.js";

/** Rises when an older release would misread what we write. */
export const XML_FORMAT = 1;

type Attributes = Record<string, string | number | boolean | readonly number[]>;

const textOf = (value: Attributes[string]): string => escapeXml(Array.isArray(value) ? value.join(" ") : `${value}`);
const exact = (values: ArrayLike<number>): string => Array.from(values, (value) => scientific(value, 17)).join(" ");

/** The customary digits, or all of them where those would lose something. */
const lossless = (values: readonly number[], customary: (value: number) => string): string =>
  values.map((value) => (Number(customary(value)) === value ? customary(value) : exact([value]))).join(" ");

function element(name: string, attributes: Attributes, content: string | number | readonly string[]): string[] {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${textOf(value)}"`);
  const [open, close] = [`<${name}${pairs.join("")}>`, `</${name}>`];
  if (typeof content !== "object") return [open + textOf(content) + close];
  return [open, ...content.map((line) => `  ${line}`), close];
}

/**
 * The XML file of a model, or of a basis alone, for `parseSceXml` and for Magesty.jl. Every number keeps all its bits.
 * @throws {InputError} if a species name holds a control character, which XML cannot store.
 */
export function toSceXml(source: SpinModel | SpinBasis): string {
  if (!(source instanceof SpinModel || source instanceof SpinBasis)) {
    throw new InputError(`A SpinModel or a SpinBasis is needed, not ${quote(source)}.`);
  }
  const basis = source instanceof SpinModel ? source.basis : source;
  const system = [
    ...structureLines(basis),
    ...symmetryLines(basis),
    ...basisLines(basis),
    ...couplingLines(basis.functions),
  ];
  const root = element("Magesty", { eigenlattice_format: XML_FORMAT }, [
    ...element("version", {}, `Eigenlattice ${VERSION}`),
    ...element("System", {}, system),
    ...(source instanceof SpinModel ? coefficientLines(source) : []),
  ]);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root.join("\n")}\n`;
}

function structureLines({ structure: { vectors, positions, species, periodic } }: SpinBasis): string[] {
  const lattice = vectors.flatMap((vector, i) =>
    element(
      `a${i + 1}`,
      {},
      lossless(vector, (x) => scientific(x, 8)),
    ),
  );
  const atoms = positions.flatMap((position, i) =>
    element(
      "pos",
      { atom_index: i + 1, element: species[i] },
      lossless(position, (x) => x.toFixed(12)),
    ),
  );
  return [
    ...element("NumberOfAtoms", {}, species.length),
    ...element("NumberOfElements", {}, new Set(species).size),
    ...element("LatticeVector", {}, lattice),
    ...element("Periodicity", {}, periodic.map(Number).join(" ")),
    ...element("Positions", {}, atoms),
  ];
}

function symmetryLines({ translations, tolerance }: SpinBasis): string[] {
  const primitive = translations[0].filter((atom) => translations.every((moved) => moved[atom] >= atom));
  const maps = translations.flatMap((moved, k) =>
    primitive.flatMap((atom) => element("map", { trans: k + 1, atom: atom + 1 }, moved[atom] + 1)),
  );
  return element("Symmetry", { tolerance_sym: tolerance }, [
    ...element("NumberOfTranslations", {}, translations.length),
    ...element("Translations", {}, maps),
  ]);
}

function basisLines({ functions, isotropy }: SpinBasis): string[] {
  const salcs = functions.flatMap(({ body, Lf, elements }, i) => {
    const lines = elements.flatMap(({ multiplicity, atoms, ls, intermediate, coefficients }, k) => {
      const attributes = { multiplicity, atoms: atoms.map((atom) => atom + 1), ls, Lseq: intermediate, index: k + 1 };
      return element("basis", attributes, exact(coefficients));
    });
    return element("SALC", { index: i + 1, num_basis: elements.length, body, Lf }, lines);
  });
  return element("SCEBasis", { isotropy, num_salc: functions.length }, salcs);
}

function couplingLines(functions: readonly BasisFunction[]): string[] {
  const used = new Map(
    functions.flatMap(({ Lf, elements }) =>
      elements.map(({ ls, intermediate }) => [`${ls}|${intermediate}|${Lf}`, { ls, intermediate, Lf }] as const),
    ),
  );
  const couplings = [...used.values()].flatMap(({ ls, intermediate, Lf }, i) => {
    const tensor = couplingTensor(ls, intermediate, Lf);
    const size = tensor.length / (2 * Lf + 1);
    const slices = Array.from({ length: 2 * Lf + 1 }, (_, k) =>
      element(
        "Mf",
        { value: k - Lf, index: k + 1 },
        element("coeff_tensor", {}, exact(tensor.subarray(k * size, (k + 1) * size))),
      ),
    );
    const shape = { tensor_shape: ls.map((l) => 2 * l + 1), Mf_size: 2 * Lf + 1 };
    return element("Coupling", { index: i + 1, ls, Lseq: intermediate, Lf, ...shape }, slices.flat());
  });
  return element("AngularMomentumCouplings", { num_couplings: used.size }, couplings);
}

function coefficientLines({ j0, jphi }: SpinModel): string[] {
  const lines = Array.from(jphi, (value, i) => element("jphi", { salc_index: i + 1 }, exact([value])));
  return element("JPhi", { unit: "eV" }, [...element("ReferenceEnergy", {}, exact([j0])), ...lines.flat()]);
}
