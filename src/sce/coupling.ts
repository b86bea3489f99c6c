// Real tensors that couple tesseral harmonics from the left: l_1 ⊗ l_2 → L_2, L_2 ⊗ l_3 → L_3, … → Lf.
import { requireInteger, requireList } from "../checks.js";
import { CapacityError, formatCount, InputError, quote } from "../errors.js";
import { remember } from "../math/collections.js";
import { conjugate, multiply, phase } from "../math/complex.js";
import { LARGEST_L, sphericalTerms } from "./harmonics.js";

const MOST_TENSOR_ENTRIES = 2 ** 24;

const factorials = [1n];
function factorial(n: number): bigint {
  while (factorials.length <= n) factorials.push(factorials[factorials.length - 1] * BigInt(factorials.length));
  return factorials[n];
}

const binomial = (n: number, k: number): bigint => factorial(n) / (factorial(k) * factorial(n - k));

/** ⟨a α, b β | c α+β⟩. The alternating sum is taken in integers, so that no digits cancel. */
function clebschGordan(a: number, alpha: number, b: number, beta: number, c: number): number {
  const excess = a + b - c;
  let sum = 0n;
  for (let k = Math.max(0, b - c - alpha, a - c + beta); k <= Math.min(excess, a - alpha, b + beta); k++) {
    const term = binomial(excess, k) * binomial(a - b + c, a - alpha - k) * binomial(b - a + c, b + beta - k);
    sum += k % 2 === 0 ? term : -term;
  }
  const numerator = sum * sum * binomial(2 * a, excess) * binomial(2 * b, excess);
  const projections = binomial(2 * a, a - alpha) * binomial(2 * b, b - beta) * binomial(2 * c, c - alpha - beta);
  const square = Number((numerator << 512n) / (binomial(a + b + c + 1, excess) * projections)) / 2 ** 512;
  return sum < 0n ? -Math.sqrt(square) : Math.sqrt(square);
}

/** A non-zero entry of the tensor that couples two momenta. Its indices are m + l. */
export interface PairEntry {
  readonly left: number;
  readonly right: number;
  readonly total: number;
  readonly value: number;
}

const pairCouplings = new Map<string, PairEntry[]>();

/** The non-zero entries of the real tensor for a ⊗ b → c. */
export function pairCoupling(a: number, b: number, c: number): readonly PairEntry[] {
  return remember(pairCouplings, `${a} ${b} ${c}`, () => {
    const entries: PairEntry[] = [];
    const realizing = phase((-Math.PI / 2) * ((a + b - c) % 4));
    for (let m = -a; m <= a; m++) {
      for (let n = -b; n <= b; n++) {
        const sums = new Map<number, number>();
        for (const [alpha, u] of sphericalTerms(m)) {
          for (const [beta, v] of sphericalTerms(n)) {
            const k = alpha + beta;
            if (Math.abs(k) > c) continue;
            const weight = multiply(realizing, conjugate(multiply(u, v)));
            const coefficient = clebschGordan(a, alpha, b, beta, c);
            for (const M of new Set([k, -k])) {
              for (const [projection, w] of sphericalTerms(M)) {
                if (projection === k) sums.set(M, (sums.get(M) ?? 0) + coefficient * multiply(weight, w)[0]);
              }
            }
          }
        }
        for (const [M, value] of sums) {
          if (Math.abs(value) > 1e-15) entries.push({ left: m + a, right: n + b, total: M + c, value });
        }
      }
    }
    return entries;
  });
}

/** The number of products Z_l1,m1 ··· Z_lK,mK. */
export const productCount = (ls: readonly number[]): number => ls.reduce((count, l) => count * (2 * l + 1), 1);

/** The momenta (L_1 = l_1, L_2, …, Lf) of a coupling, after checking the triangle rule and the size of its tensor. */
export function couplingChain(ls: readonly number[], intermediate: readonly number[], Lf: number): number[] {
  requireList("ls", ls);
  requireInteger("The length of ls", ls.length, 1, 32);
  requireList("The list of intermediate momenta", intermediate, Math.max(0, ls.length - 2));
  for (const l of [...ls, ...intermediate, Lf]) requireInteger("An angular momentum", l, 0, LARGEST_L);
  const chain = ls.length === 1 ? [Lf] : [ls[0], ...intermediate, Lf];
  for (const [site, L] of chain.entries()) {
    const before = site === 0 ? 0 : chain[site - 1];
    if (L >= Math.abs(before - ls[site]) && L <= before + ls[site]) continue;
    throw new InputError(`The momenta ${quote(ls)} cannot couple through ${quote(intermediate)} to Lf = ${Lf}.`);
  }
  const entries = productCount(ls) * (2 * Lf + 1);
  if (entries > MOST_TENSOR_ENTRIES) {
    throw new CapacityError(
      `The tensor that couples ${quote(ls)} to Lf = ${Lf} has ${formatCount(entries)} entries. ` +
        `The limit is ${formatCount(MOST_TENSOR_ENTRIES)}.`,
    );
  }
  return chain;
}

/**
 * The real tensor T[m_1 … m_K, M] that couples the harmonics `ls` through the momenta `intermediate` (L_2 … L_{K−1})
 * to Lf, with m_1 running fastest and M slowest. Each slice of one M has unit norm. Refuses momenta that break the
 * triangle rule, and a tensor of more than 2^24 entries.
 */
export function couplingTensor(ls: readonly number[], intermediate: readonly number[], Lf: number): Float64Array {
  const chain = couplingChain(ls, intermediate, Lf);
  let tensor = Float64Array.of(1);
  let products = 1;
  for (const [site, l] of ls.entries()) {
    const width = 2 * l + 1;
    const next = new Float64Array(products * width * (2 * chain[site] + 1));
    for (const { left, right, total, value } of pairCoupling(site === 0 ? 0 : chain[site - 1], l, chain[site])) {
      const target = products * (right + width * total);
      for (let i = 0; i < products; i++) next[target + i] += value * tensor[products * left + i];
    }
    tensor = next;
    products *= width;
  }
  return tensor;
}

/** Coupling tensors that are each computed once. Callers must not change them. */
export class CouplingTensors {
  private readonly known = new Map<string, Float64Array>();

  get(ls: readonly number[], intermediate: readonly number[], Lf: number): Float64Array {
    return remember(this.known, `${ls} ${intermediate} ${Lf}`, () => couplingTensor(ls, intermediate, Lf));
  }
}
