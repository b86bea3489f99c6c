import { hilbertSpace } from "../algebra/hilbert-space.js";
import { Operator } from "../algebra/operator.js";
import type { Placement } from "../algebra/packed-terms.js";
import { electron, fermion } from "../algebra/sites/builders.js";
import { requireFinite, requireKnownKeys, requireList, requireOneOf } from "../checks.js";
import { InputError, quote, underKey } from "../errors.js";
import { type LatticeOptions, lattice } from "../lattice/builders.js";
import { requireCoordinates } from "../lattice/fractional.js";
import { dot, dualRows, type Rows } from "../lattice/geometry.js";
import type { Lattice } from "../lattice/lattice.js";
import { formatComplex } from "../math/complex.js";
import { range } from "../math/integers.js";
import { warn } from "../warnings.js";
import { readCentres, readWin } from "./wannier90-geometry.js";
import { shiftedHoppings } from "./wannier90-shifts.js";
import { type HoppingFile, readHoppingFile } from "./wannier90-table.js";

export const SPIN_ORDERS = ["none", "degenerate", "interleaved", "blocks"] as const;
type SpinOrder = (typeof SPIN_ORDERS)[number];

/** The files that a run leaves beside its hoppings: the option for each, and how its name ends. */
export const SIDE_FILES = { wsvec: "_wsvec.dat", win: ".win", xyz: "_centres.xyz" } as const;
export type SideFile = keyof typeof SIDE_FILES;

/**
 * The cell is given by `vectors`, `kind` or `win`. With none of them it must be a `_tb.dat` file, which then gives the
 * centres too. Orbitals that nothing places lie at the origin.
 */
export interface Wannier90Options extends LatticeOptions {
  /** Instead of `positions`: Cartesian, as Wannier90 prints them. One for each site, or for each Wannier function. */
  readonly centers?: Rows;
  /**
   * "none", the default, makes each function a spinless site. The others give electron sites: "degenerate" takes each
   * function for both spins, "interleaved" reads spinors as 1↑ 1↓ 2↑ 2↓ …, and "blocks" as 1↑ 2↑ … 1↓ 2↓ ….
   */
  readonly spin?: SpinOrder;
  /** Elements of this modulus or less are dropped. Default: 0. */
  readonly cutoff?: number;
  /** The content of `_wsvec.dat`. Without its shifts, bands between the points of the mesh differ from Wannier90's. */
  readonly wsvec?: string | Uint8Array;
  /** Instead of `vectors`: the content of the `.win` file. */
  readonly win?: string | Uint8Array;
  /** Instead of `centers`: the content of `_centres.xyz`. */
  readonly xyz?: string | Uint8Array;
}

export const statesCell = ({ kind, vectors }: { kind?: unknown; vectors?: unknown }): boolean =>
  kind !== undefined || vectors !== undefined;

function placements(count: number, spin: SpinOrder): Placement[] {
  if (spin === "none") return range(count).map((site) => ({ site, names: ["c"] }));
  if (spin === "degenerate") return range(count).map((site) => ({ site, names: ["cup", "cdn"] }));
  if (count % 2) throw new InputError(`spin "${spin}" pairs the Wannier functions, but the file has ${count}.`);
  return range(count).map((i) => {
    const [site, isDown] = spin === "blocks" ? [i % (count / 2), i >= count / 2] : [i >> 1, i % 2 === 1];
    return { site, names: [isDown ? "cdn" : "cup"] };
  });
}

function fractionalCenters({ vectors, dimension }: Lattice, centers: Rows): Rows {
  requireList("centers", centers);
  const dual = dualRows(vectors);
  return Array.from(centers, (centre, i) => {
    // Wannier90 prints three coordinates also for a layer.
    requireCoordinates(`centers[${i}]`, centre, centre?.length === 3 ? 3 : dimension);
    return dual.map((row) => dot(row, centre));
  });
}

/** A spinor's site lies midway between the centres of its two components. */
function sitePositions(key: string, given: Rows, places: readonly Placement[]): Rows {
  const siteCount = places[places.length - 1].site + 1;
  if (given.length === siteCount) return given;
  if (given.length !== places.length) {
    const sites = siteCount < places.length ? ` on ${siteCount} sites` : "";
    throw new InputError(
      `${key} has ${given.length} rows, but the file has ${places.length} Wannier functions${sites}.`,
    );
  }
  return range(siteCount).map((site) => {
    const [up, down] = given.filter((_, i) => places[i].site === site);
    return up.map((x, axis) => (x + down[axis]) / 2);
  });
}

