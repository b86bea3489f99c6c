import * as z from "zod/mini";
import { readZ2, z2Index } from "../../bands/topology/invariants.js";
import type { Z2Result } from "../../bands/topology/types.js";
import { blochCost, blochKeys } from "../families/bloch.js";
import { KANE_MELE, offsetControl } from "../families/examples.js";
import * as topology from "../families/topology.js";
import { integer, number, scalar } from "../keys.js";
import { listColumn, oneRow, pick } from "../output/columns.js";
import { defineTask, taskKeys } from "../task.js";
import { described } from "../validate.js";

const timeReversal = described(z.array(z.array(scalar)), "a list of rows, such as [[0, -1], [1, 0]]");

export const z2 = defineTask({
  place: 180,
  summary: "the Z2 index of bands that keep time reversal",
  keys: taskKeys("z2", {
    required: { grid: topology.grid },
    optional: {
      filled: [integer, "The number of filled bands"],
      bands: topology.bands,
      plane: topology.plane,
      timeReversal: [timeReversal, "The unitary part of time reversal, as rows"],
      tolerance: [number, "By how much the model may break time reversal"],
      ...blochKeys,
    },
  }),
  randomness: "none",
  onInfiniteLattice: true,
  cost: blochCost(20),
  headlines: { numbers: ["z2", "gap"] },

  plan: (system, keys) => topology.plan(system, keys, (model, own) => readZ2(model, own, !keys.meanField)),
  run: (system, keys, options): Z2Result => topology.run(system, keys, options, z2Index),

  report: (result) => ({
    facts: [
      ["Z2 index", result.z2 ? "1 (topological)" : "0 (trivial)"],
      ...topology.resolutionFacts(result),
      ["time reversal", `kept within ${topology.short(result.timeReversalDeviation)}`],
    ],
    tables: [],
  }),

  table: ({ z2, gap, largestFlux, timeReversalDeviation }) => oneRow({ z2, gap, largestFlux, timeReversalDeviation }),
  extras: (result) => [...pick(result, "momenta"), listColumn("centers", result.centers)],
  plot: (result, keys) => ({ title: `Z2 index ${result.z2}`, panels: [topology.centersPanel(result, keys)] }),

  example: {
    id: "z2",
    listed: ["Bands and topology", 190],
    title: "A quantum spin Hall insulator",
    blurb: "In the Kane-Mele model two Wannier centres exchange partners, which makes the Z₂ index 1.",
    job: `${KANE_MELE}

[task]
kind = "z2"
grid = [48, 48]
filled = 2
`,
    controls: [offsetControl],
  },
});
