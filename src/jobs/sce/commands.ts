// What `eigenlattice sce` does, from the files' contents to plain results. Results count atoms from 1, as files do.
import { requireKnownKeys } from "../../checks.js";
import { toCsv } from "../../formats/csv.js";
import { parseEmbset } from "../../formats/sce/embset.js";
import { parseSceInput, type SceInput } from "../../formats/sce/input.js";
import { MAX_XML_BYTES } from "../../formats/sce/xml-parse.js";
import { parseSceXml, parseSpinModel } from "../../formats/sce/xml-read.js";
import { toSceXml } from "../../formats/sce/xml-write.js";
import { decodeText } from "../../formats/text.js";
import { exchangePlot } from "../../plots/sce.js";
import type { ProgressListener } from "../../progress.js";
import type { SpinBasis } from "../../sce/basis.js";
import { type ExchangeBond, exchangeBonds, type SingleIonAnisotropy, singleIonAnisotropy } from "../../sce/exchange.js";
import { buildBasis } from "../../sce/salc/build.js";
import { spaceGroup } from "../../sce/symmetry/space-group.js";
import { compare, type PredictionSummary } from "./comparison.js";
import { type NamedFile, parseNamed, type SceOutcome } from "./outcome.js";
import {
  anisotropyTable,
  type BasisSummary,
  basisFacts,
  bondTable,
  countTable,
  functionCounts,
  SYMMETRIC_ENTRIES,
  symmetricEntries,
} from "./reports.js";

/** The keys of each command's `files`, known before the work. */
export const OUTPUT_NAMES = {
  fit: ["jphi.xml", "energy_list.txt", "torque_list.txt"],
  predict: ["energy_list.txt", "torque_list.txt"],
  basis: ["system.xml"],
  exchange: ["exchange.csv"],
} as const;

export interface ExchangeSummary {
  readonly exchange: readonly ExchangeBond[];
  readonly anisotropy: readonly SingleIonAnisotropy[];
}

export function summarize(basis: SpinBasis): BasisSummary {
  const { number, symbol, operations } = basis.spaceGroup ?? spaceGroup(basis.structure, basis.tolerance);
  return {
    atoms: basis.structure.species.length,
    spaceGroupNumber: number,
    spaceGroupSymbol: symbol,
    symmetryOperations: operations.length,
    basisFunctions: basis.functions.length,
    functionCounts: functionCounts(basis),
  };
}

export const notesOf = (file: NamedFile, { notes }: SceInput): string[] => notes.map((note) => `${file.name}: ${note}`);

/** `eigenlattice sce basis`, on an input.toml or an XML file. Every refusal starts with the file's name. */
export function runSceBasis(
  file: NamedFile,
  options: { readonly onProgress?: ProgressListener } = {},
): SceOutcome<BasisSummary> {
  requireKnownKeys("The options", options, ["onProgress"]);
  const warnings: string[] = [];
  const basis = parseNamed(file, (content) => {
    if (/^\s*</.test(decodeText(content, MAX_XML_BYTES))) return parseSceXml(content).basis;
    const input = parseSceInput(content);
    warnings.push(...notesOf(file, input));
    return buildBasis(input.structure, input.settings, options);
  });
  const result = summarize(basis);
  const report = { facts: basisFacts(basis, result), tables: [countTable(result.functionCounts)] };
  return { result, report, warnings, files: { "system.xml": () => toSceXml(basis) } };
}

/** `eigenlattice sce predict`, on an XML model and an EMBSET. Every refusal starts with the file's name. */
export function runScePredict(files: {
  readonly model: NamedFile;
  readonly data: NamedFile;
}): SceOutcome<PredictionSummary> {
  requireKnownKeys("The files", files, ["model", "data"]);
  const model = parseNamed(files.model, parseSpinModel);
  return compare(
    model,
    parseNamed(files.data, (content) => parseEmbset(content, { basis: model.basis })),
  );
}

/** `eigenlattice sce exchange`, on an XML model. Values are in eV, except in the report. */
export function runSceExchange(file: NamedFile): SceOutcome<ExchangeSummary> {
  const model = parseNamed(file, parseSpinModel);
  const { functions, translations } = model.basis;
  const exchange = exchangeBonds(model).map((bond) => ({
    ...bond,
    atoms: [bond.atoms[0] + 1, bond.atoms[1] + 1] as const,
  }));
  const anisotropy = singleIonAnisotropy(model)
    .filter(({ atom, orders }) => orders.length > 0 && translations.every((moved) => moved[atom] >= atom))
    .map((ion) => ({ ...ion, atom: ion.atom + 1 }));
  const higher = functions.filter(({ elements }) => elements.some(({ ls }) => ls.reduce((a, b) => a + b) > 2)).length;
  const facts = [
    ["energy of a bond", "J eᵢ·eⱼ + D·(eᵢ × eⱼ) + eᵢ·Γ eⱼ, each bond once; negative J is ferromagnetic"] as const,
    ...(anisotropy.length > 0 ? [["energy of an atom", "e·A e"] as const] : []),
    ...(higher > 0
      ? [["not shown", `${higher} of ${functions.length} functions, which are of higher order`] as const]
      : []),
  ];
  return {
    result: { exchange, anisotropy },
    report: { facts, tables: [bondTable(exchange), anisotropyTable(anisotropy)] },
    warnings: exchange.length > 0 ? [] : ["The model has no bilinear term."],
    files: { "exchange.csv": () => bondCsv(exchange) },
    ...(exchange.length > 0 && { plot: () => exchangePlot(exchange) }),
  };
}

function bondCsv(bonds: readonly ExchangeBond[]): string {
  const values = ["J", "Dx", "Dy", "Dz", ...SYMMETRIC_ENTRIES.map((axes) => `gamma_${axes}`)].map(
    (name) => `${name}_eV`,
  );
  const rows = bonds.map(({ atoms, species, distance, multiplicity, J, D, gamma }) => [
    ...atoms,
    ...species,
    distance,
    multiplicity,
    J,
    ...D,
    ...symmetricEntries(gamma),
  ]);
  return toCsv(rows, { header: ["i", "j", "species_i", "species_j", "distance", "multiplicity", ...values] });
}
