import * as z from "zod/mini";
import { formatCount } from "../../errors.js";
import type { Temperature } from "../../response/thermal/temperature.js";
import { thermal as solve, thermalDemands } from "../../response/thermal/thermal.js";
import { integer, positiveInteger, table } from "../keys.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { reportTable } from "../reports/table.js";
import { listSeries, seriesOf } from "../series.js";
import { defineTask } from "../task.js";
import { described } from "../validate.js";

export const temperatureKey = described(
  z.union([z.number(), z.literal("infinite")]),
  'a number of at least 0, or "infinite"',
);

export interface ThermalTaskResult extends SectorSummary {
  readonly method: string;
  readonly temperatures: readonly Temperature[];
  readonly energy: readonly number[];
  readonly specificHeat: readonly number[];
  readonly entropy: readonly number[];
  /** Null at infinite temperature. */
  readonly freeEnergy: readonly (number | null)[];
  /** This and the rest come with the method "lanczos" only. */
  readonly energyError?: readonly number[];
  readonly specificHeatError?: readonly number[];
  readonly entropyError?: readonly number[];
  readonly freeEnergyError?: readonly (number | null)[];
  readonly samples?: number;
  readonly steps?: number;
}

const finiteOrNull = (values: Float64Array): (number | null)[] =>
  Array.from(values, (value) => (Number.isFinite(value) ? value : null));

export const thermal = defineTask({
  keys: table(
    { kind: z.literal("thermal"), temperatures: seriesOf(temperatureKey) },
    {
      method: z.literal(["exact", "lanczos"]),
      samples: positiveInteger,
      exactLevels: positiveInteger,
      maxSteps: positiveInteger,
      seed: integer,
    },
  ),
  summary: "energy, specific heat, entropy and free energy at `temperatures`",
  checkpoints: true,

  plan(system, { kind: _, ...options }) {
    const temperatures = listSeries("temperatures", options.temperatures);
    return system.plan((H, sector) => thermalDemands(H, sector, { ...options, temperatures }));
  },

  run(system, { kind: _, ...options }, { onProgress, checkpoint }): ThermalTaskResult {
    const temperatures = listSeries("temperatures", options.temperatures);
    const hamiltonian = system.requireHamiltonian();
    const sector = system.sector();
    const { method, errors, samples, steps, ...found } = solve(hamiltonian, sector, {
      ...options,
      temperatures,
      onProgress,
      checkpoint,
    });
    return {
      ...summarizeSector(sector),
      method,
      temperatures: temperatures.slice(0, found.energy.length),
      energy: [...found.energy],
      specificHeat: [...found.specificHeat],
      entropy: [...found.entropy],
      freeEnergy: finiteOrNull(found.freeEnergy),
      ...(errors && {
        energyError: [...errors.energy],
        specificHeatError: [...errors.specificHeat],
        entropyError: [...errors.entropy],
        freeEnergyError: finiteOrNull(errors.freeEnergy),
        samples,
        steps,
      }),
    };
  },

  report(result) {
    const { method, samples } = result;
    const curves = reportTable({
      temperature: result.temperatures,
      energy: result.energy,
      "± energy": result.energyError,
      "specific heat": result.specificHeat,
      "± specific heat": result.specificHeatError,
      entropy: result.entropy,
      "± entropy": result.entropyError,
      "free energy": result.freeEnergy.map((value) => value ?? "-infinite"),
    });
    const how = samples ? `${method}, ${formatCount(samples)} samples` : method;
    return { facts: [...sectorFacts(result), ["method", how]], tables: [curves] };
  },
});
