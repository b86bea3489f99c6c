import { chernNumber, readZone } from "../../bands/topology/invariants.js";
import type { ChernResult } from "../../bands/topology/types.js";
import { blochCost, blochKeys } from "../families/bloch.js";
import { fluxControl, HALDANE, offsetControl } from "../families/examples.js";
import * as topology from "../families/topology.js";
import { oneRow, pick } from "../output/columns.js";
import { panel } from "../output/measured.js";
import { defineTask, taskKeys } from "../task.js";

export const chern = defineTask({
  place: 170,
  summary: "the Chern number of a set of bands",
  keys: taskKeys("chern", {
    required: { grid: topology.grid, bands: topology.bands },
    optional: { plane: topology.plane, ...blochKeys },
  }),
  randomness: "none",
  onInfiniteLattice: true,
  cost: blochCost(20),
  headlines: { numbers: ["chern", "gap"] },

  plan: (system, keys) => topology.plan(system, keys, (model, own) => readZone("A Chern number", model, own)),
  run: (system, keys, options): ChernResult => topology.run(system, keys, options, chernNumber),

  report: (result) => ({
    facts: [["Chern number", `${result.chern}`], ...topology.resolutionFacts(result)],
    tables: [],
  }),

  table: ({ chern, gap, largestFlux }) => oneRow({ chern, gap, largestFlux }),
  extras: (result) => pick(result, "momenta", "pumped"),
  plot({ chern, momenta: x, pumped: y }, keys) {
    const flux = panel(topology.momentumLabel(topology.planeAxes(keys)[1]), "Berry flux so far / 2π", [
      { kind: "line", x, y },
    ]);
    return { title: `Chern number ${topology.signed(chern)}`, panels: [flux] };
  },

  example: {
    id: "chern",
    listed: ["Bands and topology", 170],
    title: "A Chern number",
    blurb: "Haldane's model pumps one charge across the zone until the sublattice offset exceeds 6√3 t₂.",
    job: `${HALDANE}

[task]
kind = "chern"
grid = [48, 48]
bands = [0]
`,
    controls: [offsetControl, fluxControl],
  },
});
