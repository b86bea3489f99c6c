import type { Operator } from "../../algebra/operator.js";
import { requireKnownKeys, requireOneOf } from "../../checks.js";
import { CapacityError } from "../../errors.js";
import { LOWEST_KEYS, lowestSettings } from "../../solvers/lowest-options.js";
import { type Warned, withWarnings } from "../../warnings.js";
import { solvePart } from "../checkpoint.js";
import { type LowestOptions, lowestEnergies, lowestStates } from "../lowest.js";
import { checkHamiltonian } from "../restriction.js";
import { type Sector, sector as wholeSpace } from "../sector.js";
import { type ListedSector, type SectorList, sectorsToSolve } from "./sectors.js";
import { conservedSpin, degenerateRuns, spinsOfRuns } from "./total-spin.js";

/** A degenerate level at the cut is followed for this many further states. */
const MAX_EXTRA_STATES = 256;
const SECTOR_KEYS = [...LOWEST_KEYS, "strategy", "totalSpin", "checkpoint"];

export interface SectorLevelsOptions extends LowestOptions {
  /** False skips the total spins, which need the states and cost several times as much as the energies. Default: true. */
  readonly totalSpin?: boolean;
}

export interface LevelsOptions extends SectorLevelsOptions {
  /** The stated sector, within which further symmetries are sought. Default: the whole space. */
  readonly sector?: Sector;
}

export interface SectorLevels extends Warned {
  /** Ascending; a degenerate level appears once for each of its states. */
  readonly energies: Float64Array;
  /** The S of each, if H conserves it. Null where it could not be settled within the limits. */
  readonly totalSpins?: readonly (number | null)[];
}

export interface Levels extends SectorList, SectorLevels {
  readonly sectors: readonly (ListedSector & SectorLevels)[];
}

/**
 * The `count` lowest energies of one sector with their total spins: what `levels` does for each of `listSectors`.
 * It fails as `lowestEnergies` does.
 */
export function sectorLevels(hamiltonian: Operator, sector: Sector, options: SectorLevelsOptions = {}): SectorLevels {
  return withWarnings(() => solveSector(hamiltonian, sector, options));
}

function solveSector(hamiltonian: Operator, sector: Sector, options: SectorLevelsOptions): SectorLevels {
  requireKnownKeys("The options", options, SECTOR_KEYS);
  const { totalSpin = true, ...solving } = options;
  requireOneOf("totalSpin", totalSpin, [true, false]);
  const settings = lowestSettings(solving);
  checkHamiltonian(hamiltonian, sector);
  const squared = totalSpin ? conservedSpin(hamiltonian, sector) : undefined;
  if (!squared) return { energies: lowestEnergies(hamiltonian, sector, solving).energies };
  const checkpoint = solvePart(solving.checkpoint, "spins", { operators: [hamiltonian], sector, settings });
  const found = levelsWithSpins(hamiltonian, sector, squared, { ...solving, count: settings.count, checkpoint });
  checkpoint?.finish();
  return found;
}

function levelsWithSpins(
  hamiltonian: Operator,
  sector: Sector,
  squared: Operator,
  options: LowestOptions & { readonly count: number },
): SectorLevels {
  const { count } = options;
  const checkpoint = options.checkpoint?.part("extra", (): number => extra);
  // The states past the cut; none once memory has proved too small for the spins.
  let extra = checkpoint?.saved ?? 1;
  try {
    // S² can be diagonalized only in a whole level, so look past the cut until a gap shows.
    for (; extra > 0; extra *= 4) {
      const found = lowestStates(hamiltonian, sector, { ...options, count: count + extra, checkpoint });
      const runs = degenerateRuns(found);
      const open = found.energies.length < sector.dimension ? runs.pop() : undefined;
      if (open && open[0] < count && extra < MAX_EXTRA_STATES) continue;
      const wanted = runs.filter(([first]) => first < count);
      const spins = spinsOfRuns(squared, found, wanted);
      const energies = found.energies.slice(0, count);
      return { energies, totalSpins: Array.from(energies, (_, i) => spins[i] ?? null) };
    }
  } catch (error) {
    if (!(error instanceof CapacityError)) throw error;
    extra = 0;
  }
  const { energies } = lowestEnergies(hamiltonian, sector, { ...options, checkpoint });
  return { energies, totalSpins: Array.from(energies, () => null) };
}

