// Users see configurations, or one digit for each site, where the library has a bit field for each mode.
import type { WordLayout } from "../algebra/word-layout.js";

/** A bit field of the word with these two halves. */
const digitAt = (low: number, high: number, shift: number, bits: number): number =>
  (shift >= 32 ? high >>> (shift - 32) : (low >>> shift) | ((high << 1) << (31 - shift))) & ((1 << bits) - 1);

/** Turns words into configurations in place, with no bigint wherever doubles are exact. */
export function toConfigurations(layout: WordLayout, words: BigUint64Array): BigUint64Array {
  if (layout.isBinary) return words;
  if (layout.size > 2n ** 53n) return words.map((word) => layout.configuration(word));
  const { fields } = layout;
  const halves = new Uint32Array(words.buffer, words.byteOffset, 2 * words.length);
  for (let i = 0; i < halves.length; i += 2) {
    let configuration = 0;
    for (let mode = fields.length - 1; mode >= 0; mode--) {
      const { shift, bits, dimension } = fields[mode];
      configuration = configuration * dimension + digitAt(halves[i], halves[i + 1], shift, bits);
    }
    halves[i] = configuration;
    halves[i + 1] = configuration / 2 ** 32;
  }
  return words;
}

/** A new list on every call. */
export function siteDigits({ fields, sites }: WordLayout, word: bigint): number[] {
  const [low, high] = [Number(BigInt.asUintN(32, word)), Number(word >> 32n)];
  const digits = new Array<number>(sites.length).fill(0);
  for (let mode = fields.length - 1; mode >= 0; mode--) {
    const { site, shift, bits, dimension } = fields[mode];
    digits[site] = digits[site] * dimension + digitAt(low, high, shift, bits);
  }
  return digits;
}

export const wordOfSites = (layout: WordLayout, digits: readonly number[]): bigint =>
  layout.pack(digits.flatMap((digit, site) => layout.sites[site].digits(digit)));
