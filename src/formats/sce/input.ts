// input.toml: the supercell, the settings of the basis, and those of the fit.
import { requireFinite, requireInteger, requireList, requireOneOf } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import { requireWeight } from "../../sce/fit.js";
import {
  type BasisSettings,
  type BodySettings,
  DEFAULT_TOLERANCE,
  LARGEST_LSUM,
  resolveCutoff,
  resolveLmax,
} from "../../sce/salc/settings.js";
import { checkedStructure, MOST_ATOMS, type Structure } from "../../sce/structure.js";
import { MAX_DOCUMENT_BYTES, parseDocument } from "../document.js";
import { decodeText } from "../text.js";
import { Entry } from "./input-entry.js";
import type { FileContent } from "./numbers.js";

export interface RegressionSettings {
  /** The EMBSET file, relative to the input file. */
  readonly datafile?: string;
  /** From 0, energies only, to 1, torques only. Default: 0. */
  readonly weight: number;
  /** True if the input states no weight. */
  readonly isDefaultWeight?: true;
  /** The ridge penalty. Default: 0. */
  readonly lambda: number;
  /** If given, only the first so many configurations are used. */
  readonly ndata?: number;
}

export interface SceInput {
  readonly name: string;
  readonly structure: Structure;
  readonly settings: BasisSettings;
  readonly regression: RegressionSettings;
  /** What the input holds that has no effect, such as a misspelt key. */
  readonly notes: readonly string[];
}

/** Every pair of species has a cutoff, under a key made of their names. */
const [MAX_SPECIES, LONGEST_SPECIES] = [256, 64];

function requireName(name: string, value: unknown): void {
  if (typeof value !== "string" || value.trim() === "")
    throw new InputError(`${name} must be a name in quotes, not ${quote(value)}.`);
}
function requireSpecies(name: string, value: string): void {
  requireName(name, value);
  requireInteger(`The length of ${name}`, value.length, 1, LONGEST_SPECIES);
}
const requireFlag = (name: string, value: unknown): void => requireOneOf(name, value, [true, false]);
const integerFrom =
  (least: number, most?: number) =>
  (name: string, value: unknown): void =>
    requireInteger(name, value, least, most);
const requireNonNegative = (name: string, value: unknown): void => requireFinite(name, value, 0);

/**
 * Magesty.jl's input file, from its text or bytes, or from an object with the same tables.
 * @throws {InputError} with the line, the key and the cause.
 * @throws {CapacityError} past a limit of docs/limits.md.
 */
export function parseSceInput(source: FileContent | object): SceInput {
  const isFile = typeof source === "string" || ArrayBuffer.isView(source);
  const text = isFile ? decodeText(source as FileContent, MAX_DOCUMENT_BYTES) : "";
  const root = new Entry(isFile ? parseDocument(text, ({ key }) => key !== "kd_list") : source, [], text, []);
  root.table(["general", "symmetry", "interaction", "structure", "regression"]);
  const general = root.at("general").table(["name", "nat", "kd", "periodicity"]);
  const name = general.at("name").read<string>(requireName);
  if (general.at("kd").read<unknown[]>(requireList).length > MAX_SPECIES) {
    general.at("kd").refuse(`names more than the limit of ${MAX_SPECIES} species.`);
  }
  const kinds = general
    .at("kd")
    .list()
    .map((entry) => entry.read<string>(requireSpecies));
  if (kinds.length === 0) general.at("kd").refuse("must name at least one species.");
  if (new Set(kinds).size < kinds.length) general.at("kd").refuse(`names a species twice: ${quote(kinds)}.`);
  const structure = structureOf(general, root.at("structure"), kinds);
  const settings = settingsOf(root, kinds, structure);
  return { name, structure, settings, regression: regressionOf(root.at("regression")), notes: root.notes };
}

