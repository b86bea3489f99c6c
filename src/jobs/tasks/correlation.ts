import * as z from "zod/mini";
import { formatCount } from "../../errors.js";
import { correlationDemands, correlation as solve, type TimeCorrelation } from "../../response/correlation.js";
import { integer, positiveInteger, positiveNumber, table, termsKeys } from "../keys.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { reportTable } from "../reports/table.js";
import { listSeries, seriesKeys } from "../series.js";
import { buildOperator } from "../system.js";
import { defineTask } from "../task.js";
import { temperatureKey } from "./thermal.js";

export interface CorrelationTaskResult extends SectorSummary, TimeCorrelation {
  readonly times: readonly number[];
}

export const correlation = defineTask({
  keys: table(
    { kind: z.literal("correlation"), operator: termsKeys, times: seriesKeys },
    {
      temperature: temperatureKey,
      method: z.literal(["exact", "lanczos", "typicality"]),
      samples: positiveInteger,
      exactLevels: positiveInteger,
      tolerance: positiveNumber,
      maxSteps: positiveInteger,
      seed: integer,
    },
  ),
  summary: "⟨O†(t) O(0)⟩ of `operator` at `times`, in the ground level or at a `temperature`",

  plan(system, { kind: _, operator, ...options }) {
    const times = listSeries("times", options.times);
    return system.plan((H, sector) =>
      correlationDemands(H, sector, buildOperator(system.space, operator, "task.operator"), { ...options, times }),
    );
  },

  run(system, { kind: _, operator, ...options }, { onProgress }): CorrelationTaskResult {
    const times = listSeries("times", options.times);
    const hamiltonian = system.requireHamiltonian();
    const sector = system.sector();
    const probe = buildOperator(system.space, operator, "task.operator");
    const found = solve(hamiltonian, sector, probe, { ...options, times, onProgress });
    return { ...summarizeSector(sector), times: times.slice(0, found.values.length), ...found };
  },

  report(result) {
    const { method, samples, degeneracy, times, values, errors } = result;
    const series = reportTable({
      time: times,
      real: values.map(([re]) => re),
      "± real": errors?.map(([re]) => re),
      imaginary: values.map(([, im]) => im),
      "± imaginary": errors?.map(([, im]) => im),
    });
    return {
      facts: [
        ...sectorFacts(result),
        ["method", samples ? `${method}, ${formatCount(samples)} samples` : method],
        ...(degeneracy === undefined ? [] : [["ground states", formatCount(degeneracy)] as const]),
      ],
      tables: [series],
    };
  },
});
