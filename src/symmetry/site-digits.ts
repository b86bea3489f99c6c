// Users' callbacks see one digit for each site, the number of its state, where the library has one for each mode.
import type { WordLayout } from "../algebra/word-layout.js";

/** A new list on every call. */
export function siteDigits({ fields, sites }: WordLayout, word: bigint): number[] {
  const [low, high] = [Number(BigInt.asUintN(32, word)), Number(word >> 32n)];
  const digits = new Array<number>(sites.length).fill(0);
  for (let mode = fields.length - 1; mode >= 0; mode--) {
    const { site, shift, bits, dimension } = fields[mode];
    const shifted = shift >= 32 ? high >>> (shift - 32) : (low >>> shift) | ((high << 1) << (31 - shift));
    digits[site] = digits[site] * dimension + (shifted & ((1 << bits) - 1));
  }
  return digits;
}

export const wordOfSites = (layout: WordLayout, digits: readonly number[]): bigint =>
  layout.pack(digits.flatMap((digit, site) => layout.sites[site].digits(digit)));
