import * as z from "zod/mini";
import { requireInteger } from "../../checks.js";
import { formatCount, InputError } from "../../errors.js";
import { densityDemand, densityOfStates as estimate } from "../../exact/density.js";
import { columnFormat } from "../../formats/report.js";
import { largestMagnitude } from "../../math/arrays.js";
import { DENSITY_KERNELS } from "../../solvers/density.js";
import { control } from "../families/examples.js";
import { positiveInteger } from "../keys.js";
import { pick } from "../output/columns.js";
import { curve, ENERGY } from "../output/measured.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { listSeries, type Series, seriesKeys } from "../series.js";
import { commonKeys, defineTask, taskKeys } from "../task.js";

const MAX_POINTS = 100_000;

export interface DensityTaskResult extends SectorSummary {
  readonly energies: readonly number[];
  /** States per unit of energy, and the number of states below, at each of `energies`. */
  readonly density: readonly number[];
  readonly cumulative: readonly number[];
  /** Null if the sector has no state. */
  readonly peak: number | null;
  readonly samples: number;
  readonly products: number;
}

function readEnergies(given?: Series, points?: number): { listed?: number[]; length: number } {
  if (given && points) throw new InputError("Give either energies or points, not both.");
  const listed = given && listSeries("energies", given);
  const length = points ?? 201;
  requireInteger("points", length, 2, MAX_POINTS);
  return { listed, length };
}

export const densityOfStates = defineTask({
  place: 60,
  summary: "the smoothed density of states, by the kernel polynomial method",
  keys: taskKeys("densityOfStates", {
    optional: {
      energies: [seriesKeys, "Where to give the density: a list, or { from, to, count }"],
      ...commonKeys("points"),
      moments: [positiveInteger, "Chebyshev moments; more resolve finer detail"],
      ...commonKeys("samples"),
      kernel: [z.literal(DENSITY_KERNELS), "The damping of the moments"],
      ...commonKeys("seed"),
    },
  }),
  randomness: "noise",
  cost: () => ({ passes: 2000 }),
  headlines: { numbers: ["peak"], lists: ["density"], over: "energies" },

  plan(system, { energies, points, ...keys }) {
    readEnergies(energies, points);
    return system.plan((H, sector) => [densityDemand(H, sector, keys)]);
  },

  run(system, { kind: _, energies: given, points, ...keys }, { onProgress }): DensityTaskResult {
    const { listed, length } = readEnergies(given, points);
    const { hamiltonian, sector } = system.problem();
    const states = estimate(hamiltonian, sector, { ...keys, onProgress });
    const { min, max } = states.bounds;
    const isEmpty = sector.dimension === 0;
    const energies = isEmpty
      ? []
      : (listed ?? Array.from({ length }, (_, i) => min + ((max - min) * i) / (length - 1)));
    return {
      ...summarizeSector(sector),
      energies,
      density: energies.map((energy) => states.at(energy)),
      cumulative: energies.map((energy) => states.count(-Infinity, energy)),
      peak: isEmpty ? null : states.peak,
      samples: states.samples,
      products: states.products,
    };
  },

  report(result) {
    const { energies, density, cumulative, peak, samples, products } = result;
    const series = [energies, density, cumulative];
    const formats = series.map((values) => columnFormat(largestMagnitude(values)));
    const rows = energies.map((_, i) => series.map((values, j) => formats[j](values[i])));
    return {
      facts: [
        ...sectorFacts(result),
        ...(peak === null ? [] : [["peak", peak.toPrecision(4)] as const]),
        ["samples", formatCount(samples)],
        ["products", formatCount(products)],
      ],
      tables: [{ columns: ["energy", "density", "states below"], rows }],
    };
  },

  table: (result) => pick(result, "energies", "density", "cumulative"),
  plot: ({ energies, density }) => ({
    title: "Density of states",
    panels: [{ x: ENERGY, y: { label: "states per unit of energy" }, marks: curve(energies, density) }],
  }),

  example: {
    id: "density-of-states",
    listed: ["Levels", 60],
    title: "Many-body density of states",
    blurb: "The 48,620 levels of 18 spins form nearly a Gaussian, found here without computing any one of them.",
    job: `[model]
name = "xxz"
length = 18
delta = 1.0

[task] # By the kernel polynomial method
kind = "densityOfStates"
moments = 64
samples = 8
`,
    controls: [control("Anisotropy Δ", "model.delta", [0, 8], 0.25), control("Moments", "task.moments", [32, 256], 32)],
  },
});