function structureOf(general: Entry, table: Entry, kinds: readonly string[]): Structure {
  table.table(["lattice", "kd_list", "position"]);
  const atoms = general.at("nat").read<number>(integerFrom(1, MOST_ATOMS));
  for (const entry of [table.at("kd_list"), table.at("position")]) {
    const { length } = entry.read<unknown[]>(requireList);
    if (length !== atoms) entry.refuse(`has ${length} atoms, but general.nat is ${atoms}.`);
  }
  const species = table
    .at("kd_list")
    .list()
    .map((entry) => kinds[entry.read<number>(integerFrom(1, kinds.length)) - 1]);
  const axes = general.at("periodicity");
  const periodic =
    axes.value === undefined ? [true, true, true] : axes.list(3).map((axis) => axis.read<boolean>(requireFlag));
  const structure = {
    vectors: table.at("lattice").rows(3),
    positions: table.at("position").rows(atoms),
    species,
    periodic,
  };
  try {
    return checkedStructure(structure, 1);
  } catch (error) {
    const overlapping = (error as Error).message.match(/^Atoms \d+ and (\d+)/)?.[1];
    throw (
      overlapping
        ? table.at("position").at(Number(overlapping) - 1)
        : table.at(/lattice/.test(`${error}`) ? "lattice" : "position")
    ).located(error);
  }
}

function settingsOf(root: Entry, kinds: readonly string[], structure: Structure): BasisSettings {
  const symmetry = root.at("symmetry").table(["tolerance", "isotropy"]);
  const tolerance = symmetry.at("tolerance").read<number>(requireFinite, DEFAULT_TOLERANCE);
  if (tolerance <= 0) symmetry.at("tolerance").refuse(`must be above 0, not ${tolerance}.`);
  const isotropy = symmetry.at("isotropy").read<boolean>(requireFlag, false);
  const interaction = root.at("interaction").table();
  const nbody = interaction.at("nbody").read<number>(integerFrom(1, LARGEST_LSUM));
  // kd may name a species that has no atom, which the settings of a basis may not.
  const present = [...new Set(structure.species)];
  const single = interaction.at("body1");
  const given = single.value === undefined ? single : single.table(["lmax"]).at("lmax");
  const largest =
    given.value === undefined ? resolveLmax(undefined, kinds) : given.bySpecies((table) => resolveLmax(table, kinds));
  const lmax = Object.fromEntries(present.map((kind) => [kind, largest.get(kind) ?? 0]));
  const bodies: BodySettings[] = [];
  for (let size = 2; size <= nbody; size++) {
    const body = interaction.at(`body${size}`).table(["lsum", "cutoff"]);
    const lsum = body.at("lsum").read<number>(integerFrom(0, LARGEST_LSUM));
    const cutoffOf = body.at("cutoff").bySpecies((table, name) => resolveCutoff(name, table, kinds));
    const pairs = present.flatMap((a, i) => present.slice(i).map((b) => [`${a}-${b}`, cutoffOf(a, b)] as const));
    bodies.push({
      lsum,
      cutoff: Object.fromEntries(pairs.map(([pair, cutoff]) => [pair, cutoff === Infinity ? -1 : cutoff])),
    });
  }
  const surplus = interaction.at(`body${nbody + 1}`);
  if (surplus.value !== undefined) surplus.note(`is ignored, since nbody is ${nbody}.`);
  return { tolerance, isotropy, lmax, bodies };
}

function regressionOf(table: Entry): RegressionSettings {
  if (table.value !== undefined) table.table(["datafile", "weight", "lambda", "alpha", "ndata"]);
  if (table.at("alpha").read<number>(requireFinite, 0) !== 0) table.at("alpha").note("has no effect.");
  const datafile = table.at("datafile").read<string>(requireName, "");
  const ndata = table.at("ndata").read<number>(requireInteger, -1);
  return {
    ...(datafile && { datafile }),
    weight: table.at("weight").read<number>(requireWeight, 0),
    ...(table.at("weight").value === undefined && { isDefaultWeight: true }),
    lambda: table.at("lambda").read<number>(requireNonNegative, 0),
    ...(ndata > 0 && { ndata }),
  };
}
