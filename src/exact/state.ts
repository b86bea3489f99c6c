import { InputError, quote } from "../errors.js";
import { Vector } from "../math/arrays.js";
import { type Complex, conjugate, multiply, scale, ZERO } from "../math/complex.js";
import { requireSector, type Sector } from "./sector.js";

/** A vector of a sector, with one amplitude for each of `sector.states()`. */
export class State {
  constructor(
    readonly sector: Sector,
    readonly amplitudes: Vector,
  ) {
    requireSector("A state's sector", sector);
    if (!(amplitudes instanceof Vector) || amplitudes.length !== sector.dimension) {
      const given = amplitudes instanceof Vector ? `one of length ${amplitudes.length}` : quote(amplitudes);
      throw new InputError(`A state of this sector needs a Vector of length ${sector.dimension}, not ${given}.`);
    }
  }

  get norm(): number {
    const { data } = this.amplitudes;
    let total = 0;
    for (let i = 0; i < data.length; i++) total += data[i] * data[i];
    return Math.sqrt(total);
  }

  /** @throws {InputError} for the zero vector. */
  normalized(): State {
    const { norm, amplitudes } = this;
    if (!(norm > 0 && norm < Infinity)) throw new InputError(`A state of norm ${norm} cannot be normalised.`);
    const data = amplitudes.data.map((part) => part / norm);
    return new State(this.sector, new Vector(amplitudes.length, amplitudes.complex, data));
  }

  /** ⟨configuration|ψ⟩, for any configuration of the whole space. */
  amplitude(configuration: bigint | number): Complex {
    const location = this.sector.locate(configuration);
    if (!location) return ZERO;
    const share = scale(conjugate(location.phase), 1 / Math.sqrt(location.orbitSize));
    return multiply(this.amplitudes.at(location.index), share);
  }
}

export function requireState(name: string, value: unknown): asserts value is State {
  if (!(value instanceof State)) throw new InputError(`${name} must be a State, not ${quote(value)}.`);
}
