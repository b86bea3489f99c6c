import type { Ket, StoredVector } from "../../bindings/vectors/index.js";
import { InputError } from "../errors.js";
import { Vector } from "../math/arrays.js";
import type { HermitianMap } from "./linear-map.js";

export interface Eigenpairs {
  /** Ascending; a degenerate level appears once for each of its states. */
  readonly energies: Float64Array;
  /** ‖Hψ − Eψ‖ for each level. */
  readonly residuals: Float64Array;
  /** Orthonormal, in the order of `energies`. Empty if only energies were asked for. */
  readonly vectors: Vector[];
  /** An estimate of ‖H‖, from below. */
  readonly norm: number;
  /** How often H was applied to a vector. */
  readonly products: number;
}

/** As a solver gives them, with the vectors in the layout of its space. */
export interface FoundPairs extends Omit<Eigenpairs, "vectors"> {
  readonly vectors: StoredVector[];
}

export const asVector = ({ length, complex, data }: StoredVector): Vector => new Vector(length, complex, data);

export interface Level {
  readonly energy: number;
  readonly residual: number;
}

/** A level with its unit vector. */
export interface LockedLevel extends Level {
  readonly vector: Ket;
}

export const byEnergy = (a: Level, b: Level): number => a.energy - b.energy;

export const listed = (levels: readonly Level[]): Pick<Eigenpairs, "energies" | "residuals"> => ({
  energies: Float64Array.from(levels, ({ energy }) => energy),
  residuals: Float64Array.from(levels, ({ residual }) => residual),
});

/** A divisor that brings numbers of this size near 1, where their squares neither overflow nor vanish. */
export const unitFor = (size: number): number => (size > 0 ? Math.max(size, 1e-300) : 1);

export function requireFiniteProduct(value: number): void {
  if (Number.isFinite(value)) return;
  throw new InputError(
    `Applying the operator gave ${value}: its entries must be finite, and their sums must not overflow.`,
  );
}

/**
 * The energy and the true residual of a unit vector, for one product. `near` is a guess of the energy, which keeps a
 * large constant in H from costing digits, and `norm` one of ‖H‖.
 */
export function measureLevel(
  map: HermitianMap,
  vector: Ket,
  scratch: Ket,
  { near, norm }: { near: number; norm: number },
): Level {
  const unit = unitFor(norm);
  const [excess] = map.multiply([vector], [scratch], { a: 1, b: -near, c: 0 });
  return { energy: near + excess, residual: unit * map.space.update(scratch, -excess / unit, vector, 1 / unit) };
}