/** Sets the elements up to `cutoff` to zero. No other may lead out of the lattice's dimensions. */
function dropSmall({ table, lines }: HoppingFile, dimension: number, cutoff: number): void {
  const { count, cellOf, re, im } = table;
  const leaves = table.cells.map((cell) => cell.slice(dimension).some((x) => x !== 0));
  for (let h = 0; h < count; h++) {
    if (cutoff > 0 && Math.hypot(re[h], im[h]) <= cutoff) re[h] = im[h] = 0;
    if (!leaves[cellOf[h]] || table.isZero(h)) continue;
    const { cell, value } = table.at(h);
    throw new InputError(
      `line ${lines[h]}: R = ${quote(cell)} has a hopping of ${formatComplex(value)}, but the ` +
        `lattice is ${dimension}-dimensional. Give three vectors, or a cutoff above such hoppings.`,
    );
  }
}

type NameOf = (side: SideFile) => string;

/** The vectors, unless the options state a cell, and the centres, unless they state positions. */
function geometryOf(file: HoppingFile, options: Wannier90Options, nameOf: NameOf): { vectors?: Rows; centers?: Rows } {
  const { win, xyz, positions } = options;
  const input = win === undefined ? undefined : underKey(nameOf("win"), () => readWin(win, file.orbitals));
  const listed = xyz === undefined ? undefined : underKey(nameOf("xyz"), () => readCentres(xyz, file.orbitals));
  if (listed && input?.movesCenters) {
    warn(
      `${nameOf("win")} sets translate_home_cell, so ${nameOf("xyz")} may place a function in another cell than the ` +
        "hoppings do. Energies are not affected, but Berry curvatures are. Give centers as the .wout file prints them.",
    );
  }
  const centers = options.centers ?? listed;
  if (statesCell(options)) return { centers };
  const vectors = input?.vectors ?? file.vectors;
  if (vectors) return { vectors, centers: centers ?? (positions ? undefined : file.centers) };
  throw new InputError(
    `lattice is missing: an _hr.dat file has no vectors, and no ${nameOf("win")} came with it. Supply that file, ` +
      "give the lattice's vectors, or take the _tb.dat file instead.",
  );
}

/** `parseWannier90`, with the names by which messages call the side files. */
export function readWannier90(content: string | Uint8Array, options: Wannier90Options, nameOf: NameOf): Operator {
  const keys = ["kind", "vectors", "positions", "size", "boundary", "twist", "centers", "spin", "cutoff"];
  requireKnownKeys("A Wannier90 model", options, [...keys, ...Object.keys(SIDE_FILES)]);
  const { centers: _, spin = "none", cutoff = 0, wsvec, win, xyz, ...geometry } = options;
  requireOneOf("spin", spin, SPIN_ORDERS);
  requireFinite("cutoff", cutoff, 0);
  const placing = (["centers", "positions", "xyz"] as const).filter((key) => options[key]);
  if (placing.length > 1) throw new InputError(`${placing[0]} and ${placing[1]} both place the orbitals. Give one.`);
  if (win !== undefined && statesCell(geometry))
    throw new InputError("win gives the cell. Leave out vectors and kind.");
  const stated = statesCell(geometry) ? lattice(geometry) : undefined;
  const file = readHoppingFile(content);
  const { vectors, centers } = geometryOf(file, options, nameOf);
  const given = stated ?? lattice({ ...geometry, vectors });
  const places = placements(file.orbitals, spin);
  const isPlaced = geometry.positions !== undefined || given.sitesPerCell > 1;
  const rows = isPlaced ? given.positions : places.map(() => given.positions[0]);
  const positions = centers
    ? sitePositions("centers", fractionalCenters(given, centers), places)
    : sitePositions("positions", rows, places);
  const cell = lattice({ ...geometry, kind: undefined, vectors: given.vectors, positions });
  const space = hilbertSpace(cell, spin === "none" ? fermion() : electron());
  dropSmall(file, cell.dimension, cutoff);
  const table =
    wsvec === undefined ? file.table : underKey(nameOf("wsvec"), () => shiftedHoppings(file, wsvec, cell.dimension));
  return new Operator(space, [], false, { table, placements: places, scale: 1, position: 0 });
}

/**
 * The operator Σ H_mn(R) / weight(R) · c†_m(0) c_n(R) of a Wannier90 `_hr.dat` or `_tb.dat` file, or of a sparse file of
 * WannierTools, in time linear in its length.
 * @throws {InputError} with the line, if a file is malformed, cut off, of another run, or not Hermitian within 10⁻⁵.
 * @throws {CapacityError} past a limit of docs/limits.md.
 * @example parseWannier90(hr, { win, wsvec, spin: "interleaved" });
 */
export function parseWannier90(content: string | Uint8Array, options: Wannier90Options): Operator {
  return readWannier90(content, options, (side) => `${SIDE_FILES[side]} file`);
}
