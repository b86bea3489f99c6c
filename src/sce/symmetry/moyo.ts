// The search for symmetries, by the moyo library. Its WebAssembly is unpacked and compiled at the first call.
import { analyze_cell, initSync, type MoyoDataset } from "@spglib/moyo-wasm";
import { inflateSync } from "fflate";
import { platform } from "#platform";
import { MOYO_DEFLATED } from "../../../bindings/generated/moyo.js";
import { SymmetryError } from "../../errors.js";
import { norm, type Rows } from "../../lattice/geometry.js";
import { groupBy } from "../../math/collections.js";
import { cartesian, type Structure, wrapped } from "../structure.js";

/** In Å. It is spglib's default, on which the bases of Magesty.jl rest. */
const PRECISION = 1e-5;

let loaded = false;

function load(): void {
  initSync({ module: inflateSync(platform.decodeBase64(MOYO_DEFLATED)) });
  loaded = true;
}

function search({ vectors, positions, species }: Structure): MoyoDataset {
  if (!loaded) load();
  const numbers = species.map((name) => species.indexOf(name) + 1);
  try {
    return analyze_cell(
      JSON.stringify({ lattice: { basis: vectors.flat() }, positions, numbers }),
      PRECISION,
      "Spglib",
    );
  } catch (error) {
    throw new SymmetryError(`The search for the space group failed (${String(error)}). Check the cell and positions.`);
  }
}

/** A rotation that the search reports, with translations that may go with it. */
export interface Candidate {
  readonly rotation: Rows;
  readonly shifts: Rows;
}

/** The cell of which this one is `repeats` copies along every vector, if it is. It has the same rotations. */
function smallerCell(structure: Structure, repeats: number): Structure | undefined {
  const vectors = structure.vectors.map((row) => row.map((x) => x / repeats));
  const [positions, species]: [number[][], string[]] = [[], []];
  for (const [atom, position] of structure.positions.entries()) {
    const [x, y, z] = position.map((part) => part * repeats);
    const isCopy = (point: number[], other: number): boolean =>
      species[other] === structure.species[atom] &&
      norm(cartesian(vectors, wrapped(x - point[0]), wrapped(y - point[1]), wrapped(z - point[2]))) < PRECISION / 10;
    if (positions.some(isCopy)) continue;
    positions.push([x, y, z]);
    if (species.push(structure.species[atom]) * repeats ** 3 > structure.species.length) return undefined;
  }
  return { ...structure, vectors, positions, species };
}

/** The shifts of the identity generate the translations. The search is slow on many atoms, so repeats are left out. */
export function analyzeCell(structure: Structure): { number: number; symbol: string; candidates: Candidate[] } {
  const atoms = structure.species.length;
  let repeats = Math.round(Math.cbrt(atoms));
  let cell: Structure | undefined;
  for (; repeats > 1; repeats--) {
    cell = atoms % repeats ** 3 === 0 ? smallerCell(structure, repeats) : undefined;
    if (cell) break;
  }
  const { number, hm_symbol, operations } = search(cell ?? structure);
  const steps = cell ? [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j))) : [];
  const candidates = [...groupBy(operations, ({ rotation }) => rotation.join()).values()].map((coset) => ({
    // moyo lists a matrix column after column.
    rotation: [0, 1, 2].map((i) => [0, 1, 2].map((j) => coset[0].rotation[i + 3 * j])),
    shifts: [...coset.map(({ translation }) => translation), ...steps].map((shift) => shift.map((x) => x / repeats)),
  }));
  return { number, symbol: hm_symbol.replaceAll(" ", ""), candidates };
}
