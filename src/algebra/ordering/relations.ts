// The commutation relations of two generators on one mode.
import { InputError } from "../../errors.js";
import { type Complex, ONE, scale } from "../../math/complex.js";
import type { Generator, SiteType } from "../site-type.js";
import { isUnbounded, labelledGenerators } from "./generators.js";

/** A multiple of one generator, or of the identity. */
export interface Remainder {
  readonly value: Complex;
  readonly name?: string;
}

/** [a, b] for the tags ab. The opposite order has the opposite sign. */
const SPIN_COMMUTATORS: Readonly<Record<string, readonly [Complex, string]>> = {
  xy: [[0, 1], "z"],
  yz: [[0, 1], "x"],
  zx: [[0, 1], "y"],
  "z+": [[1, 0], "+"],
  "z-": [[-1, 0], "-"],
  "+-": [[2, 0], "z"],
  "x+": [[-1, 0], "z"],
  "x-": [[1, 0], "z"],
  "y+": [[0, -1], "z"],
  "y-": [[0, -1], "z"],
};

/**
 * The R in a·b = ±b·a + R for two generators of one site, or nothing if it is zero.
 * @throws {InputError} where no such relation holds.
 */
export function remainderOf(type: SiteType, a: Generator, b: Generator, ignoreCutOff: boolean): Remainder | undefined {
  if (a.mode !== b.mode) return undefined;
  const refusal = (reason: string): InputError =>
    new InputError(`${a.name} and ${b.name} cannot be exchanged on one ${type.description} site: ${reason}`);
  const canonical = (value: Complex): Remainder => {
    if (ignoreCutOff || isUnbounded(type, a)) return { value };
    throw refusal("their commutator fails in the state at the cut-off. Pass ignoreCutOff to use it all the same.");
  };
  const [left, right] = [a.label, b.label];
  if (left?.kind === "spin" && right?.kind === "spin") {
    if (left.tag === right.tag) return undefined;
    const forward = SPIN_COMMUTATORS[left.tag + right.tag];
    const [value, tag] = forward ?? SPIN_COMMUTATORS[right.tag + left.tag];
    const { name } = labelledGenerators(type).find(
      ({ mode, label }) => mode === a.mode && label?.kind === "spin" && label.tag === tag,
    ) as Generator;
    return { value: scale(value, forward ? 1 : -1), name };
  }
  if (left?.kind === "phonon" && right?.kind === "phonon") {
    return left.tag === right.tag ? undefined : canonical([0, left.tag === "u" ? 1 : -1]);
  }
  if (left?.kind === "fock" && right?.kind === "fock") {
    if (left.nambu === right.nambu) return undefined;
    if (left.statistics === "boson") return canonical([left.nambu === "annihilate" ? 1 : -1, 0]);
    if (!a.projected) return { value: ONE };
    throw refusal("without double occupancy they do not obey the relations of fermions.");
  }
  throw refusal("no commutation relation is known for them.");
}