/**
 * Finds the symmetries of H and solves every sector for its `count` lowest levels. `energies` are the `count` lowest of
 * all, each as often as it occurs. The memory needed is that of the largest sector.
 * @throws {SymmetryError} if H is not Hermitian, or leads out of the stated sector.
 * @throws {CapacityError} if a sector cannot fit.
 * @throws {ConvergenceError} if an iteration gives up.
 * @example levels(H, { count: 3 }).sectors.map(({ labels, energies }) => [labels.momentum, energies[0]]);
 */
export function levels(hamiltonian: Operator, options: LevelsOptions = {}): Levels {
  return withWarnings(() => solveAll(hamiltonian, options));
}

function solveAll(hamiltonian: Operator, options: LevelsOptions): Levels {
  requireKnownKeys("The options", options, [...SECTOR_KEYS, "sector"]);
  const { sector: within, ...each } = options;
  const { count, onProgress } = lowestSettings(each);
  const list = sectorsToSolve(hamiltonian, within);
  const total = list.sectors.reduce((sum, { dimension }) => sum + dimension, 0);
  const solved = new Map<ListedSector, SectorLevels>();
  const { strategy = "auto", totalSpin = true } = each;
  const settings = { ...lowestSettings(each), strategy, totalSpin, sectors: list.sectors.map(({ labels }) => labels) };
  const problem = { operators: [hamiltonian], sector: within ?? wholeSpace(hamiltonian.space), settings };
  const checkpoint = solvePart(each.checkpoint, "levels", problem, () => [...solved.values()]);
  let [done, reached] = [0, 0];
  const report = (states: number): void => {
    reached = Math.max(reached, states / total);
    onProgress?.({ stage: "sectors", fraction: reached });
  };
  // The largest comes first, so that a job that cannot fit is refused at once.
  for (const listed of list.sectors.toSorted((a, b) => b.dimension - a.dimension)) {
    const saved = checkpoint?.saved?.[solved.size];
    const found =
      saved ??
      solveSector(hamiltonian, listed.sector, {
        ...each,
        checkpoint,
        onProgress: ({ stage, fraction }) => report(done + (stage === "solver" ? fraction * listed.dimension : 0)),
      });
    solved.set(listed, found);
    done += listed.dimension;
    report(done);
    if (!saved) checkpoint?.offer();
  }
  checkpoint?.finish();
  const inOrder = list.sectors.map((listed) => solved.get(listed) as SectorLevels);
  return combineLevels(list, inOrder, count);
}

/** `solved` holds the levels of each sector, in the list's order. */
export function combineLevels(list: SectorList, solved: readonly SectorLevels[], count: number): Levels {
  const sectors = list.sectors.map((listed, i) => ({ ...listed, ...solved[i] }));
  return { ...list, ...merged(sectors, count), sectors };
}

function merged(sectors: Levels["sectors"], count: number): SectorLevels {
  const ascending = sectors
    .flatMap(({ energies, totalSpins, multiplicity }) =>
      Array.from(energies, (energy, i) => ({ energy, spin: totalSpins?.[i] ?? null, multiplicity })),
    )
    .sort((a, b) => a.energy - b.energy);
  const lowest: typeof ascending = [];
  for (const level of ascending) {
    for (let copy = 0; copy < level.multiplicity && lowest.length < count; copy++) lowest.push(level);
  }
  return {
    energies: Float64Array.from(lowest, ({ energy }) => energy),
    ...(sectors.some(({ totalSpins }) => totalSpins) && { totalSpins: lowest.map(({ spin }) => spin) }),
  };
}
