import type { Operator } from "../algebra/operator.js";
import type { ResidentMap } from "../solvers/linear-map.js";
import { sparseMatrix } from "./matrices.js";
import type { SectorProduct } from "./product/product.js";
import type { StrategyOption } from "./restriction.js";
import type { Sector } from "./sector.js";

/** With longer rows the split product, which reads no index for most entries, is about as quick. */
const LONGEST_SPLIT_ROW = 48;

/** The restricted H with its entries on offer, unless the caller has asked for a particular product. */
export function withEntries(
  map: SectorProduct,
  hamiltonian: Operator,
  sector: Sector,
  { strategy = "auto" }: StrategyOption,
): ResidentMap {
  if (strategy !== "auto") return map;
  return {
    ...map,
    // H has been checked, so what leads out of the sector is only what `exclude` projects away.
    entries: (rowLength) =>
      map.strategy === "split" && rowLength > LONGEST_SPLIT_ROW
        ? undefined
        : sparseMatrix(hamiltonian, sector, { project: true }),
  };
}
