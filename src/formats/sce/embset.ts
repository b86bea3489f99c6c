// EMBSET: for each configuration a line with the energy, then a line with the moment and field of each atom.
import { requireInteger, requireKnownKeys } from "../../checks.js";
import { CapacityError, formatCount, InputError } from "../../errors.js";
import type { SpinBasis } from "../../sce/basis.js";
import { momentLength, type SpinConfiguration, VANISHING_MOMENT } from "../../sce/configuration.js";
import { MOST_ATOMS } from "../../sce/structure.js";
import { decodeText } from "../text.js";
import { errorAt, type FileContent, notANumber, realOf, scientific, wordsOf } from "./numbers.js";

export const MAX_EMBSET_BYTES = 256 * 2 ** 20;
const MAX_CONFIGURATIONS = 2 ** 18;

export interface EmbsetOptions {
  /** How many atoms each configuration must have. Default: as many as `basis` has, or else as the first has. */
  readonly atoms?: number;
  /** A vanishing moment on an atom that this basis uses is refused, with its line. */
  readonly basis?: SpinBasis;
}

/** Configurations that remember where each atom stood in the file. */
export interface Embset {
  readonly configurations: SpinConfiguration[];
  readonly atomLines: readonly (readonly number[])[];
}

interface Block {
  readonly line: number;
  readonly energy: number;
  readonly values: number[];
  readonly atomLines: number[];
}

const COLUMNS = ["mx", "my", "mz", "Bx", "By", "Bz"];
const ATOM_LINE = `"index ${COLUMNS.join(" ")}"`;

/**
 * The configurations of an EMBSET file.
 * @throws {InputError} with the line and cause, for a truncated file, a wrong number of atoms or a non-number.
 * @throws {CapacityError} past a limit of docs/limits.md.
 */
export function parseEmbset(content: FileContent, options: EmbsetOptions = {}): SpinConfiguration[] {
  requireKnownKeys("The options", options, ["atoms", "basis"]);
  const { basis, atoms = basis?.structure.species.length } = options;
  if (atoms !== undefined) requireInteger("atoms", atoms, 1);
  const embset = locateConfigurations(content, atoms);
  if (basis) requireMoments(embset, basis);
  return embset.configurations;
}

export function locateConfigurations(content: FileContent, atoms: number | undefined): Embset {
  const text = decodeText(content, MAX_EMBSET_BYTES);
  const configurations: SpinConfiguration[] = [];
  const atomLines: number[][] = [];
  for (const [block, isLast] of blocksOf(text)) {
    const found = block.atomLines.length;
    const wanted = atomLines[0]?.length ?? atoms ?? found;
    const which = `Configuration ${configurations.length + 1}`;
    if (configurations.length === MAX_CONFIGURATIONS) {
      throw new CapacityError(`line ${block.line}: ${which} is past the limit of ${formatCount(MAX_CONFIGURATIONS)}.`);
    }
    if (isLast && (found === 0 || found < wanted)) {
      const cause = `${which} ends after ${found}${wanted ? ` of ${wanted}` : ""} atoms. The file is truncated`;
      throw errorAt(block.atomLines.at(-1) ?? block.line, `${cause}${atomLines[0] ? "" : ", or for another cell"}.`);
    }
    if (found === 0) throw errorAt(block.line, `${which} has an energy, but no line ${ATOM_LINE} follows.`);
    if (found !== wanted) {
      const source = atomLines[0] ? "those before it have" : "the structure has";
      const hint = found % wanted === 0 && atomLines[0] ? " Is an energy missing?" : "";
      throw errorAt(block.line, `${which} has ${found} atoms, but ${source} ${wanted}.${hint}`);
    }
    const vectors = (first: number): Float64Array =>
      new Float64Array(3 * found).map((_, i) => block.values[6 * Math.floor(i / 3) + first + (i % 3)]);
    configurations.push({ energy: block.energy, moments: vectors(0), fields: vectors(3) });
    atomLines.push(block.atomLines);
  }
  if (configurations.length === 0) throw new InputError("The file holds no configuration.");
  return { configurations, atomLines };
}

