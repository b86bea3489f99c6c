import { InputError, quote } from "../errors.js";

export function requireOrder(order: unknown): asserts order is number {
  if (typeof order === "number" && order >= 0) return;
  throw new InputError(`The order of an entropy must be a number from 0 to Infinity, not ${quote(order)}.`);
}

export function requireNormalizable(trace: number): void {
  if (!(trace > 0 && trace < Infinity)) throw new InputError(`A state of norm ${Math.sqrt(trace)} has no entropy.`);
}

/**
 * ln(Σ pᵅ) / (1 − α) of the positive `shares`, which sum to 1, with its limits at α = 1 and ∞. Share i is spread evenly
 * over `counts[i]` outcomes.
 */
export function renyiOf(shares: Float64Array, order: number, counts?: ArrayLike<number>): number {
  let [largest, total] = [0, 0];
  for (let i = 0; i < shares.length; i++) largest = Math.max(largest, shares[i] / (counts?.[i] ?? 1));
  if (order === Infinity) return Math.max(0, -Math.log(largest));
  // Powers are taken of p / largest so that none underflows, and less 1 near α = 1 so that no digit is lost.
  const isNearOne = Math.abs(order - 1) < 0.01;
  for (let i = 0; i < shares.length; i++) {
    if (!(shares[i] > 0)) continue;
    const count = counts?.[i] ?? 1;
    const ratio = shares[i] / count / largest;
    if (order === 1) total -= shares[i] * Math.log(ratio);
    else if (isNearOne) total += shares[i] * Math.expm1((order - 1) * Math.log(ratio));
    else total += count * largest * ratio ** order;
  }
  const excess = order === 1 ? total : (isNearOne ? Math.log1p(total) : Math.log(total)) / (1 - order);
  return Math.max(0, excess - Math.log(largest));
}
