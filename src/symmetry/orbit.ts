// What a group does to one word, and to another group. Nothing here lists a basis.
import { modulo } from "../math/integers.js";
import type { Group } from "./group.js";
import type { Transformation } from "./transformation.js";

export interface WordOrbit {
  /** For each image g·a, χ(g) times the sign of the first such g, in steps of the group's period. */
  readonly phases: ReadonlyMap<bigint, number>;
  /** Whether two elements reach one image with different phases, so that Σ_g χ(g) g|a⟩ = 0. */
  readonly cancels: boolean;
}

export function orbitOf({ elements, phases: characters, period }: Group, word: bigint): WordOrbit {
  const phases = new Map<bigint, number>();
  let cancels = false;
  for (const [g, element] of elements.entries()) {
    const image = element.image(word);
    const phase = modulo(characters[g] + (element.sign(word) * period) / 2, period);
    if (!phases.has(image)) phases.set(image, phase);
    cancels ||= phases.get(image) !== phase;
  }
  return { phases, cancels };
}

/** Whether ab = ba, signs included. */
export const commute = (a: Transformation, b: Transformation): boolean =>
  a.after(b).key === b.after(a).key && a.sign(b.image(0n)) === b.sign(a.image(0n));
