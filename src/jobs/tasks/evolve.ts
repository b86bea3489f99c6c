import * as z from "zod/mini";
import { formatCount } from "../../errors.js";
import { overlap } from "../../exact/apply.js";
import { amplitudesOf, restoreState } from "../../exact/checkpoint.js";
import { drivenParts } from "../../exact/dynamics/driven.js";
import { CONSTANT } from "../../exact/dynamics/drives.js";
import { EVOLVE_METHODS, evolveDemand, evolve as evolveState } from "../../exact/dynamics/evolve.js";
import { productConfiguration, productState } from "../../exact/product-state.js";
import type { State } from "../../exact/state.js";
import { columnFormat } from "../../formats/report.js";
import { largestMagnitude } from "../../math/arrays.js";
import { modulus } from "../../math/complex.js";
import { expectation, expectations } from "../../measure/expectation.js";
import { extent } from "../../plots/definition.js";
import { drivenHamiltonian, steppingKeys } from "../families/drives.js";
import { anisotropyControl, control } from "../families/examples.js";
import { number } from "../keys.js";
import { pick } from "../output/columns.js";
import { curve, measuredColumns, TIME, timePanels } from "../output/measured.js";
import { type MeasureResult, measuredTables } from "../reports/measure.js";
import { type SectorSummary, sectorFacts, summarizeSector } from "../reports/sector.js";
import { listSeries } from "../series.js";
import { commonKeys, defineTask, methodKey, taskKeys } from "../task.js";
import { described, underKey } from "../validate.js";

/** States are measured in batches of at most this many, and this size. */
const [BATCH_STATES, BATCH_BYTES] = [256, 2 ** 24];

export interface EvolveTaskResult extends SectorSummary, MeasureResult {
  readonly times: readonly number[];
  /** |⟨ψ(start)|ψ(t)⟩|². */
  readonly returnProbability: readonly number[];
  /** ⟨ψ(t)|H(t)|ψ(t)⟩. */
  readonly energy: readonly number[];
  readonly method: string;
  readonly products: number;
  readonly errorBound: number;
}

const initial = described(
  z.array(z.union([number, z.string()])),
  "a list with m, n or the name of a state for each site",
);

export const evolve = defineTask({
  place: 110,
  summary: "the evolution of the product state `initial` to the `times`, with or without `drives`",
  keys: taskKeys("evolve", {
    required: { initial: [initial, "The m, n or name of each site's state"], ...commonKeys("times") },
    optional: { method: methodKey(EVOLVE_METHODS), ...steppingKeys },
  }),
  randomness: "none",
  measures: ({ times }) => ({ times: Array.isArray(times) ? times.length : times.count, areComplex: true }),
  checkpoints: true,
  cost: () => ({ passes: 2000 }),
  headlines: { lists: ["returnProbability"], over: "times" },

  plan(system, { initial, times: series, drives, ...options }) {
    const times = listSeries("times", series);
    const sector = system.sector();
    const hamiltonian = drivenHamiltonian(system, sector, drives);
    drivenParts(hamiltonian, sector);
    underKey("task.initial", () => productConfiguration(sector, initial));
    return { sector, demands: [evolveDemand(hamiltonian, sector, times, options)] };
  },

  run(system, keys, { onProgress, checkpoint }, measurements): EvolveTaskResult {
    const { kind: _, initial, times: series, drives, ...options } = keys;
    const times = listSeries("times", series);
    const sector = system.sector();
    const hamiltonian = drivenHamiltonian(system, sector, drives);
    const parts = drivenParts(hamiltonian, sector);
    const first = underKey("task.initial", () => productState(sector, initial));
    const isConserved = parts.every(({ coefficient }) => coefficient === CONSTANT);
    const energy = new Array<number>(times.length).fill(isConserved ? expectation(parts[0].operator, first)[0] : 0);
    const batch: { state: State; index: number }[] = [];
    const places: number[] = [];
    let measured = 0;
    const part = (checkpoint && measurements.keepIn(checkpoint))?.part("observed", () => {
      const waiting = batch.map(({ state, index }) => ({ ...amplitudesOf(state), index }));
      return { energy, places, measured, waiting };
    });
    if (part?.saved) {
      Object.assign(energy, part.saved.energy);
      Object.assign(places, part.saved.places);
      measured = part.saved.measured;
      for (const entry of part.saved.waiting) batch.push({ state: restoreState(sector, entry), index: entry.index });
    }
    const flush = (): void => {
      const states = batch.map(({ state }) => state);
      measurements.add(states);
      for (const { operator, coefficient } of isConserved ? [] : parts) {
        const values = expectations(operator, states);
        for (const [j, { index }] of batch.entries()) energy[index] += coefficient.at(times[index]) * values[j][0];
      }
      for (const { index } of batch.splice(0)) places[index] = measured++;
    };
    const observe = (state: State, _time: number, index: number): number => {
      const count = batch.push({ state, index });
      if (count >= BATCH_STATES || count * state.amplitudes.data.byteLength >= BATCH_BYTES) flush();
      return modulus(overlap(first, state)) ** 2;
    };
    const settings = { ...options, observe, onProgress, checkpoint: part };
    const { values, ...evolution } = evolveState(hamiltonian, first, times, settings);
    if (batch.length > 0) flush();
    return {
      ...summarizeSector(sector),
      times: [...times],
      returnProbability: values,
      energy,
      ...measurements.result(places),
      ...evolution,
    };
  },

  report(result) {
    const { times, returnProbability, energy, method, products, errorBound } = result;
    const [probability, energyFormat] = [columnFormat(1), columnFormat(largestMagnitude(energy))];
    const rows = times.map((time, i) => [
      `${Number(time.toPrecision(12))}`,
      probability(returnProbability[i]),
      energyFormat(energy[i]),
    ]);
    return {
      facts: [
        ...sectorFacts(result),
        ["method", method],
        ["products", formatCount(products)],
        ["error bound", errorBound.toExponential(1)],
      ],
      tables: measuredTables({ columns: ["time", "return probability", "energy"], rows }, result),
    };
  },

  table: (result) => [...pick(result, "times", "returnProbability", "energy"), ...measuredColumns(result)],
  plot(result) {
    const { times, returnProbability, energy } = result;
    const [low, high] = extent(energy);
    const curves = Object.entries({
      "return probability": returnProbability,
      ...(high > low && { "energy ⟨H(t)⟩": energy }),
    });
    const own = curves.map(([label, y]) => ({ x: TIME, y: { label }, marks: curve(times, y) }));
    return { title: "Time evolution", panels: [...timePanels(result, times), ...own] };
  },

  example: {
    id: "quench",
    listed: ["Dynamics and heat", 90],
    title: "A quench from the Néel state",
    blurb: "The staggered magnetization melts as entanglement grows, unless a strong random field preserves it.",
    job: `[model]
name = "xxz"
length = 12
delta = 1.0
disorder = 0.5

[task]
kind = "evolve"
initial = [
  0.5, -0.5, 0.5, -0.5, 0.5, -0.5,
  0.5, -0.5, 0.5, -0.5, 0.5, -0.5,
]
times = { from = 0, to = 10, count = 101 }

[measure]
entropy = [0, 1, 2, 3, 4, 5] # Of half the ring
expectations.staggered = [
  { op = "Sz", on = [[0], [2], [4], [6], [8], [10]] },
  { op = "Sz", on = [[1], [3], [5], [7], [9], [11]], value = -1 },
]
`,
    controls: [control("Disorder W", "model.disorder", [0, 8], 0.25), anisotropyControl],
  },
});
