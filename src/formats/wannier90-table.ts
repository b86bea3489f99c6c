// The matrix elements of an _hr.dat file, one in each row "R₁ R₂ R₃ m n Re Im", or of a _tb.dat file, which has a block
// of rows "m n Re Im" for each R, and then the same blocks for the position operator.
import { PackedHoppings } from "../algebra/packed-hoppings.js";
import { formatCount, InputError } from "../errors.js";
import type { Rows } from "../lattice/geometry.js";
import { formatComplex } from "../math/complex.js";
import { type Header, HOPPING_ROW, MAX_CELLS, readHeader } from "./wannier90-header.js";
import { Lines, RowShape } from "./wannier90-lines.js";

export const MAX_OFFSET = 2 ** 20;
/** The files have six decimals. */
const HERMITICITY_TOLERANCE = 1e-5;

const CELL_ROW = new RowShape(3, 0, 'a lattice vector "R1 R2 R3" of three integers');
const ELEMENT_ROW = new RowShape(2, 2, 'a row "m n Re Im" of two integers and two numbers');
const POSITION_ROW = new RowShape(2, 6, 'a row "m n" with the real and imaginary parts of x, y and z');

export interface HoppingFile extends Header {
  readonly title: string;
  /** ⟨m, 0|H|n, R⟩ divided by its weight, in the order of the file. */
  readonly table: PackedHoppings;
  /** Where in the file each element stands. */
  readonly lines: Uint32Array;
  /** Of a _tb.dat file: Cartesian, one for each Wannier function. */
  readonly centers?: Rows;
}

export const elementText = (cell: ArrayLike<number>, m: number, n: number): string =>
  `element (${m}, ${n}) of R = (${cell[0]}, ${cell[1]}, ${cell[2]})`;

/** The number of the cell with which the last row begins. */
function cellOfRow(lines: Lines, { table, weights }: HoppingFile): number {
  const { row } = lines;
  const known = table.cells.length;
  const cell = table.cellNumber(row[0], row[1], row[2]);
  if (cell < known) return cell;
  const name = `R = (${table.cells[cell].join(", ")})`;
  if (cell === weights?.length) throw lines.error(`${name} is one more than the ${cell} announced`);
  if (cell === MAX_CELLS) throw lines.error(`${name} is past the limit of ${formatCount(MAX_CELLS)} cells`);
  if (Math.hypot(...table.cells[cell]) > MAX_OFFSET) throw lines.error(`${name} is further than ${MAX_OFFSET} cells`);
  return cell;
}

function requireFunctions(lines: Lines, orbitals: number, m: number, n: number): void {
  if (m >= 1 && n >= 1 && m <= orbitals && n <= orbitals) return;
  throw lines.error(`the Wannier functions are numbered 1 to ${orbitals}, but this row joins ${m} and ${n}`);
}

function readElements(lines: Lines, file: HoppingFile): void {
  const { orbitals, elements, weights, table, vectors } = file;
  const { row } = lines;
  const [shape, column] = vectors ? [ELEMENT_ROW, 0] : [HOPPING_ROW, 3];
  let cell = 0;
  for (let done = 0; done < elements; done++) {
    if (vectors && done % orbitals ** 2 === 0 && lines.readRow(CELL_ROW)) cell = cellOfRow(lines, file);
    if (!lines.readRow(shape)) {
      throw lines.cutOff(`after ${formatCount(done)} of ${formatCount(elements)} matrix elements`);
    }
    requireFunctions(lines, orbitals, row[column], row[column + 1]);
    const m = row[column] | 0;
    const n = row[column + 1] | 0;
    // The rows of a cell mostly follow each other.
    const last = table.cells[cell];
    if (!vectors && !(last && last[0] === row[0] && last[1] === row[1] && last[2] === row[2]))
      cell = cellOfRow(lines, file);
    const weight = weights ? weights[cell] : 1;
    const h = table.add(cell, m - 1, n - 1, row[column + 2] / weight, row[column + 3] / weight);
    if (h < done) throw lines.error(`${elementText(table.cells[cell], m, n)} is also on line ${file.lines[h]}`);
    file.lines[h] = lines.number;
  }
}

