// What the tasks on the linearized gap equation share.
import { formatCount } from "../../errors.js";
import { columnFormat, type Report } from "../../formats/report.js";
import { largestMagnitude } from "../../math/arrays.js";
import { formatComplex, modulus } from "../../math/complex.js";
import type { GapKernel } from "../../meanfield/gap/kernel.js";
import type { PlotMark, PlotPanel } from "../../plots/definition.js";
import type { Column } from "../output/columns.js";
import { optionalMeanFieldKeys } from "./mean-field.js";

export interface GapKernelTaskResult extends Omit<GapKernel, "matrix" | "eigenvalues"> {
  readonly eigenvalues: readonly number[];
}

/** Smaller entries of an eigenvector are left out of the printed table. */
const LEAST_PRINTED = 1e-6;

// With `seed`, one table serves meanField and these tasks, though nothing here is random.
const { chemicalPotential, filling, channels, cell, maxIterations, seed } = optionalMeanFieldKeys;
export const normalStateKeys = { chemicalPotential, filling, channels, cell, maxIterations, seed };

export const plainKernel = ({ matrix: _, ...kernel }: GapKernel): GapKernelTaskResult => ({
  ...kernel,
  eigenvalues: [...kernel.eigenvalues],
});

export function kernelReport(result: GapKernelTaskResult): Report {
  const { eigenvalues, eigenvectors, singletWeights, slots, orbitals } = result;
  const format = columnFormat(largestMagnitude(eigenvalues));
  const name = (index: number): string => `${orbitals[index].name} ${orbitals[index].site}`;
  const modes = eigenvalues.map((value, n) => [
    `${n}`,
    format(value),
    ...(singletWeights ? [singletWeights[n], 1 - singletWeights[n]].map((weight) => weight.toFixed(4)) : []),
  ]);
  const leading = slots.flatMap(({ i, j, cell }, slot) => {
    const value = eigenvectors[0][slot];
    return modulus(value) < LEAST_PRINTED ? [] : [[name(i), name(j), `[${cell.join(", ")}]`, formatComplex(value, 6)]];
  });
  return {
    facts: [
      ["chemical potential", formatComplex([result.chemicalPotential, 0])],
      ["density", formatComplex([result.density, 0])],
      ["pairing slots", formatCount(slots.length)],
    ],
    tables: [
      { columns: ["mode", "eigenvalue", ...(singletWeights ? ["singlet", "triplet"] : [])], rows: modes },
      { columns: ["first", "second", "cell", "gap of mode 0"], rows: leading },
    ],
  };
}

export function threshold(from: number, to: number): PlotMark {
  return { kind: "line", name: "instability", dashed: true, x: [from, to], y: [1, 1] };
}

export const eigenvectorColumns = (result: GapKernelTaskResult): Column[] => [
  { name: "eigenvectors", values: result.eigenvectors.flat(), shape: [result.slots.length, result.slots.length] },
];

export function modesPanel({ eigenvalues, singletWeights }: GapKernelTaskResult): PlotPanel {
  const kinds = eigenvalues.map((_, n) => {
    if (!singletWeights) return "gap form";
    return singletWeights[n] > 0.99 ? "singlet" : singletWeights[n] < 0.01 ? "triplet" : "mixed";
  });
  const marks = [...new Set(kinds)].map((name): PlotMark => {
    const x = kinds.flatMap((kind, n) => (kind === name ? n : []));
    return { kind: "points", name, x, y: x.map((n) => eigenvalues[n]) };
  });
  const end = Math.max(1, eigenvalues.length) - 0.5;
  return { x: { label: "mode" }, y: { label: "eigenvalue" }, marks: [...marks, threshold(-0.5, end)] };
}
