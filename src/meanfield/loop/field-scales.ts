import { modulus } from "../../math/complex.js";
import type { Decoupling } from "../decoupling.js";
import { SlotValues } from "../slot-values.js";

/**
 * A unit for each field: the working scale or, if it is larger, the weakest interaction that feeds the field. In these
 * units the huge field of one orbital neither hides the others nor is asked for digits that it does not have.
 */
export class FieldScales {
  /** For the real and the imaginary part of each slot. */
  private readonly units: Float64Array;

  constructor({ slots }: Decoupling, scale: number) {
    this.units = Float64Array.from(
      slots.flatMap(({ sources }) => {
        const weakest = sources.reduce((least, { coefficient }) => Math.min(least, modulus(coefficient)), Infinity);
        const unit = sources.length > 0 ? Math.max(scale, weakest) : scale;
        return [unit, unit];
      }),
    );
  }

  reduce({ data }: SlotValues): SlotValues {
    return new SlotValues(data.map((x, at) => x / this.units[at]));
  }

  restore({ data }: SlotValues): SlotValues {
    return new SlotValues(data.map((x, at) => x * this.units[at]));
  }

  /** The largest field, each in its own unit. */
  size(fields: SlotValues): number {
    return this.reduce(fields).largest();
  }
}
