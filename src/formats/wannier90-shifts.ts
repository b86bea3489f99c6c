// A _wsvec.dat file. On a finite mesh of momenta, R is known only up to a supercell vector T. For each element the file
// lists the T that bring its two Wannier functions nearest: a row "R₁ R₂ R₃ m n", their number, and a row for each.
import { PackedHoppings } from "../algebra/packed-hoppings.js";
import { InputError } from "../errors.js";
import { warn } from "../warnings.js";
import { Lines, RowShape } from "./wannier90-lines.js";
import { elementText, type HoppingFile, MAX_OFFSET, makeHermitian } from "./wannier90-table.js";

/** At most 8 images are equally near, and Wannier90 searches 125. */
const MAX_SHIFTS = 125;
/** One run writes its files within minutes. */
const SAME_RUN_MILLISECONDS = 3_600_000;

const ELEMENT = new RowShape(5, 0, 'a row "R1 R2 R3 m n" of five integers');
const COUNT = new RowShape(1, 0, "the number of shifts");
const SHIFT = new RowShape(3, 0, "a shift of three integers");
const REMEDY = "Write both files in one run, or set wsvec to false to do without the shifts";

/** From a title such as "written on  8May2016 at 13:57:00". NaN for any other. */
function timeOf(title: string): number {
  const found = /written on +(\d\d?)([A-Z][a-z]{2})(\d{4}) at +(\d\d:\d\d:\d\d)/.exec(title);
  return found ? Date.parse(`${found.slice(1).join(" ")} GMT`) : Number.NaN;
}

/** Reads the shifts of the element in `lines.row`, and calls `take` with each moved R and their number. */
function readShifts(lines: Lines, take: (x: number, y: number, z: number, count: number) => void): void {
  const { row } = lines;
  const x = row[0];
  const y = row[1];
  const z = row[2];
  if (!lines.readRow(COUNT)) throw lines.cutOff("before the number of shifts");
  const count = row[0];
  if (count < 1 || count > MAX_SHIFTS) throw lines.error(`an element has 1 to ${MAX_SHIFTS} shifts, not ${count}`);
  for (let done = 0; done < count; done++) {
    if (!lines.readRow(SHIFT)) throw lines.cutOff(`after ${done} of ${count} shifts`);
    if (Math.max(Math.abs(row[0]), Math.abs(row[1]), Math.abs(row[2])) > MAX_OFFSET) {
      throw lines.error(`this shift is further than ${MAX_OFFSET} cells`);
    }
    take(x + row[0], y + row[1], z + row[2], count);
  }
}

/**
 * The hoppings of `file`, each shared equally among its shifts, as Wannier90 does under `use_ws_distance`.
 * Shifts along the axes beyond `dimension` change no band of such a lattice, and are left out.
 * @throws {InputError} with the line, if the file is damaged or lists other elements than `file` has.
 */
export function shiftedHoppings(file: HoppingFile, content: string | Uint8Array, dimension: number): PackedHoppings {
  const { table, orbitals, isSparse } = file;
  const lines = new Lines(content);
  const { row, title } = lines;
  // With this option of Wannier90, the hoppings are written with their shifts already made.
  if (/write_ndegen_applied\s*=\s*\.?t/i.test(title)) return table;
  if (/^[^#!]*[a-z]{2}/i.test(title)) lines.nextRaw();
  const shifted = new PackedHoppings(dimension, orbitals, table.count + (table.count >> 1));
  const listedOn = new Uint32Array(table.count);
  const origins: number[] = [];
  let h = -1;
  const take = (x: number, y: number, z: number, count: number): void => {
    if (h < 0 || table.isZero(h)) return;
    const cell = shifted.cellNumber(x, y, z);
    origins[shifted.add(cell, table.i[h], table.j[h], table.re[h] / count, table.im[h] / count)] = lines.number;
  };
  while (lines.readRow(ELEMENT)) {
    const m = row[3];
    const n = row[4];
    const isKnown = m >= 1 && n >= 1 && m <= orbitals && n <= orbitals;
    h = isKnown ? table.find(table.knownCell(row[0], row[1], row[2]), m - 1, n - 1) : -1;
    if (h < 0 && !(isKnown && isSparse)) {
      throw lines.error(`the hoppings have no ${elementText(row, m, n)}, so this file is of another run. ${REMEDY}`);
    }
    if (h >= 0 && listedOn[h]) throw lines.error(`${elementText(row, m, n)} is also on line ${listedOn[h]}`);
    if (h >= 0) listedOn[h] = lines.number;
    readShifts(lines, take);
  }
  const missing = listedOn.indexOf(0);
  if (missing >= 0) {
    const { cell, i, j } = table.at(missing);
    throw lines.error(
      `the file ends without ${elementText(cell, i + 1, j + 1)}, so it is cut off or of another run. ${REMEDY}`,
    );
  }
  makeHermitian(shifted, (one, partner) => {
    const { i, j } = shifted.at(one);
    return new InputError(
      `line ${origins[one]}: the shifts of the functions (${i + 1}, ${j + 1}) are not opposite to those of ` +
        `(${j + 1}, ${i + 1})${partner < 0 ? "" : `, on line ${origins[partner]}`}, so the Hamiltonian would not be ` +
        `Hermitian. ${REMEDY}.`,
    );
  });
  if (Math.abs(timeOf(title) - timeOf(file.title)) > SAME_RUN_MILLISECONDS) {
    warn(
      "By their first lines, the _wsvec.dat file and the hoppings were written more than an hour apart, so the shifts " +
        `may be those of other Wannier functions. ${REMEDY}.`,
    );
  }
  return shifted;
}
