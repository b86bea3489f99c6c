// A Hamiltonian that a job takes from a fitted spin model.

import * as z from "zod/mini";
import { InputError, quote } from "../errors.js";
import type { Report } from "../formats/report.js";
import type { Rows } from "../lattice/geometry.js";
import type { SpinModel } from "../sce/model.js";
import { describeOmissions, type Omission } from "../sce/quantum/omissions.js";
import { type QuantumModel, quantumModel } from "../sce/quantum.js";
import { warn } from "../warnings.js";
import { integers, type KeysOf, number, table } from "./keys.js";
import { described, underKey } from "./validate.js";

/** The model in a file that a job names. The front end supplies it, so that other jobs need not load an XML parser. */
export type SpinModelReader = (path: string) => SpinModel;

export const spinModelKeys = table(
  {
    file: z.string(),
    spin: described(z.union([number, z.record(z.string(), number)]), "a number, or one for each species: { Fe = 1 }"),
  },
  {
    size: described(z.union([integers, z.array(integers)]), "three integers, or three rows of them"),
    isotropy: z.boolean(),
    cutoff: number,
    threshold: number,
    dropUncarried: z.boolean(),
  },
);

/** What a result tells of its spin model. */
export interface SpinModelSummary extends Pick<QuantumModel, "offset" | "species" | "supercell" | "omitted"> {
  readonly vectors: Rows;
  readonly positions: Rows;
}

export function loadSpinModel(
  { file, ...options }: KeysOf<typeof spinModelKeys>,
  readSpinModel: SpinModelReader | undefined,
): QuantumModel {
  if (typeof readSpinModel !== "function") {
    throw new InputError(
      `spinModel.file: ${quote(file)} cannot be read here. Use the command line, or give runJob a readSpinModel function.`,
    );
  }
  const model = underKey(`spinModel.file (${quote(file)})`, () => readSpinModel(file));
  const quantum = underKey("spinModel", () => quantumModel(model, options));
  const uncarried = quantum.omitted.filter(({ reason }) => reason === "spin");
  if (uncarried.length > 0) warn(`Terms with l > 2S were left out: ${describeOmissions(uncarried)}.`);
  return quantum;
}

export function spinModelSummary({ lattice, offset, species, supercell, omitted }: QuantumModel): SpinModelSummary {
  return { offset, species, vectors: lattice.vectors, positions: lattice.positions, supercell, omitted };
}

export function spinModelReport({ offset, species, omitted }: SpinModelSummary): Report {
  const row = ({ reason, species, ls, terms, largest, size }: Omission): string[] => [
    reason,
    species.join("-"),
    ls.join(" "),
    `${terms}`,
    largest.toExponential(3),
    size.toExponential(3),
  ];
  return {
    facts: [
      ["sites of the cell", species.join(" ")],
      ["offset (eV), not in the energies", `${Number(offset.toPrecision(12))}`],
    ],
    tables: [
      { columns: ["left out by", "species", "l", "terms a cell", "largest (eV)", "size (eV)"], rows: omitted.map(row) },
    ],
  };
}