function* blocksOf(text: string): Generator<readonly [block: Block, isLast: boolean]> {
  let block: Block | undefined;
  const lastColumn = new ColumnShape();
  for (let start = 0, line = 1; start < text.length; line++) {
    const lineEnd = text.indexOf("\n", start);
    if (lineEnd === start) {
      start++;
      continue;
    }
    const isOpen = lineEnd < 0;
    const words = wordsOf(text.slice(start, isOpen ? undefined : lineEnd).split("#", 1)[0], COLUMNS.length + 2);
    start = isOpen ? text.length : lineEnd + 1;
    if (words.length === 0) continue;
    if (words.length === 1 || (words.length === 2 && words[1] === "eV")) {
      // A lone word at the very end is the index of an atom whose line was cut.
      if (block && isOpen) throw errorAt(line, "The file ends in the middle of a configuration. It is truncated.");
      if (block) yield [block, false];
      block = { line, energy: numberAt(line, "The energy", words[0]), values: [], atomLines: [] };
      continue;
    }
    if (!block)
      throw errorAt(line, "A configuration must start with its energy, alone on a line. Comments start with #.");
    if (words.length <= COLUMNS.length) {
      const isEnd = text.slice(start).trim() === "";
      const bad = isEnd ? undefined : words.slice(1).find((word) => Number.isNaN(realOf(word)));
      if (bad) throw errorAt(line, notANumber("Each column", bad));
      const cause = `An atom needs the 7 columns ${ATOM_LINE}, but this line has ${words.length}.`;
      throw errorAt(line, isEnd ? `${cause} The file is truncated.` : cause);
    }
    if (isOpen && words.length === 7 && text.endsWith(words[6]) && lastColumn.isCut(words[6])) {
      throw errorAt(
        line,
        "The last number has fewer digits than those above it. The file is truncated; if not, end its last line.",
      );
    }
    lastColumn.add(words[6]);
    for (let i = 0; i < COLUMNS.length; i++) block.values.push(numberAt(line, COLUMNS[i], words[i + 1]));
    if (block.atomLines.push(line) > MOST_ATOMS) {
      throw new CapacityError(`line ${line}: A configuration holds at most ${MOST_ATOMS} atoms. Is an energy missing?`);
    }
  }
  if (block) yield [block, true];
}

/** A file cut inside its last number still parses: 1.5e-03 becomes 1.5. Only a column's fixed format gives it away. */
class ColumnShape {
  private least = Infinity;
  private most = 0;
  private count = 0;

  add(word: string): void {
    this.least = Math.min(this.least, afterPoint(word));
    this.most = Math.max(this.most, afterPoint(word));
    this.count++;
  }

  isCut(word: string): boolean {
    return this.count >= 3 && this.least === this.most && this.least >= 4 && afterPoint(word) < this.least;
  }
}

const afterPoint = (word: string): number => (word.includes(".") ? word.length - word.indexOf(".") - 1 : 0);

function numberAt(line: number, what: string, word: string): number {
  const value = realOf(word);
  if (Number.isNaN(value)) throw errorAt(line, notANumber(what, word));
  return value;
}

/** @throws {InputError} with the line of the first moment that vanishes on an atom which the basis uses. */
export function requireMoments({ configurations, atomLines }: Embset, basis: SpinBasis): void {
  const named = new Set(basis.functions.flatMap(({ elements }) => elements.flatMap(({ atoms }) => atoms)));
  const used = new Set(basis.translations.flatMap((moved) => Array.from(named, (atom) => moved[atom])));
  for (const [index, { moments }] of configurations.entries()) {
    for (const [atom, line] of atomLines[index].entries()) {
      if (!used.has(atom) || momentLength(moments, atom) > VANISHING_MOMENT) continue;
      throw errorAt(
        line,
        `The moment of atom ${atom + 1} (${basis.structure.species[atom]}) vanishes in configuration ${index + 1}, ` +
          "so it has no direction, yet the basis depends on it. Remove this configuration, or leave the species out " +
          "of the basis with an lmax and cutoffs of 0.",
      );
    }
  }
}

/** The text of an EMBSET file, from which `parseEmbset` gives the same numbers back. */
export function toEmbset(configurations: readonly SpinConfiguration[]): string {
  const blocks = configurations.map(({ energy, moments, fields }, index) => {
    const rows = Array.from({ length: moments.length / 3 }, (_, atom) => {
      const values = [moments, fields].flatMap((list) => Array.from(list.subarray(3 * atom, 3 * atom + 3)));
      return `${`${atom + 1}`.padStart(5)}${values.map((value) => scientific(value, 16).padStart(25)).join("")}\n`;
    });
    return `# ${index + 1}: energy in eV, moments in Bohr magnetons, fields in eV per Bohr magneton\n${energy}\n${rows.join("")}`;
  });
  return blocks.join("");
}
