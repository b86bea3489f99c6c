import type { Demand } from "../../../bindings/demand.js";
import type { Operator } from "../../algebra/operator.js";
import { lowestSettings } from "../../solvers/lowest-options.js";
import { roughDimension } from "../basis/basis.js";
import { lowestDemand } from "../lowest.js";
import type { Sector } from "../sector.js";
import type { SectorLevelsOptions } from "./levels.js";
import { conservedSpin } from "./total-spin.js";

/** Of `sectorLevels`. It does without the total spins, and their states, if they do not fit. */
export function sectorLevelsDemand(hamiltonian: Operator, sector: Sector, options: SectorLevelsOptions): Demand {
  const { count } = lowestSettings(options);
  const least = lowestDemand(hamiltonian, sector, { count }, false);
  if (options.totalSpin === false || !conservedSpin(hamiltonian, sector)) return least;
  const { bytes, extraBytes = 0, stateBytes } = lowestDemand(hamiltonian, sector, { count: count + 1 }, true);
  return { ...least, extraBytes: bytes - least.bytes + extraBytes, stateBytes };
}

/** The largest sector with real characters and the largest with complex ones, one of which takes the most memory. */
export function largestSectors(sectors: readonly Sector[]): Sector[] {
  const descending = sectors.toSorted((a, b) => roughDimension(b) - roughDimension(a));
  const largest = [true, false].map((complex) => descending.find(({ group }) => group.isComplex === complex));
  return descending.filter((sector) => largest.includes(sector));
}
