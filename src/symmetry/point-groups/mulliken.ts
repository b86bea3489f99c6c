// The names of the crystallographic point groups and of their irreps, read off the operations and the characters.
import { combine, determinant, dot, dualRows, norm, type Rows } from "../../lattice/geometry.js";
import type { Complex } from "../../math/complex.js";
import { range } from "../../math/integers.js";

/** The order of a rotation by its trace, from −1 to 3. */
const ORDERS = [2, 3, 4, 6, 1];

/** An operation as ± a rotation of space. Those of a line or a plane leave the other axes alone. */
interface Turn {
  readonly index: number;
  readonly isProper: boolean;
  /** Of the rotation: 1 for the inversion, 2 for a mirror. */
  readonly order: number;
  /** Positive if the rotation is counterclockwise about z, or else y, or else x. */
  readonly sense: number;
  /** How nearly it leaves a₁, a₂, a₃ and a₁ + a₂ in place. */
  readonly alignment: readonly number[];
}

function readTurn(vectors: Rows, rotation: Rows, index: number): Turn {
  const [dual, images] = [dualRows(vectors), rotation.map((row) => combine(row, vectors))];
  const entry = (i: number, j: number): number =>
    Math.max(i, j) < vectors.length
      ? images.reduce((sum, image, k) => sum + image[i] * dual[k][j], 0)
      : Number(i === j);
  const sign = Math.sign(determinant(rotation));
  const trace = Math.round(sign * (entry(0, 0) + entry(1, 1) + entry(2, 2)));
  const axis = [entry(2, 1) - entry(1, 2), entry(0, 2) - entry(2, 0), entry(1, 0) - entry(0, 1)];
  const directions = [...range(vectors.length).map((i) => [i]), [0, 1]].map((axes) =>
    vectors.map((_, i) => Number(axes.includes(i))),
  );
  const alignment = directions.map((cell) => {
    const direction = combine(cell, vectors);
    return Math.round((100 * dot(direction, combine(cell, images))) / norm(direction) ** 2);
  });
  return { index, isProper: sign > 0, order: ORDERS[trace + 1], sense: sign * dot(axis, [1e-4, 1e-2, 1]), alignment };
}

const byAlignment = (a: Turn, b: Turn): number => b.alignment.map((x, i) => x - a.alignment[i]).find(Boolean) ?? 0;

export interface Nomenclature {
  /** The Schoenflies symbol. */
  readonly group: string;
  /** The Mulliken symbol of the irrep with this character, which takes the place of a rotation in the list. */
  irrep(character: (index: number) => Complex): string;
}

/** `rotations` are a group, each given as the images of the primitive `vectors` in units of those. */
export function nomenclature(vectors: Rows, rotations: readonly Rows[]): Nomenclature {
  const turns = rotations.map((rotation, index) => readTurn(vectors, rotation, index));
  const all = (isProper: boolean, order: number): Turn[] =>
    turns
      .filter((turn) => turn.isProper === isProper && turn.order === order)
      .sort((a, b) => (order > 2 ? b.sense - a.sense : byAlignment(a, b)));
  const [[identity], [inversion], mirrors, halfTurns] = [all(true, 1), all(false, 1), all(false, 2), all(true, 2)];
  const isCubic = all(true, 3).length > 2;
  const fourfold: Turn | undefined = all(true, 4)[0] ?? all(false, 4)[0];
  const principal = isCubic ? all(true, 3)[0] : (all(true, 6)[0] ?? fourfold ?? all(true, 3)[0] ?? halfTurns[0]);
  const power = (turn: Turn, times: number): Turn => {
    const step = rotations[turn.index];
    const product = range(times - 1).reduce((rows) => rows.map((row) => combine(row, step)), step);
    return turns[rotations.findIndex((rotation) => String(rotation) === String(product))];
  };
  const n = principal?.order ?? 1;
  const [sixfoldImproper] = all(false, 6);
  const horizontal = inversion ? undefined : sixfoldImproper ? power(sixfoldImproper, 3) : n === 1 && mirrors[0];
  const sideAxes = halfTurns.filter((turn) => n % 2 === 1 || turn !== power(principal, n / 2));
  const secondary: Turn | undefined = sideAxes[0] ?? (inversion || horizontal ? undefined : mirrors[0]);

  const schoenflies = (): string => {
    if (isCubic) return fourfold?.isProper ? `O${inversion ? "h" : ""}` : `T${inversion ? "h" : fourfold ? "d" : ""}`;
    if (n === 1) return inversion ? "Ci" : horizontal ? "Cs" : "C1";
    const isDihedral = sideAxes.length > 0;
    if (!principal.isProper) return isDihedral ? "D2d" : "S4";
    if (inversion && n === 3) return isDihedral ? "D3d" : "S6";
    return `${isDihedral ? "D" : "C"}${n}${inversion || horizontal ? "h" : mirrors.length > 0 ? "v" : ""}`;
  };

  const irrep = (character: (index: number) => Complex): string => {
    const sign = (turn: Turn | undefined | false, even: string, odd: string): string =>
      turn ? (character(turn.index)[0] > 0 ? even : odd) : "";
    const dimension = Math.round(character(identity.index)[0]);
    const imaginary = principal ? character(principal.index)[1] * (principal.isProper ? 1 : -1) : 0;
    const partner = Math.abs(imaginary) < 1e-6 ? "" : imaginary < 0 ? "a" : "b";
    let stem: string;
    if (dimension === 2 || partner) stem = `E${sign(n === 6 && principal, "1", "2")}`;
    else if (isCubic) stem = `${dimension === 3 ? "T" : "A"}${sign(fourfold, "1", "2")}`;
    else if (n === 2 && halfTurns.length === 3) {
      const kept = halfTurns.filter(({ index }) => character(index)[0] > 0);
      stem = kept.length === 3 ? "A" : `B${3 - halfTurns.indexOf(kept[0])}`;
    } else stem = `${sign(principal, "A", "B") || "A"}${sign(secondary, "1", "2")}`;
    return `${stem}${sign(inversion, "g", "u")}${sign(horizontal, "'", "''")}${partner}`;
  };
  return { group: schoenflies(), irrep };
}
