import { formatCount } from "../../errors.js";
import { floquetDemand, floquet as floquetSpectrum } from "../../exact/dynamics/floquet.js";
import { columnFormat } from "../../formats/report.js";
import { gapRatio } from "../../measure/level-statistics.js";
import { drivenHamiltonian, steppingKeys } from "../families/drives.js";
import { control, latticeTables } from "../families/examples.js";
import { LEAST_FOR_STATISTICS, ladder, ratioPanel } from "../families/spectra.js";
import { positiveNumber } from "../keys.js";
import { pick } from "../output/columns.js";
import { levelPanels, measuredColumns } from "../output/measured.js";
import { type MeasureResult, measuredTables } from "../reports/measure.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { defineTask, taskKeys } from "../task.js";

export interface FloquetTaskResult extends SectorSummary, MeasureResult {
  readonly period: number;
  readonly quasiEnergies: readonly number[];
  /** Over all gaps round the circle; null with fewer than 3 levels. */
  readonly gapRatio: number | null;
  readonly residuals: readonly number[];
  readonly products: number;
  readonly errorBound: number;
}

export const floquet = defineTask({
  place: 120,
  summary: "all quasi-energies of one `period` of the `drives`",
  keys: taskKeys("floquet", { optional: { period: [positiveNumber, "The period of the drives"], ...steppingKeys } }),
  randomness: "none",
  measures: () => ({ areComplex: true }),
  cost: () => ({ passes: 2000 }),
  headlines: { numbers: ["gapRatio"] },

  plan(system, { drives, ...options }) {
    const sector = system.sector();
    return { sector, demands: [floquetDemand(drivenHamiltonian(system, sector, drives), sector, options)] };
  },

  run(system, { kind: _, drives, ...options }, { onProgress }, measurements): FloquetTaskResult {
    const sector = system.sector();
    const found = floquetSpectrum(drivenHamiltonian(system, sector, drives), sector, { ...options, onProgress });
    const { period, products, errorBound } = found;
    const levels = [...found.quasiEnergies];
    const wrapped = [...levels, ...levels.slice(0, 2).map((level) => level + (2 * Math.PI) / period)];
    measurements.add(found.states);
    return {
      ...summarizeSector(sector),
      period,
      quasiEnergies: levels,
      gapRatio: levels.length < 3 ? null : gapRatio(wrapped),
      residuals: [...found.residuals],
      ...measurements.result(),
      products,
      errorBound,
    };
  },

  report(result) {
    const { period, quasiEnergies, residuals, gapRatio, products, errorBound } = result;
    const format = columnFormat(Math.PI / period);
    const rows = quasiEnergies.map((energy, level) => [`${level}`, format(energy), residuals[level].toExponential(1)]);
    return {
      facts: [
        ...sectorFacts(result),
        ["period", `${period}`],
        ...(gapRatio === null ? [] : [["gap ratio", gapRatio.toFixed(6)] as const]),
        ["products", formatCount(products)],
        ["error bound", errorBound.toExponential(1)],
      ],
      tables: measuredTables({ columns: ["level", "quasi-energy", "residual"], rows }, result),
    };
  },

  table: (result) => [...pick(result, "quasiEnergies", "residuals"), ...measuredColumns(result)],
  plot(result) {
    const { quasiEnergies: levels } = result;
    const label = "quasi-energy ε";
    const statistics = levels.length < LEAST_FOR_STATISTICS ? [] : [ratioPanel(levels)];
    const panels = [ladder(levels, label), ...statistics, ...levelPanels(result, { label }, levels)];
    return { title: "Floquet spectrum", panels };
  },

  example: {
    id: "floquet",
    listed: ["Dynamics and heat", 130],
    title: "The kicked Ising ring",
    blurb:
      "A periodic drive makes quasi-energies repel, except without the longitudinal field, where it is integrable.",
    job: `${latticeTables("chain", "spin", "[11]")}

[sector]
momentum = [0]
reflection = 1

[task]
kind = "floquet"
period = 2

[[task.drives]] # The first half of each period
kind = "steps"
times = [1]
values = [1, 0]

[[task.drives.terms]]
op = "Z Z"
neighbors = 1
value = 0.7

[[task.drives.terms]]
op = "Z"
value = 0.4

[[task.drives]] # The second half
kind = "steps"
times = [1]
values = [0, 1]

[[task.drives.terms]]
op = "X"
value = 0.9
`,
    controls: [
      control("Longitudinal field", "task.drives.0.terms.1.value", [0, 1], 0.05),
      control("Kick", "task.drives.1.terms.0.value", [0.05, 1.5], 0.05),
    ],
  },
});
