// The cell in a .win file, and the centres in a _centres.xyz file. Both come out in ångström.
import { quote } from "../errors.js";
import type { Rows } from "../lattice/geometry.js";
import { VECTOR } from "./wannier90-header.js";
import { Lines } from "./wannier90-lines.js";

/** CODATA 2006, with which Wannier90 is built by default. */
const BOHR = 0.52917720859;

export interface WinFile {
  readonly vectors: Rows;
  /** Whether the centres were moved into the home cell, which the hoppings do not follow. */
  readonly movesCenters: boolean;
}

/** Wannier90 ignores case, and all that follows ! or #. */
const nextStatement = (lines: Lines): string | undefined => lines.next()?.split(/[!#]/, 1)[0].trim().toLowerCase();

/** Fortran also takes commas between the numbers, and "2*0.0" for two zeros. */
function vectorOn(lines: Lines, line: string): number[] {
  const spaced = line.replaceAll(",", " ").trimEnd();
  const plain = spaced.replace(/(?<!\S)([1-3])\*(\S+)/g, (_, count, x) => new Array(Number(count)).fill(x).join(" "));
  return lines.numbersOf(VECTOR.numbersOf(plain) ? plain : line, VECTOR);
}

function readCell(lines: Lines): Rows {
  const next = (): string => {
    const line = nextStatement(lines);
    if (line === undefined) throw lines.cutOff("within unit_cell_cart");
    return line;
  };
  const first = next();
  const hasUnit = /^[a-z]/.test(first);
  if (hasUnit && !/^(ang|bohr)[a-z]*$/.test(first)) {
    throw lines.error(`unit_cell_cart begins with a vector, "ang" or "bohr", not ${quote(first)}`);
  }
  const unit = first.startsWith("bohr") ? BOHR : 1;
  const vectors = [0, 1, 2].map((axis) => vectorOn(lines, axis || hasUnit ? next() : first).map((x) => x * unit));
  const last = next();
  if (/^end[\s:=_]*unit_cell_cart$/.test(last)) return vectors;
  throw lines.error(`expected "end unit_cell_cart" after three vectors, not ${quote(last)}`);
}

/** @throws {InputError} with the line, if it has no cell or another number of Wannier functions than `orbitals`. */
export function readWin(content: string | Uint8Array, orbitals: number): WinFile {
  const lines = new Lines(content);
  let vectors: Rows | undefined;
  let movesCenters = false;
  for (let line = nextStatement(lines); line !== undefined; line = nextStatement(lines)) {
    const count = /^num_wann[\s:=]+(\d+)/.exec(line)?.[1];
    if (count && Number(count) !== orbitals) {
      throw lines.error(
        `num_wann is ${count}, but the hoppings have ${orbitals} functions, so this file is of another run. ` +
          "Give the lattice's vectors instead",
      );
    }
    movesCenters ||= /^translate_home_cell[\s:=]+\.?t/.test(line);
    if (!/^begin[\s:=_]*unit_cell_cart$/.test(line)) continue;
    if (vectors) throw lines.error("this is a second block unit_cell_cart");
    vectors = readCell(lines);
  }
  if (vectors) return { vectors, movesCenters };
  throw lines.error("the file ends without a block unit_cell_cart. Give the lattice's vectors instead");
}

/**
 * After a count and a title, the centres are listed as atoms of the element X.
 * @throws {InputError} with the line, if the file is cut off or has another number of them than `orbitals`.
 */
export function readCentres(content: string | Uint8Array, orbitals: number): Rows {
  const lines = new Lines(content);
  const first = lines.next();
  if (first === undefined) throw lines.cutOff("before the number of centres and atoms");
  const count = Number(/^\s*(\d+)(?:\s*[!#]|$)/.exec(first)?.[1]);
  if (!count) throw lines.error(`an .xyz file has the number of centres and atoms here, not ${quote(first.trim())}`);
  const split = (line = ""): string[] => /^\s*([a-z]\w*)\s(.*)$/i.exec(line)?.slice(1) ?? ["", line];
  if (!VECTOR.numbersOf(split(lines.peek(1)[0])[1])) lines.next();
  const centres: number[][] = [];
  for (let done = 0; done < count; done++) {
    const line = lines.next();
    if (line === undefined) throw lines.cutOff(`after ${done} of ${count} centres and atoms`);
    const [element, coordinates] = split(line);
    const point = lines.numbersOf(coordinates, VECTOR);
    if (element.toUpperCase() === "X") centres.push(point);
  }
  if (centres.length === orbitals) return centres;
  throw lines.error(
    `the file has ${centres.length} centres, marked X, but the hoppings have ${orbitals} functions, so it is of ` +
      "another run. Give centers instead",
  );
}
