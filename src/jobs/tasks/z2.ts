import * as z from "zod/mini";
import type { Z2Plane, Z2Result } from "../../bands/topology/types.js";
import { readZ2, z2Index } from "../../bands/topology/z2.js";
import { blochCost, blochKeys } from "../families/bloch.js";
import { control, KANE_MELE, offsetControl } from "../families/examples.js";
import * as topology from "../families/topology.js";
import { integer, number, scalar } from "../keys.js";
import { listColumn, oneRow } from "../output/columns.js";
import { defineTask, taskKeys } from "../task.js";
import { described } from "../validate.js";

const timeReversal = described(z.array(z.array(scalar)), "a list of rows, such as [[0, -1], [1, 0]]");

const notation = ([strong, ...weak]: readonly number[]): string => `(${strong}; ${weak.join(" ")})`;
const planeName = ({ normal, at }: Z2Plane): string => `k${"₁₂₃"[normal]} = ${at ? "½" : "0"}`;

function verdict({ z2, indices }: Z2Result): readonly [string, string] {
  if (!indices) return ["Z2 index", z2 ? "1 (topological)" : "0 (trivial)"];
  return ["Z2 indices", `${notation(indices)}, ${z2 ? "strong" : indices.includes(1) ? "weak" : "trivial"}`];
}

/** The terms sin k · τₓσ along one axis, from the elements of the Pauli matrix σ times −i/2. */
const spinOrbit = (cell: string, ...elements: [to: string, from: string, value: string][]): string[] =>
  elements.flatMap(([to, from, value]) =>
    [0, 1].map(
      (a) => `{ op = "c${to}${a}+ c${from}${1 - a}", value = ${value}, bonds = [[0, 0, ${cell}]], hc = true }`,
    ),
  );

const WILSON_DIRAC = [
  '{ op = "n0", value = -4.0 }',
  ...["up0", "dn0", "up1", "dn1"].map(
    (c, i) => `{ op = "c${c}+ c${c}", value = ${i < 2 ? 0.5 : -0.5}, neighbors = 1, hc = true }`,
  ),
  ...spinOrbit("[1, 0, 0]", ["up", "dn", "[0, -0.5]"], ["dn", "up", "[0, -0.5]"]),
  ...spinOrbit("[0, 1, 0]", ["up", "dn", "-0.5"], ["dn", "up", "0.5"]),
  ...spinOrbit("[0, 0, 1]", ["up", "up", "[0, -0.5]"], ["dn", "dn", "[0, 0.5]"]),
];

export const z2 = defineTask({
  place: 180,
  summary: "the Z2 index of bands that keep time reversal, or the four of a crystal",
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
  headlines: { numbers: ["z2", "indices.1", "indices.2", "indices.3", "gap"] },

  plan: (system, keys) => topology.plan(system, keys, (model, own) => readZ2(model, own).zones),
  run: (system, keys, options): Z2Result => topology.run(system, keys, options, z2Index),

  report(result) {
    const { planes, refinedGrid, ...whole } = result;
    const columns = ["plane", "Z2 index", "smallest gap", "refined grid"];
    const rows = planes?.map((plane) => [
      planeName(plane),
      `${plane.z2}`,
      plane.gap === null ? "none" : topology.short(plane.gap),
      plane.refinedGrid.join(" × "),
    ]);
    return {
      facts: [
        verdict(result),
        ...topology.resolutionFacts(planes ? whole : result),
        ["time reversal", `kept within ${topology.short(result.timeReversalDeviation)}`],
      ],
      tables: rows ? [{ columns, rows }] : [],
    };
  },

  table({ z2, indices = [], gap, largestFlux, timeReversalDeviation }) {
    const four = Object.fromEntries(indices.map((index, i) => [`indices.${i}`, index]));
    return oneRow({ z2, ...four, gap, largestFlux, timeReversalDeviation });
  },
  extras: (result) =>
    [result, ...(result.planes ?? [])].flatMap(({ momenta, centers }, i) => {
      const prefix = i === 0 ? "" : `planes.${i - 1}.`;
      return [{ name: `${prefix}momenta`, values: momenta }, listColumn(`${prefix}centers`, centers)];
    }),
  plot(result, keys) {
    const { z2, indices, planes } = result;
    if (!indices || !planes) return { title: `Z2 index ${z2}`, panels: [topology.centersPanel(result, keys)] };
    // One panel for each normal, with its two planes as two series.
    const panels = [0, 2, 4].map((first) => {
      const pair = planes.slice(first, first + 2);
      const drawn = pair.map((plane) => topology.centersPanel(plane, { plane }));
      const names = pair.map((plane) => `${planeName(plane)}: ${plane.z2}`);
      return { ...drawn[0], marks: drawn.map(({ marks }, i) => ({ ...marks[0], name: names[i] })) };
    });
    return { title: `Z2 indices ${notation(indices)}`, panels };
  },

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
  furtherExamples: [
    {
      id: "z2-crystal",
      listed: ["Bands and topology", 195],
      title: "A strong topological insulator",
      blurb: "Two orbitals on a cubic lattice are inverted at Γ alone, which makes the four indices (1; 0 0 0).",
      job: `terms = [
  ${WILSON_DIRAC.join(",\n  ")},
]

[lattice]
kind = "cubic"

[sites]
kind = "electron"
orbitals = 2

[task]
kind = "z2"
grid = 12
filled = 2
`,
      controls: [control("Level of orbital 0", "terms.0.value", [-7, 7], 1.5)],
    },
  ],
});
