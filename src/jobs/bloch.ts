// How every task on bands gets its model.
import { type BlochModel, blochModel } from "../meanfield/bloch-model.js";
import type { System } from "./system.js";
import type { RunOptions } from "./task.js";
import { underKey } from "./validate.js";

/** Optional keys that all these tasks share. Spread them into the task's table. */
export const blochKeys = {};
export type BlochKeys = object;

/** @throws {InputError} if the Hamiltonian is not quadratic. */
export function jobBlochModel(system: System, _keys: BlochKeys, _options: RunOptions): BlochModel {
  const hamiltonian = system.requireHamiltonian();
  return underKey("terms", () => blochModel(hamiltonian));
}
