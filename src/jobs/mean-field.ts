// The keys of a mean-field solution, for every task that needs one.
import * as z from "zod/mini";
import { CHANNELS } from "../meanfield/decoupling.js";
import { type MeanFieldSolution, meanField } from "../meanfield/mean-field.js";
import { integer, integers, number, positiveInteger, positiveNumber, table } from "./keys.js";
import type { System } from "./system.js";
import type { RunOptions } from "./task.js";
import { described } from "./validate.js";

export const requiredMeanFieldKeys = {
  grid: described(z.union([positiveInteger, integers]), "the momenta per direction, such as [16, 16]"),
};
export const optionalMeanFieldKeys = {
  temperature: number,
  chemicalPotential: number,
  filling: number,
  channels: z.array(z.literal(CHANNELS)),
  cell: described(z.union([integers, z.array(integers)]), "cells per direction, or rows such as [[1, -1], [1, 1]]"),
  starts: integer,
  seed: integer,
  tolerance: positiveNumber,
  maxIterations: positiveInteger,
  damping: positiveNumber,
  mixing: z.literal(["anderson", "linear"]),
};
export const meanFieldKeys = table(requiredMeanFieldKeys, optionalMeanFieldKeys);

export const jobMeanField = (
  system: System,
  keys: z.infer<typeof meanFieldKeys>,
  { onProgress }: RunOptions,
): MeanFieldSolution => meanField(system.requireHamiltonian(), { ...keys, onProgress });
