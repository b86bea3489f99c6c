import { formatCount } from "../../errors.js";
import { spectralFunction as solve, spectralDemands } from "../../response/spectral-function.js";
import { control, hubbard } from "../families/examples.js";
import { positiveNumber } from "../keys.js";
import { pick } from "../output/columns.js";
import { curve } from "../output/measured.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { reportTable } from "../reports/table.js";
import { listSeries, seriesKeys } from "../series.js";
import { buildOperator } from "../system.js";
import { commonKeys, defineTask, taskKeys } from "../task.js";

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
  place: 100,
  summary: "the spectrum of `operator` in the ground level, at `frequencies`",
  keys: taskKeys("spectralFunction", {
    required: {
      ...commonKeys("operator"),
      frequencies: [seriesKeys, "Energies above the ground level: a list, or { from, to, count }"],
      broadening: [positiveNumber, "The half width of each Lorentzian"],
    },
    optional: commonKeys("tolerance", "maxSteps", "seed"),
  }),
  randomness: "start",
  cost: () => ({ passes: 2000 }),
  headlines: { numbers: ["totalWeight"], lists: ["values"], over: "frequencies" },

  plan(system, { kind: _, operator, ...options }) {
    const frequencies = listSeries("frequencies", options.frequencies);
    return system.plan((H, sector) =>
      spectralDemands(H, sector, buildOperator(system.space, operator, "task.operator"), { ...options, frequencies }),
    );
  },

  run(system, { kind: _, operator, ...options }, { onProgress }): SpectralFunctionTaskResult {
    const frequencies = listSeries("frequencies", options.frequencies);
    const { hamiltonian, sector } = system.problem();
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

  table: (result) => pick(result, "frequencies", "values"),
  extras: (result) => pick(result, "poles", "weights"),
  plot: ({ frequencies, values }) => ({
    title: "Spectral function",
    panels: [{ x: { label: "frequency ω" }, y: { label: "S(ω)" }, marks: curve(frequencies, values) }],
  }),

  example: {
    id: "spectral-function",
    listed: ["Dynamics and heat", 100],
    title: "The spectral function of a Mott insulator",
    blurb: "An electron taken from the half-filled Hubbard ring leaves a hole, whose sharp levels U breaks into many.",
    job: `${hubbard("6.0", "chain", "[8]")}

[sector]
up = 4
down = 4

[task] # Remove an electron from site 0.
kind = "spectralFunction"
operator = [{ op = "cup", on = [[0]] }]
frequencies = { from = -4, to = 5, count = 301 }
broadening = 0.15
`,
    controls: [
      control("Repulsion U", "terms.1.value", [0, 8], 0.5),
      control("Broadening", "task.broadening", [0.1, 0.5], 0.05),
    ],
  },
});
