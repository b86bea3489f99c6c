import { inThreeDimensions, type MatrixSeries } from "../../bindings/bloch/series.js";
import { type Hopping, PackedHoppings } from "../algebra/packed-hoppings.js";
import { dot } from "../lattice/geometry.js";
import { groupBy } from "../math/collections.js";
import { phase } from "../math/complex.js";
import type { Orbital } from "./fermion-terms.js";

/** From so many hoppings on, a phase for each cell and each element is cheaper than one for each displacement. */
const MANY_HOPPINGS = 1024;

/** All that a Bloch matrix is made from. */
export interface HoppingList {
  readonly orbitals: readonly Pick<Orbital, "position">[];
  readonly hoppings: readonly Hopping[];
  /** The same hoppings. Where there is a table, asking for `hoppings` makes an object of each. */
  readonly table?: PackedHoppings | undefined;
}

export const hoppingCount = (list: HoppingList): number => list.table?.count ?? list.hoppings.length;

/** From orbital i in cell 0 to orbital j in the hopping's cell, in fractional coordinates. */
export const displacementOf = ({ orbitals }: HoppingList, { i, j, cell }: Hopping): number[] =>
  cell.map((x, axis) => x + (orbitals[j].position[axis] - orbitals[i].position[axis]));

/** The Bloch matrix for the kernels. */
export function blochSeries(list: HoppingList): MatrixSeries {
  if (list.table) return seriesByCell(list, list.table);
  const lower = list.hoppings.filter(({ i, j }) => i >= j);
  if (lower.length < MANY_HOPPINGS) return seriesByDisplacement(list, lower);
  const table = new PackedHoppings(lower[0].cell.length, list.orbitals.length, lower.length);
  for (const { i, j, cell, value } of lower) table.add(table.cellNumber(cell[0], cell[1], cell[2]), i, j, ...value);
  return seriesByCell(list, table);
}

function seriesByDisplacement(list: HoppingList, lower: readonly Hopping[]): MatrixSeries {
  const size = list.orbitals.length;
  const waves = [...groupBy(lower, (hopping) => `${displacementOf(list, hopping)}`).values()];
  const all = waves.flat();
  const ends = new Uint32Array(waves.length);
  for (const [wave, { length }] of waves.entries()) ends[wave] = (ends[wave - 1] ?? 0) + length;
  return {
    size,
    ends,
    displacements: inThreeDimensions(waves.map(([first]) => displacementOf(list, first))),
    places: Uint32Array.from(all, ({ i, j }) => i + size * j),
    values: Float64Array.from(all.flatMap(({ value }) => value)),
    positions: null,
  };
}

/** A counting sort of the lower triangle. */
function seriesByCell({ orbitals }: HoppingList, table: PackedHoppings): MatrixSeries {
  const { count, cells, cellOf, i, j, re, im } = table;
  const size = orbitals.length;
  const starts = new Uint32Array(cells.length + 1);
  for (let h = 0; h < count; h++) if (i[h] >= j[h]) starts[cellOf[h] + 1]++;
  for (let cell = 0; cell < cells.length; cell++) starts[cell + 1] += starts[cell];
  const ends = starts.slice(0, -1);
  const places = new Uint32Array(starts[cells.length]);
  const values = new Float64Array(2 * places.length);
  for (let h = 0; h < count; h++) {
    if (i[h] < j[h]) continue;
    const at = ends[cellOf[h]]++;
    places[at] = i[h] + size * j[h];
    values[2 * at] = re[h];
    values[2 * at + 1] = im[h];
  }
  const points = orbitals.map(({ position }) => position);
  const positions = points.some((point) => point.some((x) => x !== 0)) ? inThreeDimensions(points) : null;
  return { size, ends, displacements: inThreeDimensions(cells), places, values, positions };
}

/** Adds the Bloch matrix of a table at one momentum to `data`, which holds complex numbers by columns. */
export function addPackedMatrix(
  { orbitals }: HoppingList,
  { count, cells, cellOf, i, j, re, im }: PackedHoppings,
  momentum: readonly number[],
  data: Float64Array,
): void {
  const size = orbitals.length;
  const phases = Float64Array.from(cells.flatMap((cell) => phase(2 * Math.PI * dot(momentum, cell))));
  const periodic = new Float64Array(data.length);
  for (let h = 0; h < count; h++) {
    const at = 2 * (i[h] + size * j[h]);
    const cos = phases[2 * cellOf[h]];
    const sin = phases[2 * cellOf[h] + 1];
    periodic[at] += re[h] * cos - im[h] * sin;
    periodic[at + 1] += re[h] * sin + im[h] * cos;
  }
  const turns = orbitals.map(({ position }) => dot(momentum, position));
  for (let at = 0; at < data.length; at += 2) {
    const [cos, sin] = phase(2 * Math.PI * (turns[Math.floor(at / 2 / size)] - turns[(at / 2) % size]));
    data[at] += periodic[at] * cos - periodic[at + 1] * sin;
    data[at + 1] += periodic[at] * sin + periodic[at + 1] * cos;
  }
}
