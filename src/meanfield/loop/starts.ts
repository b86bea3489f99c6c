import { isConstraint } from "../../bands/scales.js";
import { modulus, type Scalar } from "../../math/complex.js";
import { Random } from "../../math/random.js";
import type { Slot } from "../decoupling.js";
import type { SlotValues } from "../slot-values.js";
import type { MeanFieldSolver } from "./solver.js";

/** An orbital with fewer particles is empty. */
const EMPTY = 1e-3;

/** The slots of empty orbitals that feed a huge interaction. A push there would swamp the order that a start is for. */
function idleSlots({ decoupling: { slots }, scale }: MeanFieldSolver, free: SlotValues): Set<number> {
  const isEmpty = (orbital: number): boolean => free.get(orbital)[0] < EMPTY;
  const huge = slots.flatMap(({ sources }) =>
    sources.filter(({ coefficient }) => isConstraint(modulus(coefficient), scale)),
  );
  return new Set(huge.map(({ slot }) => slot).filter((slot) => isEmpty(slots[slot].i) || isEmpty(slots[slot].j)));
}

/** Named amplitudes to start from: one for each common kind of order, then `count` random ones. */
export function* startingAmplitudes(
  solver: MeanFieldSolver,
  count: number,
  seed: number,
): Generator<[string, SlotValues]> {
  const { decoupling } = solver;
  const { orbitals } = decoupling.terms;
  const random = new Random(seed);
  const free = solver.step(decoupling.values()).amplitudes;
  const spin = (orbital: number): number => Math.sign(orbitals[orbital].spin ?? 0);
  const draw = (): number => random.uniform(-0.3, 0.3);
  const signs = orbitals.map(() => Math.sign(draw()));
  const stagger = (orbital: number): number => (orbitals[orbital].site % 2 ? -1 : 1);
  const local = (of: (orbital: number) => number) => (slot: Slot) => (slot.diagonal ? 0.4 * of(slot.i) : 0);
  const singlet = (form: (d: readonly number[]) => number) => (slot: Slot) =>
    slot.kind === "pairing" ? 0.1 * (spin(slot.j) - spin(slot.i)) * form(slot.displacement) : 0;
  const patterns: Record<string, (slot: Slot) => Scalar> = {
    ferromagnetic: local(spin),
    antiferromagnetic: local((i) => spin(i) * stagger(i)),
    "random moments": local((i) => spin(i) * signs[orbitals[i].site]),
    "charge order": local(stagger),
    "s-wave": singlet(() => 1),
    "d-wave": singlet(([x, y = 0]) => Math.sign(Math.abs(x) - Math.abs(y))),
    "real pairing": ({ kind }) => (kind === "pairing" ? draw() : 0),
    "complex pairing": ({ kind }) => (kind === "pairing" ? [draw(), draw()] : 0),
    "random normal": ({ kind }) => (kind === "normal" ? [draw(), draw()] : 0),
  };
  yield ["symmetric", free];
  if (decoupling.slots.every(({ sources }) => sources.length === 0)) return;
  const idle = idleSlots(solver, free);
  for (const [name, pattern] of Object.entries(patterns)) {
    const push = decoupling.values((slot, at) => (idle.has(at) ? 0 : pattern(slot)));
    if (decoupling.fields(push).largest() > 0) yield [name, free.plus(push)];
  }
  for (let n = 0; n < count; n++) {
    // The densities sweep from empty to full, to reach both sides of a first-order transition.
    const density = (n + 0.5) / count;
    yield [`random ${n + 1}`, decoupling.values(({ diagonal }) => (diagonal ? density + draw() : [draw(), draw()]))];
  }
}
