import * as z from "zod/mini";
import { type BandDensity, bandDensityPlan } from "../../bands/density.js";
import { blochKeys, blochPlan, jobBlochModel } from "../bloch.js";
import { integers, numbers, positiveInteger, positiveNumber, table } from "../keys.js";
import { reportTable } from "../reports/table.js";
import { defineTask } from "../task.js";
import { described } from "../validate.js";

export interface BandDensityResult extends BandDensity {
  readonly method: "tetrahedron" | "gaussian";
}

export const projectionName = (orbitals: readonly number[]): string =>
  `orbital${orbitals.length === 1 ? "" : "s"} ${orbitals.join(" ")}`;

export const bandDensity = defineTask({
  keys: table(
    {
      kind: z.literal("bandDensity"),
      grid: described(z.union([positiveInteger, integers]), "the momenta per direction, such as [64, 64]"),
    },
    {
      broadening: positiveNumber,
      points: positiveInteger,
      window: numbers,
      projections: described(
        z.union([z.literal(["orbitals", "sites"]), z.array(integers)]),
        '"orbitals", "sites" or lists of orbitals',
      ),
      ...blochKeys,
    },
  ),
  summary: "the density of states of free fermions, in all and by orbital",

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
});
