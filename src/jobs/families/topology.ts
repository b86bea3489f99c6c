// What the tasks on topology share.
import * as z from "zod/mini";
import type { BlochModel } from "../../bands/bloch-model.js";
import { topologyPlan, type Zone } from "../../bands/topology/invariants.js";
import type { Resolution } from "../../bands/topology/survey.js";
import type { Z2Result } from "../../bands/topology/types.js";
import type { Report } from "../../formats/report.js";
import type { PlotPanel } from "../../plots/definition.js";
import { integer, integers, number, table } from "../keys.js";
import type { System, TaskPlan } from "../system.js";
import type { RunOptions } from "../task.js";
import { described } from "../validate.js";
import { type BlochKeys, blochKeys, blochPlan, jobBlochModel } from "./bloch.js";

export const grid = [
  described(z.union([integer, integers]), "the momenta per direction, such as [24, 24]"),
  "Momenta per direction",
] as const;
export const plane = [table({ normal: integer }, { at: number }), "In three dimensions: { normal, at }"] as const;
export const bands = [integers, "Their indices, from 0"] as const;

interface PlaneKeys {
  readonly plane?: z.infer<(typeof plane)[0]>;
  readonly along?: number;
}

type OwnKeys<Keys> = Omit<Keys, "kind" | keyof BlochKeys>;

/** The keys that are options of the library's call. */
const ownKeys = <Keys extends object>(keys: Keys): OwnKeys<Keys> =>
  Object.fromEntries(Object.entries(keys).filter(([key]) => key !== "kind" && !(key in blochKeys))) as Keys;

/** `read` checks the options of the library's call, and gives the zones that it will visit one after another. */
export const plan = <Keys extends BlochKeys>(
  system: System,
  keys: Keys,
  read: (model: BlochModel, own: OwnKeys<Keys>) => Zone | readonly Zone[],
): TaskPlan => blochPlan(system, keys, (model) => topologyPlan(model, [read(model, ownKeys(keys))].flat()));

export const run = <Keys extends BlochKeys, Result>(
  system: System,
  keys: Keys,
  options: RunOptions,
  call: (model: BlochModel, own: OwnKeys<Keys>) => Result,
): Result => call(jobBlochModel(system, keys, options), { ...ownKeys(keys), onProgress: options.onProgress });

export const short = (value: number): string => `${Number(value.toPrecision(6))}`;

export function resolutionFacts(result: Pick<Resolution, "gap" | "gapProven"> & Partial<Resolution>): Report["facts"] {
  const { gap, gapProven, largestFlux, refinedGrid } = result;
  const evidence = gapProven ? "proven open" : "searched, not proven open";
  return [
    ["smallest gap", gap === null ? "none: all bands are chosen" : `${short(gap)} (${evidence})`],
    ...(largestFlux === undefined ? [] : [["largest flux", short(largestFlux)] as const]),
    ...(refinedGrid === undefined ? [] : [["refined grid", refinedGrid.join(" × ")] as const]),
  ];
}

/** The numbers, from 0, of the reciprocal vectors that span the job's plane. */
export function planeAxes(keys: PlaneKeys): number[] {
  const normal = keys.plane?.normal ?? 2;
  return [(normal + 1) % 3, (normal + 2) % 3];
}

export const momentumLabel = (axis: number): string => `k${"₁₂₃"[axis]} (units of b${"₁₂₃"[axis]})`;

export const signed = (value: number): string => `${value}`.replace("-", "−");

export function centersPanel({ momenta, centers }: Pick<Z2Result, "momenta" | "centers">, keys: PlaneKeys): PlotPanel {
  const axes = planeAxes(keys);
  const [along, across] = keys.along === axes[1] ? axes.toReversed() : axes;
  return {
    x: momenta.length > 1 ? { label: momentumLabel(across) } : { label: "", ticks: [{ at: 0, label: "chain" }] },
    y: { label: `Wannier centre (units of a${"₁₂₃"[along]})`, domain: [0, 1] },
    marks: [{ kind: "points", x: momenta.flatMap((k, i) => centers[i].map(() => k)), y: centers.flat() }],
  };
}
