import { formatComplex } from "../../math/complex.js";
import { criticalTemperature as findTransition } from "../../meanfield/gap/critical-temperature.js";
import { GapProblem } from "../../meanfield/gap/kernel.js";
import type { PlotMark } from "../../plots/definition.js";
import { attractionControl, control, hubbard } from "../families/examples.js";
import * as gap from "../families/gap.js";
import { requiredMeanFieldKeys } from "../families/mean-field.js";
import { positiveNumber } from "../keys.js";
import { pick } from "../output/columns.js";
import { panel } from "../output/measured.js";
import { defineTask, taskKeys } from "../task.js";

export interface CriticalTemperatureTaskResult extends gap.GapKernelTaskResult {
  /** Null if there is no transition. The other keys then describe the kernel at the lowest temperature tried. */
  readonly criticalTemperature: number | null;
  readonly temperatures: readonly number[];
  readonly largestEigenvalues: readonly number[];
}

export const criticalTemperature = defineTask({
  place: 220,
  summary: "the temperature below which the normal state is unstable to pairing",
  keys: taskKeys("criticalTemperature", {
    required: requiredMeanFieldKeys,
    optional: { ...gap.normalStateKeys, lowestTemperature: [positiveNumber, "Where the search ends"] },
  }),
  randomness: "none",
  onInfiniteLattice: true,
  cost: () => ({ passes: 2000 }),
  headlines: { numbers: ["criticalTemperature"] },

  plan: (system, options) => new GapProblem(system.requireHamiltonian(), options).plan(),

  run(system, { kind: _, seed: __, ...options }, { onProgress }): CriticalTemperatureTaskResult {
    const found = findTransition(system.requireHamiltonian(), { ...options, onProgress });
    const { temperature, kernel, temperatures, largestEigenvalues } = found;
    return { criticalTemperature: temperature, ...gap.plainKernel(kernel), temperatures, largestEigenvalues };
  },

  report(result) {
    const { facts, tables } = gap.kernelReport(result);
    const reached = formatComplex([result.temperature, 0], 9);
    const found = result.criticalTemperature === null ? `none down to ${reached}` : reached;
    return { facts: [["critical temperature", found], ...facts], tables };
  },

  table: (result) => pick(result, "temperatures", "largestEigenvalues"),
  extras: (result) => [...pick(result, "eigenvalues", "singletWeights"), ...gap.eigenvectorColumns(result)],
  plot(result) {
    const { temperatures: x, largestEigenvalues: y, criticalTemperature: found } = result;
    const transition: PlotMark[] = found === null ? [] : [{ kind: "points", name: "Tc", x: [found], y: [1] }];
    const marks: PlotMark[] = [{ kind: "line", name: "leading mode", x, y }, gap.threshold(x[x.length - 1], x[0])];
    const cooling = panel({ label: "temperature", scale: "log" }, "largest eigenvalue", [...marks, ...transition]);
    return { title: "Onset of pairing", panels: [cooling, gap.modesPanel(result)] };
  },

  example: {
    id: "critical-temperature",
    listed: ["Mean fields", 240],
    title: "The critical temperature",
    blurb:
      "On cooling, the leading eigenvalue of the gap equation grows as log(1/T), and pairing sets in where it is 1.",
    job: `${hubbard("-3")}

[task]
kind = "criticalTemperature"
grid = [48, 48]
chemicalPotential = -1.0
channels = ["pairing"]
`,
    controls: [attractionControl, control("Chemical potential", "task.chemicalPotential", [-3, 0], 0.1)],
  },
});
