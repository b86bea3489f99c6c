import { formatCount } from "../../errors.js";
import { extent } from "../../plots/definition.js";
import type { Temperature } from "../../response/thermal/temperature.js";
import { thermal as solve, thermalDemands } from "../../response/thermal/thermal.js";
import { control, hubbard } from "../families/examples.js";
import { pick } from "../output/columns.js";
import { curve, panel } from "../output/measured.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { reportTable } from "../reports/table.js";
import { listSeries, seriesOf } from "../series.js";
import { commonKeys, defineTask, methodKey, taskKeys } from "../task.js";
import { temperatureKey } from "../task-keys.js";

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

const QUANTITIES = ["energy", "specificHeat", "entropy", "freeEnergy"] as const;

const numeric = ({ temperatures }: ThermalTaskResult): number[] =>
  temperatures.map((T) => (T === "infinite" ? Infinity : T));

export const thermal = defineTask({
  place: 80,
  summary: "energy, specific heat, entropy and free energy at `temperatures`",
  keys: taskKeys("thermal", {
    required: {
      temperatures: [seriesOf(temperatureKey), 'A list, or { from, to, count } with scale = "log" if wanted'],
    },
    optional: { method: methodKey(["exact", "lanczos"]), ...commonKeys("samples", "exactLevels", "maxSteps", "seed") },
  }),
  randomness: "noise",
  checkpoints: true,
  cost: () => ({ passes: 2000 }),
  headlines: { lists: ["energy", "specificHeat", "entropy"], over: "temperatures" },

  plan(system, { kind: _, ...options }) {
    const temperatures = listSeries("temperatures", options.temperatures);
    system.warnOfPartialEnsemble();
    return system.plan((H, sector) => thermalDemands(H, sector, { ...options, temperatures }));
  },

  run(system, { kind: _, ...options }, { onProgress, checkpoint }): ThermalTaskResult {
    const temperatures = listSeries("temperatures", options.temperatures);
    system.warnOfPartialEnsemble();
    const { hamiltonian, sector } = system.problem();
    const settings = { ...options, temperatures, onProgress, checkpoint };
    const { method, errors, samples, steps, ...found } = solve(hamiltonian, sector, settings);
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

  table: (result) => [
    { name: "temperatures", values: numeric(result) },
    ...QUANTITIES.flatMap((name) => pick(result, name, `${name}Error` as const)),
  ],
  plot(result) {
    const temperatures = numeric(result);
    const [low, high] = extent(temperatures.filter(Number.isFinite));
    const x = { label: "temperature T", ...(low > 0 && high >= 100 * low && { scale: "log" as const }) };
    const labels = { energy: "energy ⟨H⟩", specificHeat: "specific heat C", entropy: "entropy S" };
    const panels = (Object.keys(labels) as (keyof typeof labels)[]).map((name) =>
      panel(x, labels[name], curve(temperatures, result[name], undefined, result[`${name}Error`])),
    );
    return { title: "Thermodynamics", panels };
  },

  example: {
    id: "thermal",
    listed: ["Dynamics and heat", 120],
    title: "Thermal curves",
    blurb:
      "The specific heat of the Hubbard ring has two peaks: one from the spins, on the scale 4t²/U, and one from the charges.",
    job: `${hubbard("10.0", "chain", "[6]")}

[sector] # Half filling, with every Sz
particles = 6

[task]
kind = "thermal"
temperatures = { from = 0.02, to = 50, count = 120, scale = "log" }
`,
    controls: [control("Repulsion U", "terms.1.value", [0, 20], 0.5)],
  },
});
