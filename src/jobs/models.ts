// The ready-made models that a job can name.
import * as z from "zod/mini";
import { type ChainModel, j1j2, xxz } from "../models/chains.js";
import type { Model } from "../models/model.js";
import { boundary, integer, number, numbers, table } from "./keys.js";

const chainKeys = { up: integer, disorder: number, field: number, fields: numbers, boundary, seed: integer };

export const modelKeys = z.discriminatedUnion("name", [
  table({ name: z.literal("xxz"), length: integer }, { J: number, delta: number, ...chainKeys }),
  table(
    { name: z.literal("j1j2"), length: integer, J2: number },
    { J1: number, delta1: number, delta2: number, ...chainKeys },
  ),
]);

/** What a result tells of its model: enough to build the same sample again without the generator. */
export interface ModelDraws {
  readonly name: string;
  readonly seed: number;
  readonly fields: readonly number[];
}

export function buildModel(keys: z.infer<typeof modelKeys>): { model: Model; draws: ModelDraws } {
  const model = chainOf(keys);
  return { model, draws: { name: keys.name, seed: model.seed, fields: model.fields } };
}

function chainOf(keys: z.infer<typeof modelKeys>): ChainModel {
  return keys.name === "xxz" ? xxz(without(keys, "name")) : j1j2(without(keys, "name"));
}

function without<Keys, Key extends keyof Keys>(keys: Keys, key: Key): Omit<Keys, Key> {
  const { [key]: _, ...rest } = keys;
  return rest;
}
