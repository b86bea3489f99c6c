import { requireFinite } from "../../checks.js";
import { GapProblem, gapKernel as solveKernel } from "../../meanfield/gap/kernel.js";
import { control, hubbard } from "../families/examples.js";
import * as gap from "../families/gap.js";
import { requiredMeanFieldKeys } from "../families/mean-field.js";
import { number } from "../keys.js";
import { pick } from "../output/columns.js";
import { defineTask, taskKeys } from "../task.js";

export const gapKernel = defineTask({
  place: 210,
  summary: "the eigenvalues and gap forms of the linearized gap equation",
  keys: taskKeys("gapKernel", {
    required: { ...requiredMeanFieldKeys, temperature: [number, "In units of energy"] },
    optional: gap.normalStateKeys,
  }),
  randomness: "none",
  onInfiniteLattice: true,
  cost: () => ({ passes: 100 }),
  headlines: { numbers: ["eigenvalues.0"] },

  plan(system, { temperature, ...options }) {
    const hamiltonian = system.requireHamiltonian();
    requireFinite("temperature", temperature, 0);
    return new GapProblem(hamiltonian, options).plan();
  },

  run: (system, { kind: _, seed: __, ...options }, { onProgress }): gap.GapKernelTaskResult =>
    gap.plainKernel(solveKernel(system.requireHamiltonian(), { ...options, onProgress })),

  report(result) {
    const { facts, tables } = gap.kernelReport(result);
    return { facts: [["temperature", `${result.temperature}`], ...facts], tables };
  },

  table: (result) => pick(result, "eigenvalues", "singletWeights"),
  extras: gap.eigenvectorColumns,
  plot: (result) => ({ title: "Linearized gap equation", panels: [gap.modesPanel(result)] }),

  example: {
    id: "gap-kernel",
    listed: ["Mean fields", 230],
    title: "Which pairing wins",
    blurb: "With repulsion on a site and attraction between neighbours, the leading gap near half filling is d-wave.",
    job: `${hubbard("2")}

[[terms]]
op = "n n"
value = -1.5
neighbors = 1

[task] # A mode above 1 is unstable.
kind = "gapKernel"
grid = [48, 48]
temperature = 0.1
chemicalPotential = -0.4
channels = ["pairing"]
`,
    controls: [
      control("Chemical potential", "task.chemicalPotential", [-3.8, 0], 0.1),
      control("Temperature", "task.temperature", [0.05, 1], 0.05),
    ],
  },
});
