export { bitsFor, range } from "../../bindings/common.js";

export const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));
export const lcm = (a: number, b: number): number => (a / gcd(a, b)) * b;

/** The remainder in [0, modulus), whatever the sign of `value`. */
export const modulo = (value: number, modulus: number): number => ((value % modulus) + modulus) % modulus;

/** 1 if an odd number of the 32 bits is set, else 0. */
export function parity32(word: number): number {
  let folded = word ^ (word >>> 16);
  folded ^= folded >>> 8;
  return (0x6996 >>> ((folded ^ (folded >>> 4)) & 15)) & 1;
}

export const parity64 = (word: bigint): number =>
  word === 0n ? 0 : parity32(Number(BigInt.asUintN(32, word ^ (word >> 32n))));
