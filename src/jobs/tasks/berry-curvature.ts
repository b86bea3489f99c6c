import { berryCurvature as findCurvature, readZone } from "../../bands/topology/invariants.js";
import type { BerryCurvatureResult } from "../../bands/topology/types.js";
import { extent } from "../../plots/definition.js";
import { blochCost, blochKeys } from "../families/bloch.js";
import { fluxControl, HALDANE, offsetControl } from "../families/examples.js";
import * as topology from "../families/topology.js";
import { defineTask, taskKeys } from "../task.js";

export const berryCurvature = defineTask({
  place: 190,
  summary: "the Berry curvature of a set of bands across the zone",
  keys: taskKeys("berryCurvature", {
    required: { grid: topology.grid, bands: topology.bands },
    optional: { plane: topology.plane, ...blochKeys },
  }),
  randomness: "none",
  onInfiniteLattice: true,
  cost: blochCost(20),
  headlines: { numbers: ["chern", "gap"] },

  plan: (system, keys) => topology.plan(system, keys, (model, own) => readZone("A Berry curvature", model, own)),
  run: (system, keys, options): BerryCurvatureResult => topology.run(system, keys, options, findCurvature),

  report(result) {
    const ends = extent(result.curvature.flat()).map(topology.short).join(" to ");
    return {
      facts: [["Chern number", `${result.chern}`], ["curvature", ends], ...topology.resolutionFacts(result)],
      tables: [],
    };
  },

  table: ({ k1, k2, curvature }) => [
    { name: "k1", values: k1.flatMap((k) => k2.map(() => k)) },
    { name: "k2", values: k1.flatMap(() => k2) },
    { name: "curvature", values: curvature.flat() },
  ],
  plot({ k1, k2, curvature, chern }, keys) {
    const [x, y] = topology.planeAxes(keys).map((axis) => ({ label: topology.momentumLabel(axis) }));
    return {
      title: `Berry curvature, Chern number ${topology.signed(chern)}`,
      panels: [{ x, y, marks: [{ kind: "heatMap", name: "Ω(k)", x: k1, y: k2, values: curvature }] }],
    };
  },

  example: {
    id: "berry-curvature",
    listed: ["Bands and topology", 160],
    title: "Berry curvature",
    blurb: "In Haldane's model the curvature gathers at the two valleys, and adds up to a whole Chern number.",
    job: `${HALDANE}

[task]
kind = "berryCurvature"
grid = [48, 48]
bands = [0]
`,
    controls: [offsetControl, fluxControl],
  },
});
