import { hilbertSpace } from "../algebra/hilbert-space.js";
import { Operator } from "../algebra/operator.js";
import type { Placement } from "../algebra/packed-terms.js";
import { electron, fermion } from "../algebra/sites/builders.js";
import { requireFinite, requireKnownKeys, requireList, requireOneOf } from "../checks.js";
import { InputError, quote } from "../errors.js";
import { type LatticeOptions, lattice } from "../lattice/builders.js";
import { requireCoordinates } from "../lattice/fractional.js";
import { dot, dualRows, type Rows } from "../lattice/geometry.js";
import type { Lattice } from "../lattice/lattice.js";
import { formatComplex } from "../math/complex.js";
import { range } from "../math/integers.js";
import { type HoppingFile, readHoppingFile } from "./wannier90-table.js";

export const SPIN_ORDERS = ["none", "degenerate", "interleaved", "blocks"] as const;
type SpinOrder = (typeof SPIN_ORDERS)[number];

/** The file holds no geometry, so `vectors` or `kind` is required. Without `positions`, all orbitals lie at the origin. */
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
}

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

/**
 * The operator Σ H_mn(R) / weight(R) · c†_m(0) c_n(R) of a Wannier90 `_hr.dat` file, in time linear in its length.
 * @throws {InputError} with the line, if the file is malformed, cut off, or not Hermitian within 10⁻⁵.
 * @throws {CapacityError} past a limit of docs/limits.md.
 * @example parseWannier90(text, { vectors, spin: "interleaved" });
 */
export function parseWannier90(content: string | Uint8Array, options: Wannier90Options): Operator {
  const keys = ["kind", "vectors", "positions", "size", "boundary", "twist", "centers", "spin", "cutoff"];
  requireKnownKeys("A Wannier90 model", options, keys);
  const { centers, spin = "none", cutoff = 0, ...geometry } = options;
  requireOneOf("spin", spin, SPIN_ORDERS);
  requireFinite("cutoff", cutoff, 0);
  if (centers && geometry.positions) throw new InputError("centers and positions both place the orbitals. Give one.");
  const given = lattice(geometry);
  const file = readHoppingFile(content);
  const places = placements(file.orbitals, spin);
  const isPlaced = geometry.positions !== undefined || given.sitesPerCell > 1;
  const rows = isPlaced ? given.positions : places.map(() => given.positions[0]);
  const positions = centers
    ? sitePositions("centers", fractionalCenters(given, centers), places)
    : sitePositions("positions", rows, places);
  const cell = lattice({ ...geometry, kind: undefined, vectors: given.vectors, positions });
  const space = hilbertSpace(cell, spin === "none" ? fermion() : electron());
  dropSmall(file, given.dimension, cutoff);
  return new Operator(space, [], false, { table: file.table, placements: places, scale: 1, position: 0 });
}
