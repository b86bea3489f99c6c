// Long Chebyshev series of a small H are quickest from a compact copy of its matrix, which stays in the cache.
import { CompactMatrix, compactBytes } from "../../bindings/compact-matrix.js";
import type { Ket } from "../../bindings/vectors/index.js";
import type { Workspace } from "../../bindings/workspace.js";
import type { Operator } from "../algebra/operator.js";
import { type HermitianMap, PLAIN } from "../solvers/linear-map.js";
import { sparseMatrix } from "./matrices.js";
import type { SectorMap, StrategyOption } from "./restriction.js";
import type { Sector } from "./sector.js";

/** A matrix and one group of vectors beyond this size leave the last cache, where the general products do as well. */
const MAX_BYTES = 2 ** 25;
/** For the tables that list the entries. */
const LISTING_BYTES = 2 ** 24;
/** With longer rows the split product, which reads no index for most entries, is about as quick. */
const LONGEST_SPLIT_ROW = 48;
/** The time of a term, as a share of that of a general product. */
const COST = 0.15;
const PROBES = 8;

/** The restricted H with that form on offer, unless the caller has asked for a particular product. */
export function withCompactSeries(
  workspace: Workspace,
  map: SectorMap,
  { hamiltonian, sector, strategy = "auto" }: { hamiltonian: Operator; sector: Sector } & StrategyOption,
): HermitianMap {
  if (strategy !== "auto" || map.projector) return map;
  const { space } = map;
  return {
    ...map,
    quickSeries(enclosure, reserve) {
      if (compactBytes(space.dimension, 0) > MAX_BYTES || reserve > workspace.availableBytes) return undefined;
      const rowLength = meanRowLength(this);
      const bytes = compactBytes(space.dimension, rowLength);
      // Padding, the table of values and further groups come on top of the estimate.
      const fits = bytes <= MAX_BYTES && reserve + 6 * bytes + LISTING_BYTES <= workspace.availableBytes;
      if (!fits || (map.strategy === "split" && rowLength > LONGEST_SPLIT_ROW)) return undefined;
      // H has been checked, so what leads out of the sector is only what `exclude` projects away.
      const matrix = new CompactMatrix(workspace, sparseMatrix(hamiltonian, sector, { project: true }), enclosure);
      const read = (vectors: readonly Ket[]): Float64Array[] => vectors.map((vector) => space.read(vector));
      return {
        cost: COST,
        apply(coefficients, inputs, outputs) {
          const sums = read(inputs);
          matrix.sumSeries(coefficients, sums);
          for (const [j, sum] of sums.entries()) space.write(outputs[j], sum);
        },
        moments: (inputs, steps, visit) => matrix.moments(read(inputs), steps, visit),
      };
    },
  };
}

/** In doubles other than zero. A few columns show it before the matrix is made. */
function meanRowLength({ space, multiply }: HermitianMap): number {
  const [unit, column] = [space.allocate(), space.allocate()];
  let entries = 0;
  for (let probe = 1; probe <= PROBES; probe++) {
    space.setUnit(unit, Math.floor(((probe * Math.SQRT1_2) % 1) * space.dimension));
    multiply([unit], [column], PLAIN);
    for (const entry of space.read(column)) if (entry) entries++;
  }
  space.release(unit, column);
  return entries / PROBES;
}
