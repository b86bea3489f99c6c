import { SymmetryError } from "../../errors.js";
import { combine, determinant, dot, dualRows, type Rows } from "../../lattice/geometry.js";
import { groupBy } from "../../math/collections.js";
import { range } from "../../math/integers.js";
import { DEFAULT_TOLERANCE, requireTolerance } from "../salc/settings.js";
import { readStructure, type Structure, type StructureInput, wrapped } from "../structure.js";
import { analyzeCell } from "./moyo.js";
import type { CrystalOperation, CrystalSymmetry } from "./types.js";

const AXES = [0, 1, 2];
const IDENTITY = AXES.map((i) => AXES.map((j) => Number(i === j)));
const transpose = (a: Rows): Rows => AXES.map((i) => a.map((row) => row[i]));
const product = (a: Rows, b: Rows): Rows => a.map((row) => combine(row, b));
const moved = (rotation: Rows, shift: readonly number[], point: readonly number[]): number[] =>
  rotation.map((row, axis) => dot(row, point) + shift[axis]);

/** The atom of the species of `atom` that is nearest to its image. */
function imageOf(structure: Structure, rotation: Rows, shift: readonly number[], atom: number, reach: number): number {
  const { positions, species } = structure;
  const [x, y, z] = moved(rotation, shift, positions[atom]);
  let nearest = -1;
  // The last term allows for rounding, however small the tolerance.
  let least = reach ** 2 + 1e-24;
  for (let other = 0; other < positions.length; other++) {
    const point = positions[other];
    const along = wrapped(point[0] - x) ** 2;
    if (along > least) continue;
    const square = along + wrapped(point[1] - y) ** 2 + wrapped(point[2] - z) ** 2;
    if (square <= least && species[other] === species[atom]) [nearest, least] = [other, square];
  }
  if (nearest >= 0) return nearest;
  throw new SymmetryError(
    `A symmetry moves the atom at (${positions[atom].join(", ")}) farther than the tolerance ${reach} from every ` +
      "atom of its species. Raise the tolerance, or give the positions with more digits.",
  );
}

const permutationOf = (structure: Structure, rotation: Rows, shift: readonly number[], reach: number): number[] =>
  structure.positions.map((_, atom) => imageOf(structure, rotation, shift, atom, reach));

/** The translations, ordered by the image of atom 0. Only generators are matched atom by atom. */
function translationGroup(structure: Structure, shifts: Rows, tolerance: number): number[][] {
  const group = new Map([[0, range(structure.positions.length)]]);
  for (const shift of shifts) {
    if (group.has(imageOf(structure, IDENTITY, shift, 0, tolerance))) continue;
    const generator = permutationOf(structure, IDENTITY, shift, tolerance);
    // A Map's iterator also visits what is added on the way.
    for (const [image, known] of group) {
      if (group.has(generator[image])) continue;
      const next = known.map((atom) => generator[atom]);
      group.set(next[0], next);
    }
  }
  return [...group.values()].sort((a, b) => a[0] - b[0]);
}

/**
 * R = A W A⁻¹ for each W. A cell given to a few digits is first strained until every R is orthogonal to rounding, since
 * otherwise the mean over the group would be no projector.
 */
function cartesianRotations(vectors: Rows, rotations: readonly Rows[]): Rows[] {
  let cell = vectors;
  const convert = (): Rows[] => {
    const [columns, inverse] = [transpose(cell), dualRows(cell)];
    return rotations.map((rotation) => product(product(columns, rotation), inverse));
  };
  for (let step = 0; step < 3; step++) {
    const squares = convert().map((matrix) => product(transpose(matrix), matrix));
    const mean = (i: number, j: number): number => squares.reduce((sum, s) => sum + s[i][j], 0) / squares.length;
    const strain = IDENTITY.map((row, i) => row.map((one, j) => (one + mean(i, j)) / 2));
    cell = product(cell, strain);
  }
  return convert();
}

/**
 * The space group of a supercell, taken as periodic along all three vectors. The search has a precision of 1e-5 Å;
 * `tolerance` bounds the fractional distance between a moved atom and the atom that it is matched to.
 */
export function spaceGroup(input: StructureInput, tolerance: number = DEFAULT_TOLERANCE): CrystalSymmetry {
  requireTolerance(tolerance);
  const structure = readStructure(input);
  const { positions } = structure;
  const dataset = analyzeCell(structure);
  const isTranslation = (rotation: readonly number[]): boolean => rotation.join() === IDENTITY.join();
  const cosets = [...groupBy(dataset.operations, ({ rotation }) => rotation.join()).values()].sort(
    (a, b) => Number(isTranslation(b[0].rotation)) - Number(isTranslation(a[0].rotation)),
  );
  const shifts = cosets[0].map(({ translation }) => translation);
  const translations = translationGroup(structure, shifts, tolerance);
  if (cosets.some((coset) => coset.length !== translations.length)) {
    throw new SymmetryError("The symmetries found do not form a group. Give the cell and positions with more digits.");
  }
  // moyo lists a matrix column after column.
  const rotations = cosets.map(([{ rotation }]) => AXES.map((i) => AXES.map((j) => rotation[i + 3 * j] + 0)));
  const cartesians = cartesianRotations(structure.vectors, rotations);
  const operations = rotations.flatMap((rotation, index): CrystalOperation[] => {
    const shift = index === 0 ? [0, 0, 0] : cosets[index][0].translation;
    const first = permutationOf(structure, rotation, shift, tolerance);
    const cartesian = cartesians[index];
    const sign = determinant(rotation);
    const spinRotation = cartesian.map((row) => row.map((entry) => sign * entry));
    return translations.map((translation) => {
      let permutation: number[] | undefined;
      return {
        rotation,
        translation: AXES.map((axis) => {
          const total = shift[axis] + positions[translation[0]][axis] - positions[0][axis];
          return Math.abs(wrapped(total)) < 1e-12 ? 0 : total - Math.floor(total);
        }),
        cartesian,
        spinRotation,
        // Made on demand: all of them together take memory of the order of 48 N².
        get permutation(): number[] {
          permutation ??= first.map((atom) => translation[atom]);
          return permutation;
        },
      };
    });
  });
  return {
    number: dataset.number,
    symbol: dataset.hm_symbol.replaceAll(" ", ""),
    operations,
    representatives: operations.filter((_, index) => index % translations.length === 0),
    translations,
    primitiveAtoms: range(positions.length).filter((atom) => translations.every((moves) => moves[atom] >= atom)),
  };
}
