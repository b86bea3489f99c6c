// The keys of a mean-field solution, for every task that needs one.
import * as z from "zod/mini";
import { CHANNELS } from "../../meanfield/decoupling.js";
import { type MeanFieldSolution, meanField } from "../../meanfield/mean-field.js";
import { integer, integers, number, positiveInteger, positiveNumber } from "../keys.js";
import type { System } from "../system.js";
import { commonKeys, type RunOptions } from "../task.js";
import { helpedTable } from "../task-keys.js";
import { described } from "../validate.js";

export const requiredMeanFieldKeys = {
  grid: [
    described(z.union([positiveInteger, integers]), "the momenta per direction, such as [16, 16]"),
    "Momenta per direction",
  ],
} as const;
export const optionalMeanFieldKeys = {
  temperature: [number, "In units of energy"],
  chemicalPotential: [number, "Give this or filling"],
  filling: [number, "Particles per cell; give this or chemicalPotential"],
  channels: [z.array(z.literal(CHANNELS)), "Any of hartree, fock and pairing"],
  cell: [
    described(z.union([integers, z.array(integers)]), "cells per direction, or rows such as [[1, -1], [1, 1]]"),
    "A larger cell, for order that breaks translations",
  ],
  starts: [integer, "Random starts, besides those for common orders (default 8)"],
  ...commonKeys("seed", "tolerance"),
  maxIterations: [positiveInteger, "The iterations after which it gives up"],
  damping: [positiveNumber, "The share of the new fields in a step (default 0.5)"],
  mixing: [z.literal(["anderson", "linear"]), "anderson (default) or linear"],
} as const;
export const meanFieldKeys = helpedTable(requiredMeanFieldKeys, optionalMeanFieldKeys);

export const jobMeanField = (
  system: System,
  keys: z.infer<typeof meanFieldKeys>,
  { onProgress }: RunOptions,
): MeanFieldSolution => meanField(system.requireHamiltonian(), { ...keys, onProgress });
