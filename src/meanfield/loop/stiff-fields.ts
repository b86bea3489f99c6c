import { isConstraint } from "../../bands/scales.js";
import { modulus } from "../../math/complex.js";
import type { Decoupling } from "../decoupling.js";
import { SlotValues } from "../slot-values.js";

const [SHORTER, LONGER] = [0.5, 1.2];

/**
 * The field of a huge interaction overshoots at any damping that would let the others converge. So each such field has
 * a step of its own, which shortens while its change keeps reversing, and grows back while it does not.
 */
export class StiffFields {
  private readonly stiff: number[];
  /** For the real and the imaginary part of each slot. */
  private readonly shares: Float64Array;
  private previous: SlotValues | undefined;

  constructor({ slots }: Decoupling, scale: number) {
    this.stiff = [...slots.keys()].filter((at) =>
      slots[at].sources.some(({ coefficient }) => isConstraint(modulus(coefficient), scale)),
    );
    this.shares = new Float64Array(2 * slots.length).fill(1);
  }

  /** Learns from the `change` that a plain step is about to follow. Tells whether it shortened any step. */
  adapt(change: SlotValues): boolean {
    let shortened = false;
    for (const slot of this.previous ? this.stiff : []) {
      const [now, before] = [change.get(slot), (this.previous as SlotValues).get(slot)];
      const overshot = now[0] * before[0] + now[1] * before[1] < -SHORTER * modulus(before) ** 2;
      this.shares.fill(Math.min(1, this.shares[2 * slot] * (overshot ? SHORTER : LONGER)), 2 * slot, 2 * slot + 2);
      shortened ||= overshot;
    }
    this.previous = change;
    return shortened;
  }

  shorten({ data }: SlotValues): SlotValues {
    return new SlotValues(data.map((x, at) => x * this.shares[at]));
  }
}