/** The centres are the diagonal of the position operator at R = 0. */
function readCenters(lines: Lines, { orbitals, elements, weights = [], table }: HoppingFile): Rows {
  const { row } = lines;
  const centers = Array.from({ length: orbitals }, (): number[] => []);
  let isHome = false;
  for (let done = 0; done < elements; done++) {
    const cell = Math.floor(done / orbitals ** 2);
    if (done % orbitals ** 2 === 0 && lines.readRow(CELL_ROW)) {
      const wanted = table.cells[cell];
      if (wanted.some((x, axis) => x !== row[axis])) throw lines.error(`expected R = (${wanted.join(", ")}) here`);
      isHome = wanted.every((x) => x === 0);
    }
    if (!lines.readRow(POSITION_ROW)) {
      throw lines.cutOff(`after ${formatCount(done)} of ${formatCount(elements)} elements of the position operator`);
    }
    requireFunctions(lines, orbitals, row[0], row[1]);
    if (isHome && row[0] === row[1]) centers[row[0] - 1] = [2, 4, 6].map((at) => row[at] / weights[cell]);
  }
  const missing = centers.findIndex(({ length }) => length === 0);
  if (missing < 0) return centers;
  throw lines.error(`the position operator lacks ${elementText([0, 0, 0], missing + 1, missing + 1)}`);
}

/**
 * Replaces each hopping by the mean of it and its partner's conjugate. If the two differ by more than rounding, it
 * throws what `refusal` makes of their numbers; that of a missing partner is −1.
 */
export function makeHermitian(table: PackedHoppings, refusal: (h: number, partner: number) => Error): void {
  const { count, cellOf, i, j, re, im } = table;
  const opposites = table.cells.map(([x, y = 0, z = 0]) => table.knownCell(-x, -y, -z));
  for (let h = 0; h < count; h++) {
    const partner = table.find(opposites[cellOf[h]], j[h], i[h]);
    const otherRe = partner < 0 ? 0 : re[partner];
    const otherIm = partner < 0 ? 0 : im[partner];
    if ((re[h] - otherRe) ** 2 + (im[h] + otherIm) ** 2 > HERMITICITY_TOLERANCE ** 2) throw refusal(h, partner);
    re[h] = partner < 0 ? 0 : re[h] / 2 + otherRe / 2;
    im[h] = partner < 0 ? 0 : im[h] / 2 - otherIm / 2;
    if (partner < 0) continue;
    re[partner] = re[h];
    im[partner] = 0 - im[h];
  }
}

function notHermitian({ table, lines }: HoppingFile, h: number, partner: number): InputError {
  const { i, j, cell, value } = table.at(h);
  const other = partner < 0 ? "missing" : `${formatComplex(table.at(partner).value)}, on line ${lines[partner]}`;
  return new InputError(
    `line ${lines[h]}: the Hamiltonian is not Hermitian. Divided by its weight, ${elementText(cell, i + 1, j + 1)} ` +
      `is ${formatComplex(value)}, but (${j + 1}, ${i + 1}) of −R is ${other}.`,
  );
}

/** Reads the file in one pass. Its content tells its form, and the rows of a cell may come in any order. */
export function readHoppingFile(content: string | Uint8Array): HoppingFile {
  const lines = new Lines(content);
  const header = readHeader(lines);
  const { elements, vectors } = header;
  const file = {
    ...header,
    title: lines.title,
    table: new PackedHoppings(3, header.orbitals, elements),
    lines: new Uint32Array(elements),
  };
  readElements(lines, file);
  const centers = vectors && readCenters(lines, file);
  if (lines.next() !== undefined) {
    const form = header.isSparse ? ". Its header was read as that of a sparse file, which counts its rows first" : "";
    throw lines.error(`the file goes on after its ${formatCount(elements)} matrix elements${form}`);
  }
  makeHermitian(file.table, (h, partner) => notHermitian(file, h, partner));
  return { ...file, ...(centers && { centers }) };
}
