// The factor that a term takes on each bond: a number, a function, or a rule that a job can state.

import { requireFinite, requireInteger, requireKnownKeys, requireList } from "../../checks.js";
import { InputError, quote } from "../../errors.js";
import { dot } from "../../lattice/geometry.js";
import type { Lattice } from "../../lattice/lattice.js";
import { type Complex, phase, type Scalar, toComplex } from "../../math/complex.js";
import { Random } from "../../math/random.js";
import type { Operator } from "../operator.js";
import { quantaLost } from "../twist-reach.js";
import { warnOfForeignMomenta } from "../waves.js";
import type { LocatedBond } from "./bonds.js";

/** Past this, rounding would decide the phase. */
const MAX_MOMENTUM = 2 ** 20;

/** q is a reduced momentum, and r the position of a bond's first point. */
type AmplitudeRule =
  /** e^{i(q·r + phase)}. */
  | { readonly wave: readonly number[]; readonly phase?: number }
  /** cos(q·r + phase). */
  | { readonly cosine: readonly number[]; readonly phase?: number }
  /** A draw between two bounds, which depends only on the seed and on the set of the bond's sites. */
  | { readonly uniform: readonly [low: number, high: number]; readonly seed: number };

export type BondAmplitude = Scalar | AmplitudeRule | ((bond: LocatedBond) => Scalar);

export const isConstant = (amplitude: BondAmplitude): amplitude is Scalar =>
  Array.isArray(amplitude) || !(amplitude instanceof Object);

type Evaluate = (lattice: Lattice, bond: LocatedBond) => Complex;

/** Checks all that needs no lattice. */
export function readAmplitude(amplitude: BondAmplitude): Evaluate {
  if (typeof amplitude === "function") return (_, bond) => toComplex("The amplitude", amplitude(bond));
  if (isConstant(amplitude)) {
    const value = toComplex("amplitude", amplitude);
    return () => value;
  }
  const rules = (["wave", "cosine", "uniform"] as const).filter((key) => key in amplitude);
  if (rules.length !== 1) {
    throw new InputError(`amplitude must have one of the keys wave, cosine and uniform, but is ${quote(amplitude)}.`);
  }
  const [rule] = rules;
  requireKnownKeys("amplitude", amplitude, [rule, rule === "uniform" ? "seed" : "phase"]);
  const { [rule]: list, seed, phase: shift = 0 } = amplitude as Record<typeof rule, number[]> & Record<string, number>;
  const name = `amplitude.${rule}`;
  requireList(name, list, rule === "uniform" ? 2 : undefined);
  for (const [i, x] of list.entries()) requireFinite(`${name}[${i}]`, x);
  const numbers = [...list];
  if (rule === "uniform") return drawn(numbers, seed);
  requireFinite("amplitude.phase", shift);
  const huge = numbers.findIndex((x) => Math.abs(x) > MAX_MOMENTUM);
  if (huge >= 0) throw new InputError(`${name}[${huge}] must lie within ±${MAX_MOMENTUM}, not at ${numbers[huge]}.`);
  return (lattice, { points: [{ site, cell }] }) => {
    requireList(name, numbers, lattice.dimension);
    // Whole turns are dropped first, so that cells which the wave cannot tell apart get the same bits.
    const turns = dot(numbers, cell);
    const value = phase(2 * Math.PI * (turns - Math.floor(turns) + dot(numbers, lattice.positions[site])) + shift);
    return rule === "wave" ? value : [value[0], 0];
  };
}

/** `operator` is the term that the amplitude went into, without its conjugate. */
export function warnOfForeignWave(amplitude: BondAmplitude, operator: Operator): void {
  const { space, summands } = operator;
  if (typeof amplitude === "function" || isConstant(amplitude) || "uniform" in amplitude || summands.length === 0)
    return;
  const [rule, q, signs] = "wave" in amplitude ? ["wave", amplitude.wave, [1]] : ["cosine", amplitude.cosine, [1, -1]];
  const losses = (): number[] =>
    summands.flatMap(({ factors }) => quantaLost(space, factors)).flatMap((lost) => signs.map((sign) => sign * lost));
  warnOfForeignMomenta(space.lattice, [q], () => `amplitude.${rule}`, losses);
}

function drawn([low, high]: readonly number[], seed: number): Evaluate {
  requireInteger("amplitude.seed", seed);
  if (low > high) throw new InputError(`amplitude.uniform must ascend, but is ${quote([low, high])}.`);
  const next = (key: number): number => new Random(key).uniform(0, 2 ** 52);
  return (lattice, { sites }) => {
    lattice.requireCluster("A random amplitude");
    const key = (sites ?? []).toSorted((a, b) => a - b).reduce((key, site) => next(Math.floor(key) + site), next(seed));
    const share = key / 2 ** 52;
    return [low * (1 - share) + high * share, 0];
  };
}
