import type { Demand } from "../../../bindings/demand.js";
import { configure } from "../../../bindings/engine.js";
import { withWorkspace } from "../../../bindings/workspace.js";
import { opposite } from "../../bands/fermion-terms.js";
import { hoppingTable, inThreeDimensions } from "../../bands/hopping-table.js";
import { requireSolvable } from "../../bands/solve.js";
import { ConvergenceError } from "../../errors.js";
import type { Cell } from "../../lattice/lattice.js";
import type { Matrix } from "../../math/arrays.js";
import { groupBy } from "../../math/collections.js";
import type { Eigensystem } from "../../math/eigensolver.js";
import type { Decoupling } from "../decoupling.js";
import { SlotValues } from "../slot-values.js";

/** A fixed number of partial sums keeps the memory flat in the grid. */
const MOST_CHUNKS = 256;
/** In units of size³ for each momentum. */
const LEAST_CHUNK_WORK = 16384;
/** 32 MiB. */
const MOST_LEVELS = 2 ** 22;

export interface Ensemble {
  readonly grid: readonly number[];
  readonly temperature: number;
  /** At zero temperature, a level this near to μ is half filled. */
  readonly zeroLevel: number;
  /** Replaces the kernel's own. */
  readonly eigensolver?: Eigensolver | undefined;
}

/** All eigenpairs of a complex Hermitian matrix, in any order. */
export type Eigensolver = (matrix: Matrix) => Eigensystem;

export interface PassOptions {
  /** Takes the place of ½ at the Fermi level of zero temperature. Only for a model with no pairing. */
  readonly share?: number;
  /** Is lent all energies of the grid, from μ, if nothing pairs and they are not too many. */
  readonly onLevels?: ((levels: Float64Array) => void) | undefined;
}

export const mixingEntropy = (f: number): number => (f > 0 && f < 1 ? -f * Math.log(f) - (1 - f) * Math.log1p(-f) : 0);

/** The thermal state of a trial Hamiltonian, per cell. */
export interface TrialState {
  readonly amplitudes: SlotValues;
  readonly chemicalPotential: number;
  readonly density: number;
  /** Of the trial Hamiltonian without −μn. */
  readonly trialEnergy: number;
  readonly entropy: number;
  /** The distances from μ to the nearest level below and above. */
  readonly gaps: readonly [number, number];
}

interface Probe {
  readonly slot: number;
  readonly row: number;
  readonly column: number;
  readonly cell: Cell;
  readonly sign: number;
}

/** In Nambu form a slot has a second entry, which stands for −k. */
function probesOf({ slots, terms }: Decoupling, nambu: boolean): Probe[] {
  const n = terms.orbitals.length;
  return slots.flatMap(({ kind, i, j, cell }, slot) => {
    const isNormal = kind === "normal";
    const direct = { slot, row: i, column: isNormal ? j : j + n, cell, sign: 1 };
    if (!nambu) return isNormal ? [direct] : [];
    return [direct, { slot, row: isNormal ? j + n : j, column: i + n, cell: opposite(cell), sign: -1 }];
  });
}

const scratchBytes = (size: number): number => 64 * Math.ceil((size * (size + 3)) / 4 + 1);
const sumsFor = (probes: readonly Probe[]): number => 4 + 2 * probes.length;

/** The most that `sumMomenta` takes, with matrices of up to this size. */
export function passDemand(decoupling: Decoupling, size: number, points: number, withLevels: boolean): Demand {
  const { length } = decoupling.terms.orbitals;
  const sums = sumsFor(probesOf(decoupling, size > length)) * Math.min(points, MOST_CHUNKS);
  const levels = withLevels && points * length <= MOST_LEVELS ? points * length : 0;
  return { bytes: 8 * (sums + levels) + scratchBytes(size) * configure().threads, purpose: "The mean field" };
}

