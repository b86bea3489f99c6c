import type { BerryCurvatureResult, ChernResult, WilsonLoopResult, Z2Result } from "../../bands/topology/types.js";
import type { PlotPanel } from "../../plots/definition.js";
import type { Job } from "../job.js";
import { type Column, pick } from "./columns.js";
import type { TaskOutput } from "./output.js";

const oneRow = (values: Record<string, number | null>): Column[] =>
  Object.entries(values).map(([name, value]) => ({ name, values: [value] }));

/** The numbers, from 0, of the reciprocal vectors that span the job's plane. */
function planeAxes({ task }: Job): number[] {
  const normal = "plane" in task && task.plane ? task.plane.normal : 2;
  return [(normal + 1) % 3, (normal + 2) % 3];
}

const momentumLabel = (axis: number): string => `k${"₁₂₃"[axis]} (units of b${"₁₂₃"[axis]})`;

const signed = (value: number): string => `${value}`.replace("-", "−");

function centersPanel({ momenta, centers }: Pick<Z2Result, "momenta" | "centers">, job: Job): PlotPanel {
  const axes = planeAxes(job);
  const [along, across] = "along" in job.task && job.task.along === axes[1] ? axes.toReversed() : axes;
  return {
    x: momenta.length > 1 ? { label: momentumLabel(across) } : { label: "", ticks: [{ at: 0, label: "chain" }] },
    y: { label: `Wannier centre (units of a${"₁₂₃"[along]})`, domain: [0, 1] },
    marks: [{ kind: "points", x: momenta.flatMap((k, i) => centers[i].map(() => k)), y: centers.flat() }],
  };
}

const centersColumn = (centers: number[][]): Column => ({
  name: "centers",
  values: centers.flat(),
  shape: [centers.length, centers[0].length],
});

export const chern: TaskOutput<ChernResult> = {
  columns: ({ chern, gap, largestFlux }) => oneRow({ chern, gap, largestFlux }),
  extras: (result) => pick(result, "momenta", "pumped"),
  plot: ({ chern, momenta, pumped }, job) => ({
    title: `Chern number ${signed(chern)}`,
    panels: [
      {
        x: { label: momentumLabel(planeAxes(job)[1]) },
        y: { label: "Berry flux so far / 2π" },
        marks: [{ kind: "line", x: momenta, y: pumped }],
      },
    ],
  }),
};

export const z2: TaskOutput<Z2Result> = {
  columns: ({ z2, gap, largestFlux, timeReversalDeviation }) => oneRow({ z2, gap, largestFlux, timeReversalDeviation }),
  extras: (result) => [...pick(result, "momenta"), centersColumn(result.centers)],
  plot: (result, job) => ({ title: `Z2 index ${result.z2}`, panels: [centersPanel(result, job)] }),
};

export const berryCurvature: TaskOutput<BerryCurvatureResult> = {
  columns: ({ k1, k2, curvature }) => [
    { name: "k1", values: k1.flatMap((k) => k2.map(() => k)) },
    { name: "k2", values: k1.flatMap(() => k2) },
    { name: "curvature", values: curvature.flat() },
  ],
  plot({ k1, k2, curvature, chern }, job) {
    const [x, y] = planeAxes(job).map((axis) => ({ label: momentumLabel(axis) }));
    return {
      title: `Berry curvature, Chern number ${signed(chern)}`,
      panels: [{ x, y, marks: [{ kind: "heatMap", name: "Ω(k)", x: k1, y: k2, values: curvature }] }],
    };
  },
};

export const wilsonLoop: TaskOutput<WilsonLoopResult> = {
  columns: (result) => [...pick(result, "momenta", "phases"), centersColumn(result.centers)],
  plot: (result, job) => ({ title: "Wilson loops", panels: [centersPanel(result, job)] }),
};
