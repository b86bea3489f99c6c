import { requireList } from "../../checks.js";
import { InputError, quote } from "../../errors.js";

/** At least 0. `Infinity` and "infinite" are the same. */
export type Temperature = number | "infinite";

export function readTemperature(name: string, value: unknown): number {
  if (value === "infinite") return Infinity;
  if (typeof value === "number" && value >= 0) return Math.abs(value);
  const fault = typeof value === "number" && value < 0 ? "cannot be negative: it " : "";
  throw new InputError(`${name} ${fault}must be a number of at least 0, or "infinite", not ${quote(value)}.`);
}

export function readTemperatures(list: readonly Temperature[] | Float64Array): Float64Array {
  if (!(list instanceof Float64Array)) requireList("temperatures", list);
  return Float64Array.from(list as ArrayLike<unknown>, (value, i) => readTemperature(`temperatures[${i}]`, value));
}