/** One pass over the grid, on all threads. The matrices are N × N unless something pairs. */
export function sumMomenta(
  decoupling: Decoupling,
  ensemble: Ensemble,
  fields: SlotValues,
  chemicalPotential: number,
  { share = 0.5, onLevels }: PassOptions = {},
): TrialState {
  const { grid, temperature, zeroLevel } = ensemble;
  const model = decoupling.freeze(fields, chemicalPotential);
  const { isNambu: nambu, hoppings } = model;
  const size = model.orbitals.length;
  const groups = [...groupBy(probesOf(decoupling, nambu), ({ cell }) => `${cell}`).values()];
  const probes = groups.flat();
  const [n1, n2 = 1, n3 = 1] = grid;
  const points = n1 * n2 * n3;
  requireSolvable(model, points);
  const step = Math.ceil(Math.max(points / MOST_CHUNKS, LEAST_CHUNK_WORK / (size + 2) ** 3));
  const width = sumsFor(probes);
  const data = new Float64Array(2 * decoupling.slots.length);
  const gaps: [number, number] = [Infinity, Infinity];
  let [energy, entropy] = [0, 0];
  withWorkspace((workspace) => {
    const scratchPerThread = scratchBytes(size);
    const chunks = Math.ceil(points / step);
    const shares = workspace.zeros(8 * width * chunks);
    // Without the orbitals' positions, fewer phases differ.
    const orbitals = model.orbitals.map(() => ({ position: [0, 0, 0] }));
    const levels = onLevels && !nambu && points * size <= MOST_LEVELS ? workspace.allocate(8 * points * size) : null;
    const record = {
      zeroExcess: share - 0.5,
      zeroEntropy: mixingEntropy(share),
      table: hoppingTable(workspace, { orbitals, hoppings }),
      ...{ n1, n2, n3, nambu, temperature, zeroLevel, levels, shares, scratchPerThread },
      probes: Uint32Array.from(groups.flatMap((group, at) => group.flatMap(({ row, column }) => [row, column, at]))),
      probeCount: probes.length,
      cells: inThreeDimensions(groups.map(([{ cell }]) => cell)),
      scratch: workspace.allocate(scratchPerThread * workspace.threads),
    };
    const failures = workspace.run("sumMomenta", record, points, step);
    if (failures > 0) throw new ConvergenceError(`The eigensolver gave up at ${failures} momenta.`, fields);
    if (levels) onLevels?.(levels.view(Float64Array));
    const sums = shares.view(Float64Array);
    for (let first = 0; first < width * chunks; first += width) {
      energy += sums[first] / points;
      entropy += sums[first + 1] / points;
      for (const side of [0, 1]) gaps[side] = Math.min(gaps[side], sums[first + 2 + side]);
      for (let at = 0; at < 2 * probes.length; at++) {
        const { slot, sign } = probes[at >> 1];
        data[2 * slot + (at & 1)] += (sign * sums[first + 4 + at]) / points;
      }
    }
  });
  // The kernel sums f − ½. The half comes back wherever the grid cannot tell a cell from the origin.
  const n = decoupling.terms.orbitals.length;
  const isTrace = (i: number, j: number, cell: Cell): boolean =>
    i === j && i < n && cell.every((x, axis) => x % grid[axis] === 0);
  for (const { i, j, cell, value } of hoppings) if (isTrace(i, j, cell)) energy += value[0] / 2;
  let density = 0;
  for (const [at, { kind, i, j, cell, diagonal }] of decoupling.slots.entries()) {
    if (kind === "normal" && isTrace(i, j, cell)) data[2 * at] += 0.5;
    if (!diagonal) continue;
    data[2 * at + 1] = 0;
    density += data[2 * at];
  }
  if (nambu) gaps.fill(Math.min(...gaps));
  const trialEnergy = energy + chemicalPotential * density;
  return { amplitudes: new SlotValues(data), chemicalPotential, density, trialEnergy, entropy, gaps };
}
