import { CapacityError, InputError, quote } from "../errors.js";
import { bitsFor } from "../math/integers.js";
import type { Mode, SiteType } from "./site-type.js";

export const WORD_BITS = 64;

/** A mode of one site of a cluster, and the bit field that holds its digit. */
export interface Field extends Mode {
  readonly site: number;
  readonly shift: number;
  readonly bits: number;
  readonly mask: bigint;
}

/**
 * How the states of a cluster pack into one 64-bit word: a bit field for each mode, site 0 lowest.
 * Users see configurations instead, Σ digit · (the product of the dimensions below). Both have the same order.
 */
export class WordLayout {
  readonly fields: readonly Field[];
  /** The number of each site's first mode, and at the end the number of modes. */
  readonly firstModes: readonly number[];
  readonly bits: number;
  /** The bits that each count one fermion. */
  readonly fermionMask: bigint;
  /** The number of configurations. */
  readonly size: bigint;
  /** Whether every word is its own configuration. */
  readonly isBinary: boolean;

  /** @throws {CapacityError} beyond 64 bits. */
  constructor(readonly sites: readonly SiteType[]) {
    this.bits = 0;
    for (const site of sites) for (const mode of site.definition.modes) this.bits += bitsFor(mode.dimension);
    if (this.bits > WORD_BITS) {
      throw new CapacityError(
        `The system is too large: a state of these ${sites.length} sites takes ${this.bits} bits, and the limit is ${WORD_BITS} bits.`,
      );
    }
    const fields: Field[] = [];
    let shift = 0;
    const firstModes = sites.map((type, site) => {
      for (const mode of type.definition.modes) {
        const bits = bitsFor(mode.dimension);
        fields.push({ ...mode, site, shift, bits, mask: BigInt(2 ** bits - 1) << BigInt(shift) });
        shift += bits;
      }
      return fields.length - type.definition.modes.length;
    });
    this.fields = fields;
    this.firstModes = [...firstModes, fields.length];
    this.fermionMask = this.pack(fields.map((field) => field.fermionBits));
    this.size = fields.reduce((product, field) => product * BigInt(field.dimension), 1n);
    this.isBinary = this.size === 1n << BigInt(this.bits);
  }

  /** The word with this digit in this mode, and zeros elsewhere. */
  place(mode: number, digit: number): bigint {
    return BigInt(digit) << BigInt(this.fields[mode].shift);
  }

  pack(digits: readonly number[]): bigint {
    return digits.reduce((word, digit, mode) => word | this.place(mode, digit), 0n);
  }

  digit(word: bigint, mode: number): number {
    const { mask, shift } = this.fields[mode];
    return Number((word & mask) >> BigInt(shift));
  }

  configuration(word: bigint): bigint {
    if (this.isBinary) return word;
    return this.fields.reduceRight(
      (value, { dimension }, mode) => value * BigInt(dimension) + BigInt(this.digit(word, mode)),
      0n,
    );
  }

  /** @throws {InputError} unless `configuration` is an integer within the space. */
  word(configuration: bigint | number): bigint {
    const isInteger = typeof configuration === "bigint" || Number.isSafeInteger(configuration);
    if (!isInteger || configuration < 0 || configuration >= this.size) {
      throw new InputError(
        `A configuration must be an integer from 0 to ${this.size - 1n} (a bigint beyond 2^53), not ${quote(configuration)}.`,
      );
    }
    let rest = BigInt(configuration);
    if (this.isBinary) return rest;
    return this.pack(
      this.fields.map(({ dimension }) => {
        const digit = Number(rest % BigInt(dimension));
        rest /= BigInt(dimension);
        return digit;
      }),
    );
  }
}
