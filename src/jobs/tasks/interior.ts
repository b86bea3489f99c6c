import * as z from "zod/mini";
import { formatCount } from "../../errors.js";
import { type InteriorEnergies, interiorDemand, interiorEnergies, interiorStates } from "../../exact/interior.js";
import { columnFormat } from "../../formats/report.js";
import { largestMagnitude } from "../../math/arrays.js";
import { levelStatistics } from "../../measure/level-statistics.js";
import { DENSITY_KERNELS } from "../../solvers/density.js";
import { INTERIOR_METHODS, type InteriorMapOptions } from "../../solvers/polfed/options.js";
import { control, disorderControl } from "../families/examples.js";
import { energyPanels, LEAST_FOR_STATISTICS, ladder, levelColumns, ratioPanel } from "../families/spectra.js";
import { number, positiveInteger, positiveNumber, table } from "../keys.js";
import { type MeasureResult, measuredTables } from "../reports/measure.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { commonKeys, defineTask, methodKey, taskKeys } from "../task.js";

export interface InteriorTaskResult
  extends SectorSummary,
    MeasureResult,
    Pick<InteriorEnergies, "target" | "method" | "polfed" | "products" | "strategy"> {
  readonly energies: readonly number[];
  readonly gapRatio: number | null;
  readonly degeneracies: number;
  readonly residuals: readonly number[];
}

export const interior = defineTask({
  place: 40,
  summary: "the `count` energies nearest to `target`, and their gap ratio",
  keys: taskKeys("interior", {
    optional: {
      ...commonKeys("count"),
      target: [
        z.union([number, z.literal(["peak", "middle"]), table({}, { rescaled: number, offset: number })]),
        'An energy, "peak" (default), "middle", { rescaled } or { offset }',
      ],
      ...commonKeys("tolerance"),
      method: methodKey(INTERIOR_METHODS),
      blockSize: [positiveInteger, "The vectors that advance together"],
      bounds: [z.tuple([number, number]), "Energies that enclose the spectrum, if known"],
      cutoff: [positiveNumber, "The filter's height at the edges of its window"],
      density: [
        table({}, { moments: positiveInteger, samples: positiveInteger, kernel: z.literal(DENSITY_KERNELS) }),
        "The moments, samples and kernel of the density of states that places the filter",
      ],
      order: [positiveInteger, "The degree of the filter"],
      window: [z.tuple([number, number]), "The lowest and the highest energy of interest"],
      maxVectors: [positiveInteger, "The largest Krylov space"],
      ...commonKeys("seed"),
    },
  }),
  randomness: "start",
  measures: ({ count = 1 }) => ({ levels: count }),
  checkpoints: true,
  cost: () => ({ passes: 20_000, mayGoDense: true }),
  headlines: { numbers: ["gapRatio"] },

  plan: (system, keys, withStates) =>
    system.plan((H, sector) => [interiorDemand(H, sector, keys as InteriorMapOptions, withStates)]),

  run(system, { kind: _, ...keys }, { onProgress, checkpoint }, measurements): InteriorTaskResult {
    const { hamiltonian, sector } = system.problem();
    // The solver checks that a table holds exactly one of its two keys.
    const options = { ...keys, onProgress, checkpoint } as Parameters<typeof interiorEnergies>[2];
    const {
      energies,
      residuals,
      states,
      norm,
      resolution,
      warnings: _warned,
      ...work
    } = measurements.wantsStates
      ? interiorStates(hamiltonian, sector, options)
      : { ...interiorEnergies(hamiltonian, sector, options), states: [] };
    measurements.add(states);
    // Rounding is set by ‖H‖, which levels near zero do not show.
    const { gapRatio, degeneracies } = levelStatistics(energies, { zeroGap: Math.min(1e-12 * norm, resolution) });
    return {
      ...summarizeSector(sector),
      energies: [...energies],
      gapRatio,
      degeneracies,
      residuals: [...residuals],
      ...work,
      ...measurements.result(),
    };
  },

  report(result) {
    const { energies, residuals, target, method, polfed, products, gapRatio, degeneracies } = result;
    const format = columnFormat(largestMagnitude([...energies, target]));
    const columns = ["index", "energy", ...(residuals.length > 0 ? ["residual"] : [])];
    const rows = energies.map((energy, i) =>
      [`${i}`, format(energy), residuals[i]?.toExponential(1)].slice(0, columns.length),
    );
    const facts: [string, string][] = [
      ["target", format(target)],
      ["method", method],
      ["products", formatCount(products)],
    ];
    if (polfed) {
      facts.push(["filter", `order ${formatCount(polfed.order)}, from ${polfed.window.map(format).join(" to ")}`]);
      facts.push(["steps", formatCount(polfed.steps)]);
    }
    if (gapRatio !== null) facts.push(["gap ratio", gapRatio.toFixed(4)]);
    if (degeneracies > 0) facts.push(["zero gaps", formatCount(degeneracies)]);
    return { facts: [...sectorFacts(result), ...facts], tables: measuredTables({ columns, rows }, result) };
  },

  table: levelColumns,
  plot(result) {
    const statistics = result.energies.length < LEAST_FOR_STATISTICS ? [] : [ratioPanel(result.energies)];
    return { title: "Interior levels", panels: [ladder(result.energies), ...statistics, ...energyPanels(result)] };
  },

  example: {
    id: "interior",
    listed: ["Levels", 50],
    title: "The middle of the spectrum",
    blurb: "A polynomial filter picks out highly excited states, whose entanglement collapses in strong disorder.",
    job: `[model]
name = "xxz"
length = 12
disorder = 1.0

[task]
kind = "interior"
method = "polfed"
count = 200
target = "middle"

[measure] # Of half the ring
entropy = [0, 1, 2, 3, 4, 5]
`,
    controls: [disorderControl, control("Levels", "task.count", [20, 200], 20)],
  },
});
