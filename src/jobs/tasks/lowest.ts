import * as z from "zod/mini";
import { formatCount } from "../../errors.js";
import { lowestEnergies } from "../../exact/lowest.js";
import { columnFormat, largestMagnitude } from "../../formats/report.js";
import { integer, positiveInteger, positiveNumber, table } from "../keys.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../sector-summary.js";
import { defineTask } from "../task.js";

export interface LowestTaskResult extends SectorSummary {
  readonly energies: readonly number[];
  readonly residuals: readonly number[];
  readonly products: number;
  readonly strategy: string;
}

export const lowest = defineTask({
  keys: table({ kind: z.literal("lowest") }, { count: positiveInteger, tolerance: positiveNumber, seed: integer }),
  summary: "the lowest `count` energies of the sector",

  run(system, { count, tolerance, seed }, { onProgress }): LowestTaskResult {
    const hamiltonian = system.requireHamiltonian();
    const sector = system.sector();
    const found = lowestEnergies(hamiltonian, sector, { count, tolerance, seed, onProgress });
    return {
      ...summarizeSector(sector),
      energies: [...found.energies],
      residuals: [...found.residuals],
      products: found.products,
      strategy: found.strategy,
    };
  },

  report(result) {
    const { energies, residuals, products, strategy } = result;
    const format = columnFormat(largestMagnitude(energies));
    const rows = energies.map((energy, level) => [
      `${level}`,
      format(energy),
      format(energy - energies[0]),
      residuals[level].toExponential(1),
    ]);
    return {
      facts: [...sectorFacts(result), ["strategy", strategy], ["products", formatCount(products)]],
      tables: [{ columns: ["level", "energy", "above lowest", "residual"], rows }],
    };
  },
});
