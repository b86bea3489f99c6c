// energy_list.txt and torque_list.txt: observed beside predicted values.
import { observedTorques, type SpinConfiguration } from "../../sce/configuration.js";
import type { SpinModel } from "../../sce/model.js";
import { scientific } from "./numbers.js";

const cells = (values: ArrayLike<number>): string =>
  Array.from(values, (value) => `  ${scientific(value, 10).padStart(17)}`).join("");

/** A name stays one column: it cannot end the line, or start a comment. */
const oneWord = (name: string): string => name.replace(/[\s#\p{Cc}]/gu, "_");

export function energyLines(configurations: readonly SpinConfiguration[], predicted: ArrayLike<number>): string[] {
  const rows = configurations.map(({ energy }, i) => `${`${i + 1}`.padStart(6)}${cells([energy, predicted[i]])}\n`);
  return ["# data_index  DFT_Energy  SCE_Energy\n", "# unit: eV\n", ...rows];
}

export function* torqueLines(
  species: readonly string[],
  configurations: readonly SpinConfiguration[],
  predicted: readonly Float64Array[],
): Generator<string> {
  const columns = ["DFT", "SCE"].flatMap((source) => [..."xyz"].map((axis) => `${source}_torque_${axis}`));
  yield `# atom_index  element  ${columns.join("  ")}\n`;
  yield "# unit: eV\n";
  for (const [index, configuration] of configurations.entries()) {
    yield `# data index: ${index + 1}\n`;
    const both = [observedTorques(configuration), predicted[index]];
    for (const [atom, name] of species.entries()) {
      const values = both.map((torques) => cells(torques.subarray(3 * atom, 3 * atom + 3)));
      yield `${`${atom + 1}`.padStart(6)}  ${oneWord(name).padEnd(3)}${values.join("")}\n`;
    }
  }
}

/** The text of energy_list.txt: for each configuration its number, and the observed and predicted energy in eV. */
export const toEnergyList = (model: SpinModel, configurations: readonly SpinConfiguration[]): string =>
  energyLines(configurations, model.energies(configurations)).join("");

/** The text of torque_list.txt: for each atom its number and species, and the observed and predicted torque in eV. */
export const toTorqueList = (model: SpinModel, configurations: readonly SpinConfiguration[]): string =>
  [...torqueLines(model.basis.structure.species, configurations, model.torques(configurations))].join("");
