import { requireFinite, requireInteger } from "../checks.js";
import { InputError } from "../errors.js";
import { type Complex, type Scalar, toComplex } from "../math/complex.js";

/** A complex number for each slot of a decoupling: the amplitudes ρ and t, or the fields Γ and Δ. */
export class SlotValues {
  /** @internal Real and imaginary parts alternate. */
  constructor(readonly data: Float64Array) {}

  get length(): number {
    return this.data.length / 2;
  }

  get(slot: number): Complex {
    requireInteger("slot", slot, 0, this.length - 1);
    return [this.data[2 * slot], this.data[2 * slot + 1]];
  }

  set(slot: number, value: Scalar): void {
    requireInteger("slot", slot, 0, this.length - 1);
    this.data.set(toComplex("value", value), 2 * slot);
  }

  copy(): SlotValues {
    return new SlotValues(this.data.slice());
  }

  /** This plus `factor` times the other. */
  plus(other: SlotValues, factor = 1): SlotValues {
    if (other?.length !== this.length) throw new InputError(`Expected values for ${this.length} slots.`);
    return new SlotValues(this.data.map((x, at) => x + factor * other.data[at]));
  }

  minus(other: SlotValues): SlotValues {
    return this.plus(other, -1);
  }

  times(factor: number): SlotValues {
    requireFinite("factor", factor);
    return new SlotValues(this.data.map((x) => factor * x));
  }

  /** The largest modulus. */
  largest(): number {
    let most = 0;
    for (let at = 0; at < this.data.length; at += 2)
      most = Math.max(most, Math.hypot(this.data[at], this.data[at + 1]));
    return most;
  }

  isClose(other: SlotValues, tolerance = 1.5e-8): boolean {
    return this.minus(other).largest() <= tolerance;
  }
}
