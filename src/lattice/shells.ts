// Which pairs of sites are equally far apart, if the cell may have been typed with few digits.
import { InputError } from "../errors.js";
import type { Cell } from "./geometry.js";
import type { UnitCell } from "./lattice.js";
import { cellRounding, lengthDoubt, type Rounding } from "./rounding.js";

/** In units of the shortest distance: nearer than SAME is one shell, up to DISTINCT is in doubt, and CLEAR is not. */
export const SAME = 1e-5;
const DISTINCT = 1e-3;
const CLEAR = 1e-2;

/** From site `from` of cell 0 to site `to` of `cell`. */
export interface Pair {
  readonly from: number;
  readonly to: number;
  readonly cell: Cell;
  readonly vector: readonly number[];
  readonly distance: number;
}

export interface Shell {
  readonly pairs: readonly Pair[];
  /** A Cartesian component below this is zero. */
  readonly zero: number;
  /** Why the shell may not be the one that was meant. */
  readonly doubt?: string;
}

/** Ascending lists of pairs. */
type Groups = readonly (readonly Pair[])[];

function merged(groups: Groups, belongs: (first: Pair, next: Pair) => boolean): Groups {
  const shells: Pair[][] = [];
  for (const group of groups) {
    const last = shells.at(-1);
    if (last && belongs(last[0], group[0])) for (const pair of group) last.push(pair);
    else shells.push([...group]);
  }
  return shells;
}

const outermost = (shell: readonly Pair[]): Pair => shell[shell.length - 1];

/** The last pair of one of the first `n` shells and the first of the next, if any such two are `close`. */
function closeShells(shells: Groups, n: number, close: (near: Pair, far: Pair) => boolean): string | undefined {
  const at = shells.slice(1, n + 1).findIndex(([far], i) => close(outermost(shells[i]), far));
  if (at < 0) return undefined;
  const [near, far] = [outermost(shells[at]), shells[at + 1][0]].map(({ distance }) => Number(distance.toPrecision(8)));
  return `the distances ${near} and ${far} are almost equal`;
}

/**
 * The `n`-th shell, from all pairs up to `radius` by ascending distance, or nothing if those do not reach beyond it.
 * The numbers of the cell are taken as exact if that leaves the shells distinct, and else as rounded.
 * @throws {InputError} if two shells stay close, and rounding cannot have split one.
 */
export function nthShell(cell: UnitCell, pairs: readonly Pair[], radius: number, n: number): Shell | undefined {
  const shortest = pairs[0].distance;
  const within = (share: number) => (near: Pair, far: Pair) => far.distance - near.distance < share * shortest;
  const explainedBy = (rounding: Rounding) => (near: Pair, far: Pair) =>
    far.distance - near.distance <= Math.max(SAME * shortest, lengthDoubt(cell, rounding, near, far));
  const exact = merged(
    pairs.map((pair) => [pair]),
    within(SAME),
  );
  const advice = "Give more digits in vectors and positions if they are one shell, or else use bonds.";
  let ambiguity: string | undefined;
  for (const digits of [undefined, 5, 4]) {
    const shells = digits ? merged(exact, explainedBy(cellRounding(cell, digits))) : exact;
    if (shells.length < n || outermost(shells[n - 1]).distance + CLEAR * shortest > radius) return undefined;
    ambiguity = closeShells(shells, n, within(DISTINCT));
    if (ambiguity) continue;
    const coarsely = explainedBy(cellRounding(cell, 4, 3));
    const split = closeShells(shells, n, (near, far) => within(CLEAR)(near, far) && coarsely(near, far));
    return {
      pairs: shells[n - 1],
      zero: digits ? DISTINCT * shells[n - 1][0].distance : SAME * shortest,
      doubt: split && `neighbors = ${n} counts two shells where ${split}, and may differ only by rounding. ${advice}`,
    };
  }
  throw new InputError(`neighbors = ${n} is ambiguous: ${ambiguity}. ${advice}`);
}
