import { wilsonLoop as findLoops, readLoops } from "../../bands/topology/invariants.js";
import type { WilsonLoopResult } from "../../bands/topology/types.js";
import { columnFormat } from "../../formats/report.js";
import { blochCost, blochKeys } from "../families/bloch.js";
import { fluxControl, HALDANE, offsetControl } from "../families/examples.js";
import * as topology from "../families/topology.js";
import { integer } from "../keys.js";
import { listColumn, pick } from "../output/columns.js";
import { defineTask, taskKeys } from "../task.js";

export const wilsonLoop = defineTask({
  place: 200,
  summary: "the Wannier centres of a set of bands, or the Zak phase of a chain",
  keys: taskKeys("wilsonLoop", {
    required: { grid: topology.grid, bands: topology.bands },
    optional: { along: [integer, "The direction of the loops"], plane: topology.plane, ...blochKeys },
  }),
  randomness: "none",
  onInfiniteLattice: true,
  cost: blochCost(20),
  headlines: { numbers: ["phases.0", "gap"] },

  plan: (system, keys) => topology.plan(system, keys, readLoops),
  run: (system, keys, options): WilsonLoopResult => topology.run(system, keys, options, findLoops),

  report(result) {
    const { momenta, phases, centers } = result;
    const columns = ["momentum", "Berry phase", ...centers[0].map((_, band) => `centre ${band}`)];
    const rows = momenta.map((k, i) => [k.toFixed(6), ...[phases[i], ...centers[i]].map(columnFormat(1))]);
    return { facts: topology.resolutionFacts(result), tables: [{ columns, rows }] };
  },

  table: (result) => [...pick(result, "momenta", "phases"), listColumn("centers", result.centers)],
  plot: (result, keys) => ({ title: "Wilson loops", panels: [topology.centersPanel(result, keys)] }),

  example: {
    id: "wilson-loop",
    listed: ["Bands and topology", 180],
    title: "Winding Wannier centres",
    blurb: "The Wannier centre of a Chern band moves on by a whole cell as the momentum crosses the zone.",
    job: `${HALDANE}

[task]
kind = "wilsonLoop"
grid = [64, 64]
bands = [0]
`,
    controls: [offsetControl, fluxControl],
  },
});
