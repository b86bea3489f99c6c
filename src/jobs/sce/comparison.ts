// A model's predictions beside the data.
import { formatCount } from "../../errors.js";
import { energyLines, torqueLines } from "../../formats/sce/lists.js";
import { fitPlot } from "../../plots/sce.js";
import { observedTorques, type SpinConfiguration } from "../../sce/configuration.js";
import type { SpinModel } from "../../sce/model.js";
import type { SceOutcome } from "./outcome.js";
import { energyTable, millis } from "./reports.js";

/** In eV. The errors are against the energies and fields of the data. */
export interface PredictionSummary {
  readonly configurations: number;
  readonly rmseEnergy: number;
  readonly rmseTorque: number;
  readonly energies: readonly number[];
  /** For each configuration and atom, [x, y, z]. */
  readonly torques: readonly (readonly (readonly number[])[])[];
}

function rmse(observed: ArrayLike<number>, predicted: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < observed.length; i++) total += (predicted[i] - observed[i]) ** 2;
  return Math.sqrt(total / observed.length);
}

function joined(lists: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(lists.length * lists[0].length);
  for (const [i, list] of lists.entries()) all.set(list, i * list.length);
  return all;
}

export function compare(model: SpinModel, data: readonly SpinConfiguration[]): SceOutcome<PredictionSummary> {
  const { species } = model.basis.structure;
  const energies = { observed: data.map(({ energy }) => energy), predicted: Array.from(model.energies(data)) };
  const byConfiguration = model.torques(data);
  const torques = { observed: joined(data.map(observedTorques)), predicted: joined(byConfiguration) };
  const [rmseEnergy, rmseTorque] = [energies, torques].map(({ observed, predicted }) => rmse(observed, predicted));
  const rows = byConfiguration.map((list) => species.map((_, i) => [list[3 * i], list[3 * i + 1], list[3 * i + 2]]));
  return {
    result: { configurations: data.length, rmseEnergy, rmseTorque, energies: energies.predicted, torques: rows },
    report: {
      facts: [
        ["configurations", formatCount(data.length)],
        ["RMSE of energy", `${millis(rmseEnergy)} per supercell`],
        ["RMSE of torque", `${millis(rmseTorque)} per component`],
      ],
      tables: [energyTable(energies.observed, energies.predicted)],
    },
    warnings: [],
    files: {
      "energy_list.txt": () => energyLines(data, energies.predicted).join(""),
      "torque_list.txt": () => [...torqueLines(species, data, byConfiguration)].join(""),
    },
    plot: () => fitPlot({ energies, torques }),
  };
}
