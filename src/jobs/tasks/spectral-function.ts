import * as z from "zod/mini";
import { formatCount } from "../../errors.js";
import { spectralFunction as solve, spectralDemands } from "../../response/spectral-function.js";
import { integer, positiveInteger, positiveNumber, table, termsKeys } from "../keys.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { reportTable } from "../reports/table.js";
import { listSeries, seriesKeys } from "../series.js";
import { buildOperator } from "../system.js";
import { defineTask } from "../task.js";

export interface SpectralFunctionTaskResult extends SectorSummary {
  readonly frequencies: readonly number[];
  readonly values: readonly number[];
  readonly poles: readonly number[];
  readonly weights: readonly number[];
  readonly totalWeight: number;
  /** Absent if the sector is empty. */
  readonly groundEnergy?: number;
  readonly degeneracy: number;
  readonly targetSymmetries: readonly string[];
  readonly steps: number;
}

export const spectralFunction = defineTask({
  keys: table(
    { kind: z.literal("spectralFunction"), operator: termsKeys, frequencies: seriesKeys, broadening: positiveNumber },
    { tolerance: positiveNumber, maxSteps: positiveInteger, seed: integer },
  ),
  summary: "the spectrum of `operator` in the ground level, at `frequencies`",

  plan(system, { kind: _, operator, ...options }) {
    const frequencies = listSeries("frequencies", options.frequencies);
    return system.plan((H, sector) =>
      spectralDemands(H, sector, buildOperator(system.space, operator, "task.operator"), { ...options, frequencies }),
    );
  },

  run(system, { kind: _, operator, ...options }, { onProgress }): SpectralFunctionTaskResult {
    const frequencies = listSeries("frequencies", options.frequencies);
    const hamiltonian = system.requireHamiltonian();
    const sector = system.sector();
    const probe = buildOperator(system.space, operator, "task.operator");
    const found = solve(hamiltonian, sector, probe, { ...options, frequencies, onProgress });
    return {
      ...summarizeSector(sector),
      frequencies: frequencies.slice(0, found.values.length),
      values: [...found.values],
      poles: [...found.poles],
      weights: [...found.weights],
      totalWeight: found.totalWeight,
      ...(found.groundEnergy !== undefined && { groundEnergy: found.groundEnergy }),
      degeneracy: found.degeneracy,
      targetSymmetries: [...found.target.symmetries],
      steps: found.steps,
    };
  },

  report: (result) => ({
    facts: [
      ...sectorFacts(result),
      ["leads to", result.targetSymmetries.join(", ") || "the whole space"],
      ["ground states", formatCount(result.degeneracy)],
      ["total weight", result.totalWeight.toPrecision(12)],
      ["steps", formatCount(result.steps)],
    ],
    tables: [reportTable({ frequency: result.frequencies, value: result.values })],
  }),
});
