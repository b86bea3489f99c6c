import * as z from "zod/mini";
import * as topology from "../../bands/topology/invariants.js";
import type { Resolution } from "../../bands/topology/survey.js";
import type { BerryCurvatureResult, ChernResult, WilsonLoopResult, Z2Result } from "../../bands/topology/types.js";
import { columnFormat, type Report } from "../../formats/report.js";
import { extent } from "../../plots/definition.js";
import { type BlochKeys, blochKeys, blochPlan, jobBlochModel } from "../bloch.js";
import { integer, integers, number, scalar, table } from "../keys.js";
import { defineTask } from "../task.js";
import { described } from "../validate.js";

const grid = described(z.union([integer, integers]), "the momenta per direction, such as [24, 24]");
const plane = table({ normal: integer }, { at: number });
const timeReversal = described(z.array(z.array(scalar)), "a list of rows, such as [[0, -1], [1, 0]]");

/** The keys that are options of the library's call. */
function ownKeys<Keys extends object>(keys: Keys): Omit<Keys, "kind" | keyof BlochKeys> {
  const own = Object.entries(keys).filter(([key]) => key !== "kind" && !(key in blochKeys));
  return Object.fromEntries(own) as Keys;
}

const short = (value: number): string => `${Number(value.toPrecision(6))}`;

function resolutionFacts(result: Omit<Resolution, "largestFlux"> & Partial<Resolution>): Report["facts"] {
  const { gap, gapProven, largestFlux, refinedGrid } = result;
  const evidence = gapProven ? "proven open" : "searched, not proven open";
  return [
    ["smallest gap", gap === null ? "none: all bands are chosen" : `${short(gap)} (${evidence})`],
    ...(largestFlux === undefined ? [] : [["largest flux", short(largestFlux)] as const]),
    ["refined grid", refinedGrid.join(" × ")],
  ];
}

export const chern = defineTask({
  keys: table({ kind: z.literal("chern"), grid, bands: integers }, { plane, ...blochKeys }),
  summary: "the Chern number of a set of bands",
  plan: (system, keys) =>
    blochPlan(system, keys, (model) =>
      topology.topologyPlan(model, topology.readZone("A Chern number", model, ownKeys(keys))),
    ),
  run: (system, keys, options): ChernResult =>
    topology.chernNumber(jobBlochModel(system, keys, options), { ...ownKeys(keys), onProgress: options.onProgress }),
  report: (result) => ({ facts: [["Chern number", `${result.chern}`], ...resolutionFacts(result)], tables: [] }),
});

export const berryCurvature = defineTask({
  keys: table({ kind: z.literal("berryCurvature"), grid, bands: integers }, { plane, ...blochKeys }),
  summary: "the Berry curvature of a set of bands across the zone",
  plan: (system, keys) =>
    blochPlan(system, keys, (model) =>
      topology.topologyPlan(model, topology.readZone("A Berry curvature", model, ownKeys(keys))),
    ),
  run: (system, keys, options): BerryCurvatureResult =>
    topology.berryCurvature(jobBlochModel(system, keys, options), { ...ownKeys(keys), onProgress: options.onProgress }),
  report(result) {
    const ends = extent(result.curvature.flat()).map(short).join(" to ");
    return {
      facts: [["Chern number", `${result.chern}`], ["curvature", ends], ...resolutionFacts(result)],
      tables: [],
    };
  },
});

export const z2 = defineTask({
  keys: table(
    { kind: z.literal("z2"), grid },
    { filled: integer, bands: integers, plane, timeReversal, tolerance: number, ...blochKeys },
  ),
  summary: "the Z2 index of bands that keep time reversal",
  plan: (system, keys) =>
    blochPlan(system, keys, (model) =>
      topology.topologyPlan(model, topology.readZ2(model, ownKeys(keys), !keys.meanField)),
    ),
  run: (system, keys, options): Z2Result =>
    topology.z2Index(jobBlochModel(system, keys, options), { ...ownKeys(keys), onProgress: options.onProgress }),
  report: (result) => ({
    facts: [
      ["Z2 index", result.z2 ? "1 (topological)" : "0 (trivial)"],
      ...resolutionFacts(result),
      ["time reversal", `kept within ${short(result.timeReversalDeviation)}`],
    ],
    tables: [],
  }),
});

export const wilsonLoop = defineTask({
  keys: table({ kind: z.literal("wilsonLoop"), grid, bands: integers }, { along: integer, plane, ...blochKeys }),
  summary: "the Wannier centres of a set of bands, or the Zak phase of a chain",
  plan: (system, keys) =>
    blochPlan(system, keys, (model) => topology.topologyPlan(model, topology.readLoops(model, ownKeys(keys)))),
  run: (system, keys, options): WilsonLoopResult =>
    topology.wilsonLoop(jobBlochModel(system, keys, options), { ...ownKeys(keys), onProgress: options.onProgress }),
  report(result) {
    const { momenta, phases, centers } = result;
    const columns = ["momentum", "Berry phase", ...centers[0].map((_, band) => `centre ${band}`)];
    const rows = momenta.map((k, i) => [k.toFixed(6), ...[phases[i], ...centers[i]].map(columnFormat(1))]);
    return { facts: resolutionFacts(result), tables: [{ columns, rows }] };
  },
});
