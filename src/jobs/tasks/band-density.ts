import * as z from "zod/mini";
import { type BandDensity, bandDensityPlan } from "../../bands/density.js";
import type { PlotMark } from "../../plots/definition.js";
import { blochCost, blochKeys, blochPlan, jobBlochModel } from "../families/bloch.js";
import { GRAPHENE, offsetControl } from "../families/examples.js";
import { integers, numbers, positiveInteger, positiveNumber } from "../keys.js";
import { pick } from "../output/columns.js";
import { ENERGY } from "../output/measured.js";
import { reportTable } from "../reports/table.js";
import { commonKeys, defineTask, taskKeys } from "../task.js";
import { described } from "../validate.js";

export interface BandDensityResult extends BandDensity {
  readonly method: "tetrahedron" | "gaussian";
}

const projectionName = (orbitals: readonly number[]): string =>
  `orbital${orbitals.length === 1 ? "" : "s"} ${orbitals.join(" ")}`;

export const bandDensity = defineTask({
  place: 140,
  summary: "the density of states of free fermions, in all and by orbital",
  keys: taskKeys("bandDensity", {
    required: {
      grid: [
        described(z.union([positiveInteger, integers]), "the momenta per direction, such as [64, 64]"),
        "Momenta per direction",
      ],
    },
    optional: {
      broadening: [positiveNumber, "The width of a Gaussian, in place of the tetrahedron method"],
      ...commonKeys("points"),
      window: [numbers, "The lowest and the highest energy of interest"],
      projections: [
        described(
          z.union([z.literal(["orbitals", "sites"]), z.array(integers)]),
          '"orbitals", "sites" or lists of orbitals',
        ),
        '"orbitals", "sites" or lists of orbitals',
      ],
      ...blochKeys,
    },
  }),
  randomness: "none",
  onInfiniteLattice: true,
  cost: blochCost(5),
  headlines: { lists: ["density"], over: "energies" },

  plan: (system, { kind: _, meanField, ...request }) =>
    blochPlan(system, { meanField }, (model) => bandDensityPlan(model, request)),

  run(system, keys, options): BandDensityResult {
    const { grid, broadening, points, window, projections } = keys;
    const request = { grid, broadening, points, window, projections, onProgress: options.onProgress };
    const density = jobBlochModel(system, keys, options).densityOfStates(request);
    return { ...density, method: broadening ? "gaussian" : "tetrahedron" };
  },

  report({ energies, density, cumulative, projections, method }) {
    const parts = projections.map((part) => [projectionName(part.orbitals), part.density]);
    const energy = energies.map((centre) => Number(centre.toPrecision(12)));
    return {
      facts: [["method", method]],
      tables: [reportTable({ energy, density, "states below": cumulative, ...Object.fromEntries(parts) })],
    };
  },

  table: (result) => [
    ...pick(result, "energies", "density", "cumulative"),
    ...result.projections.map(({ density }, i) => ({ name: `projections.${i}`, values: density })),
  ],
  plot({ energies: x, density, projections }) {
    // Projections often coincide, so every second one is dashed.
    const parts = projections.map(({ orbitals, density: y }, i): PlotMark => {
      return { kind: "line", dashed: i % 2 === 1, name: projectionName(orbitals), x, y };
    });
    const total: PlotMark = { kind: "line", ...(parts.length > 0 && { name: "total" }), x, y: density };
    const y = { label: "states per cell and energy" };
    return { title: "Density of states", panels: [{ x: ENERGY, y, marks: [total, ...parts] }] };
  },

  example: {
    id: "band-density",
    listed: ["Bands and topology", 150],
    title: "Van Hove singularities",
    blurb: "The density of states of graphene vanishes at the Dirac point and peaks at the saddle points, E = ±t.",
    job: `${GRAPHENE}

[task]
kind = "bandDensity"
grid = [120, 120]
points = 300
projections = "sites"
`,
    controls: [offsetControl],
  },
});
