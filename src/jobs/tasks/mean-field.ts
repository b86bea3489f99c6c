import type { Table } from "../../formats/report.js";
import { formatComplex, modulus } from "../../math/complex.js";
import { type MeanFieldSummary, meanFieldPlan, NOT_THE_MINIMUM } from "../../meanfield/mean-field.js";
import type { BondOrder } from "../../meanfield/order.js";
import type { PlotMark } from "../../plots/definition.js";
import { control, hubbard } from "../families/examples.js";
import { jobMeanField, optionalMeanFieldKeys, requiredMeanFieldKeys } from "../families/mean-field.js";
import { pick } from "../output/columns.js";
import { panel } from "../output/measured.js";
import { defineTask, taskKeys } from "../task.js";

const BLANKS = ["", "", ""];
const yesOrNo = (holds: boolean): string => (holds ? "yes" : "no");
const rounded = (value: number): number => Number(value.toFixed(10));

function bondTable(amplitudeName: string, fieldName: string, bonds: readonly BondOrder[]): Table {
  const rows = bonds
    .filter(({ amplitude }) => modulus(amplitude) > 1e-7)
    .map(({ sites, orbitals, cell, amplitude, field }) => [
      ...sites.map((site, end) => `${orbitals[end]}[${site}]`),
      cell.join(" "),
      ...[amplitude, field].map(([re, im]) => formatComplex([rounded(re), rounded(im)], 7)),
    ]);
  return { columns: ["from", "to", "cell", amplitudeName, fieldName], rows };
}

/** A logarithmic axis has no place for a residual of zero. */
const LEAST_RESIDUAL = 1e-17;

export const meanField = defineTask({
  place: 160,
  summary: "the Hartree-Fock-Bogoliubov solution on the infinite lattice",
  keys: taskKeys("meanField", { required: requiredMeanFieldKeys, optional: optionalMeanFieldKeys }),
  randomness: "noise",
  onInfiniteLattice: true,
  cost: () => ({ passes: 2000 }),
  headlines: { numbers: ["freeEnergy", "density", "quasiparticleGap"] },

  plan: (system, { kind: _, ...keys }) => meanFieldPlan(system.requireHamiltonian(), keys),

  run(system, { kind: _kind, ...keys }, options): MeanFieldSummary {
    const { amplitudes, fields, solver, hint, model, ...summary } = jobMeanField(system, keys, options);
    // JSON has no −0.
    return JSON.parse(JSON.stringify(summary));
  },

  shortfall: ({ converged, residuals, warnings }) =>
    converged
      ? warnings.find((text) => text.includes(NOT_THE_MINIMUM))
      : `The mean field did not converge: the residual is ${residuals[residuals.length - 1].toPrecision(2)} after ${residuals.length} iterations. Raise maxIterations or temperature, or lower damping.`,

  report(result) {
    const { order, starts } = result;
    const text = (value: number): string => rounded(value).toFixed(10);
    const rows = order.sites.map(({ density, moment }, i) => [`${i}`, text(density), ...(moment?.map(text) ?? BLANKS)]);
    const runs = starts.map((run) => [run.name, yesOrNo(run.converged), `${run.iterations}`, text(run.potential)]);
    const tables: Table[] = [
      { columns: ["site", "density", "Sx", "Sy", "Sz"], rows },
      bondTable("bond amplitude", "Fock field", order.bonds),
      bondTable("pair amplitude", "gap", order.pairs),
      { columns: ["start", "converged", "iterations", "potential"], rows: runs },
    ];
    return {
      facts: [
        ["converged", yesOrNo(result.converged)],
        ["chemical potential", text(result.chemicalPotential)],
        ["grand potential per cell", text(result.grandPotential)],
        ["free energy per cell", text(result.freeEnergy)],
        ["particles per cell", text(result.density)],
        ["quasiparticle gap", text(result.quasiparticleGap)],
      ],
      tables: tables.filter(({ rows }) => rows.length > 0),
    };
  },

  table: (result) => pick(result, "residuals"),
  plot({ residuals }) {
    const x = residuals.map((_, at) => at + 1);
    const y = residuals.map((residual) => Math.max(residual, LEAST_RESIDUAL));
    const mark: PlotMark = { kind: x.length > 1 ? "line" : "points", x, y };
    const panels = [panel("iteration", { label: "residual", scale: "log" }, [mark])];
    return { title: "Convergence of the mean field", panels };
  },

  example: {
    id: "antiferromagnet",
    listed: ["Mean fields", 220],
    title: "A mean-field antiferromagnet",
    blurb: "At half filling the Hubbard model orders: the two sites of the doubled cell take opposite moments.",
    job: `${hubbard("4")}

[task]
kind = "meanField"
grid = [16, 16]
cell = [[1, -1], [1, 1]] # Room for Néel order
filling = 1 # Electrons per site
temperature = 0.05
channels = ["hartree", "fock"]
`,
    controls: [
      control("Repulsion U", "terms.1.value", [1, 10], 0.25),
      control("Temperature", "task.temperature", [0.05, 1.5], 0.05),
    ],
  },
});
