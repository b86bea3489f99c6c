// A Hamiltonian that a job takes from a Wannier90 file.
import * as z from "zod/mini";
import type { Operator } from "../algebra/operator.js";
import { InputError, quote } from "../errors.js";
import { parseWannier90, SPIN_ORDERS } from "../formats/wannier90.js";
import { MAX_WANNIER_BYTES } from "../formats/wannier90-lines.js";
import { type LatticeOptions, lattice } from "../lattice/builders.js";
import type { FileReader } from "./file-reader.js";
import { type KeysOf, number, numbers, table } from "./keys.js";
import { underKey } from "./validate.js";

export const wannier90Keys = table(
  { file: z.string() },
  { spin: z.literal(SPIN_ORDERS), centers: z.array(numbers), cutoff: number },
);

export function wannier90Operator(
  { file, ...options }: KeysOf<typeof wannier90Keys>,
  geometry: LatticeOptions | undefined,
  readFile: FileReader | undefined,
): Operator {
  if (!geometry) throw new InputError("lattice is missing: an _hr.dat file has no vectors. Give them in [lattice].");
  underKey("lattice", () => lattice(geometry));
  if (typeof readFile !== "function") {
    throw new InputError(
      `wannier90.file: ${quote(file)} cannot be read here. Use the command line, or give runJob a readFile function.`,
    );
  }
  const content = underKey("wannier90.file", () => readFile(file, MAX_WANNIER_BYTES));
  return underKey(`wannier90 (${quote(file)})`, () => parseWannier90(content, { ...geometry, ...options }));
}
