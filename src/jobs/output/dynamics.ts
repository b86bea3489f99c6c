import { extent } from "../../plots/definition.js";
import type { MeasureResult } from "../measure.js";
import { listSeries, type Series } from "../series.js";
import { pick } from "./columns.js";
import { curve, levelPanels, measuredColumns, TIME, timePanels } from "./measured.js";
import type { TaskOutput } from "./output.js";
import { LEAST_FOR_STATISTICS, ladder, ratioPanel } from "./spectra.js";

type Lists<Key extends string> = MeasureResult & Record<Key, readonly number[]>;

export const evolve: TaskOutput<Lists<"times" | "returnProbability" | "energy">, { times: Series }> = {
  columns: (result) => [...pick(result, "times", "returnProbability", "energy"), ...measuredColumns(result)],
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
  stateCount: ({ times }) => listSeries("times", times).length,
};

export const floquet: TaskOutput<Lists<"quasiEnergies" | "residuals">> = {
  columns: (result) => [...pick(result, "quasiEnergies", "residuals"), ...measuredColumns(result)],
  plot(result) {
    const { quasiEnergies: levels } = result;
    const label = "quasi-energy ε";
    const statistics = levels.length < LEAST_FOR_STATISTICS ? [] : [ratioPanel(levels)];
    const panels = [ladder(levels, label), ...statistics, ...levelPanels(result, { label }, levels)];
    return { title: "Floquet spectrum", panels };
  },
  stateCount: (_, dimension) => dimension,
};
