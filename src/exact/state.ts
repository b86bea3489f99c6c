import { type StoredVector, storedRuns } from "../../bindings/vectors/index.js";
import { InputError, quote } from "../errors.js";
import { Vector } from "../math/arrays.js";
import { type Complex, conjugate, multiply, scale, ZERO } from "../math/complex.js";
import { asVector } from "../solvers/eigenpairs.js";
import { requireSector, type Sector } from "./sector.js";

const inPages = new WeakMap<State, StoredVector>();

/** A vector of a sector, with one amplitude for each of `sector.states()`. */
export class State {
  readonly sector: Sector;
  declare readonly amplitudes: Vector;

  constructor(sector: Sector, amplitudes: Vector);
  /** @internal A solver's vector stays in the layout of its space, until `amplitudes` is asked for. */
  constructor(sector: Sector, stored: StoredVector, origin: "solver");
  constructor(sector: Sector, stored: StoredVector, origin?: "solver") {
    requireSector("A state's sector", sector);
    if (!(origin === "solver" || stored instanceof Vector) || stored.length !== sector.dimension) {
      const given = stored instanceof Vector ? `one of length ${stored.length}` : quote(stored);
      throw new InputError(`A state of this sector needs a Vector of length ${sector.dimension}, not ${given}.`);
    }
    this.sector = sector;
    if (stored.pages) inPages.set(this, stored);
    let vector: Vector | undefined;
    // Either way it is the state's own property, so that spreading or comparing states sees it.
    if (!stored.pages) this.amplitudes = stored instanceof Vector ? stored : asVector(stored);
    else Object.defineProperty(this, "amplitudes", { enumerable: true, get: () => (vector ??= asVector(stored)) });
  }

  /** @internal What a space loads, or reads in place. */
  get stored(): StoredVector {
    return inPages.get(this) ?? this.amplitudes;
  }

  get norm(): number {
    let total = 0;
    for (const run of storedRuns(this.stored)) for (let i = 0; i < run.length; i++) total += run[i] * run[i];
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
