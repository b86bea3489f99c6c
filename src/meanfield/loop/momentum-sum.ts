import { occupiedBytes, type Probe, sumOccupied } from "../../../bindings/bloch/grid-sums.js";
import { gridPoints } from "../../../bindings/bloch/series.js";
import type { Demand } from "../../../bindings/demand.js";
import { blochSeries } from "../../bands/bloch-series.js";
import { opposite } from "../../bands/fermion-terms.js";
import { requireSolvable } from "../../bands/solve.js";
import { ConvergenceError } from "../../errors.js";
import type { Cell } from "../../lattice/lattice.js";
import type { Matrix } from "../../math/arrays.js";
import { groupBy } from "../../math/collections.js";
import type { Eigensystem } from "../../math/eigensolver.js";
import type { Decoupling } from "../decoupling.js";
import { SlotValues } from "../slot-values.js";

/** 32 MiB. */
export const MOST_LEVELS = 2 ** 22;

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

interface SlotProbe extends Probe {
  readonly slot: number;
  readonly sign: number;
}

/** In Nambu form a slot has a second entry, which stands for −k. */
function probesOf({ slots, terms }: Decoupling, nambu: boolean): SlotProbe[] {
  const n = terms.orbitals.length;
  return slots.flatMap(({ kind, i, j, cell }, slot) => {
    const isNormal = kind === "normal";
    const direct = { slot, i, j: isNormal ? j : j + n, cell, sign: 1 };
    if (!nambu) return isNormal ? [direct] : [];
    return [direct, { slot, i: isNormal ? j + n : j, j: i + n, cell: opposite(cell), sign: -1 }];
  });
}

/** The most that `sumMomenta` takes, with matrices of up to this size. */
export function passDemand(decoupling: Decoupling, size: number, points: number, withLevels: boolean): Demand {
  const { length } = decoupling.terms.orbitals;
  const probes = probesOf(decoupling, size > length).length;
  const levels = withLevels && points * length <= MOST_LEVELS ? points * length : 0;
  return { bytes: occupiedBytes(size, probes, points, levels), purpose: "The mean field" };
}

/** One pass over the grid, on all threads. The matrices are N × N unless something pairs. */
export function sumMomenta(
  decoupling: Decoupling,
  ensemble: Ensemble,
  fields: SlotValues,
  chemicalPotential: number,
  { share = 0.5, onLevels }: PassOptions = {},
): TrialState {
  const { grid } = ensemble;
  const model = decoupling.freeze(fields, chemicalPotential);
  const { isNambu: nambu, hoppings } = model;
  const groups = [...groupBy(probesOf(decoupling, nambu), ({ cell }) => `${cell}`).values()];
  const probes = groups.flat();
  const points = gridPoints(grid);
  requireSolvable(model, points);
  // Without the orbitals' positions, fewer phases differ.
  const series = blochSeries({ orbitals: model.orbitals.map(() => ({ position: [0, 0, 0] })), hoppings });
  const request = {
    ...{ ...ensemble, series, probes: groups, nambu, zeroExcess: share - 0.5, zeroEntropy: mixingEntropy(share) },
    onLevels: !nambu && points * series.size <= MOST_LEVELS ? onLevels : undefined,
  };
  const data = new Float64Array(2 * decoupling.slots.length);
  let gaps: [number, number] = [Infinity, Infinity];
  let [energy, entropy] = [0, 0];
  const failures = sumOccupied(request, (ownEnergy, ownEntropy, below, above, values) => {
    energy += ownEnergy / points;
    entropy += ownEntropy / points;
    gaps = [Math.min(gaps[0], below), Math.min(gaps[1], above)];
    for (let at = 0; at < values.length; at++) {
      const { slot, sign } = probes[at >> 1];
      data[2 * slot + (at & 1)] += (sign * values[at]) / points;
    }
  });
  if (failures > 0) throw new ConvergenceError(`The eigensolver gave up at ${failures} momenta.`, fields);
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
