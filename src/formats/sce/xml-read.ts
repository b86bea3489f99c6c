// Magesty.jl's XML in all its layouts.
import { InputError, quote } from "../../errors.js";
import { SpinBasis } from "../../sce/basis.js";
import { SpinModel } from "../../sce/model.js";
import { DEFAULT_TOLERANCE, requireTolerance } from "../../sce/salc/settings.js";
import { checkedStructure, MOST_ATOMS, type Structure } from "../../sce/structure.js";
import type { FileContent } from "./numbers.js";
import { SalcReader } from "./xml-functions.js";
import { parseXml } from "./xml-parse.js";
import { translationsOf } from "./xml-translations.js";
import type { XmlElement } from "./xml-tree.js";
import { XML_FORMAT } from "./xml-write.js";

export interface StoredExpansion {
  readonly basis: SpinBasis;
  /** Absent if the file has no coefficients. */
  readonly model?: SpinModel;
}

/**
 * The basis of an XML file, and its model if it has coefficients. A function of the earliest, uncoupled layout
 * becomes one function for each Lf in it, all with its coefficient.
 * @throws {InputError} with the line and cause. A DOCTYPE is refused, and no entity is expanded.
 * @throws {CapacityError} past a limit of docs/limits.md.
 */
export function parseSceXml(content: FileContent): StoredExpansion {
  const root = parseXml(content);
  if (root.name !== "Magesty") throw root.error(`The root element must be <Magesty>, not ${quote(root.name)}.`);
  const format = root.has("eigenlattice_format") ? root.integer(1, 2 ** 31, "eigenlattice_format") : XML_FORMAT;
  if (format > XML_FORMAT) {
    throw root.error(`The file has format ${format}, and this release reads up to ${XML_FORMAT}. Update Eigenlattice.`);
  }
  const system = root.one("System");
  const structure = structureOf(system);
  const symmetry = system.one("Symmetry");
  const tolerance = symmetry.has("tolerance_sym") ? symmetry.reals(1, "tolerance_sym")[0] : DEFAULT_TOLERANCE;
  symmetry.within(() => requireTolerance(tolerance));
  const translations = translationsOf(symmetry, structure, tolerance);

  const list = system.optional("SCEBasisSet") ?? system.one("SCEBasis");
  const isotropy = list.has("isotropy") ? list.text("isotropy") : "false";
  if (!/^(true|false)$/.test(isotropy)) throw list.error(`isotropy must be "true" or "false", not ${quote(isotropy)}.`);
  const count = list.has("num_salc") ? list.integer(0, 2 ** 31, "num_salc") : list.all("SALC").length;
  const reader = new SalcReader(system.optional("AngularMomentumCouplings")?.all("Coupling") ?? [], translations);
  const parts = list.numbered("SALC", "index", count).map((salc) => reader.functionsOf(salc));
  const basis = new SpinBasis({
    structure,
    translations,
    functions: parts.flat(),
    tolerance,
    isotropy: isotropy === "true",
  });

  const fitted = root.optional("JPhi");
  if (!fitted) return { basis };
  if (fitted.has("unit") && fitted.text("unit") !== "eV") {
    throw fitted.error(`The unit must be "eV", not ${quote(fitted.text("unit"))}.`);
  }
  const jphi = fitted
    .numbered("jphi", "salc_index", count)
    .flatMap((node, i) => new Array<number>(parts[i].length).fill(node.reals(1)[0]));
  return { basis, model: new SpinModel(basis, fitted.one("ReferenceEnergy").reals(1)[0], jphi) };
}

/** The model of an XML file. It fails as `parseSceXml` does, and for a file without coefficients. */
export function parseSpinModel(content: FileContent): SpinModel {
  const { model } = parseSceXml(content);
  if (model) return model;
  throw new InputError("The file holds a basis, but no coefficients: it lacks <JPhi>. Fit it to data first.");
}

function structureOf(system: XmlElement): Structure {
  const count = system.one("NumberOfAtoms").integer(1, MOST_ATOMS);
  const lattice = system.one("LatticeVector");
  const atoms = system.one("Positions").numbered("pos", "atom_index", count);
  const structure = {
    vectors: ["a1", "a2", "a3"].map((name) => lattice.one(name).reals(3)),
    positions: atoms.map((atom) => atom.reals(3)),
    species: atoms.map((atom) => atom.text("element")),
    periodic: system.one("Periodicity").integers(3, 0, 1).map(Boolean),
  };
  return system.within(() => checkedStructure(structure, 1));
}
