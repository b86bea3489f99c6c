import { formatCount } from "../../errors.js";
import { allEnergies, allStates, spectrumDemand } from "../../exact/spectrum.js";
import { columnFormat } from "../../formats/report.js";
import { largestMagnitude } from "../../math/arrays.js";
import { levelStatistics } from "../../measure/level-statistics.js";
import { histogram } from "../../plots/definition.js";
import { control, disorderControl } from "../families/examples.js";
import { binCount, energyPanels, LEAST_FOR_STATISTICS, ladder, levelColumns, ratioPanel } from "../families/spectra.js";
import { ENERGY, panel } from "../output/measured.js";
import { type MeasureResult, measuredTables } from "../reports/measure.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { defineTask, taskKeys } from "../task.js";

export interface SpectrumTaskResult extends SectorSummary, MeasureResult {
  readonly energies: readonly number[];
  /** Null for fewer than 3 levels. */
  readonly gapRatio: number | null;
  /** The number of gaps that are zero to rounding. */
  readonly degeneracies: number;
}

export const spectrum = defineTask({
  place: 70,
  summary: "all energies of the sector, and their mean gap ratio",
  keys: taskKeys("spectrum"),
  randomness: "none",
  measures: () => ({}),
  cost: () => ({ passes: 2000, skipsVectors: true }),
  headlines: { numbers: ["gapRatio", "energies.0"] },

  plan: (system, _keys, withStates) => system.plan((H, sector) => [spectrumDemand(H, sector, withStates)]),

  run(system, _keys, { onProgress }, measurements): SpectrumTaskResult {
    const { hamiltonian, sector } = system.problem();
    const { energies, states, resolution } = measurements.wantsStates
      ? allStates(hamiltonian, sector, { onProgress })
      : { ...allEnergies(hamiltonian, sector, { onProgress }), states: [] };
    measurements.add(states);
    const { gapRatio, degeneracies } = levelStatistics(energies, {
      zeroGap: Math.min(1e-12 * largestMagnitude(energies), resolution),
    });
    return { ...summarizeSector(sector), energies: [...energies], gapRatio, degeneracies, ...measurements.result() };
  },

  report(result) {
    const { energies, gapRatio, degeneracies } = result;
    const format = columnFormat(largestMagnitude(energies));
    const rows = energies.map((energy, level) => [`${level}`, format(energy)]);
    return {
      facts: [
        ...sectorFacts(result),
        ["gap ratio", gapRatio?.toFixed(6) ?? "needs 3 levels"],
        ["zero gaps", formatCount(degeneracies)],
      ],
      tables: measuredTables({ columns: ["level", "energy"], rows }, result),
    };
  },

  table: levelColumns,
  plot(result) {
    const { energies } = result;
    const measured = energyPanels(result);
    if (energies.length < LEAST_FOR_STATISTICS) return { title: "Spectrum", panels: [ladder(energies), ...measured] };
    const density = panel(ENERGY, "density of states", [histogram(energies, binCount(energies.length))]);
    return { title: "Spectrum and level statistics", panels: [density, ratioPanel(energies), ...measured] };
  },

  example: {
    id: "level-statistics",
    listed: ["Levels", 40],
    title: "Level statistics",
    blurb: "The mean gap ratio falls from 0.53, that of random matrices, towards Poisson's 0.39 as disorder grows.",
    job: `# A Heisenberg ring in fields drawn from [-W, W].
[model]
name = "xxz"
length = 12
disorder = 1.0
seed = 1

[task]
kind = "spectrum"
`,
    controls: [disorderControl, control("Sample", "model.seed", [1, 20], 1)],
  },
});
